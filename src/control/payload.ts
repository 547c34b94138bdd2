import type { Loop } from './loop.ts';
import { dotOver } from './mass-factor.ts';

/** Seconds ahead at which the link's velocity is taken again, for the acceleration that turning alone gives it. */
const GLIMPSE = 1e-7;

const ahead = new Float64Array(3);

/** Writes the Jacobian, and `regressor` = Jᵀ·(J·q̈ + J̇·q̇ − g) for a point at the link's origin. `terms` is left at that state. */
export function writeRegressor(
  loop: Loop,
  positions: Float64Array,
  velocities: Float64Array,
  accelerations: Float64Array,
): void {
  const { named, scratch, jacobian, regressor, law } = loop;
  const { evaluator } = loop.machine.terms;
  const { linkVelocities, gravity, dofCount } = evaluator;
  for (let i = 0; i < named.length; i++) scratch[i] = positions[i] + GLIMPSE * velocities[i];
  loop.machine.terms.moveTo(scratch, velocities);
  for (let axis = 0; axis < 3; axis++) ahead[axis] = linkVelocities[6 * law.link + axis];
  loop.machine.terms.moveTo(positions, velocities).writeJacobian(law.link, jacobian);
  regressor.fill(0);
  for (let axis = 0; axis < 3; axis++) {
    const turning = (ahead[axis] - linkVelocities[6 * law.link + axis]) / GLIMPSE;
    const force = dotOver(named, jacobian, axis * dofCount, accelerations) + turning - gravity[axis];
    for (let i = 0; i < named.length; i++) regressor[i] += jacobian[axis * dofCount + i] * force;
  }
}

/** Adds the torques that hold the model and its payload still against gravity. */
export function addGravity(loop: Loop): void {
  const { active, torque, jacobian, law, machine } = loop;
  const still = machine.terms.moveTo(machine.evaluator.positions);
  still.updateDynamics();
  for (let k = 0; k < active.length; k++) torque[active[k]] += still.bias[active[k]];
  if (law.payload === 0) return;
  still.writeJacobian(law.link, jacobian);
  for (let axis = 0; axis < 3; axis++) {
    const weight = law.payload * still.gravity[axis];
    for (let k = 0; k < active.length; k++) torque[active[k]] -= jacobian[axis * still.dofCount + active[k]] * weight;
  }
}
