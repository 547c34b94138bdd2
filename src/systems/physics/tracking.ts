// The commonest step: nothing touches the robot, and every drive reaches its target. The velocities are then known, so
// inverse dynamics gives the torques, and there is nothing to solve. It is what the joint solver would find.
import type { Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { aimDrive, appliesTorque } from './drives.ts';
import { FAST } from './energy-account.ts';
import { RUNAWAY } from './robot-step.ts';
import type { Timing } from './timing.ts';

/** Writes the robot's `next…` arrays and its pace. Returns false if this is no such step, and the solver must take it. */
export function trackTargets(world: World, robot: Robot, timing: Timing): boolean {
  if (robot.machinery || robot.passiveJoints.length > 0 || world.forced.length > 0) return false;
  const { step } = world;
  const { joints, evaluator, nextVelocity, nextPosition, pace, turnRates, nextAccount } = robot;
  const { positions, velocities, accelerations } = evaluator;
  const perStep = 1 / step;
  for (let i = 0; i < joints.length; i++) {
    const velocity = velocities[i];
    if (appliesTorque(world, joints[i]) || step * (turnRates[i] * Math.abs(velocity)) >= FAST) return false;
    if (!aimDrive(world, robot, i, timing, false)) return false;
    const wanted = robot.wanted[i];
    if (!(Math.abs(wanted) < RUNAWAY)) return false;
    accelerations[i] = (wanted - velocity) * perStep;
    pace[i] = nextVelocity[i] = wanted;
    nextPosition[i] = positions[i] + step * wanted;
  }
  nextAccount[0] = nextAccount[1] = 0;
  return findTorques(world, robot);
}

/** Returns whether all are within their limits. Damping and springs act at the step's end, as in the solver. */
function findTorques({ limits: { minTorque, maxTorque } }: World, robot: Robot): boolean {
  const { joints, evaluator, wanted, nextPosition, nextTorque, damping, friction, stiffness, preload, yielding } =
    robot;
  const { forces } = evaluator;
  evaluator.updateInverseDynamics();
  for (let k = 0; k < yielding.length; k++) {
    const i = yielding[k];
    forces[i] += damping[i] * wanted[i] + stiffness[i] * nextPosition[i] - preload[i];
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
