// Teleports. The caller brings the contacts up to date afterwards.

import type { Robot } from '../../../components/bodies.ts';
import { EnergyAccount, POSITION_MODE, TORQUE_MODE } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import type { Vec3 } from '../../../math/vector.ts';
import { updateRobot } from '../../../systems/kinematics.ts';
import { placeBody } from '../bodies/placement.ts';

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

export function sendHome(world: World, robot: Robot): void {
  const { position, velocity, acceleration } = world.passiveJoint;
  for (const { entity, positionCount } of robot.passiveJoints) {
    position.set([0, 0, 0, positionCount === 4 ? 1 : 0], 4 * entity);
    velocity.set(STILL, 3 * entity);
    acceleration.set(STILL, 3 * entity);
  }
  if (robot.spec.floatingBase) placeBody(world, robot, robot.spec.base, STILL, STILL);
  placeJoints(world, robot, robot.spec.home);
}
