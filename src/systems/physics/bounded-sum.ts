import type { JointBound } from '../../dynamics/drivetrain.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { Pull } from '../../dynamics/solver/pulls.ts';
import { clamp } from '../../math/elementary.ts';
import type { Aim } from './pulls.ts';

/** The actuators of one joint, whose sum is clamped. As with one pull, it guesses whether it is, and then checks. */
export class BoundedSum {
  readonly bound: JointBound;
  readonly firstActuator: number;
  /** What the bound took off the pulls' impulses on the joint, when it was last settled. */
  excess = 0.5;
  readonly #pulls: Pull[];
  #least = 0.5;
  #most = 0.5;
  /** −1 below the range, 0 within it, and 1 above. */
  #side = 0;

  constructor(bound: JointBound, pulls: readonly Pull[]) {
    this.bound = bound;
    this.firstActuator = bound.members[0].actuator;
    this.#pulls = bound.members.map(({ actuator }) => pulls[actuator]);
  }

  /** The pulls must be aimed. `carried` has the impulse of gravity compensation for each column. */
  guess(carried: Float64Array, { step }: Aim): void {
    const { range, column, multiplier } = this.bound;
    const weight = column < 0 ? 0 : carried[column] / multiplier;
    this.#least = step * range[0] - weight;
    this.#most = step * range[1] - weight;
    this.#side = this.#measure();
  }

  write(solver: JointSolver, offset: number): void {
    const { dof, multiplier } = this.bound;
    if (this.#side !== 0) solver.momentum[offset + dof] += multiplier * (this.#side < 0 ? this.#least : this.#most);
    else for (let i = 0; i < this.#pulls.length; i++) this.#pulls[i].write(solver, offset);
  }

  /** The pulls must be settled. Returns whether the guess held, and if not moves it by one piece. */
  settle(): boolean {
    const change = Math.sign(this.#measure() - this.#side);
    this.#side += change;
    return change === 0;
  }

  /** Writes `excess` for the rates that the pulls last measured, and returns its side. */
  #measure(): number {
    let sum = 0;
    for (let i = 0; i < this.#pulls.length; i++) {
      const { base, weight, rate, least, most } = this.#pulls[i];
      sum += this.bound.members[i].gear * clamp(base - weight * rate, least, most);
    }
    this.excess = sum - clamp(sum, this.#least, this.#most);
    return this.excess > 0 ? 1 : this.excess < 0 ? -1 : 0;
  }
}
