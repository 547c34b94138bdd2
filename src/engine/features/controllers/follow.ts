// What other inputs mean to the controllers.

import { type Controller, ControlState } from '../../../components/controllers.ts';
import { TORQUE_MODE } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import type { DriveInput } from '../drives/drives.ts';
import type { RobotInput } from '../robots/robots.ts';
import { configureControllers, forgetJoint } from './spawn.ts';

export type FollowedInput =
  | DriveInput
  | RobotInput
  | { type: 'keyframe'; robot: number }
  | { type: 'referenceRates' | 'controlTorques' | 'force' | 'reset' };

export function followInput(world: World, input: FollowedInput): void {
  world.effortsAreStale = true;
  if (input.type === 'referenceRates' || input.type === 'controlTorques' || input.type === 'force') return;
  for (const controller of world.controllers) {
    const { robot } = controller.spec;
    if (input.type === 'drive' && input.robot === robot) followCommand(world, controller, input.mode, input.joints);
    if (
      input.type === 'reset' ||
      ((input.type === 'teleportJoints' || input.type === 'keyframe') && input.robot === robot)
    )
      forget(world, controller);
  }
  configureControllers(world);
}

/** A joint command replaces the pose target and the rates that went with the command before. */
function followCommand(world: World, controller: Controller, mode: number, given: readonly number[] | undefined): void {
  const { spec, robot, entity } = controller;
  for (let i = 0; i < robot.joints.length; i++) {
    if (given && !given.includes(i)) continue;
    const joint = robot.joints[i];
    world.servo.velocity[joint] = world.servo.acceleration[joint] = 0;
    if (mode === TORQUE_MODE) world.servo.integral[joint] = 0;
    if (spec.joints.includes(i)) world.controlState.hasTarget[entity] = 0;
  }
}

/** After a teleport a controller starts afresh. */
function forget(world: World, { robot, entity }: Controller): void {
  world.entities.add(entity, ControlState);
  for (const joint of robot.joints) {
    forgetJoint(world, joint);
    world.servo.position[joint] = world.joint.position[joint];
    world.servo.velocity[joint] = world.servo.acceleration[joint] = 0;
  }
}
