// The steps of a Cholesky factorisation on 6 × 6 blocks, stored row by row. A diagonal block keeps its lower triangle.
import type { Algebra, Values } from '../kernel/algebra.ts';
import { type Fields, Routine } from '../kernel/routine.ts';
import type { Scalar } from '../kernel/trace.ts';
import { BODY, ENTRY, SHARED } from './contact-rows.ts';

const SIX = [0, 1, 2, 3, 4, 5];

const rowsOf = (block: Fields, field = 0): Values[] => SIX.map((i) => block.many(field + 6 * i, 6));
const transposed = (rows: readonly Values[]): Values[] => SIX.map((j) => rows.map((row) => row[j]));

/** Solves L·x = b, where L's diagonal is stored as reciprocals. */
function solveLower(v: Algebra, lower: readonly Values[], right: Values): Values {
  const x: Scalar[] = [];
  for (const [i, b] of right.entries()) x.push(v.trace.mul(v.trace.sub(b, v.dot(x, lower[i])), lower[i][i]));
  return x;
}

/** A body's diagonal block becomes L, with L·Lᵀ = H, and its right-hand side y = L⁻¹·b. */
export const factorBody = new Routine((v, _, body) => {
  const t = v.trace;
  const lower: Values[] = [];
  for (const [i, row] of rowsOf(body, BODY.diagonal).entries()) {
    const left = solveLower(v, lower, row.slice(0, i));
    // Rounding can push the pivot of a nearly singular matrix below zero.
    const pivot = v.larger(t.mul(1e-14, row[i]), t.sub(row[i], v.dot(left, left)));
    lower.push([...left, t.apply('div', 1, t.apply('sqrt', pivot))]);
    body.set(BODY.diagonal + 6 * i, lower[i]);
  }
  body.set(BODY.trial, solveLower(v, lower, body.many(BODY.trial, 6)));
});

/** For a later body that the block joins to a factored one: B ← B·L⁻ᵀ, then H ← H − B·Bᵀ and b ← b − B·y. */
export const eliminate = new Routine((v, _, block, factored, later) => {
  const rows = rowsOf(block).map((row) => solveLower(v, rowsOf(factored, BODY.diagonal), row));
  for (const [i, row] of rows.entries()) {
    block.set(6 * i, row);
    const lost = (other: Values): Scalar => v.trace.neg(v.dot(row, other));
    later.increase(BODY.diagonal + 6 * i, rows.slice(0, i + 1).map(lost));
    later.increase(BODY.trial + i, lost(factored.many(BODY.trial, 6)));
  }
});

/** C ← C − A·Bᵀ */
export const subtractProduct = new Routine((v, _, c, a, b) => {
  for (const [i, row] of rowsOf(a).entries()) {
    c.increase(
      6 * i,
      rowsOf(b).map((other) => v.trace.neg(v.dot(row, other))),
    );
  }
});

/** y ← y − Bᵀ·x, for the solution x of a later body. */
export const substitute = new Routine((v, _, block, factored, later) => {
  const x = later.many(BODY.trial, 6);
  factored.increase(
    BODY.trial,
    transposed(rowsOf(block)).map((column) => v.trace.neg(v.dot(column, x))),
  );
});

/** x = L⁻ᵀ·y: a lower triangle, once its rows and columns are reversed. */
export const finishBody = new Routine((v, _, body) => {
  const reversed = transposed(rowsOf(body, BODY.diagonal)).map((row) => row.toReversed());
  body.set(BODY.trial, solveLower(v, reversed.toReversed(), body.many(BODY.trial, 6).toReversed()).toReversed());
});

/** The shared wrench becomes B·t, for an entry's twist t. */
export const resistAcross = new Routine((v, shared, block, entry) => {
  shared.set(
    SHARED.wrench,
    rowsOf(block).map((row) => v.dot(row, entry.many(ENTRY.twist, 6))),
  );
});

/** Likewise, for a body's diagonal block. */
export const resist = new Routine((v, shared, body, entry) => {
  const rows = SIX.map((i) => SIX.map((j) => body.get(BODY.diagonal + 6 * Math.max(i, j) + Math.min(i, j))));
  shared.set(
    SHARED.wrench,
    rows.map((row) => v.dot(row, entry.many(ENTRY.twist, 6))),
  );
});
