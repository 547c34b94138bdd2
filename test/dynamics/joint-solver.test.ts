import { expect, it } from 'vitest';
import { JointSolver } from '../../src/dynamics/solver/joint-solver.ts';
import { Random } from '../../src/math/random.ts';
import { dot } from '../support/worlds.ts';

it.each([1, 2, 3])('meets the optimality conditions when many coupled drives saturate (seed %i)', (seed) => {
  const [size, random] = [120, new Random(seed)];
  const draw = () => Array.from({ length: size }, () => random.between(-1, 1));
  const rows = Array.from({ length: size }, draw);
  const hessian = rows.map((a, i) => rows.map((b, j) => dot(a, b) + (i === j ? 1 : 0)));
  const [rhs, solver] = [draw(), new JointSolver(size)];
  solver.size = size;
  solver.lower.fill(-Infinity);
  solver.upper.fill(Infinity);
  solver.minImpulse.fill(-2);
  solver.maxImpulse.fill(2);
  for (const vector of [solver.target, solver.velocity]) vector.set(rows[0]);
  solver.solve(Float64Array.from(hessian.flat()), Float64Array.from(rhs));
  const impulses = rhs.map((_, i) => solver.driveImpulse(i));
  expect(impulses.filter((impulse) => Math.abs(impulse) === 2).length).toBeGreaterThan(60);
  for (const [i, row] of hessian.entries()) expect(dot(row, solver.velocity) - rhs[i]).toBeCloseTo(impulses[i], 9);
});
