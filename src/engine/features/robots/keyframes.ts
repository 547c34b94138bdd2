import { unknownName } from '../../../base/checks.ts';
import type { Robot } from '../../../components/bodies.ts';
import type { World } from '../../../ecs/world.ts';
import { clamp } from '../../../math/elementary.ts';
import type { Keyframe } from '../../../model/machinery.ts';
import type { JointModel, RobotModel } from '../../../model/robot-model.ts';

export const keyframeNamesOf = ({ machinery }: RobotModel): string[] =>
  machinery?.keyframes.map(({ name }) => name) ?? [];

/** By default the first, if there is one. */
export function keyframeOf(model: RobotModel, name: string | undefined): Keyframe | undefined {
  const keyframe = model.machinery?.keyframes.find((each) => name === undefined || each.name === name);
  if (!keyframe && name !== undefined) throw unknownName('keyframe', name, keyframeNamesOf(model));
  return keyframe;
}

/** Of the named joints, before their limits are applied. */
export function namedState(
  joints: readonly JointModel[],
  keyframe: Keyframe | undefined,
): Record<'positions' | 'velocities', number[]> {
  const states = new Map(keyframe?.joints.map((state) => [state.name, state]));
  return {
    positions: joints.map(({ name, reference = 0 }) => states.get(name)?.position[0] ?? reference),
    velocities: joints.map(({ name }) => states.get(name)?.velocity[0] ?? 0),
  };
}

/** Puts the joints that have no drive where the keyframe has them, or else at their references. */
export function placePassiveJoints({ passiveJoint }: World, robot: Robot, keyframe: Keyframe | undefined): void {
  const { bodies } = robot.evaluator.mechanism.tree;
  const states = new Map(keyframe?.joints.map((state) => [state.name, state]));
  for (const { entity, dof, dofCount, positionCount } of robot.passiveJoints) {
    const { link } = bodies.find((body) => body.dof === dof) as (typeof bodies)[number];
    const own = robot.model.links[link].joint;
    const joint = own?.mimic ? robot.model.links.find((each) => each.joint?.name === own.mimic?.joint)?.joint : own;
    const { position = [], velocity = [] } = (joint && states.get(joint.name)) ?? {};
    // A floating joint is three slides and a ball.
    const at = dof - (bodies.find((body) => body.link === link) as (typeof bodies)[number]).dof;
    const { reference = 0, lower = -Infinity, upper = Infinity } = joint ?? {};
    const turn = position.length > 0 ? position.slice(at) : [0, 0, 0, 1];
    passiveJoint.position.set(
      positionCount === 4 ? turn : [clamp(position[at] ?? reference, lower, upper), 0, 0, 0],
      4 * entity,
    );
    passiveJoint.velocity.fill(0, 3 * entity, 3 * entity + 3).set(velocity.slice(at, at + dofCount), 3 * entity);
    passiveJoint.acceleration.fill(0, 3 * entity, 3 * entity + 3);
  }
}
