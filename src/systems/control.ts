import type { Controller } from '../components/controllers.ts';
import { TORQUE_MODE } from '../components/state.ts';
import { LAWS } from '../control/laws.ts';
import type { System } from '../ecs/schedule.ts';
import type { World } from '../ecs/world.ts';
import { copyValues } from '../math/buffers.ts';
import { clamp } from '../math/elementary.ts';
import { FRAME_SIZE } from '../math/frame.ts';
import { retireReference, writeReference } from './control/reference.ts';

/** From state and references to the efforts of the next tick. */
export function controlSystem(world: World): System {
  return {
    name: 'control',
    run(): void {
      const { controllers } = world;
      for (let i = 0; i < controllers.length; i++) learn(world, controllers[i], 0);
      for (let i = 0; i < controllers.length; i++) retireReference(world, controllers[i]);
      for (let i = 0; i < controllers.length; i++) command(world, controllers[i], world.stepsPerTick);
    },
  };
}

/** The built-in laws also act between the steps of a long tick: at 10 Hz no gains could hold an arm up. */
export function controlBetweenSteps(world: World, stepsLeft: number): void {
  for (let i = 0; i < world.controllers.length; i++) {
    learn(world, world.controllers[i], stepsLeft);
    command(world, world.controllers[i], stepsLeft);
  }
}

/** The physics, with efforts that take in the inputs made since the control system ran. */
export function withFreshEfforts(world: World, physics: System): System {
  const remembered = (): Float64Array[] => [world.drive.effort, world.servo.integral, world.controlState.extraPayload];
  function runControlled(): void {
    const before = world.stepsPerTick > 1 ? remembered().map((array) => array.slice()) : undefined;
    const { controllers } = world;
    for (let i = 0; i < controllers.length && world.effortsAreStale; i++) {
      command(world, controllers[i], world.stepsPerTick);
    }
    world.effortsAreStale = false;
    try {
      physics.run();
    } catch (error) {
      if (before) for (const [i, array] of remembered().entries()) array.set(before[i]);
      world.effortsAreStale = true;
      throw error;
    }
  }
  return { name: physics.name, run: () => (world.controllers.length === 0 ? physics.run() : runControlled()) };
}

function recall(world: World, controller: Controller, stepsLeft: number): void {
  const { spec, robot, loop, entity } = controller;
  const { servo, controlState } = world;
  writeReference(world, controller, stepsLeft);
  for (let k = 0; k < spec.joints.length; k++) {
    const i = spec.joints[k];
    loop.integral[i] = servo.integral[robot.joints[i]];
    loop.torque[i] = world.drive.effort[robot.joints[i]];
  }
  loop.extraPayload = controlState.extraPayload[entity];
  loop.hasTargetFrame = controlState.hasTarget[entity] === 1;
  if (loop.hasTargetFrame) copyValues(loop.targetFrame, 0, controlState.target, FRAME_SIZE * entity, FRAME_SIZE);
}

function learn(world: World, controller: Controller, stepsLeft: number): void {
  const { spec, robot, loop, entity } = controller;
  recall(world, controller, stepsLeft);
  const update = spec.type === 'function' ? undefined : LAWS[spec.type].learn;
  if (!update) return;
  for (let i = 0; i < robot.joints.length; i++) loop.measured[i] = world.joint.acceleration[robot.joints[i]];
  update(loop);
  const { active, integral } = loop;
  for (let k = 0; k < active.length; k++) world.servo.integral[robot.joints[active[k]]] = integral[active[k]];
  world.controlState.extraPayload[entity] = loop.extraPayload;
}

function command(world: World, controller: Controller, stepsLeft: number): void {
  const { spec, robot, loop } = controller;
  const { drive, servo, clock, stepsPerTick } = world;
  recall(world, controller, stepsLeft);
  loop.dither = ((clock.tick + 1) * stepsPerTick - stepsLeft) % 2 === 0 ? 1 : -1;
  loop.torque.fill(0);
  if (spec.type !== 'function') LAWS[spec.type].command(loop);
  for (let k = 0; k < spec.joints.length; k++) {
    const i = spec.joints[k];
    const joint = robot.joints[i];
    const asked = spec.type === 'function' ? servo.request[joint] : loop.torque[i];
    const torque = drive.mode[joint] === TORQUE_MODE ? drive.target[joint] : asked;
    drive.effort[joint] = clamp(torque, loop.minTorque[i], loop.maxTorque[i]);
  }
}
