import type { Robot } from '../components/bodies.ts';
import type { System } from '../ecs/schedule.ts';
import type { World } from '../ecs/world.ts';
import { copyAll, copyValues } from '../math/buffers.ts';
import { FRAME_SIZE } from '../math/frame.ts';
import { serveBatches } from './kinematics/batch-request.ts';

/** From joint state to the links' poses and velocities. It also serves requests for many poses. */
export function kinematicsSystem(world: World): System {
  return {
    name: 'kinematics',
    run() {
      updatePoses(world);
      if (world.batchSlices.length > 0) serveBatches(world);
    },
  };
}

export function updatePoses(world: World): void {
  for (let index = 0; index < world.robots.length; index++) updateRobot(world, world.robots[index]);
}

export function updateRobot(world: World, { evaluator, joints, passiveJoints, links, firstLink }: Robot): void {
  const { positions, velocities, frames, linkVelocities } = evaluator;
  const { position, velocity } = world.joint;
  for (let i = 0; i < joints.length; i++) {
    positions[i] = position[joints[i]];
    velocities[i] = velocity[joints[i]];
  }
  for (let i = 0; i < passiveJoints.length; i++) {
    const joint = passiveJoints[i];
    copyValues(positions, joint.position, world.passiveJoint.position, 4 * joint.entity, joint.positionCount);
    copyValues(velocities, joint.dof, world.passiveJoint.velocity, 3 * joint.entity, joint.dofCount);
  }
  evaluator.updateKinematics();
  const { frame } = world.transform;
  const { twist } = world.velocity;
  if (firstLink >= 0) {
    copyAll(frame, FRAME_SIZE * firstLink, frames);
    copyAll(twist, 6 * firstLink, linkVelocities);
    return;
  }
  for (let i = 0; i < links.length; i++) {
    const { entity } = links[i];
    copyValues(frame, FRAME_SIZE * entity, frames, FRAME_SIZE * i, FRAME_SIZE);
    copyValues(twist, 6 * entity, linkVelocities, 6 * i, 6);
  }
}
