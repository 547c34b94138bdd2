// Laws whose gains ask for an acceleration, which the model turns into torques.
import { clamp } from '../math/elementary.ts';
import type { Loop } from './loop.ts';
import { dotOver } from './mass-factor.ts';
import { writeRegressor } from './payload.ts';

/** A payload that moves the joints by less than this, in (m/s²)² per kilogram, is too faint to be weighed. */
const FAINT = 0.1;

/** τ = M(q)·(q̈ᵣ + kp·e + kd·ė) + c(q, q̇) + g(q) + damping and friction */
export function computedTorque(loop: Loop): void {
  writeCorrection(loop);
  realise(loop);
}

/** Adds switchingGain·sat(s / boundaryLayer) to the acceleration, for the sliding variable s = ė + slope·e. */
export function slidingMode(loop: Loop): void {
  const { active, wanted, position, velocity } = loop;
  const { positions, velocities } = loop.machine.evaluator;
  const { slope, switchingGain, boundaryLayer } = loop.tuning;
  writeCorrection(loop);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const sliding = velocity[i] - velocities[i] + slope[i] * (position[i] - positions[i]);
    wanted[i] += switchingGain[i] * clamp(sliding / boundaryLayer[i], -1, 1);
  }
  realise(loop);
}

/**
 * The torque that the error still calls for moves into `integral`, and as much of that as a payload explains moves on
 * into its mass. The second move leaves the sum alone, so a wrong guess at the cause cannot upset the loop.
 */
export function adapt(loop: Loop): void {
  const { active, wanted, scratch, feedback, integral, regressor, position, step, factor } = loop;
  const { evaluator, damping } = loop.machine;
  const { kp, adaptationRate } = loop.tuning;
  wanted.fill(0);
  let fastest = 0;
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const error = position[i] - evaluator.positions[i];
    if (loop.minTorque[i] < loop.maxTorque[i] && loop.isSaturated(i, error)) return;
    wanted[i] = step * adaptationRate[i] * kp[i] * error;
    fastest = Math.max(fastest, adaptationRate[i]);
  }
  evaluator.updateDynamics();
  writeRegressor(loop, evaluator.positions, evaluator.velocities);
  writeFeedback(loop);
  for (let k = 0; k < active.length; k++) integral[active[k]] += feedback[active[k]];

  scratch.set(regressor);
  factor.factor(evaluator.mass, active, damping, step);
  factor.solve(scratch);
  const explained = dotOver(active, integral, 0, scratch) / (dotOver(active, regressor, 0, scratch) + FAINT);
  const moved = Math.min(1, step * fastest) * explained;
  loop.extraPayload += moved;
  for (let k = 0; k < active.length; k++) integral[active[k]] -= moved * regressor[active[k]];
}

function writeCorrection({ active, wanted, position, velocity, tuning: { kp, kd }, machine }: Loop): void {
  const { positions, velocities } = machine.evaluator;
  wanted.fill(0);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    wanted[i] = kp[i] * (position[i] - positions[i]) + kd[i] * (velocity[i] - velocities[i]);
  }
}

/** The torques for the reference's acceleration plus `wanted`. */
function realise(loop: Loop): void {
  const { active, named, torque, wanted, acceleration, integral, regressor, step, law } = loop;
  const { evaluator, damping } = loop.machine;
  const { mass, bias, positions, velocities, dofCount } = evaluator;
  evaluator.updateDynamics();
  if (law.payload !== 0 || loop.extraPayload !== 0) writeRegressor(loop, positions, velocities);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const rigid = dotOver(named, mass, i * dofCount, acceleration) + bias[i];
    const correction = step * wanted[i];
    // The damping of the correction is part of the feedback, and shrinks with it.
    const losses = loop.losses(i, velocities[i] + step * acceleration[i] + correction) - damping[i] * correction;
    torque[i] = rigid + (law.payload + loop.extraPayload) * regressor[i] + losses + integral[i];
  }
  writeFeedback(loop);
  loop.addFeedback();
}

/** The torques that give the `wanted` accelerations. Limp joints give way, which leaves less inertia to move. */
function writeFeedback(loop: Loop): void {
  const { active, limp, wanted, scratch, feedback, jacobian, factor, step, law } = loop;
  const { evaluator, damping } = loop.machine;
  const { mass, dofCount } = evaluator;
  for (let k = 0; k < limp.length; k++) scratch[limp[k]] = dotOver(active, mass, limp[k] * dofCount, wanted);
  factor.factor(mass, limp, damping, step);
  factor.solve(scratch);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const rigid = dotOver(active, mass, i * dofCount, wanted) - dotOver(limp, mass, i * dofCount, scratch);
    feedback[i] = rigid + step * damping[i] * wanted[i];
  }
  for (let axis = 0; axis < 3 && law.payload !== 0; axis++) {
    const force = law.payload * dotOver(active, jacobian, axis * dofCount, wanted);
    for (let k = 0; k < active.length; k++) feedback[active[k]] += jacobian[axis * dofCount + active[k]] * force;
  }
}
