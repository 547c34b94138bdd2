// Shapes as sensors see them: triangles, or a round solid that is met exactly, at any distance.
import { type Vec3, vec3 } from '../math/vector.ts';
import { weld } from '../model/meshes/normals.ts';
import type { MeshPart, Shape } from '../model/robot-model.ts';

export interface Triangles {
  readonly kind: 'triangles';
  /** The least x, y and z, then the greatest. */
  readonly bounds: Float64Array;
  /** No two are at one place, so each is projected once. */
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
  /** The same triangles in the same order, with what shading needs. */
  readonly part: MeshPart;
}

/** Along Z. A sphere is a capsule of no length. */
export interface Round {
  readonly kind: 'capsule' | 'cylinder';
  readonly bounds: Float64Array;
  readonly radius: number;
  readonly halfLength: number;
}

export type Form = Triangles | Round;

/** A corner's bits say on which side it lies along x, y and z. */
const BOX_TRIANGLES = Uint32Array.from(
  ['0462', '1375', '0154', '2673', '0231', '4576'].flatMap(([a, b, c, d]) => [a, b, c, a, c, d].map(Number)),
);

const known = new WeakMap<MeshPart, Triangles>();

/** One for each part of a mesh, or one for a primitive. */
export function formsOf(shape: Shape): Form[] {
  if (shape.type === 'mesh') return shape.parts.map(trianglesOf);
  if (shape.type === 'box') return [trianglesOf(boxPart(shape.size))];
  const { radius } = shape;
  const halfLength = shape.type === 'sphere' ? 0 : shape.length / 2;
  const kind = shape.type === 'cylinder' ? 'cylinder' : 'capsule';
  const top = kind === 'cylinder' ? halfLength : halfLength + radius;
  return [{ kind, bounds: Float64Array.of(-radius, -radius, -top, radius, radius, top), radius, halfLength }];
}

function boxPart(size: Vec3): MeshPart {
  const corners = Array.from({ length: 8 }, (_, bits) => vec3(size.map((side, k) => side * (((bits >> k) & 1) - 0.5))));
  return { positions: Float32Array.from(corners.flat()), indices: BOX_TRIANGLES };
}

function trianglesOf(part: MeshPart): Triangles {
  const made = known.get(part);
  if (made) return made;
  const first = weld(part.positions);
  const numbers = new Int32Array(first.length).fill(-1);
  const positions = new Float32Array(part.positions.length);
  const bounds = new Float64Array(6).fill(Infinity, 0, 3).fill(-Infinity, 3);
  let count = 0;
  // Numbered in the order of use, so that neighbouring triangles read neighbouring memory.
  const indices = part.indices.map((vertex) => {
    const place = first[vertex];
    if (numbers[place] >= 0) return numbers[place];
    for (let k = 0; k < 3; k++) {
      const value = part.positions[3 * place + k];
      positions[3 * count + k] = value;
      bounds[k] = Math.min(bounds[k], value);
      bounds[3 + k] = Math.max(bounds[3 + k], value);
    }
    numbers[place] = count;
    return count++;
  });
  const form: Triangles = { kind: 'triangles', bounds, positions: positions.slice(0, 3 * count), indices, part };
  known.set(part, form);
  return form;
}

/** A ray is an origin and a direction of any length. Gives the multiple of that at which it enters, or Infinity. */
export function enterRound({ kind, radius, halfLength }: Round, ray: Float64Array): number {
  const x = ray[0];
  const y = ray[1];
  const dx = ray[3];
  const dy = ray[4];
  const dz = ray[5];
  // The endless tube: a t² + 2 b t + c = 0.
  const a = dx * dx + dy * dy;
  const b = x * dx + y * dy;
  const c = x * x + y * y - radius * radius;
  let height = dz > 0 ? -Infinity : Infinity;
  if (a > 1e-24) {
    const discriminant = b * b - a * c;
    if (discriminant < 0) return Infinity;
    const t = (-b - Math.sqrt(discriminant)) / a;
    height = ray[2] + t * dz;
    if (Math.abs(height) <= halfLength) return t;
  } else if (c > 0) return Infinity;
  // It enters the tube beyond one end, so it can enter the solid by that end alone, or a capsule not at all.
  const z = ray[2] - (height > 0 ? halfLength : -halfLength);
  if (kind === 'cylinder') {
    const t = -z / dz;
    return height * dz < 0 && (a * t + 2 * b) * t + c <= 0 ? t : Infinity;
  }
  const discriminant = (b + z * dz) * (b + z * dz) - (a + dz * dz) * (c + z * z);
  return discriminant < 0 ? Infinity : (-b - z * dz - Math.sqrt(discriminant)) / (a + dz * dz);
}

/** Turns a point of the surface into its outward normal, of any length. */
export function turnIntoNormal({ kind, radius, halfLength }: Round, point: Float64Array): void {
  const [x, y, z] = [point[0], point[1], point[2]];
  if (kind === 'capsule') point[2] = z - Math.max(-halfLength, Math.min(halfLength, z));
  else if (halfLength - Math.abs(z) < radius - Math.sqrt(x * x + y * y)) point[0] = point[1] = 0;
  else point[2] = 0;
}
