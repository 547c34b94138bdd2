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

/** Sums the tetrahedra between each triangle and `apex`. Nothing, unless the triangles enclose a volume. */
function enclosed(parts: readonly MeshPart[], apex: Vec3): Inertial | undefined {
  const second = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  let [first, opening]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  let [volume, area] = [0, 0];
  for (const { positions, indices } of parts) {
    const corner = (at: number): Vec3 => subtract(vec3(positions, 3 * indices[at]), apex);
    for (let i = 0; i < indices.length; i += 3) {
      const [a, b, c] = [corner(i), corner(i + 1), corner(i + 2)];
      const normal = cross(subtract(b, a), subtract(c, a));
      const sum = add(add(a, b), c);
      const share = dot(a, normal) / 6;
      volume += share;
      area += norm(normal);
      opening = add(opening, normal);
      first = add(first, scale(sum, share / 4));
      for (let at = 0; at < 9; at++) {
        const [j, k] = [at % 3, Math.floor(at / 3)];
        second[at] += (share / 20) * (a[j] * a[k] + b[j] * b[k] + c[j] * c[k] + sum[j] * sum[k]);
      }
    }
  }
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
    for (let i = 0; i < positions.length; i++) {
      low[i % 3] = Math.min(low[i % 3], positions[i]);
      high[i % 3] = Math.max(high[i % 3], positions[i]);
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

function solidOf(shape: Shape): Inertial {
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
