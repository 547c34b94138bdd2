import type { Controller } from '../../../components/controllers.ts';
import { TORQUE_MODE } from '../../../components/state.ts';
import { findInstability } from '../../../control/stability.ts';
import type { World } from '../../../ecs/world.ts';
import { brief } from '../../../model/diagnostics.ts';

/** Brings what the loop derives from the spec, the step and the drive modes up to date. */
export function configure(world: World, controller: Controller): void {
  const { robot, loop, spec } = controller;
  const { drive, limits } = world;
  const { joints } = robot;
  if (loop.law !== spec || loop.step !== world.step) {
    loop.tune(spec, world.step);
    warnIfUnstable(world, controller);
  }
  const active = spec.joints.filter((i) => drive.mode[joints[i]] !== TORQUE_MODE);
  const isLimp = (i: number): boolean =>
    i >= joints.length || drive.mode[joints[i]] === TORQUE_MODE || drive.controlled[joints[i]] === 1;
  loop.active = active;
  loop.limp = [...loop.torque.keys()].filter((i) => isLimp(i) && !active.includes(i));
  for (const i of spec.joints) {
    loop.minTorque[i] = limits.minTorque[joints[i]];
    loop.maxTorque[i] = limits.maxTorque[joints[i]];
  }
}

function warnIfUnstable({ log, step }: World, { spec, robot, loop }: Controller): void {
  const found = Object.keys(spec.gains).length > 0 ? findInstability(loop) : undefined;
  if (!found) return;
  const place = typeof found.place === 'number' ? robot.model.jointNames[found.place] : found.place;
  const message =
    `Controller "${spec.name}" will oscillate: its gains for ${place} (${found.gains}) are ${brief(found.excess)} times ` +
    `what a step of ${brief(step)} s allows. Lower them, leave them out for the defaults, or use a smaller time step.`;
  log.warnOnce('UNSTABLE_GAINS', `${spec.robot} ${spec.name} ${step}`, () => message);
}
