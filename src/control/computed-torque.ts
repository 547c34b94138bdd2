// Laws whose gains ask for an acceleration, which the model turns into torques.
import type { Loop } from './loop.ts';
import { dotOver } from './mass-factor.ts';
import { writeRegressor } from './payload.ts';

/** τ = M(q)·(q̈ᵣ + kp·e + kd·ė) + c(q, q̇) + g(q) + damping, friction and springs */
export function computedTorque(loop: Loop): void {
  realise(loop, loop.tuning.kp, loop.tuning.kd);
}

/** Adds switchingGain·sat(s / boundaryLayer) to the acceleration, for the sliding variable s = ė + slope·e. */
export function slidingMode(loop: Loop): void {
  const { active, position, velocity, stiffness, damping } = loop;
  const { positions, velocities } = loop.machine.evaluator;
  const { kp, kd, slope, switchingGain, boundaryLayer } = loop.tuning;
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const sliding = velocity[i] - velocities[i] + slope[i] * (position[i] - positions[i]);
    const gain = switchingGain[i] / Math.max(boundaryLayer[i], Math.abs(sliding));
    stiffness[i] = kp[i] + gain * slope[i];
    damping[i] = kd[i] + gain;
  }
  realise(loop, stiffness, damping);
}

function realise(loop: Loop, kp: Float64Array, kd: Float64Array): void {
  const { active, named, torque, wanted, position, velocity, acceleration, integral, regressor, step, law } = loop;
  const { evaluator, damping } = loop.machine;
  const { mass, bias, positions, velocities, dofCount } = evaluator;
  evaluator.updateDynamics();
  if (law.payload !== 0 || loop.extraPayload !== 0) writeRegressor(loop, positions, velocities, acceleration);
  loop.factor.factor(mass, loop.limp, damping, step);
  wanted.fill(0);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const rigid = dotOver(named, mass, i * dofCount, acceleration) + bias[i];
    torque[i] = rigid + (law.payload + loop.extraPayload) * regressor[i] + integral[i];
    wanted[i] = kp[i] * (position[i] - positions[i]);
  }
  writeFeedback(loop);
  const pull = brakablePull(loop, kp, kd);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    wanted[i] = pull * wanted[i] + kd[i] * (velocity[i] - velocities[i]);
    const correction = step * wanted[i];
    // The damping of the correction is part of the feedback, and shrinks with it.
    const speed = velocities[i] + step * acceleration[i] + correction;
    torque[i] += loop.losses(i, speed, positions[i] + step * speed) - damping[i] * correction;
  }
  writeFeedback(loop);
  loop.addFeedback();
}

/**
 * The share of kp·e to use: all of it, unless that is far more than the torque limits give. It would then build up the
 * speed kp·e/kd, from which the joints could not stop in time, so that speed is held to √(e × the deceleration at hand).
 */
function brakablePull(loop: Loop, kp: Float64Array, kd: Float64Array): number {
  const share = Math.min(loop.allowedShare(1), loop.allowedShare(-1));
  let pull = 1;
  for (let k = 0; k < loop.active.length && share < 1; k++) {
    const i = loop.active[k];
    if (kp[i] > 0) pull = Math.min(pull, kd[i] * Math.sqrt(share / kp[i]));
  }
  return Math.max(pull, loop.allowedShare(1));
}

/** The torques that give the `wanted` accelerations. Limp joints give way, which leaves less inertia to move. */
function writeFeedback(loop: Loop): void {
  const { active, limp, wanted, scratch, feedback, jacobian, step, law } = loop;
  const { evaluator, damping } = loop.machine;
  const { mass, dofCount } = evaluator;
  for (let k = 0; k < limp.length; k++) scratch[limp[k]] = dotOver(active, mass, limp[k] * dofCount, wanted);
  loop.factor.solve(scratch);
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
