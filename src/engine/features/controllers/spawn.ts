// Makes, changes and destroys controller entities, from inputs that have been checked.
import { unknownName } from '../../../base/checks.ts';
import {
  type ControlInput,
  type Controller,
  type ControllerKey,
  type ControllerSpec,
  ControlState,
  Servo,
} from '../../../components/controllers.ts';
import type { Input } from '../../../components/inputs.ts';
import { POSITION_MODE, TORQUE_MODE } from '../../../components/state.ts';
import { Loop } from '../../../control/loop.ts';
import type { World } from '../../../ecs/world.ts';
import { FRAME_SIZE, writeFrame } from '../../../math/frame.ts';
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

export function applyControlInput(world: World, input: ControlInput): void {
  if (input.type === 'attachController') {
    attach(world, input.spec);
  } else if (input.type === 'referenceRates') {
    const { joints } = world.robots[input.robot];
    for (let i = 0; i < joints.length; i++) {
      world.servo.velocity[joints[i]] = input.velocities[i];
      world.servo.acceleration[joints[i]] = input.accelerations[i];
    }
  } else {
    change(world, controllerNamed(world, input), input);
  }
}

function change(world: World, controller: Controller, input: ControlInput): void {
  const { spec, robot, entity } = controller;
  if (input.type === 'tuneController') {
    controller.spec = { ...spec, gains: input.gains };
  } else if (input.type === 'controlTarget') {
    world.controlState.hasTarget[entity] = 1;
    writeFrame(world.controlState.target, FRAME_SIZE * entity, input.pose);
  } else if (input.type === 'controlTorques') {
    for (const [k, i] of spec.joints.entries()) world.servo.request[robot.joints[i]] = input.torques[k];
  } else {
    despawn(world, controller);
    if (controllersOf(world, spec.robot).length > 0) return;
    for (const joint of robot.joints) world.entities.remove(joint, Servo);
  }
}

function attach(world: World, spec: ControllerSpec): void {
  const { drive } = world;
  const { joints } = world.robots[spec.robot];
  const kept = spec.joints.filter((i) => drive.controlled[joints[i]] === 1);
  for (const other of controllersOf(world, spec.robot)) {
    if (other.spec.name === spec.name || other.spec.joints.some((i) => spec.joints.includes(i))) despawn(world, other);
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
  world.controllers = [...world.controllers, { spec, entity, robot, loop: new Loop(spec, robot, plant) }];
}

function despawn(world: World, controller: Controller): void {
  const { spec, robot, entity } = controller;
  for (const i of spec.joints) {
    world.drive.controlled[robot.joints[i]] = 0;
    forgetJoint(world, robot.joints[i]);
  }
  world.entities.destroy(entity);
  world.controllers = world.controllers.filter((other) => other !== controller);
}

/** For a restore, which fills in the stores afterwards. */
export function rebuildControllers(world: World, specs: readonly ControllerSpec[]): void {
  const present = world.controllers.map(({ spec, robot }) => !robot.removed && spec);
  if (JSON.stringify(present) === JSON.stringify(specs)) return;
  for (const { entity } of world.controllers) world.entities.destroy(entity);
  world.controllers = [];
  for (const spec of specs) spawn(world, spec);
  configureControllers(world);
}

export function configureControllers(world: World): void {
  for (const controller of world.controllers) configure(world, controller);
  world.effortsAreStale = true;
}

/** What any input, once applied, means to the controllers. */
export function followInput(world: World, input: Input): void {
  world.effortsAreStale = true;
  if (input.type === 'referenceRates' || input.type === 'controlTorques' || input.type === 'force') return;
  for (const controller of world.controllers) {
    const { robot } = controller.spec;
    if (input.type === 'drive' && input.robot === robot) followCommand(world, controller, input.mode, input.joints);
    if (input.type === 'reset' || (input.type === 'teleportJoints' && input.robot === robot)) forget(world, controller);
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

function forgetJoint({ servo, drive }: World, joint: number): void {
  servo.integral[joint] = servo.request[joint] = drive.effort[joint] = 0;
}
