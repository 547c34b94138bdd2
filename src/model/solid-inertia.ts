import { combineInertials, type Inertial, MASSLESS, tensorAbout, transformInertial } from '../math/inertia.ts';
import { diagonalMatrix, type Mat3 } from '../math/matrix3.ts';
import { add, cross, dot, norm, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { MeshPart, PlacedShape, Shape } from './robot-model.ts';

// Everything here has density 1: the mass is the volume.

/** Keeps a flat mesh from having no volume. */
const THINNEST = 1e-3;

function centered(mass: number, moments: Vec3): Inertial {
  return { mass, center: [0, 0, 0], tensor: diagonalMatrix(scale(moments, mass)) };
}

function box([x, y, z]: Vec3): Inertial {
  return centered(x * y * z, scale([y * y + z * z, x * x + z * z, x * x + y * y], 1 / 12));
}

export function solidSphere(radius: number): Inertial {
  return centered((4 / 3) * Math.PI * radius * radius * radius, scale([1, 1, 1], 0.4 * radius * radius));
}

function cylinder(radius: number, length: number): Inertial {
  const across = (3 * radius * radius + length * length) / 12;
  return centered(Math.PI * radius * radius * length, [across, across, (radius * radius) / 2]);
}

function capsule(radius: number, length: number): Inertial {
  const along = 0.4 * radius * radius;
  const across = along + (length * length) / 4 + (3 * length * radius) / 8;
  return combineInertials(cylinder(radius, length), centered(solidSphere(radius).mass, [across, across, along]));
}

export function isPositiveDefinite(t: Mat3): boolean {
  // The margin keeps a tensor that is singular but for rounding from passing.
  const margin = 1e-12 * (t[0] + t[4] + t[8]);
  const [a, b, c] = [t[0] - margin, t[4] - margin, t[8] - margin];
  return a > 0 && a * b > t[1] * t[1] && dot([a, t[1], t[2]], cross([t[1], b, t[5]], [t[2], t[5], c])) > 0;
}

/** The component of (b − a) × (c − a) that is across the axes j and k. */
function normalOf(p: Float64Array, j: number, k: number): number {
  return (p[3 + j] - p[j]) * (p[6 + k] - p[k]) - (p[3 + k] - p[k]) * (p[6 + j] - p[j]);
}

function productOf(p: Float64Array, j: number, k: number): number {
  return p[j] * p[k] + p[3 + j] * p[3 + k] + p[6 + j] * p[6 + k] + p[9 + j] * p[9 + k];
}

/** Sums the tetrahedra between each triangle and `apex`. Nothing, unless the triangles enclose a volume. */
function enclosed(parts: readonly MeshPart[], apex: Vec3): Inertial | undefined {
  const [sums, firsts, normals, corners] = [9, 3, 3, 12].map((length) => new Float64Array(length));
  let volume = 0;
  let area = 0;
  // A scan has many thousands of triangles, so nothing is allocated. `corners` holds a, b, c and their sum.
  for (const { positions, indices } of parts) {
    for (let i = 0; i < indices.length; i += 3) {
      for (let j = 0; j < 3; j++) {
        for (let corner = 0; corner < 3; corner++)
          corners[3 * corner + j] = positions[3 * indices[i + corner] + j] - apex[j];
        corners[9 + j] = corners[j] + corners[3 + j] + corners[6 + j];
      }
      const x = normalOf(corners, 1, 2);
      const y = normalOf(corners, 2, 0);
      const z = normalOf(corners, 0, 1);
      const share = (corners[0] * x + corners[1] * y + corners[2] * z) / 6;
      volume += share;
      area += Math.sqrt(x * x + y * y + z * z);
      normals[0] += x;
      normals[1] += y;
      normals[2] += z;
      for (let j = 0; j < 3; j++) {
        firsts[j] += corners[9 + j] * (share / 4);
        for (let k = 0; k <= j; k++) sums[3 * j + k] += (share / 20) * productOf(corners, j, k);
      }
    }
  }
  const second = [0, 3, 6, 3, 4, 7, 6, 7, 8].map((at) => sums[at]);
  const [first, opening] = [vec3(firsts), vec3(normals)];
  if (norm(opening) > 1e-3 * area || Math.abs(volume) < 1e-7 * area) return undefined;
  const trace = second[0] + second[4] + second[8];
  const aboutApex = second.map((entry, at) => Math.sign(volume) * ((at % 4 === 0 ? trace : 0) - entry));
  const [mass, center] = [Math.abs(volume), scale(first, 1 / volume)];
  // A negative mass runs the parallel-axis theorem backwards.
  const tensor = tensorAbout([0, 0, 0], { mass: -mass, center, tensor: aboutApex });
  return isPositiveDefinite(tensor) ? { mass, center: add(center, apex), tensor } : undefined;
}

export interface Bounds {
  readonly low: Vec3;
  readonly high: Vec3;
}

export function boundsOf(parts: readonly Pick<MeshPart, 'positions'>[]): Bounds {
  const low: Vec3 = [Infinity, Infinity, Infinity];
  const high = scale(low, -1);
  for (const { positions } of parts) {
    for (let axis = 0; axis < 3; axis++) {
      let least = low[axis];
      let most = high[axis];
      for (let i = axis; i < positions.length; i += 3) {
        least = Math.min(least, positions[i]);
        most = Math.max(most, positions[i]);
      }
      low[axis] = least;
      high[axis] = most;
    }
  }
  return { low, high };
}

const meshSolids = new WeakMap<readonly MeshPart[], Inertial>();

/** An open mesh counts as its bounding box. */
function mesh(parts: readonly MeshPart[]): Inertial {
  let solid = meshSolids.get(parts);
  if (!solid) {
    const { low, high } = boundsOf(parts);
    const center = scale(add(low, high), 0.5);
    const size = vec3(subtract(high, low).map((side) => Math.max(side, THINNEST)));
    solid = enclosed(parts, center) ?? { ...box(size), center };
    meshSolids.set(parts, solid);
  }
  return solid;
}

export function solidOf(shape: Shape): Inertial {
  if (shape.type === 'box') return box(shape.size);
  if (shape.type === 'sphere') return solidSphere(shape.radius);
  if (shape.type === 'mesh') return mesh(shape.parts);
  return (shape.type === 'capsule' ? capsule : cylinder)(shape.radius, shape.length);
}

/** Nothing, where the shapes make no solid that could be simulated. */
export function solidInertial(shapes: readonly PlacedShape[]): Inertial | undefined {
  const solid = shapes
    .map(({ origin, shape }) => transformInertial(origin, solidOf(shape)))
    .reduce(combineInertials, MASSLESS);
  return isPositiveDefinite(solid.tensor) ? solid : undefined;
}

export function withMass({ mass, center, tensor }: Inertial, wanted: number): Inertial {
  return { mass: wanted, center, tensor: tensor.map((entry) => (entry * wanted) / mass) };
}
