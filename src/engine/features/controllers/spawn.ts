// Makes, changes and destroys controller entities, from inputs that have been checked.

import { unknownName } from '../../../base/checks.ts';
import {
  Controller,
  type ControllerKey,
  type ControllerSpec,
  ControlState,
  Servo,
} from '../../../components/controllers.ts';
import { POSITION_MODE, TORQUE_MODE } from '../../../components/state.ts';
import { Loop } from '../../../control/loop.ts';
import type { World } from '../../../ecs/world.ts';
import { isSameData } from '../../feature.ts';
import { checkDriven } from '../../names.ts';
import { configure } from './configure.ts';

export function controllersOf(world: World, robot: number): Controller[] {
  return world.controllers.filter(({ spec }) => spec.robot === robot);
}

export function controllerNamed(world: World, { robot, name }: ControllerKey): Controller {
  const found = world.controllers.find(({ spec }) => spec.robot === robot && spec.name === name);
  if (found) return found;
  const names = controllersOf(world, robot).map(({ spec }) => spec.name);
  throw unknownName('controller', name, names);
}

export function attach(world: World, spec: ControllerSpec): void {
  const { drive } = world;
  const { joints } = checkDriven(world.robots[spec.robot]);
  const kept = spec.joints.filter((i) => drive.controlled[joints[i]] === 1);
  for (const other of controllersOf(world, spec.robot)) {
    if (other.spec.name === spec.name || other.spec.joints.some((i) => spec.joints.includes(i))) detach(world, other);
  }
  spawn(world, spec);
  for (const i of spec.joints) {
    const joint = joints[i];
    const position = world.joint.position[joint];
    drive.controlled[joint] = 1;
    if (!kept.includes(i)) world.servo.position[joint] = position;
    if (drive.mode[joint] !== TORQUE_MODE) continue;
    drive.mode[joint] = POSITION_MODE;
    drive.target[joint] = drive.lastTarget[joint] = position;
  }
}

function spawn(world: World, spec: ControllerSpec): void {
  const robot = world.robots[spec.robot];
  const { jointLimits, torqueLimits } = robot.spec;
  const strength = torqueLimits.map(([least, most], i) =>
    least === null || most === null ? robot.stallTorque[i] : Math.max(-least, most),
  );
  const { evaluator, damping, friction } = robot;
  const plant = { mechanism: evaluator.mechanism, ranges: jointLimits, damping, friction, strength };
  for (const joint of robot.joints) if (!world.entities.has(joint, Servo)) world.entities.add(joint, Servo);
  const entity = world.entities.create(`controller ${spec.robot} ${spec.name}`, ControlState);
  world.entities.attach(entity, Controller, { spec, entity, robot, loop: new Loop(spec, robot, plant) });
}

export function detach(world: World, controller: Controller): void {
  const { spec, robot, entity } = controller;
  for (const i of spec.joints) {
    world.drive.controlled[robot.joints[i]] = 0;
    forgetJoint(world, robot.joints[i]);
  }
  world.entities.destroy(entity);
}

/** For a restore, which fills in the stores afterwards. */
export function rebuildControllers(world: World, specs: readonly ControllerSpec[]): void {
  const present = world.controllers.map(({ spec, robot }) => !robot.removed && spec);
  if (isSameData(present, specs)) return;
  for (const { entity } of world.controllers) world.entities.destroy(entity);
  for (const spec of specs) spawn(world, spec);
  configureControllers(world);
}

export function configureControllers(world: World): void {
  for (const controller of world.controllers) configure(world, controller);
  world.effortsAreStale = true;
}

export function forgetJoint({ servo, drive }: World, joint: number): void {
  servo.integral[joint] = servo.request[joint] = drive.effort[joint] = 0;
}
