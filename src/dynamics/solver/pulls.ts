import { doublesOf } from '../../math/buffers.ts';
import type { JointSolver } from './joint-solver.ts';

const BELOW = -1;
const WITHIN = 0;
const ABOVE = 1;

/** An impulse along J, of clamp(base − weight · J·v′, least, most), where v′ is the velocity that is solved for. */
export class Pull {
  readonly dofs: readonly number[];
  readonly coefficients: number[];
  base = 0.5;
  weight = 0.5;
  least = 0.5;
  most = 0.5;
  /** At the last velocities that it was settled for. */
  impulse = 0.5;
  /** J·v, when it was last measured. */
  rate = 0.5;
  #side = WITHIN;

  constructor(dofs: readonly number[], coefficients: readonly number[]) {
    this.dofs = dofs;
    this.coefficients = doublesOf(coefficients);
  }

  /** As it was last guessed or settled. */
  get isClamped(): boolean {
    return this.#side !== WITHIN;
  }

  /** Writes `rate`. */
  measure(velocities: Float64Array, offset: number): void {
    const { dofs, coefficients } = this;
    let rate = 0;
    for (let i = 0; i < dofs.length; i++) rate += coefficients[i] * velocities[offset + dofs[i]];
    this.rate = rate;
  }

  /** Takes the `rate` before the step as a guess at whether it is clamped. */
  guess(): void {
    const wanted = this.base - this.weight * this.rate;
    this.#side = wanted < this.least ? BELOW : wanted > this.most ? ABOVE : WITHIN;
  }

  /** Within its range it is a term of H and of b, and so stable at any stiffness. */
  write({ inertia, momentum, size }: JointSolver, offset: number): void {
    const { dofs, coefficients, weight } = this;
    const side = this.#side;
    const base = side === WITHIN ? this.base : side === BELOW ? this.least : this.most;
    for (let i = 0; i < dofs.length; i++) {
      const row = offset + dofs[i];
      const coefficient = coefficients[i];
      momentum[row] += coefficient * base;
      if (side !== WITHIN) continue;
      for (let j = 0; j < dofs.length; j++)
        inertia[row * size + offset + dofs[j]] += weight * coefficient * coefficients[j];
    }
  }

  /** Returns whether the guess held. If not it moves by one piece, since a leap from end to end could go on for ever. */
  settle(solution: Float64Array, offset: number): boolean {
    const { least, most } = this;
    this.measure(solution, offset);
    const wanted = this.base - this.weight * this.rate;
    const side = wanted < least ? BELOW : wanted > most ? ABOVE : WITHIN;
    this.impulse = side === WITHIN ? wanted : side === BELOW ? least : most;
    if (side === this.#side) return true;
    this.#side += side > this.#side ? 1 : -1;
    return false;
  }
}
