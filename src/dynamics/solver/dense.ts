// Small dense matrices, stored row by row, unrolled for each size. They keep the conventions of math/cholesky.ts.
import type { Algebra, Values } from '../kernel/algebra.ts';
import { bySize, type Fields, Routine } from '../kernel/routine.ts';
import type { Scalar } from '../kernel/trace.ts';

/** The largest sizes that are worth their code, which grows with the square and with the cube. */
export const MOST_MULTIPLIED = 48;
export const MOST_FACTORED = 16;

/** Solves L·x = b, where L's diagonal is stored as reciprocals. */
export function solveLower(v: Algebra, lower: readonly Values[], right: Values): Values {
  const x: Scalar[] = [];
  for (const [i, b] of right.entries()) x.push(v.trace.mul(v.trace.sub(b, v.dot(x, lower[i])), lower[i][i]));
  return x;
}

/** Solves Lᵀ·x = y: a lower triangle too, once its rows and columns are reversed. */
export function solveUpper(v: Algebra, lower: readonly Values[], right: Values): Values {
  const reversed = lower.map((_, j) => lower.map((row) => row[j]).toReversed());
  return solveLower(v, reversed.toReversed(), right.toReversed()).toReversed();
}

/** L, with L·Lᵀ = H. */
export function factorLower(v: Algebra, rows: readonly Values[]): Values[] {
  const t = v.trace;
  const lower: Values[] = [];
  for (const [i, row] of rows.entries()) {
    const left = solveLower(v, lower, row.slice(0, i));
    // Rounding can push the pivot of a nearly singular matrix below zero.
    const pivot = t.apply('max', t.mul(1e-14, row[i]), t.sub(row[i], v.dot(left, left)));
    lower.push([...left, t.apply('div', 1, t.apply('sqrt', pivot))]);
  }
  return lower;
}

const rowsOf = (matrix: Fields, size: number): Values[] =>
  Array.from({ length: size }, (_, i) => matrix.many(size * i, size));

/** For b and then H in the first record, and x in the second, the third receives b − H·x. */
export const residual = bySize(
  (size) =>
    new Routine((v, _, system, x, out) => {
      for (let i = 0; i < size; i++)
        out.set(i, v.trace.sub(system.get(i), v.dot(system.many(size * (i + 1), size), x.many(0, size))));
    }),
);

/** Factors the first record into the second, which may be the same, and solves for the third in place. */
export const factorAndSolve = bySize(
  (size) =>
    new Routine((v, _, matrix, factor, vector) => {
      const lower = factorLower(v, rowsOf(matrix, size));
      for (const [i, row] of lower.entries()) factor.set(size * i, row);
      vector.set(0, solveUpper(v, lower, solveLower(v, lower, vector.many(0, size))));
    }),
);
