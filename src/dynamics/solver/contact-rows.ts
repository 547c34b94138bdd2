import { withRoom } from '../../math/buffers.ts';

// One contact's numbers. Triples are along the normal and the two tangents.
/** From the patch's reference point to the contact, in world axes. */
export const ARM = 0;
/** The normal and the two tangents, in world axes. */
export const AXES = 3;
export const FRICTION = 12;
/** The speed of approach before the step. */
export const CLOSING = 13;
/** The largest tangential impulse, which follows friction × normal impulse from pass to pass. */
export const GRIP = 14;
export const GRIP_ERROR = 15;
export const PENALTY = 16;
export const TOLERANCE = 17;
/** The multiplier: the best estimate of the impulse so far. */
export const ESTIMATE = 18;
export const IMPULSE = 21;
/** Both less the target. */
export const VELOCITY = 24;
export const TRIAL_VELOCITY = 27;
/** The linear model, impulse = OFFSET − stiffness · velocity, with stiffness entries nn, t₁t₁, t₁t₂, t₂t₂. */
export const OFFSET = 30;
export const STIFFNESS = 33;
export const PRESSING = 37;
export const SLIPPING = 38;
/** The least normal velocity allowed, and the tangential velocity that counts as sticking. */
export const TARGET = 39;
export const ROW_SIZE = 42;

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

  clear(): void {
    this.patchCount = this.rowCount = this.entryCount = 0;
  }

  reserveEntries(count: number): void {
    if (this.entryCount + count <= this.dofs.length) return;
    this.dofs = withRoom(this.dofs, this.entryCount + count);
    this.twists = withRoom(this.twists, 6 * this.dofs.length);
  }

  /** Needs room from `reserveEntries`. */
  addEntry(dof: number, wx: number, wy: number, wz: number, vx: number, vy: number, vz: number): void {
    const { twists } = this;
    const at = 6 * this.entryCount;
    this.dofs[this.entryCount++] = dof;
    twists[at] = wx;
    twists[at + 1] = wy;
    twists[at + 2] = wz;
    twists[at + 3] = vx;
    twists[at + 4] = vy;
    twists[at + 5] = vz;
  }

  /** Returns where in `rows` the caller writes ARM, AXES, TARGET, FRICTION and ESTIMATE. */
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
        const x = vx + wy * rows[at + ARM + 2] - wz * rows[at + ARM + 1];
        const y = vy + wz * rows[at + ARM] - wx * rows[at + ARM + 2];
        const z = vz + wx * rows[at + ARM + 1] - wy * rows[at + ARM];
        const k = at + AXES;
        rows[at + field] = rows[k] * x + rows[k + 1] * y + rows[k + 2] * z - rows[at + TARGET];
        rows[at + field + 1] = rows[k + 3] * x + rows[k + 4] * y + rows[k + 5] * z - rows[at + TARGET + 1];
        rows[at + field + 2] = rows[k + 6] * x + rows[k + 7] * y + rows[k + 8] * z - rows[at + TARGET + 2];
      }
    }
  }
}
