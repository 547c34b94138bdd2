// The steps of a Cholesky factorisation on 6 × 6 blocks, stored row by row. A diagonal block keeps its lower triangle.
import type { Values } from '../kernel/algebra.ts';
import { type Fields, Routine } from '../kernel/routine.ts';
import type { Scalar } from '../kernel/trace.ts';
import { BODY } from './contact-rows.ts';
import { factorLower, solveLower, solveUpper } from './dense.ts';

const SIX = [0, 1, 2, 3, 4, 5];

const rowsOf = (block: Fields, field = 0): Values[] => SIX.map((i) => block.many(field + 6 * i, 6));
const transposed = (rows: readonly Values[]): Values[] => SIX.map((j) => rows.map((row) => row[j]));

/** A body's diagonal block becomes L, with L·Lᵀ = H, and its right-hand side y = L⁻¹·b. */
export const factorBody = new Routine((v, _, body) => {
  const lower = factorLower(v, rowsOf(body, BODY.diagonal));
  for (const [i, row] of lower.entries()) body.set(BODY.diagonal + 6 * i, row);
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

/** x = L⁻ᵀ·y */
export const finishBody = new Routine((v, _, body) => {
  body.set(BODY.trial, solveUpper(v, rowsOf(body, BODY.diagonal), body.many(BODY.trial, 6)));
});
