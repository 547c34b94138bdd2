// Teleports. The caller brings the contacts up to date afterwards.

import type { Robot } from '../../../components/bodies.ts';
import { EnergyAccount, POSITION_MODE, TORQUE_MODE } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import type { Vec3 } from '../../../math/vector.ts';
import type { Keyframe } from '../../../model/machinery.ts';
import { updateRobot } from '../../../systems/kinematics.ts';
import { placeBody } from '../bodies/placement.ts';
import { keyframeOf, namedState, placePassiveJoints } from './keyframes.ts';

const STILL: Vec3 = [0, 0, 0];

/** The joints then hold these positions, unless they are passive. */
export function placeJoints(
  world: World,
  robot: Robot,
  positions: readonly number[],
  velocities?: readonly number[],
): void {
  const { joint, drive } = world;
  for (const [i, entity] of robot.joints.entries()) {
    joint.position[entity] = positions[i];
    drive.target[entity] = drive.lastTarget[entity] = robot.spec.passive ? 0 : positions[i];
    joint.velocity[entity] = velocities?.[i] ?? 0;
    joint.acceleration[entity] = joint.torque[entity] = drive.lastChange[entity] = 0;
    drive.mode[entity] = robot.spec.passive ? TORQUE_MODE : POSITION_MODE;
  }
  world.entities.add(robot.entity, EnergyAccount);
  updateRobot(world, robot);
}

/** Moves the passive joints of closed loops to where these positions of the named joints take them, and stops them. */
export function closeLoops(
  { passiveJoint }: World,
  { terms, passiveJoints }: Robot,
  positions: readonly number[],
): void {
  if (!terms.loops) return;
  const closed = terms.moveTo(positions).positions;
  for (const { entity, dof, position, positionCount } of passiveJoints) {
    if (!terms.loops.passive.some((body) => body.dof === dof)) continue;
    passiveJoint.position.set(closed.subarray(position, position + positionCount), 4 * entity);
    passiveJoint.velocity.set(STILL, 3 * entity);
  }
}

/** `positions` may differ from the keyframe's, and then the joints start at rest. */
export function placeAtKeyframe(
  world: World,
  robot: Robot,
  keyframe: Keyframe | undefined,
  positions: readonly number[],
): void {
  const stated = namedState(robot.evaluator.mechanism.joints, keyframe);
  placePassiveJoints(world, robot, keyframe);
  if (robot.spec.floatingBase) placeBody(world, robot, robot.spec.base, STILL, STILL);
  placeJoints(world, robot, stated.positions, stated.velocities);
  if (positions.every((position, i) => Object.is(position, stated.positions[i]))) return;
  closeLoops(world, robot, positions);
  placeJoints(world, robot, positions);
}

export function sendHome(world: World, robot: Robot): void {
  placeAtKeyframe(world, robot, keyframeOf(robot.model, robot.spec.keyframe), robot.spec.home);
}
