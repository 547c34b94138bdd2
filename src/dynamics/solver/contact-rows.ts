import { withRoom } from '../../math/buffers.ts';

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
  readonly #sums = new Float64Array(42);
  readonly #stiffness = this.#sums.subarray(0, 36);
  readonly #wrench = this.#sums.subarray(36);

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
    const { rows, twists, dofs, entryEnds, rowEnds } = this;
    for (let patch = 0; patch < this.patchCount; patch++) {
      let wx = 0;
      let wy = 0;
      let wz = 0;
      let vx = 0;
      let vy = 0;
      let vz = 0;
      for (let entry = entryEnds[patch], end = entryEnds[patch + 1]; entry < end; entry++) {
        const rate = velocity[dofs[entry]];
        const at = 6 * entry;
        wx += rate * twists[at];
        wy += rate * twists[at + 1];
        wz += rate * twists[at + 2];
        vx += rate * twists[at + 3];
        vy += rate * twists[at + 4];
        vz += rate * twists[at + 5];
      }
      for (let at = ROW_SIZE * rowEnds[patch], end = ROW_SIZE * rowEnds[patch + 1]; at < end; at += ROW_SIZE) {
        for (let axis = 0, k = at + AXES; axis < 3; axis++, k += 6) {
          const turning = rows[k] * wx + rows[k + 1] * wy + rows[k + 2] * wz;
          const sliding = rows[k + 3] * vx + rows[k + 4] * vy + rows[k + 5] * vz;
          rows[at + field + axis] = turning + sliding - rows[at + TARGET + axis];
        }
      }
    }
  }

  /** Adds the linear models: Jᵀ·stiffness·J to `hessian`, and Jᵀ·offset to `rhs`. */
  addModels(hessian: Float64Array, rhs: Float64Array, size: number): void {
    const { twists: t, dofs, entryEnds } = this;
    const k = this.#stiffness;
    const w = this.#wrench;
    for (let patch = 0; patch < this.patchCount; patch++) {
      if (!this.#sumPatch(patch)) continue;
      for (let first = entryEnds[patch], a = first, end = entryEnds[patch + 1]; a < end; a++) {
        const t0 = t[6 * a];
        const t1 = t[6 * a + 1];
        const t2 = t[6 * a + 2];
        const t3 = t[6 * a + 3];
        const t4 = t[6 * a + 4];
        const t5 = t[6 * a + 5];
        // The wrench that resists this entry's twist, from the stiffness's lower triangle.
        const f0 = k[0] * t0 + k[6] * t1 + k[12] * t2 + k[18] * t3 + k[24] * t4 + k[30] * t5;
        const f1 = k[6] * t0 + k[7] * t1 + k[13] * t2 + k[19] * t3 + k[25] * t4 + k[31] * t5;
        const f2 = k[12] * t0 + k[13] * t1 + k[14] * t2 + k[20] * t3 + k[26] * t4 + k[32] * t5;
        const f3 = k[18] * t0 + k[19] * t1 + k[20] * t2 + k[21] * t3 + k[27] * t4 + k[33] * t5;
        const f4 = k[24] * t0 + k[25] * t1 + k[26] * t2 + k[27] * t3 + k[28] * t4 + k[34] * t5;
        const f5 = k[30] * t0 + k[31] * t1 + k[32] * t2 + k[33] * t3 + k[34] * t4 + k[35] * t5;
        const row = dofs[a];
        rhs[row] += w[0] * t0 + w[1] * t1 + w[2] * t2 + w[3] * t3 + w[4] * t4 + w[5] * t5;
        for (let b = first, at = 6 * first; b <= a; b++, at += 6) {
          const value = f0 * t[at] + f1 * t[at + 1] + f2 * t[at + 2] + f3 * t[at + 3] + f4 * t[at + 4] + f5 * t[at + 5];
          const column = dofs[b];
          hessian[row * size + column] += value;
          if (b !== a) hessian[column * size + row] += value;
        }
      }
    }
  }

  /** Sums a patch's models into one wrench and the lower triangle of one 6×6 stiffness. False if none takes part. */
  #sumPatch(patch: number): boolean {
    const { rows, rowEnds } = this;
    const wrench = this.#wrench;
    const stiffness = this.#stiffness;
    let any = false;
    for (let at = ROW_SIZE * rowEnds[patch], end = ROW_SIZE * rowEnds[patch + 1]; at < end; at += ROW_SIZE) {
      if (!rows[at + PRESSING] && rows[at + GRIP] === 0) continue;
      if (!any) this.#sums.fill(0);
      any = true;
      const nn = rows[at + STIFFNESS];
      const ss = rows[at + STIFFNESS + 1];
      const st = rows[at + STIFFNESS + 2];
      const tt = rows[at + STIFFNESS + 3];
      const pushN = rows[at + OFFSET] + nn * rows[at + TARGET];
      const pushS = rows[at + OFFSET + 1] + ss * rows[at + TARGET + 1] + st * rows[at + TARGET + 2];
      const pushT = rows[at + OFFSET + 2] + st * rows[at + TARGET + 1] + tt * rows[at + TARGET + 2];
      for (let i = 0; i < 6; i++) {
        const n = rows[at + i];
        const s = rows[at + 6 + i];
        const t = rows[at + 12 + i];
        wrench[i] += n * pushN + s * pushS + t * pushT;
        const alongN = nn * n;
        const alongS = ss * s + st * t;
        const alongT = st * s + tt * t;
        for (let j = 0; j <= i; j++) {
          stiffness[6 * i + j] += alongN * rows[at + j] + alongS * rows[at + 6 + j] + alongT * rows[at + 12 + j];
        }
      }
    }
    return any;
  }
}
