import type { LinkworkError } from '../../base/errors.ts';
import { cross, dot, type Vec3, vec3 } from '../../math/vector.ts';
import { type Place, refusal } from '../diagnostics.ts';
import type { RobotFile } from '../files/robot-source.ts';
import type { Budget } from '../limits.ts';
import type { Material, MeshPart } from '../robot-model.ts';

/** What a file groups together, in one part for each material. It collides as one hull. */
export type MeshPiece = readonly MeshPart[];

export interface MeshContext {
  readonly file: RobotFile;
  readonly dialect: number;
  readonly triangles: Budget;
  /** Whether an OBJ is read as MuJoCo reads it: with no materials, and quads cut along their shorter diagonal. */
  readonly isBare?: boolean;
  /** What `read` makes of a file that the mesh names, or nothing after a warning. It throws if that is not a `kind`. */
  sideFile<T>(reference: string, kind: string, read: (file: RobotFile) => T | Promise<T>): Promise<T | undefined>;
  texture(reference: string, from?: string): Promise<Material['texture']>;
}

/** Three rows of four: a linear map and a shift. */
export type Affine = readonly number[];

export function malformedMesh(place: Place, message: string): LinkworkError {
  return refusal('MALFORMED_MESH', place, message);
}

export function scaling([x, y, z]: Vec3): Affine {
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0];
}

export function composeAffine(outer: Affine, inner: Affine): Affine {
  return outer.map((entry, at) => {
    const column = at % 4;
    const product = dot(vec3(outer, at - column), [inner[column], inner[column + 4], inner[column + 8]]);
    return column === 3 ? product + entry : product;
  });
}

function transformPoints(points: Float32Array, m: Affine): Float32Array {
  const moved = new Float32Array(points.length);
  for (let i = 0; i < points.length; i += 3) {
    for (let row = 0; row < 3; row++) {
      const at = 4 * row;
      moved[i + row] = m[at] * points[i] + m[at + 1] * points[i + 1] + m[at + 2] * points[i + 2] + m[at + 3];
    }
  }
  return moved;
}

function transformNormals(normals: Float32Array, m: Affine): Float32Array {
  const n = transformPoints(normals, m);
  for (let i = 0; i < n.length; i += 3) {
    const length = Math.sqrt(n[i] * n[i] + n[i + 1] * n[i + 1] + n[i + 2] * n[i + 2]) || 1;
    for (let axis = i; axis < i + 3; axis++) n[axis] /= length;
  }
  return n;
}

/** A mirrored part is wound the other way, so that it still faces outwards. */
export function transformPart(part: MeshPart, m: Affine): MeshPart {
  if (m.every((entry, at) => entry === (at % 5 === 0 ? 1 : 0))) return part;
  const [x, y, z] = [vec3(m, 0), vec3(m, 4), vec3(m, 8)];
  const determinant = dot(x, cross(y, z));
  const inverseTranspose = [...cross(y, z), 0, ...cross(z, x), 0, ...cross(x, y), 0].map((v) => v / (determinant || 1));
  const { positions, normals, indices } = part;
  return {
    ...part,
    positions: transformPoints(positions, m),
    normals: normals && transformNormals(normals, inverseTranspose),
    indices: determinant < 0 ? indices.map((_, at) => indices[at - (at % 3) + ((3 - (at % 3)) % 3)]) : indices,
  };
}

export function mergeParts(parts: MeshPiece): MeshPart {
  if (parts.length === 1) return { positions: parts[0].positions, indices: parts[0].indices };
  const positions = new Float32Array(parts.reduce((sum, part) => sum + part.positions.length, 0));
  const indices = new Uint32Array(parts.reduce((sum, part) => sum + part.indices.length, 0));
  let [vertices, corners] = [0, 0];
  for (const part of parts) {
    positions.set(part.positions, 3 * vertices);
    for (const index of part.indices) indices[corners++] = vertices + index;
    vertices += part.positions.length / 3;
  }
  return { positions, indices };
}

export function countUp(length: number): Uint32Array {
  const indices = new Uint32Array(length);
  for (let i = 0; i < length; i++) indices[i] = i;
  return indices;
}

/** Red, green, blue and perhaps alpha, held between 0 and 1. */
export function toColor([red, green, blue, alpha]: readonly number[]): Material['color'] {
  const unit = (value: number): number => (Number.isFinite(value) ? Math.min(1, Math.max(0, value)) : 1);
  return [unit(red), unit(green), unit(blue), unit(alpha)];
}

/** A strip's triangles, all wound as its first is. */
export function stripTriangles(corners: ArrayLike<number>): number[][] {
  return Array.from({ length: corners.length - 2 }, (_, at) => [
    corners[at + (at % 2)],
    corners[at + 1 - (at % 2)],
    corners[at + 2],
  ]);
}
