import { expect, it } from 'vitest';
import { JointSolver } from '../../src/dynamics/solver/joint-solver.ts';
import { Random } from '../../src/math/random.ts';
import { dot } from '../support/worlds.ts';

it.each([5, 16, 17, 48, 49, 120, 121])(
  'meets the optimality conditions when many of %i coupled drives saturate',
  (size) => {
    const random = new Random(size);
    const draw = () => Array.from({ length: size }, () => random.between(-1, 1));
    const rows = Array.from({ length: size }, draw);
    const hessian = rows.map((a, i) => rows.map((b, j) => dot(a, b) + (i === j ? 1 : 0)));
    const [rhs, solver] = [draw(), new JointSolver(size)];
    solver.lower.fill(-Infinity);
    solver.upper.fill(Infinity);
    solver.minImpulse.fill(-2);
    solver.maxImpulse.fill(2);
    for (const vector of [solver.target, solver.velocity]) Object.assign(vector, rows[0]);
    solver.inertia.set(hessian.flat());
    solver.momentum.set(rhs);
    solver.solve(solver.own);
    const impulses = rhs.map((_, i) => solver.driveImpulse(i));
    expect(impulses.filter((impulse) => Math.abs(impulse) === 2).length).toBeGreaterThan(size / 5);
    for (const [i, row] of hessian.entries()) expect(dot(row, solver.velocity) - rhs[i]).toBeCloseTo(impulses[i], 9);
  },
);
