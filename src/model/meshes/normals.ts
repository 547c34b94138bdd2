import type { MeshPart } from '../robot-model.ts';

/** Faces that meet at more than about 35° keep a sharp edge. */
const CREASE_COSINE = 0.82;

/** For each vertex, the first vertex at the same place: STL repeats a vertex for every face. */
export function weld(positions: Float32Array): Uint32Array {
  const count = positions.length / 3;
  const bits = new Uint32Array(positions.map((value) => value + 0).buffer);
  const mask = -1 >>> Math.clz32(2 * count + 1);
  const table = new Int32Array(mask + 1).fill(-1);
  return new Uint32Array(count).map((_, vertex) => {
    const [x, y, z] = [bits[3 * vertex], bits[3 * vertex + 1], bits[3 * vertex + 2]];
    const mixed =
      Math.imul(x ^ (x >>> 15), 73856093) ^ Math.imul(y ^ (y >>> 15), 19349663) ^ Math.imul(z ^ (z >>> 15), 83492791);
    for (let slot = (mixed ^ (mixed >>> 16)) & mask; ; slot = (slot + 1) & mask) {
      if (table[slot] < 0) table[slot] = vertex;
      const at = 3 * table[slot];
      if (bits[at] === x && bits[at + 1] === y && bits[at + 2] === z) return table[slot];
    }
  });
}

/** Four numbers a face: its unit normal and twice its area. */
function faceNormals({ positions: p, indices }: MeshPart): Float32Array {
  const faces = new Float32Array((indices.length / 3) * 4);
  for (let face = 0; face < indices.length / 3; face++) {
    const [a, b, c] = [3 * indices[3 * face], 3 * indices[3 * face + 1], 3 * indices[3 * face + 2]];
    const [ux, uy, uz] = [p[b] - p[a], p[b + 1] - p[a + 1], p[b + 2] - p[a + 2]];
    const [vx, vy, vz] = [p[c] - p[a], p[c + 1] - p[a + 1], p[c + 2] - p[a + 2]];
    const [x, y, z] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
    const size = Math.sqrt(x * x + y * y + z * z);
    if (size > 0) faces.set([x / size, y / size, z / size, size], 4 * face);
  }
  return faces;
}

/** Gives a part with no normals smooth ones, weighted by area, splitting vertices along its creases. */
export function withNormals(part: MeshPart): MeshPart & { normals: Float32Array } {
  if (part.normals) return { ...part, normals: part.normals };
  const { indices } = part;
  const place = weld(part.positions);
  const faces = faceNormals(part);

  // The corners at one place form a linked list.
  const first = new Int32Array(place.length).fill(-1);
  const next = new Int32Array(indices.length);
  indices.forEach((vertex, corner) => {
    next[corner] = first[place[vertex]];
    first[place[vertex]] = corner;
  });

  const normals = new Float32Array(3 * indices.length);
  indices.forEach((vertex, corner) => {
    const own = 4 * Math.floor(corner / 3);
    let [x, y, z] = [0, 0, 0];
    // The hub of a huge fan would cost the square of its size, so only so many neighbours count.
    for (let other = first[place[vertex]], left = 64; other >= 0 && left > 0; other = next[other], left--) {
      const at = 4 * Math.floor(other / 3);
      if (faces[own] * faces[at] + faces[own + 1] * faces[at + 1] + faces[own + 2] * faces[at + 2] < CREASE_COSINE)
        continue;
      x += faces[at] * faces[at + 3];
      y += faces[at + 1] * faces[at + 3];
      z += faces[at + 2] * faces[at + 3];
    }
    const size = Math.sqrt(x * x + y * y + z * z);
    normals.set(size > 0 ? [x / size, y / size, z / size] : faces.subarray(own, own + 3), 3 * corner);
  });

  const perCorner = (values: Float32Array, width: number) =>
    new Float32Array(width * indices.length).map(
      (_, at) => values[width * indices[Math.floor(at / width)] + (at % width)],
    );
  return {
    ...part,
    positions: perCorner(part.positions, 3),
    uvs: part.uvs && perCorner(part.uvs, 2),
    indices: indices.map((_, corner) => corner),
    normals,
  };
}
