// MJCF's primitives. Their sizes are radii and half lengths.
import { cos, sin } from '../math/elementary.ts';
import type { Inertial } from '../math/inertia.ts';
import { diagonalMatrix, transpose } from '../math/matrix3.ts';
import type { Pose } from '../math/pose.ts';
import { cross, scale, type Vec3, vec3 } from '../math/vector.ts';
import type { Shape } from '../model/robot-model.ts';
import { solidOf } from '../model/solid-inertia.ts';
import { principalAxes } from '../model/urdf/inertials.ts';
import { quatFromAxes } from './compiler.ts';

export const SIZE_COUNTS = { sphere: 1, capsule: 2, cylinder: 2, box: 3, ellipsoid: 3 } as const;
export type Primitive = keyof typeof SIZE_COUNTS;

const RINGS = 16;
const SECTORS = 32;

function ellipsoid(radii: Vec3): Shape {
  const [positions, normals, indices]: number[][] = [[], [], []];
  for (let ring = 0; ring <= RINGS; ring++) {
    for (let sector = 0; sector < SECTORS; sector++) {
      const [down, around] = [(Math.PI * ring) / RINGS, (2 * Math.PI * sector) / SECTORS];
      const unit = [sin(down) * cos(around), sin(down) * sin(around), cos(down)];
      const slope = unit.map((value, k) => value / radii[k]);
      const length = Math.sqrt(slope.reduce((sum, value) => sum + value * value, 0));
      positions.push(...unit.map((value, k) => value * radii[k]));
      normals.push(...slope.map((value) => value / length));
      const [a, b] = [sector, (sector + 1) % SECTORS].map((at) => ring * SECTORS + at);
      if (ring < RINGS - 1) indices.push(a, a + SECTORS, b + SECTORS);
      if (ring > 0 && ring < RINGS) indices.push(a, b + SECTORS, b);
    }
  }
  const part = {
    positions: Float32Array.from(positions),
    normals: Float32Array.from(normals),
    indices: Uint32Array.from(indices),
  };
  return { type: 'mesh', parts: [part] };
}

export function primitiveShape(type: Primitive, size: Vec3): Shape {
  if (type === 'ellipsoid') return ellipsoid(size);
  if (type === 'box') return { type, size: scale(size, 2) };
  return type === 'sphere' ? { type, radius: size[0] } : { type, radius: size[0], length: 2 * size[1] };
}

/** At density 1. */
export function solidPrimitive(type: Primitive, size: Vec3): Inertial {
  if (type !== 'ellipsoid') return solidOf(primitiveShape(type, size));
  const [x, y, z] = size;
  const mass = (4 / 3) * Math.PI * x * y * z;
  return {
    mass,
    center: [0, 0, 0],
    tensor: diagonalMatrix(scale([y * y + z * z, x * x + z * z, x * x + y * y], mass / 5)),
  };
}

/** A shell is the rate at which its solid grows outwards, here by a five-point difference. */
export function hollowPrimitive(type: Exclude<Primitive, 'ellipsoid'>, size: Vec3): Inertial {
  const step = 1e-3 * Math.min(...size.slice(0, SIZE_COUNTS[type]));
  const [a, b, c, d] = [-2, -1, 1, 2].map((steps) =>
    solidPrimitive(type, vec3(size.map((half, k) => (type === 'capsule' && k > 0 ? half : half + steps * step)))),
  );
  const rate = (read: (solid: Inertial) => number): number =>
    (read(a) - 8 * read(b) + 8 * read(c) - read(d)) / (12 * step);
  return {
    mass: rate(({ mass }) => mass),
    center: a.center,
    tensor: a.tensor.map((_, at) => rate(({ tensor }) => tensor[at])),
  };
}

/** A primitive in the place of a mesh, sized by the box that has the mesh's inertia. Its Z is the longest way. */
export function fitPrimitive(type: Primitive, { mass, center, tensor }: Inertial): { size: Vec3; pose: Pose } {
  const { moments, axes } = principalAxes(tensor);
  const order = [0, 1, 2].sort((i, j) => moments[j] - moments[i]);
  const total = moments[0] + moments[1] + moments[2];
  const [x, y, z] = order.map((k) => Math.sqrt((1.5 * (total - 2 * moments[k])) / mass));
  const [first, second] = order.map((k) => vec3(transpose(axes), 3 * k));
  const radius = (x + y) / 2;
  const sizes: Record<Primitive, Vec3> = {
    sphere: [(x + y + z) / 3, 0, 0],
    capsule: [radius, Math.max(0, z - radius / 2), 0],
    cylinder: [radius, z, 0],
    box: [x, y, z],
    ellipsoid: [x, y, z],
  };
  return { size: sizes[type], pose: { position: center, quaternion: quatFromAxes(first, cross(first, second)) } };
}
