import { dot6, withRoom } from '../../math/buffers.ts';

// One contact's numbers. Triples are along the normal and the two tangents.
/** Three six-vectors that take the patch's relative twist to the contact's velocity. */
export const AXES = 0;
export const FRICTION = 18;
/** The speed of approach before the step. */
export const CLOSING = 19;
/** The largest tangential impulse, which follows friction × normal impulse from pass to pass. */
export const GRIP = 20;
export const GRIP_ERROR = 21;
export const PENALTY = 22;
export const TOLERANCE = 23;
/** The multiplier: the best estimate of the impulse so far. */
export const ESTIMATE = 24;
export const IMPULSE = 27;
/** Both less the target. */
export const VELOCITY = 30;
export const TRIAL_VELOCITY = 33;
/** The linear model, impulse = OFFSET − stiffness · velocity, with stiffness entries nn, t₁t₁, t₁t₂, t₂t₂. */
export const OFFSET = 36;
export const STIFFNESS = 39;
export const PRESSING = 43;
export const SLIPPING = 44;
/** The least normal velocity allowed, and the tangential velocity that counts as sticking. */
export const TARGET = 45;
export const ROW_SIZE = 48;

/**
 * An island's contacts, grouped in patches: all the contacts between two bodies share one Jacobian, from the island's
 * velocities to the relative twist at the patch's reference point.
 */
export class ContactRows {
  patchCount = 0;
  rowCount = 0;
  entryCount = 0;
  rows = new Float64Array(8 * ROW_SIZE);
  /** Per Jacobian entry: a degree of freedom, and its twist (angular, linear). */
  dofs = new Int32Array(16);
  twists = new Float64Array(6 * 16);
  /** Patch p owns rows rowEnds[p] to rowEnds[p + 1], and likewise entries. */
  rowEnds = new Int32Array(8);
  entryEnds = new Int32Array(8);
  readonly #twist = new Float64Array(6);
  readonly #wrench = new Float64Array(6);
  readonly #stiffness = new Float64Array(36);

  clear(): void {
    this.patchCount = this.rowCount = this.entryCount = 0;
  }

  /** Returns where in `twists` the caller writes the entry. */
  addEntry(dof: number): number {
    if (this.entryCount === this.dofs.length) {
      this.dofs = withRoom(this.dofs, this.entryCount + 1);
      this.twists = withRoom(this.twists, 6 * this.dofs.length);
    }
    this.dofs[this.entryCount] = dof;
    return 6 * this.entryCount++;
  }

  /** Returns where in `rows` the caller writes AXES, TARGET, FRICTION and ESTIMATE. */
  addRow(): number {
    if (ROW_SIZE * (this.rowCount + 1) > this.rows.length) this.rows = withRoom(this.rows, 2 * this.rows.length);
    return ROW_SIZE * this.rowCount++;
  }

  endPatch(): void {
    if (++this.patchCount === this.rowEnds.length) {
      this.rowEnds = withRoom(this.rowEnds, this.patchCount + 1);
      this.entryEnds = withRoom(this.entryEnds, this.patchCount + 1);
    }
    this.rowEnds[this.patchCount] = this.rowCount;
    this.entryEnds[this.patchCount] = this.entryCount;
  }

  /** Writes J·v − target into one triple of every row. */
  measure(velocity: Float64Array, field: number): void {
    const { rows, twists, dofs } = this;
    const twist = this.#twist;
    for (let patch = 0; patch < this.patchCount; patch++) {
      for (let k = 0; k < 6; k++) twist[k] = 0;
      for (let entry = this.entryEnds[patch]; entry < this.entryEnds[patch + 1]; entry++) {
        const rate = velocity[dofs[entry]];
        for (let k = 0; k < 6; k++) twist[k] += rate * twists[6 * entry + k];
      }
      for (let at = ROW_SIZE * this.rowEnds[patch]; at < ROW_SIZE * this.rowEnds[patch + 1]; at += ROW_SIZE) {
        for (let axis = 0; axis < 3; axis++) {
          rows[at + field + axis] = dot6(rows, at + AXES + 6 * axis, twist, 0) - rows[at + TARGET + axis];
        }
      }
    }
  }

  /** Adds the linear models: Jᵀ·stiffness·J to `hessian`, and Jᵀ·offset to `rhs`. */
  addModels(hessian: Float64Array, rhs: Float64Array, size: number): void {
    const { twists, dofs } = this;
    const pushed = this.#twist;
    for (let patch = 0; patch < this.patchCount; patch++) {
      if (!this.#sumPatch(patch)) continue;
      const first = this.entryEnds[patch];
      for (let a = first; a < this.entryEnds[patch + 1]; a++) {
        rhs[dofs[a]] += dot6(twists, 6 * a, this.#wrench, 0);
        for (let k = 0; k < 6; k++) pushed[k] = dot6(this.#stiffness, 6 * k, twists, 6 * a);
        for (let b = first; b <= a; b++) {
          const value = dot6(pushed, 0, twists, 6 * b);
          hessian[dofs[a] * size + dofs[b]] += value;
          if (b !== a) hessian[dofs[b] * size + dofs[a]] += value;
        }
      }
    }
  }

  /** Sums a patch's models into one wrench and one 6×6 stiffness. Returns false if no contact takes part. */
  #sumPatch(patch: number): boolean {
    const { rows } = this;
    const wrench = this.#wrench;
    const stiffness = this.#stiffness;
    let any = false;
    for (let at = ROW_SIZE * this.rowEnds[patch]; at < ROW_SIZE * this.rowEnds[patch + 1]; at += ROW_SIZE) {
      if (!rows[at + PRESSING] && rows[at + GRIP] === 0) continue;
      const targetN = rows[at + TARGET];
      const targetS = rows[at + TARGET + 1];
      const targetT = rows[at + TARGET + 2];
      for (let i = 0; i < 6; i++) {
        const n = rows[at + i];
        const s = rows[at + 6 + i];
        const t = rows[at + 12 + i];
        const alongN = rows[at + STIFFNESS] * n;
        const alongS = rows[at + STIFFNESS + 1] * s + rows[at + STIFFNESS + 2] * t;
        const alongT = rows[at + STIFFNESS + 2] * s + rows[at + STIFFNESS + 3] * t;
        const offset = n * rows[at + OFFSET] + s * rows[at + OFFSET + 1] + t * rows[at + OFFSET + 2];
        wrench[i] = (any ? wrench[i] : 0) + offset + alongN * targetN + alongS * targetS + alongT * targetT;
        for (let j = 0; j <= i; j++) {
          const value = alongN * rows[at + j] + alongS * rows[at + 6 + j] + alongT * rows[at + 12 + j];
          stiffness[6 * j + i] = stiffness[6 * i + j] = (any ? stiffness[6 * i + j] : 0) + value;
        }
      }
      any = true;
    }
    return any;
  }
}
