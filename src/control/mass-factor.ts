import { factorCholesky, solveCholesky } from '../math/cholesky.ts';

/** Solves with the part of a mass matrix that belongs to some of its coordinates, while the others are held. */
export class MassFactor {
  readonly #factor: Float64Array;
  readonly #starts: Int32Array;
  readonly #packed: Float64Array;
  readonly #size: number;
  #members: readonly number[] = [];

  constructor(size: number) {
    this.#size = size;
    this.#factor = new Float64Array(size * size);
    this.#starts = new Int32Array(size);
    this.#packed = new Float64Array(size);
  }

  /** Implicit damping acts as more inertia: `damping` × `time` joins the diagonal. */
  factor(mass: Float64Array, members: readonly number[], damping: readonly number[], time: number): void {
    const count = members.length;
    this.#members = members;
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) this.#factor[i * count + j] = mass[members[i] * this.#size + members[j]];
      if (members[i] < damping.length) this.#factor[i * count + i] += time * damping[members[i]];
    }
    factorCholesky(this.#factor, count, this.#starts);
  }

  /** Overwrites the members' forces with their accelerations. */
  solve(forces: Float64Array): void {
    const members = this.#members;
    for (let i = 0; i < members.length; i++) this.#packed[i] = forces[members[i]];
    solveCholesky(this.#factor, members.length, this.#starts, this.#packed);
    for (let i = 0; i < members.length; i++) forces[members[i]] = this.#packed[i];
  }
}

/** Σ a[at + i]·b[i] over the members. */
export function dotOver(members: readonly number[], a: Float64Array, at: number, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < members.length; i++) sum += a[at + members[i]] * b[members[i]];
  return sum;
}
