import { withRoom } from '../../math/buffers.ts';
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

/** Anything but a 32-bit whole number names no item. */
const toIndex = (value: number): number => ((value | 0) === value ? value | 0 : -1);

/** Gathers polygons whose corners index each attribute separately, as in OBJ and COLLADA, into one indexed part. */
export class PartBuilder {
  /** A position, normal and uv index for each vertex; −1 for none. */
  #vertices: Int32Array = new Int32Array(12);
  #vertexCount = 0;
  #indices: Int32Array = new Int32Array(12);
  #indexCount = 0;
  /**
   * A hash table from a position index to 1 + the last vertex made with it, at most half full. Sharing with that vertex
   * alone keeps the time linear. A `Map` took as long as reading the numbers.
   */
  #latest = new Int32Array(8);

  vertex(position: number, normal: number, uv: number): number {
    if (3 * this.#vertexCount === this.#vertices.length) this.#grow();
    const vertices = this.#vertices;
    const slot = this.#slotOf(toIndex(position));
    const last = this.#latest[slot] - 1;
    if (last >= 0 && vertices[3 * last + 1] === normal && vertices[3 * last + 2] === uv) return last;
    const made = this.#vertexCount++;
    vertices[3 * made] = toIndex(position);
    vertices[3 * made + 1] = toIndex(normal);
    vertices[3 * made + 2] = toIndex(uv);
    this.#latest[slot] = made + 1;
    return made;
  }

  #triangle(a: number, b: number, c: number): void {
    this.#indices = withRoom(this.#indices, this.#indexCount + 3);
    this.#indices[this.#indexCount++] = a;
    this.#indices[this.#indexCount++] = b;
    this.#indices[this.#indexCount++] = c;
  }

  /** Adds a fan of triangles over the first `count` corners. */
  polygon(corners: readonly number[], count = corners.length): void {
    for (let i = 2; i < count; i++) this.#triangle(corners[0], corners[i - 1], corners[i]);
  }

  build({ positions, normals, uvs }: Attributes, place: Place): MeshPart {
    const points = this.#gather(positions, 0, 3);
    if (!points) throw malformedMesh(place, 'a face names a vertex that the file does not hold.');
    return {
      positions: points,
      indices: new Uint32Array(this.#indices.subarray(0, this.#indexCount)),
      normals: normals && this.#gather(normals, 1, 3),
      uvs: uvs && this.#gather(uvs, 2, 2),
    };
  }

  #slotOf(position: number): number {
    const latest = this.#latest;
    const mask = latest.length - 1;
    let slot = Math.imul(position, 0x9e3779b1) >>> Math.clz32(mask);
    while (latest[slot] > 0 && this.#vertices[3 * latest[slot] - 3] !== position) slot = (slot + 1) & mask;
    return slot;
  }

  #grow(): void {
    this.#vertices = withRoom(this.#vertices, 2 * this.#vertices.length);
    this.#latest = new Int32Array(2 * this.#latest.length);
    for (let i = 0; i < this.#vertexCount; i++) this.#latest[this.#slotOf(this.#vertices[3 * i])] = i + 1;
  }

  #gather({ values, stride }: Attribute, slot: number, width: number): Float32Array | undefined {
    const count = this.#vertexCount;
    const gathered = new Float32Array(count * width);
    for (let vertex = 0; vertex < count; vertex++) {
      const start = this.#vertices[3 * vertex + slot] * stride;
      if (!(start >= 0 && start + width <= values.length)) return undefined;
      for (let i = 0; i < width; i++) gathered[vertex * width + i] = values[start + i];
    }
    return gathered;
  }
}
