import type { Scalar, Trace } from './trace.ts';

/** A vector, or a 3×3 matrix row by row. */
export type Values = readonly Scalar[];

/** Vector algebra over traced scalars. */
export class Algebra {
  readonly trace: Trace;

  constructor(trace: Trace) {
    this.trace = trace;
  }

  add(a: Values, b: Values): Values {
    return a.map((value, i) => this.trace.add(value, b[i]));
  }

  sub(a: Values, b: Values): Values {
    return a.map((value, i) => this.trace.sub(value, b[i]));
  }

  scale(a: Values, factor: Scalar): Values {
    return a.map((value) => this.trace.mul(value, factor));
  }

  dot(a: Values, b: Values): Scalar {
    return a.reduce<Scalar>((sum, value, i) => this.trace.add(sum, this.trace.mul(value, b[i])), 0);
  }

  cross(a: Values, b: Values): Values {
    const t = this.trace;
    return [0, 1, 2].map((i) => t.sub(t.mul(a[(i + 1) % 3], b[(i + 2) % 3]), t.mul(a[(i + 2) % 3], b[(i + 1) % 3])));
  }

  // What follows has no branch, as a routine's data would make the processor guess wrong.

  positivePart(a: Scalar): Scalar {
    return this.trace.mul(0.5, this.trace.add(a, this.trace.apply('abs', a)));
  }

  /** Exactly `b` where that is the larger. */
  larger(a: Scalar, b: Scalar): Scalar {
    return this.trace.add(b, this.positivePart(this.trace.sub(a, b)));
  }

  /** a / b for b ≥ 0, where 0 / 0 is 0. */
  ratio(a: Scalar, b: Scalar): Scalar {
    return this.trace.apply('div', a, this.trace.add(b, 1e-150));
  }

  /** 1 or 0. */
  less(a: Scalar, b: Scalar): Scalar {
    return this.trace.apply('less', a, b);
  }

  /** `flag` is 1 for `a`, and 0 for `b`. */
  choose(flag: Scalar, a: Values, b: Values): Values {
    return this.add(this.scale(a, flag), this.scale(b, this.trace.sub(1, flag)));
  }

  length(a: Values): Scalar {
    return this.trace.apply('sqrt', this.dot(a, a));
  }

  /** The sum of the magnitudes. */
  size(a: Values): Scalar {
    return a.reduce<Scalar>((sum, value) => this.trace.add(sum, this.trace.apply('abs', value)), 0);
  }

  transpose(matrix: Values): Values {
    return this.matrix((i, j) => matrix[3 * j + i]);
  }

  /** Builds a matrix from its entries. */
  matrix(entry: (row: number, column: number) => Scalar): Values {
    return Array.from({ length: 9 }, (_, at) => entry(Math.floor(at / 3), at % 3));
  }

  /** Builds a matrix from its upper triangle. */
  symmetric(entry: (row: number, column: number) => Scalar): Values {
    return this.matrix((i, j) => entry(Math.min(i, j), Math.max(i, j)));
  }

  row(matrix: Values, index: number): Values {
    return matrix.slice(3 * index, 3 * index + 3);
  }

  apply(matrix: Values, vector: Values): Values {
    return [0, 1, 2].map((i) => this.dot(this.row(matrix, i), vector));
  }

  multiply(a: Values, b: Values): Values {
    return this.matrix((i, j) => this.dot(this.row(a, i), [b[j], b[j + 3], b[j + 6]]));
  }
}

/** cos(π/2) is 6e-17 in doubles; rounding such residue away lets whole products fold. */
export function snapped(values: readonly number[]): number[] {
  return values.map((value) => (Math.abs(value - Math.round(value)) < 5e-16 ? Math.round(value) + 0 : value));
}
