// The fixtures and loose objects of an MJCF scene, as props. They stand relative to their robot's base.
import type { Prop, PropSpec, Robot, RobotSpec } from '../../../components/bodies.ts';
import { Wakeful } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { composePoses, rotate } from '../../../math/pose.ts';
import type { Keyframe } from '../../../model/machinery.ts';
import type { RobotModel } from '../../../model/robot-model.ts';
import { placeBody } from '../bodies/placement.ts';
import { keyframeOf } from '../robots/keyframes.ts';

type PartState = Omit<Keyframe['parts'][number], 'name'>;

const inWorld = ({ base }: RobotSpec, { pose, velocity, angularVelocity }: PartState): PartState => ({
  pose: composePoses(base, pose),
  velocity: rotate(base.quaternion, velocity),
  angularVelocity: rotate(base.quaternion, angularVelocity),
});

export function sceneProps(model: RobotModel, robot: RobotSpec, prefix: string, withFloor: boolean): PropSpec[] {
  const states = new Map(keyframeOf(model, robot.keyframe)?.parts.map((state) => [state.name, state]));
  return (model.scene?.parts ?? []).flatMap(
    ({ link: { name, inertial, contact }, pose, kind }, part): PropSpec | [] => {
      if (kind === 'floor' && !withFloor) return [];
      const { friction = 1, rollingFriction, spinningFriction } = contact ?? {};
      return {
        name: prefix + name,
        shape: {
          type: 'model',
          model: robot.model,
          part,
          scale: [1, 1, 1],
          convexDecomposition: false,
          repainted: false,
        },
        mass: inertial.mass,
        fixed: kind !== 'loose',
        ...inWorld(robot, states.get(name) ?? { pose, velocity: [0, 0, 0], angularVelocity: [0, 0, 0] }),
        friction,
        restitution: 0,
        ...(rollingFriction && { rollingFriction }),
        ...(spinningFriction && { spinningFriction }),
        color: [0.5, 0.5, 0.5, 1],
      };
    },
  );
}

/** Returns the prop, unless it has been removed. */
export function placeScenePart(
  world: World,
  robot: Robot,
  prefix: string,
  state: Keyframe['parts'][number],
): Prop | undefined {
  const prop = world.findPart(prefix + state.name)?.owner;
  if (prop?.kind !== 'prop' || prop.spec.shape.type !== 'model' || prop.spec.shape.part === undefined) return undefined;
  const { pose, velocity, angularVelocity } = inWorld(robot.spec, state);
  placeBody(world, prop, pose, velocity, angularVelocity);
  if (!prop.spec.fixed) world.entities.add(prop.links[0].entity, Wakeful);
  return prop;
}
