// Teleports. The caller brings the contacts up to date afterwards.
import type { Prop, Robot } from '../../../components/bodies.ts';
import { POSITION_MODE } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { FRAME_SIZE, writeFrame } from '../../../math/frame.ts';
import { conjugate, type Pose, rotate } from '../../../math/pose.ts';
import type { Vec3 } from '../../../math/vector.ts';
import { updateRobot } from '../../../systems/kinematics.ts';

const STILL: Vec3 = [0, 0, 0];

/** The joints then hold these positions. */
export function placeJoints(
  world: World,
  robot: Robot,
  positions: readonly number[],
  velocities?: readonly number[],
): void {
  const { joint, drive } = world;
  for (const [i, entity] of robot.joints.entries()) {
    joint.position[entity] = drive.target[entity] = drive.lastTarget[entity] = positions[i];
    joint.velocity[entity] = velocities?.[i] ?? 0;
    joint.acceleration[entity] = joint.torque[entity] = drive.lastChange[entity] = 0;
    drive.mode[entity] = POSITION_MODE;
  }
  updateRobot(world, robot);
}

/** A prop, or a robot with a floating base, whose first four passive joints are three slides and a ball. */
export function placeBody(world: World, owner: Robot | Prop, pose: Pose, velocity: Vec3, angularVelocity: Vec3): void {
  if (owner.kind === 'prop') {
    const { entity } = owner.links[0];
    writeFrame(world.transform.frame, FRAME_SIZE * entity, pose);
    world.orientation.quaternion.set(pose.quaternion, 4 * entity);
    world.velocity.twist.set([...velocity, ...angularVelocity], 6 * entity);
    return;
  }
  const spin = rotate(conjugate(pose.quaternion), angularVelocity);
  for (const [i, { entity }] of owner.passiveJoints.slice(0, 4).entries()) {
    world.passiveJoint.position.set(i < 3 ? [pose.position[i]] : pose.quaternion, 4 * entity);
    world.passiveJoint.velocity.set(i < 3 ? [velocity[i]] : spin, 3 * entity);
  }
  updateRobot(world, owner);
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

export function sendToStart(world: World, prop: Prop): void {
  placeBody(world, prop, prop.spec.pose, prop.spec.velocity, prop.spec.angularVelocity);
}
