import fc from 'fast-check';
import { expect, it } from 'vitest';
import { factorCholesky, solveCholesky } from '../../src/math/cholesky.ts';
import { acos, atan2, cos, exp, log, sin } from '../../src/math/elementary.ts';
import { readFrame, writeFrame } from '../../src/math/frame.ts';
import { composePoses, invertPose, normalizeQuat, quatFromRpy, rotate, transformPoint } from '../../src/math/pose.ts';
import { Random } from '../../src/math/random.ts';
import { dot, gap, sum } from '../support/worlds.ts';

const own = { acos, atan2, cos, exp, log, sin };
const SEEDED = { seed: 1, numRuns: 500 };
const between = (min, max) => fc.integer({ min: 0, max: 2 ** 30 }).map((n) => min + ((max - min) * n) / 2 ** 30);
const unit = between(-1, 1);
const vector = fc.tuple(unit, unit, unit);
const pose = fc.record({
  position: vector,
  quaternion: fc.tuple(unit, unit, unit, between(0.01, 1)).map(normalizeQuat),
});

it.each([
  ['sin', [between(-1e4, 1e4)]],
  ['cos', [between(-1e4, 1e4)]],
  ['atan2', [between(-10, 10), between(-10, 10)]],
  ['acos', [unit]],
  ['exp', [between(-50, 50)]],
  ['log', [between(1e-6, 1e3)]],
])("%s agrees with the engine's own to the last digits", (name, ranges) => {
  const property = fc.property(fc.tuple(...ranges), (args) => {
    const expected = Math[name](...args);
    expect(Math.abs(own[name](...args) - expected)).toBeLessThan(2e-15 * Math.max(1, Math.abs(expected)));
  });
  fc.assert(property, SEEDED);
});

it('composes, inverts and stores poses without changing what they do', () => {
  const property = fc.property(pose, pose, vector, (a, b, point) => {
    const frame = new Float64Array(12);
    writeFrame(frame, 0, composePoses(a, b));
    const moved = transformPoint(readFrame(frame, 0), point);
    expect(gap(moved, transformPoint(a, transformPoint(b, point)))).toBeLessThan(1e-13);
    expect(gap(transformPoint(invertPose(a), transformPoint(a, point)), point)).toBeLessThan(1e-13);
  });
  fc.assert(property, SEEDED);
});

it('rolls, then pitches, then yaws about fixed axes, as URDF says', () => {
  const quarter = Math.PI / 2;
  expect(gap(rotate(quatFromRpy([quarter, quarter, 0]), [0, 1, 0]), [1, 0, 0])).toBeLessThan(1e-15);
  expect(gap(rotate(quatFromRpy([0, quarter, quarter]), [0, 0, 1]), [0, 1, 0])).toBeLessThan(1e-15);
});

it('solves positive-definite systems, sparse ones too', () => {
  const row = fc.array(fc.oneof(unit, fc.constant(0), fc.constant(0)), { minLength: 6, maxLength: 6 });
  const property = fc.property(fc.array(row, { minLength: 6, maxLength: 6 }), row, (rows, solution) => {
    const matrix = rows.map((a, i) => rows.map((b, j) => dot(a, b) + (i === j ? 0.1 : 0)));
    const [factor, starts] = [Float64Array.from(matrix.flat()), new Int32Array(6)];
    const values = Float64Array.from(matrix, (entries) => dot(entries, solution));
    factorCholesky(factor, 6, starts);
    solveCholesky(factor, 6, starts, values);
    expect(gap([...values], solution)).toBeLessThan(1e-12);
  });
  fc.assert(property, SEEDED);
});

it('draws uniform numbers', () => {
  const random = new Random(0);
  const counts = new Array(10).fill(0);
  for (let i = 0; i < 100_000; i++) counts[Math.floor(10 * random.next())]++;
  // χ² with nine degrees of freedom exceeds 27.9 once in a thousand.
  expect(sum(counts.map((count) => (count - 10_000) ** 2 / 10_000))).toBeLessThan(27.9);
});
