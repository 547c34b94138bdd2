// Centrifugal and Coriolis forces do no work, but a step takes them from its start, and so can make a little energy.
// The account adds that up. What exceeds a small share of the kinetic energy is damped away.

import type { Robot } from '../../components/bodies.ts';
import { TORQUE_MODE } from '../../components/state.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import { appliesTorque } from './drives.ts';

const EXPECTED = 0;
const SURPLUS = 1;

/** The share of the kinetic energy that may be unpaid. */
const TOLERATED = 0.005;
/** The largest share of a joint's own momentum that one step takes. */
const MOST_DAMPING = 0.05;
/** In radians a step. A slower joint that a drive or a controller holds cannot run away. */
export const FAST = 0.04;

/** In radians: the most that a joint turns in a step at these velocities. */
export function turnInStep({ step }: World, { turnRates }: Robot, velocities: Float64Array): number {
  let fastest = 0;
  for (let i = 0; i < turnRates.length; i++) {
    const rate = turnRates[i] * Math.abs(velocities[i]);
    if (rate > fastest) fastest = rate;
  }
  return step * fastest;
}

const runsFree = ({ drive }: World, joint: number): boolean => drive.mode[joint] === TORQUE_MODE;

/** Call once the dynamics are up to date, and before external forces join the bias. Returns whether it is needed. */
export function openAccount(world: World, robot: Robot): boolean {
  const { evaluator, joints, nextAccount, entity, dofCount } = robot;
  const { velocities, impetus } = evaluator;
  let isNeeded = false;
  for (let i = 0; i < joints.length && !isNeeded; i++) isNeeded = runsFree(world, joints[i]);
  nextAccount[EXPECTED] = nextAccount[SURPLUS] = 0;
  if (!isNeeded && turnInStep(world, robot, velocities) < FAST) return false;
  let energy = 0;
  for (let i = 0; i < dofCount; i++) energy += (velocities[i] * impetus[i]) / 2;
  const expected = world.energyAccount.expected[entity];
  const surplus = world.energyAccount.surplus[entity] + (expected > 0 ? energy - expected : 0);
  // What was lost long ago must not pay for a gain now.
  nextAccount[SURPLUS] = Math.max(surplus, -4 * TOLERATED * energy);
  nextAccount[EXPECTED] = energy + Number.MIN_VALUE;
  evaluator.writeCoriolis(robot.coriolis);
  return true;
}

/** Adds implicit damping to the joints that may be the cause. */
export function drainSurplus(world: World, robot: Robot, { inertia, size }: JointSolver): void {
  const { evaluator, joints, nextAccount, offset, dofCount } = robot;
  const { velocities, mass } = evaluator;
  const excess = nextAccount[SURPLUS] - TOLERATED * nextAccount[EXPECTED];
  if (!(excess > 0)) return;
  const isFast = turnInStep(world, robot, velocities) >= FAST;
  let room = 0;
  for (let i = 0; i < joints.length; i++) {
    if (isFast ? mayRunAway(world, joints[i]) : runsFree(world, joints[i]))
      room += mass[i * (dofCount + 1)] * velocities[i] * velocities[i];
  }
  const damping = Math.min(MOST_DAMPING, excess / room);
  for (let i = 0; i < joints.length; i++) {
    if (isFast ? mayRunAway(world, joints[i]) : runsFree(world, joints[i]))
      inertia[(offset + i) * (size + 1)] += damping * mass[i * (dofCount + 1)];
  }
  nextAccount[SURPLUS] -= damping * room;
}

function mayRunAway(world: World, joint: number): boolean {
  const torque = world.joint.torque[joint];
  return (
    appliesTorque(world, joint) || torque <= world.limits.minTorque[joint] || torque >= world.limits.maxTorque[joint]
  );
}

/** The energy that the next velocity should have at the next pose: ½·v′ᵀ·M·v′, with the Coriolis forces' work put back. */
export function closeAccount(
  { step }: World,
  { evaluator, nextAccount, nextVelocity, dofCount, coriolis }: Robot,
): void {
  if (nextAccount[EXPECTED] === 0) return;
  const { mass, velocities } = evaluator;
  let twice = 0;
  for (let i = 0; i < dofCount; i++) {
    twice += step * coriolis[i] * (velocities[i] + nextVelocity[i]);
    for (let j = 0; j < dofCount; j++) twice += nextVelocity[i] * mass[i * dofCount + j] * nextVelocity[j];
  }
  nextAccount[EXPECTED] = Math.max(0, twice / 2);
}
