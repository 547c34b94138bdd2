import { expect, it } from 'vitest';
import { BoxTree } from '../../src/geometry/box-tree.ts';
import { distance } from '../../src/geometry/distance.ts';
import { Sieve } from '../../src/geometry/sieve.ts';
import { blankTriangle, TriangleMesh } from '../../src/geometry/triangle-mesh.ts';
import { writeFrame } from '../../src/math/frame.ts';
import { seeded } from '../simulation/cell-support.ts';
import { ballMesh } from '../support/meshes.ts';

const [one, other] = [blankTriangle(), blankTriangle()];

/** Two lumpy balls that cross, as far as `away` from their frames' origins. */
function scene(seed) {
  const { between, vector } = seeded(seed);
  const [size, away] = [10 ** between(-3, 0), 10 ** between(-3, 1)];
  const [a, b] = [away, 0].map((x) => {
    const { vertices, indices } = ballMesh(size, 8);
    const moved = vertices.map((value, at) => value * between(0.9, 1.1) + (at % 3 === 0 ? x : 0));
    return new BoxTree(new TriangleMesh(Float64Array.from(moved), Uint32Array.from(indices)));
  });
  const turn = vector(4);
  const frameAt = (x) => {
    const frame = new Float64Array(12);
    writeFrame(frame, 0, { position: [away + x * size, 0, 0], quaternion: turn.map((q) => q / Math.hypot(...turn)) });
    return frame;
  };
  return { a, b, size, frameAt };
}

function drain(sieve, a, b, limit) {
  const found = [];
  while (sieve.next(limit)) found.push(`${a.triangleOf(sieve.nodeA)} ${b.triangleOf(sieve.nodeB)}`);
  return found;
}

/** Each pair of triangles in turn. */
function gapsOf(a, b, frame) {
  const gaps = new Map();
  for (let i = 0; i < a.mesh.count; i++) {
    a.mesh.load(i, one);
    for (let j = 0; j < b.mesh.count; j++) {
      b.mesh.load(j, other);
      gaps.set(`${i} ${j}`, distance(one, other, frame, new Float64Array(3), 0, Infinity, 0));
    }
  }
  return [...gaps];
}

it('keeps every pair of triangles that is near, few that are not, and understates the gap of the rest', () => {
  const sieve = new Sieve();
  for (let seed = 0; seed < 10; seed++) {
    const { a, b, size, frameAt } = scene(seed);
    sieve.startStill(a, b, frameAt(1.5));
    const found = new Set(drain(sieve, a, b, size / 50));
    const gaps = gapsOf(a, b, frameAt(1.5));
    const passed = gaps.filter(([pair]) => !found.has(pair)).map(([, gap]) => gap);
    expect(found.size).toBeGreaterThan(0);
    expect(found.size).toBeLessThan(gaps.length / 10);
    expect(sieve.passed).toBeGreaterThanOrEqual(Math.fround(size / 50));
    expect(Math.min(...passed)).toBeGreaterThanOrEqual(sieve.passed);
  }
});

it('keeps every pair that crosses on the way, up to the time that is asked for', () => {
  const sieve = new Sieve();
  for (let seed = 0; seed < 5; seed++) {
    const { a, b, frameAt } = scene(seed);
    sieve.startMoving(a, b, { from: frameAt(3), to: frameAt(-3), start: 0, length: 1, turn: 0, tolerance: 0 });
    const found = new Set(drain(sieve, a, b, 0.3));
    const crossing = (x) => gapsOf(a, b, frameAt(x)).flatMap(([pair, gap]) => (gap < 0 ? [pair] : []));
    expect([1.25, 1.5, 1.8].flatMap(crossing).filter((pair) => !found.has(pair))).toEqual([]);
    expect(crossing(-1.5).filter((pair) => found.has(pair))).toEqual([]);
  }
});

it('gives the same pairs in the same order when its copies fill the memory', () => {
  const sieves = [new Sieve(), new Sieve(80)];
  for (let seed = 0; seed < 10; seed++) {
    const { a, b, size, frameAt } = scene(seed);
    const [roomy, cramped] = sieves.map((sieve) => {
      sieve.startStill(a, b, frameAt(0.3));
      return drain(sieve, a, b, size / 50);
    });
    expect(roomy.length).toBeGreaterThan(80);
    expect(cramped).toEqual(roomy);
  }
});
