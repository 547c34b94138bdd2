import { doubles } from '../../math/buffers.ts';
import { factorCholesky, solveCholesky } from '../../math/cholesky.ts';
import { placeOf, type Run, type Workspace, workspaceWith } from '../kernel/workspace.ts';
import { factorAndSolve, MOST_FACTORED, MOST_MULTIPLIED, residual } from './dense.ts';
import { isWorthKeeping, KeptFactor } from './kept-factor.ts';

/** Most solves end within this many turns, too few for a kept factor to pay. */
const FIRST_TURNS = 3;

/** b and then H, size × size, in `values`. */
export interface System {
  readonly values: Float64Array;
  readonly place: number;
  readonly rhs: Float64Array;
  readonly hessian: Float64Array;
}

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
  readonly size: number;
  /** That of the island alone, and its H and b. */
  readonly own: System;
  readonly inertia: Float64Array;
  readonly momentum: Float64Array;
  /** Room for one that has more in it. */
  readonly loaded: System;
  /** A first guess going in; the solution coming out. */
  readonly velocity: Float64Array;
  readonly lower: number[];
  readonly upper: number[];
  readonly friction: number[];
  readonly target: number[];
  /** Equal limits apply a fixed impulse, whatever the target. */
  readonly minImpulse: number[];
  readonly maxImpulse: number[];
  /** b − H·v at the solution, for pinned coordinates. */
  readonly #excess: Float64Array;
  readonly #isFree: number[];
  readonly #slope: number[];
  readonly #pieceStart: number[];
  readonly #pieceEnd: number[];
  readonly #free: number[];
  readonly #factor: Float64Array;
  readonly #starts: Int32Array;
  readonly #step: Float64Array;
  readonly #workspace: Workspace;
  readonly #places: Readonly<Record<'velocity' | 'excess' | 'factor' | 'step', number>>;
  readonly #residual: Run | undefined;
  /** By the number of free coordinates. */
  readonly #small = new Array<Run | undefined>(MOST_FACTORED + 1).fill(undefined);
  #kept?: KeptFactor;

  constructor(size: number) {
    const workspace = workspaceWith(3 * size * size + 5 * size);
    const system = (): System => {
      const values = workspace.take(size + size * size);
      return { values, place: placeOf(values), rhs: values.subarray(0, size), hessian: values.subarray(size) };
    };
    this.size = size;
    this.own = system();
    this.loaded = system();
    this.inertia = this.own.hessian;
    this.momentum = this.own.rhs;
    this.velocity = workspace.take(size);
    this.lower = doubles(size);
    this.upper = doubles(size);
    this.friction = doubles(size);
    this.target = doubles(size);
    this.minImpulse = doubles(size);
    this.maxImpulse = doubles(size);
    this.#excess = workspace.take(size);
    this.#isFree = Array.from({ length: size }, () => 0);
    this.#slope = doubles(size);
    this.#pieceStart = doubles(size);
    this.#pieceEnd = doubles(size);
    this.#free = Array.from({ length: size }, () => 0);
    this.#factor = workspace.take(size * size);
    this.#starts = new Int32Array(size);
    this.#step = workspace.take(size);
    this.#workspace = workspace;
    this.#places = {
      velocity: placeOf(this.velocity),
      excess: placeOf(this.#excess),
      factor: placeOf(this.#factor),
      step: placeOf(this.#step),
    };
    this.#residual = size <= MOST_MULTIPLIED ? residual(size).in(workspace) : undefined;
  }

  /** Leaves a coordinate with no drive, friction or stop. */
  setUnconstrained(i: number): void {
    this.lower[i] = -Infinity;
    this.upper[i] = Infinity;
    this.friction[i] = this.target[i] = this.minImpulse[i] = this.maxImpulse[i] = 0;
  }

  solve(system: System): void {
    const { size, velocity, lower, upper, target, friction } = this;
    const isFree = this.#isFree;
    let freeCount = 0;
    for (let i = 0; i < size; i++) {
      let v = velocity[i];
      const isClear = v > lower[i] && v < upper[i];
      if (!isClear) velocity[i] = v = Math.min(Math.max(v, lower[i]), upper[i]);
      const onCorner = (v === target[i] && this.#isDriven(i)) || (v === 0 && friction[i] > 0);
      if (onCorner || (!isClear && !Number.isNaN(v))) isFree[i] = 0;
      else {
        this.#release(i, 0);
        freeCount++;
      }
    }
    this.#kept = undefined;
    // The cost falls at every turn, so the bound only guards against rounding.
    for (let turn = 0; turn < 20 + 10 * size; turn++) {
      if (freeCount > 0 && !this.#moveFree(system, turn)) freeCount--;
      else if (freeCount < size && this.#releaseWorst(system)) freeCount++;
      else return;
    }
  }

  /** The drive's part of the impulse at the solution. At rest it carries the load before friction does. */
  driveImpulse(i: number): number {
    const v = this.velocity[i];
    const target = this.target[i];
    const least = this.minImpulse[i];
    const most = this.maxImpulse[i];
    if (v !== target || !(least < most)) return v < target ? most : least;
    const needed = (v > 0 ? this.friction[i] : v < 0 ? -this.friction[i] : 0) - this.#excess[i];
    return needed > least && needed < most ? needed : Math.min(Math.max(needed, least), most);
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
      if (this.#kept) this.#kept.solve(this.#free.slice(0, count), this.#step);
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
    const least = this.minImpulse[i];
    const most = this.maxImpulse[i];
    const friction = this.friction[i];
    let start = this.lower[i];
    let end = this.upper[i];
    if (least < most && aboveTarget) start = Math.max(start, target);
    else if (least < most) end = Math.min(end, target);
    if (friction > 0 && aboveZero) start = Math.max(start, 0);
    else if (friction > 0) end = Math.min(end, 0);
    this.#isFree[i] = 1;
    this.#pieceStart[i] = start;
    this.#pieceEnd[i] = end;
    this.#slope[i] = (aboveZero ? friction : -friction) - (aboveTarget ? least : most);
  }

  /** Writes `#excess`, at least for the free coordinates (1) or the pinned ones (0). */
  #findExcess({ place, hessian, rhs }: System, isFree: 0 | 1): void {
    const { size, velocity } = this;
    if (this.#residual) {
      this.#residual(place, this.#places.velocity, this.#places.excess);
      return;
    }
    for (let i = 0; i < size; i++) {
      if (this.#isFree[i] !== isFree) continue;
      let excess = rhs[i];
      for (let j = 0; j < size; j++) excess -= hessian[i * size + j] * velocity[j];
      this.#excess[i] = excess;
    }
  }

  /** Solves for `#step` in place, over the first `count` of `#free`. */
  #solveFree({ hessian, place }: System, count: number, turn: number): void {
    const { size } = this;
    const free = this.#free;
    const factor = this.#factor;
    const starts = this.#starts;
    if (this.#kept) {
      this.#kept.solve(free.slice(0, count), this.#step);
      return;
    }
    const isSmall = count <= MOST_FACTORED;
    const isWhole = isSmall && count === size;
    for (let k = 0; k < count; k++) {
      starts[k] = 0;
      for (let j = 0; !isWhole && j <= k; j++) factor[k * count + j] = hessian[free[k] * size + free[j]];
    }
    if (isSmall) {
      const places = this.#places;
      this.#small[count] ??= factorAndSolve(count).in(this.#workspace);
      (this.#small[count] as Run)(isWhole ? place + size : places.factor, places.factor, places.step);
      return;
    }
    factorCholesky(factor, count, starts);
    solveCholesky(factor, count, starts, this.#step);
    if (turn >= FIRST_TURNS && isWorthKeeping(starts, count)) this.#kept = new KeptFactor(hessian, size);
  }

  /** Heads for the minimum over the free coordinates. Returns false if one met a corner first, and pins it. */
  #moveFree(system: System, turn: number): boolean {
    const { size, velocity } = this;
    const free = this.#free;
    const step = this.#step;
    this.#findExcess(system, 1);
    let count = 0;
    for (let i = 0; i < size; i++) {
      if (!this.#isFree[i]) continue;
      step[count] = this.#excess[i] - this.#slope[i];
      free[count++] = i;
    }
    this.#solveFree(system, count, turn);

    let fraction = 1;
    let blocked = -1;
    for (let k = 0; k < count; k++) {
      const i = free[k];
      const change = step[k];
      const room = (change > 0 ? this.#pieceEnd : this.#pieceStart)[i] - velocity[i];
      if (!(Math.abs(room) < fraction * Math.abs(change))) continue;
      fraction = Math.abs(room / change);
      blocked = k;
    }
    for (let k = 0; k < count; k++) velocity[free[k]] += fraction * step[k];
    if (blocked < 0) return true;
    velocity[free[blocked]] = (step[blocked] > 0 ? this.#pieceEnd : this.#pieceStart)[free[blocked]];
    this.#isFree[free[blocked]] = 0;
    return false;
  }

  /** Frees the pinned coordinate whose corner is most overloaded. Returns false if every corner holds. */
  #releaseWorst(system: System): boolean {
    const { size, velocity, minImpulse, maxImpulse } = this;
    this.#findExcess(system, 0);
    let worst = -1;
    let direction = 0;
    let largestGain = 1e-24;
    for (let i = 0; i < size; i++) {
      if (this.#isFree[i]) continue;
      const excess = this.#excess[i];
      const v = velocity[i];
      const friction = this.friction[i];
      const target = this.target[i];
      const slopeAbove = (v >= 0 ? friction : -friction) - (v >= target ? minImpulse[i] : maxImpulse[i]);
      const slopeBelow = (v > 0 ? friction : -friction) - (v > target ? minImpulse[i] : maxImpulse[i]);
      let overload = 0;
      if (excess > slopeAbove && v < this.upper[i]) overload = excess - slopeAbove;
      else if (excess < slopeBelow && v > this.lower[i]) overload = excess - slopeBelow;
      else continue;
      const gain = (overload * overload) / system.hessian[i * size + i];
      if (gain <= largestGain) continue;
      largestGain = gain;
      worst = i;
      direction = overload > 0 ? 1 : -1;
    }
    if (worst >= 0) this.#release(worst, direction);
    return worst >= 0;
  }
}
