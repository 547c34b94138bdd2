import { factorCholesky, solveCholesky } from '../../math/cholesky.ts';
import { isWorthKeeping, KeptFactor } from './kept-factor.ts';

/** Most solves end within this many turns, too few for a kept factor to pay. */
const FIRST_TURNS = 3;

/**
 * Solves one step of drives, joint friction and stops exactly, by active set:
 *
 *   minimise ½·vᵀ·H·v − bᵀ·v + Σ φᵢ(vᵢ)
 *
 * Each φᵢ is convex and piecewise linear, with a corner at the drive's target (its slopes are the drive's impulse
 * limits), one at zero (friction), and walls at the stops. A coordinate is either pinned to a corner or free on a
 * straight piece; only the free ones are factored, so drives that all reach their targets cost one product with H.
 */
export class JointSolver {
  size = 0;
  /** H of the island alone, size × size. */
  readonly inertia: Float64Array;
  /** b of the island alone. */
  readonly momentum: Float64Array;
  /** A first guess going in; the solution coming out. */
  readonly velocity: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly friction: Float64Array;
  readonly target: Float64Array;
  /** Equal limits apply a fixed impulse, whatever the target. */
  readonly minImpulse: Float64Array;
  readonly maxImpulse: Float64Array;
  /** b − H·v at the solution, for pinned coordinates. */
  readonly #excess: Float64Array;
  readonly #isFree: Uint8Array;
  readonly #slope: Float64Array;
  readonly #pieceStart: Float64Array;
  readonly #pieceEnd: Float64Array;
  readonly #free: Int32Array;
  readonly #factor: Float64Array;
  readonly #starts: Int32Array;
  readonly #step: Float64Array;
  #kept?: KeptFactor;

  constructor(capacity: number) {
    const vector = (): Float64Array => new Float64Array(capacity);
    this.inertia = new Float64Array(capacity * capacity);
    this.momentum = vector();
    this.velocity = vector();
    this.lower = vector();
    this.upper = vector();
    this.friction = vector();
    this.target = vector();
    this.minImpulse = vector();
    this.maxImpulse = vector();
    this.#excess = vector();
    this.#isFree = new Uint8Array(capacity);
    this.#slope = vector();
    this.#pieceStart = vector();
    this.#pieceEnd = vector();
    this.#free = new Int32Array(capacity);
    this.#factor = new Float64Array(capacity * capacity);
    this.#starts = new Int32Array(capacity);
    this.#step = vector();
  }

  /** Leaves a coordinate with no drive, friction or stop. */
  setUnconstrained(i: number): void {
    this.lower[i] = -Infinity;
    this.upper[i] = Infinity;
    this.friction[i] = this.target[i] = this.minImpulse[i] = this.maxImpulse[i] = 0;
  }

