// Teleports. The caller brings the contacts up to date afterwards.

import type { Prop, Robot } from '../../../components/bodies.ts';
import { EnergyAccount } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { FRAME_SIZE, writeFrame } from '../../../math/frame.ts';
import { conjugate, type Pose, rotate } from '../../../math/pose.ts';
import type { Vec3 } from '../../../math/vector.ts';
import { updateRobot } from '../../../systems/kinematics.ts';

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
  world.entities.add(owner.entity, EnergyAccount);
  updateRobot(world, owner);
}
