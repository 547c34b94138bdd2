import { clamp } from '../math/elementary.ts';
import { isStill, type Loop } from './loop.ts';
import { dotOver } from './mass-factor.ts';
import { writeRegressor } from './payload.ts';

/** A payload that moves the joints by less than this, in (m/s²)² per kilogram, is too faint to be weighed. */
const FAINT = 0.1;

/**
 * Learns from the last step. The torque that the model cannot account for moves into `integral`, and as much of that as
 * a payload explains moves on into its mass. The second move leaves the sum alone, so a wrong guess at the cause does
 * no harm. A tracking error teaches nothing by itself, so a jump of the reference does not wind it up.
 */
export function adapt(loop: Loop): void {
  const { active, named, torque, measured, integral, regressor, scratch, factor, step, law } = loop;
  const { evaluator, damping, friction, terms } = loop.machine;
  const { positions, velocities, dofCount } = evaluator;
  const { wanted: lastPositions, feedback: lastVelocities } = loop;
  // An obstacle resists any torque. To go on learning that would saturate every joint, and leave none for the feedback.
  for (let k = 0; k < active.length; k++) if (loop.isSaturated(active[k], torque[active[k]])) return;
  for (let i = 0; i < named.length; i++) {
    lastPositions[i] = positions[i] - step * velocities[i];
    lastVelocities[i] = velocities[i] - step * measured[i];
  }
  writeRegressor(loop, lastPositions, lastVelocities, measured);
  terms.evaluator.updateDynamics();
  const { mass, bias } = terms.evaluator;

  let fastest = 0;
  for (let k = 0; k < active.length; k++) {
    const i = active[k];
    const rigid = dotOver(named, mass, i * dofCount, measured) + bias[i];
    const known = rigid + (law.payload + loop.extraPayload) * regressor[i] + integral[i];
    const rest = torque[i] - known - loop.losses(i, velocities[i], positions[i]);
    const held = isStill(velocities[i]) ? clamp(rest, -friction[i], friction[i]) : 0;
    const share = Math.min(1, step * loop.tuning.adaptationRate[i]);
    integral[i] += share * (rest - held);
    fastest = Math.max(fastest, share);
  }

  scratch.set(regressor);
  factor.factor(mass, active, damping, step);
  factor.solve(scratch);
  const fitted = (fastest * dotOver(active, integral, 0, scratch)) / (dotOver(active, regressor, 0, scratch) + FAINT);
  // A floor that pushes back looks like a negative mass, whose negative inertia would make the estimate diverge.
  const moved = Math.max(fitted, -Math.max(law.payload, 0) - loop.extraPayload);
  loop.extraPayload += moved;
  for (let k = 0; k < active.length; k++) integral[active[k]] -= moved * regressor[active[k]];
}
