// Laws whose gains turn each joint's own error into a torque.
import { clamp } from '../math/elementary.ts';
import type { Loop } from './loop.ts';
import { dotOver } from './mass-factor.ts';
import { addGravity, writeRegressor } from './payload.ts';

/** τ = kp·e + kd·ė + the integral term, which stays zero but in a PID. */
export function pid(loop: Loop): void {
  const { active, torque, position, velocity, integral } = loop;
  const { positions, velocities } = loop.machine.evaluator;
  const { kp, kd } = loop.tuning;
  if (loop.law.compensateGravity) addGravity(loop);
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    torque[i] += kp[i] * (position[i] - positions[i]) + kd[i] * (velocity[i] - velocities[i]) + integral[i];
  }
}

/** Anti-windup: the integral rests while the error would only push a saturated joint harder. */
export function integrateError(loop: Loop): void {
  const { active, position, integral, step } = loop;
  const { ki, integralLimit } = loop.tuning;
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const error = position[i] - loop.machine.evaluator.positions[i];
    const sum = loop.isSaturated(i, error) ? integral[i] : integral[i] + step * ki[i] * error;
    integral[i] = ki[i] === 0 ? 0 : clamp(sum, -integralLimit[i], integralLimit[i]);
  }
}

/** τ = g(q) − kd·q̇ */
export function gravityCompensation(loop: Loop): void {
  const { active, torque, tuning, machine } = loop;
  addGravity(loop);
  for (let k = 0; k < active.length; k++) {
    torque[active[k]] -= tuning.kd[active[k]] * machine.evaluator.velocities[active[k]];
  }
}

/** The inverse dynamics of the reference, with damping, friction and springs. */
export function feedforward(loop: Loop): void {
  const { active, named, torque, position, velocity, acceleration, regressor, law, step } = loop;
  if (law.payload !== 0) writeRegressor(loop, position, velocity, acceleration);
  const model = loop.machine.terms.moveTo(position, velocity);
  model.updateDynamics();
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const rigid = dotOver(named, model.mass, i * model.dofCount, acceleration) + model.bias[i];
    const speed = velocity[i] + step * acceleration[i];
    torque[i] += rigid + law.payload * regressor[i] + loop.losses(i, speed, position[i] + step * speed);
  }
}

export function pdFeedforward(loop: Loop): void {
  feedforward(loop);
  pid(loop);
}
