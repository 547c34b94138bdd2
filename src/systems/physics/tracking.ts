// The commonest step: nothing touches the robot, and every drive reaches its target. The velocities are then known, so
// inverse dynamics gives the torques, and there is nothing to solve. It is what the joint solver would find.
import type { Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { clamp } from '../../math/elementary.ts';
import { aimDrive, appliesTorque } from './drives.ts';
import { FAST } from './energy-account.ts';
import { RUNAWAY } from './robot-step.ts';
import type { Timing } from './timing.ts';

/** Writes the robot's `wanted`, `nextTorque` and `surprise`. Returns false if the solver must take this step. */
export function trackTargets(world: World, robot: Robot, timing: Timing): boolean {
  if (robot.passiveJoints.length > 0 || world.forced.length > 0) return false;
  robot.surprise = robot.nextAccount[0] = robot.nextAccount[1] = 0;
  if (robot.machinery && !robot.machinery.isIdle) return robot.machinery.track();
  return aimDrives(world, robot, timing) && findTorques(world, robot);
}

/** Takes up the speed in `wanted[i]`. Returns false if it is so fast that the robot needs an account of its energy. */
export function adoptSpeed({ step }: World, robot: Robot, i: number): boolean {
  const { velocities, accelerations } = robot.evaluator;
  const before = velocities[i];
  const change = robot.wanted[i] - before;
  accelerations[i] = change * (1 / step);
  robot.surprise += step * robot.levers[i] * Math.abs(change);
  return step * robot.turnRates[i] * (Math.abs(before) + Math.abs(change)) < FAST && Math.abs(change) < RUNAWAY;
}

function aimDrives(world: World, robot: Robot, timing: Timing): boolean {
  const { joints } = robot;
  for (let i = 0; i < joints.length; i++) {
    if (appliesTorque(world, joints[i]) || !aimDrive(world, robot, i, timing, false)) return false;
    if (!adoptSpeed(world, robot, i)) return false;
  }
  return true;
}

/** Returns whether all are within their limits. Damping and springs act at the step's end, as in the solver. */
function findTorques({ step, limits: { minTorque, maxTorque } }: World, robot: Robot): boolean {
  const { joints, evaluator, wanted, nextTorque, damping, friction, stiffness, preload, yielding } = robot;
  const { forces } = evaluator;
  evaluator.updateInverseDynamics();
  for (let k = 0; k < yielding.length; k++) {
    const i = yielding[k];
    const spring = stiffness[i] > 0 ? stiffness[i] * (evaluator.positions[i] + step * wanted[i]) - preload[i] : 0;
    forces[i] += damping[i] * wanted[i] + spring;
  }
  for (let i = 0; i < joints.length; i++) {
    const joint = joints[i];
    const speed = wanted[i];
    const torque = forces[i] + (speed > 0 ? friction[i] : speed < 0 ? -friction[i] : 0);
    if (!(torque > minTorque[joint] && torque < maxTorque[joint])) return false;
    nextTorque[i] = torque;
  }
  return true;
}

/** As `commitRobot`, for a whole step that was tracked, in one pass. */
export function commitTracked({ step, joint: state, limits, energyAccount }: World, robot: Robot): void {
  const { joints, wanted, nextTorque, entity } = robot;
  const { position, velocity, acceleration, torque } = state;
  const { lower, upper } = limits;
  const { accelerations } = robot.evaluator;
  for (let i = 0; i < joints.length; i++) {
    const joint = joints[i];
    const next = position[joint] + step * wanted[i];
    position[joint] = next > lower[joint] && next < upper[joint] ? next : clamp(next, lower[joint], upper[joint]);
    velocity[joint] = wanted[i];
    acceleration[joint] = accelerations[i];
    torque[joint] = nextTorque[i];
  }
  robot.machinery?.commit();
  energyAccount.expected[entity] = energyAccount.surplus[entity] = 0;
}
