import { expect, test } from 'vitest';
import { withNormals } from '../../src/model/meshes/normals.ts';

/** An open prism about Z, with a vertex for each corner of each face, as STL has them. */
function prism(sides) {
  const at = (side, z) => [
    Math.cos((2 * Math.PI * (side % sides)) / sides),
    Math.sin((2 * Math.PI * (side % sides)) / sides),
    z,
  ];
  const wall = (_, i) => [at(i, 0), at(i + 1, 0), at(i + 1, 1), at(i, 0), at(i + 1, 1), at(i, 1)];
  const positions = Float32Array.from(Array.from({ length: sides }, wall).flat(2));
  return { positions, indices: new Uint32Array(positions.length / 3).map((_, i) => i) };
}

/** For each vertex, the cosine between its normal and the direction away from the axis. */
function radialShares(sides) {
  const { positions, normals } = withNormals(prism(sides));
  const share = (_, i) => positions[3 * i] * normals[3 * i] + positions[3 * i + 1] * normals[3 * i + 1];
  return Array.from({ length: positions.length / 3 }, share);
}

test('a finely cut cylinder is shaded as round', () => {
  // Flat shading would give cos(7.5°) = 0.991.
  expect(Math.min(...radialShares(24))).toBeGreaterThan(0.998);
});

test('a box keeps its edges', () => {
  for (const share of radialShares(4)) expect(share).toBeCloseTo(Math.SQRT1_2, 6);
});