  solve(hessian: Float64Array, rhs: Float64Array): void {
    const { size, velocity } = this;
    for (let i = 0; i < size; i++) {
      const isClear = velocity[i] > this.lower[i] && velocity[i] < this.upper[i];
      if (!isClear) velocity[i] = Math.min(Math.max(velocity[i], this.lower[i]), this.upper[i]);
      const v = velocity[i];
      const onCorner = (v === this.target[i] && this.#isDriven(i)) || (v === 0 && this.friction[i] > 0);
      if (onCorner || (!isClear && !Number.isNaN(v))) this.#isFree[i] = 0;
      else this.#release(i, 0);
    }
    this.#kept = undefined;
    // The cost falls at every turn, so the bound only guards against rounding.
    for (let turn = 0; turn < 20 + 10 * size; turn++) {
      if (this.#moveFree(hessian, rhs, turn) && !this.#releaseWorst(hessian, rhs)) return;
    }
  }

  /** The drive's part of the impulse at the solution. At rest it carries the load before friction does. */
  driveImpulse(i: number): number {
    const v = this.velocity[i];
    if (v !== this.target[i] || !this.#isDriven(i)) return v < this.target[i] ? this.maxImpulse[i] : this.minImpulse[i];
    const needed = Math.sign(v) * this.friction[i] - this.#excess[i];
    return Math.min(Math.max(needed, this.minImpulse[i]), this.maxImpulse[i]);
  }

  /**
   * After a solve: for each free coordinate with no mobility yet, writes `factor` times a bound on how far it yields to
   * a unit impulse. Returns whether there was one.
   */
  raiseMobilities(mobilities: Float64Array, factor: number): boolean {
    let count = 0;
    for (let i = 0; i < this.size; i++) count += this.#isFree[i];
    let raised = false;
    for (let k = 0; k < count; k++) raised ||= mobilities[this.#free[k]] === 0;
    for (let k = 0; raised && k < count; k++) {
      this.#step.fill(0)[k] = 1;
      if (this.#kept) this.#kept.solve(this.#free.subarray(0, count), this.#step);
      else solveCholesky(this.#factor, count, this.#starts, this.#step);
      mobilities[this.#free[k]] = Math.max(mobilities[this.#free[k]], factor * count * this.#step[k]);
    }
    return raised;
  }

  /** Σ φᵢ(vᵢ), for finite impulse limits. */
  cost(velocity: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < this.size; i++) {
      const shortfall = this.target[i] - velocity[i];
      sum +=
        this.friction[i] * Math.abs(velocity[i]) + shortfall * (shortfall > 0 ? this.maxImpulse : this.minImpulse)[i];
    }
    return sum;
  }

  #isDriven(i: number): boolean {
    return this.minImpulse[i] < this.maxImpulse[i];
  }

  /** Frees a coordinate on the piece above (+1) or below (−1) its corner, or on the piece that it lies in (0). */
  #release(i: number, direction: number): void {
    const v = this.velocity[i];
    const target = this.target[i];
    const aboveTarget = v > target || (v === target && direction > 0);
    const aboveZero = v > 0 || (v === 0 && direction > 0);
    let start = this.lower[i];
    let end = this.upper[i];
    if (this.#isDriven(i) && aboveTarget) start = Math.max(start, target);
    else if (this.#isDriven(i)) end = Math.min(end, target);
    if (this.friction[i] > 0 && aboveZero) start = Math.max(start, 0);
    else if (this.friction[i] > 0) end = Math.min(end, 0);
    this.#isFree[i] = 1;
    this.#pieceStart[i] = start;
    this.#pieceEnd[i] = end;
    this.#slope[i] = (aboveZero ? 1 : -1) * this.friction[i] - (aboveTarget ? this.minImpulse : this.maxImpulse)[i];
  }

  /** Heads for the minimum over the free coordinates. Returns false if one met a corner first, and pins it. */
  #moveFree(hessian: Float64Array, rhs: Float64Array, turn: number): boolean {
    const { size, velocity } = this;
    const free = this.#free;
    const step = this.#step;
    const factor = this.#factor;
    const kept = this.#kept;
    let count = 0;
    for (let i = 0; i < size; i++) if (this.#isFree[i]) free[count++] = i;
    if (count === 0) return true;
    for (let k = 0; k < count; k++) {
      const row = free[k] * size;
      let excess = rhs[free[k]] - this.#slope[free[k]];
      for (let j = 0; j < size; j++) excess -= hessian[row + j] * velocity[j];
      step[k] = excess;
      if (!kept) for (let j = 0; j <= k; j++) factor[k * count + j] = hessian[row + free[j]];
    }
    if (kept) kept.solve(free.subarray(0, count), step);
    else {
      factorCholesky(factor, count, this.#starts);
      solveCholesky(factor, count, this.#starts, step);
      if (turn >= FIRST_TURNS && isWorthKeeping(this.#starts, count)) this.#kept = new KeptFactor(hessian, size);
    }

    let fraction = 1;
    let blocked = -1;
    for (let k = 0; k < count; k++) {
      const room = (step[k] > 0 ? this.#pieceEnd : this.#pieceStart)[free[k]] - velocity[free[k]];
      if (!(Math.abs(room) < fraction * Math.abs(step[k]))) continue;
      fraction = Math.abs(room / step[k]);
      blocked = k;
    }
    for (let k = 0; k < count; k++) velocity[free[k]] += fraction * step[k];
    if (blocked < 0) return true;
    velocity[free[blocked]] = (step[blocked] > 0 ? this.#pieceEnd : this.#pieceStart)[free[blocked]];
    this.#isFree[free[blocked]] = 0;
    return false;
  }

  /** Frees the pinned coordinate whose corner is most overloaded. Returns false if every corner holds. */
  #releaseWorst(hessian: Float64Array, rhs: Float64Array): boolean {
    const { size, velocity, minImpulse, maxImpulse } = this;
    let worst = -1;
    let direction = 0;
    let largestGain = 1e-24;
    for (let i = 0; i < size; i++) {
      if (this.#isFree[i]) continue;
      let excess = rhs[i];
      for (let j = 0; j < size; j++) excess -= hessian[i * size + j] * velocity[j];
      this.#excess[i] = excess;
      const v = velocity[i];
      const friction = this.friction[i];
      const slopeAbove = (v >= 0 ? friction : -friction) - (v >= this.target[i] ? minImpulse[i] : maxImpulse[i]);
      const slopeBelow = (v > 0 ? friction : -friction) - (v > this.target[i] ? minImpulse[i] : maxImpulse[i]);
      let overload = 0;
      if (excess > slopeAbove && v < this.upper[i]) overload = excess - slopeAbove;
      else if (excess < slopeBelow && v > this.lower[i]) overload = excess - slopeBelow;
      else continue;
      const gain = (overload * overload) / hessian[i * size + i];
      if (gain <= largestGain) continue;
      largestGain = gain;
      worst = i;
      direction = overload > 0 ? 1 : -1;
    }
    if (worst >= 0) this.#release(worst, direction);
    return worst >= 0;
  }
}
