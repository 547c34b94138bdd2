import type { Place } from '../diagnostics.ts';
import type { MeshPart } from '../robot-model.ts';
import { malformedMesh } from './mesh.ts';

/** `stride` numbers for each item. */
export interface Attribute {
  readonly values: ArrayLike<number>;
  readonly stride: number;
}

interface Attributes {
  readonly positions: Attribute;
  readonly normals?: Attribute;
  readonly uvs?: Attribute;
}

/** Gathers polygons whose corners index each attribute separately, as in OBJ and COLLADA, into one indexed part. */
export class PartBuilder {
  /** A position, normal and uv index for each vertex; −1 for none. */
  readonly #vertices: number[] = [];
  readonly #indices: number[] = [];
  /** Position index to the last vertex made with it. Sharing with that one alone keeps the time linear. */
  readonly #latest = new Map<number, number>();

  vertex(position: number, normal: number, uv: number): number {
    const vertices = this.#vertices;
    const last = this.#latest.get(position);
    if (last !== undefined && vertices[3 * last + 1] === normal && vertices[3 * last + 2] === uv) return last;
    this.#latest.set(position, vertices.length / 3);
    return vertices.push(position, normal, uv) / 3 - 1;
  }

  /** Adds a fan of triangles. */
  polygon(corners: readonly number[]): void {
    for (let i = 2; i < corners.length; i++) this.#indices.push(corners[0], corners[i - 1], corners[i]);
  }

  build({ positions, normals, uvs }: Attributes, place: Place): MeshPart {
    const points = this.#gather(positions, 0, 3);
    if (!points) throw malformedMesh(place, 'a face names a vertex that the file does not hold.');
    return {
      positions: points,
      indices: Uint32Array.from(this.#indices),
      normals: normals && this.#gather(normals, 1, 3),
      uvs: uvs && this.#gather(uvs, 2, 2),
    };
  }

  #gather({ values, stride }: Attribute, slot: number, width: number): Float32Array | undefined {
    const count = this.#vertices.length / 3;
    const gathered = new Float32Array(count * width);
    for (let vertex = 0; vertex < count; vertex++) {
      const start = this.#vertices[3 * vertex + slot] * stride;
      if (!(start >= 0 && start + width <= values.length)) return undefined;
      for (let i = 0; i < width; i++) gathered[vertex * width + i] = values[start + i];
    }
    return gathered;
  }
}
