import { addCross, dot3, normalize3, squaredDistance } from '../math/buffers.ts';
import { createPiece, type Piece } from './piece.ts';

/** In radians: a neighbour that rises less than this above a contact's plane counts as level with it. */
const LEVEL = 2e-3;

const edges = new Float64Array(6);
const unit = new Float64Array(3);

/** Room for one triangle as a piece, which `TriangleMesh.load` fills. */
export function blankTriangle(): Piece {
  const faces = [
    [0, 1, 2],
    [2, 1, 0],
  ];
  const facesAt = [0, 1, 2].map(() => [0, 1]);
  return createPiece({ kind: 'polytope', vertices: new Float64Array(9), planes: new Float64Array(8), faces, facesAt });
}

/** Triangles that collide as they are, on both sides, and know their neighbours. */
export class TriangleMesh {
  /** Corners that coincide are one vertex. */
  readonly vertices: Float64Array;
  /** Three places in `vertices` for each triangle that has an area. */
  readonly corners: Int32Array;
  /** Whether each edge has a twin that runs the other way. The triangles then face outwards. */
  readonly isClosed: boolean;
  /** Vertex v is a corner of the triangles #fans[#fanStarts[v]] up to #fans[#fanStarts[v + 1]]. */
  readonly #fanStarts: Int32Array;
  readonly #fans: Int32Array;
  #hasInvertedShell: boolean | undefined = undefined;

  constructor(positions: Float64Array, indices: Uint32Array) {
    const { vertices, places } = weld(positions);
    const corners = new Int32Array(indices.length);
    let [end, balance, volume] = [0, 0, 0];
    const normal = new Float64Array(3);
    for (let at = 0; at < indices.length; at += 3) {
      for (let k = 0; k < 3; k++) corners[end + k] = places[indices[at + k]];
      for (let k = 0; k < 3; k++) {
        const [from, to] = [corners[end + k], corners[end + ((k + 1) % 3)]];
        balance = (balance + mix(mix(1, from), to) - mix(mix(1, to), from)) | 0;
      }
      writeAreaNormal(normal, 0, vertices, corners, end);
      volume += dot3(normal, 0, vertices, corners[end]);
      if (dot3(normal, 0, normal, 0) > 1e-40) end += 3;
    }
    this.vertices = vertices;
    this.corners = corners.slice(0, end);
    this.isClosed = balance === 0 && Math.abs(volume) > 1e-18;
    for (let at = 0; volume < 0 && at < end; at += 3) this.corners.subarray(at, at + 3).reverse();

    const starts = new Int32Array(vertices.length / 3 + 1);
    for (let at = 0; at < end; at++) starts[this.corners[at] / 3]++;
    for (let vertex = 1; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1];
    this.#fans = new Int32Array(end);
    for (let at = 0; at < end; at++) this.#fans[--starts[this.corners[at] / 3]] = Math.floor(at / 3);
    this.#fanStarts = starts;
  }

  /** Of a closed mesh: whether one of its separate surfaces faces inwards, as round a cavity or a mirrored part. */
  get hasInvertedShell(): boolean {
    this.#hasInvertedShell ??= this.#shellVolumes().some((volume) => volume < 0);
    return this.#hasInvertedShell;
  }

  /** Six times each. */
  #shellVolumes(): number[] {
    const { vertices, corners } = this;
    const [isSeen, normal, volumes] = [new Uint8Array(this.count), new Float64Array(3), [] as number[]];
    for (let first = 0; first < this.count; first++) {
      if (isSeen[first]) continue;
      let volume = 0;
      isSeen[first] = 1;
      for (const waiting = [first]; waiting.length > 0; ) {
        const at = 3 * (waiting.pop() as number);
        writeAreaNormal(normal, 0, vertices, corners, at);
        volume += dot3(normal, 0, vertices, corners[at]) - dot3(normal, 0, vertices, corners[3 * first]);
        for (let k = at; k < at + 3; k++) {
          for (let fan = this.#fanStarts[corners[k] / 3]; fan < this.#fanStarts[corners[k] / 3 + 1]; fan++) {
            if (!isSeen[this.#fans[fan]]) waiting.push(this.#fans[fan]);
            isSeen[this.#fans[fan]] = 1;
          }
        }
      }
      volumes.push(volume);
    }
    return volumes;
  }

  get count(): number {
    return this.corners.length / 3;
  }

  load(triangle: number, { vertices, planes }: Piece): void {
    for (let corner = 0; corner < 3; corner++) {
      for (let k = 0; k < 3; k++) vertices[3 * corner + k] = this.vertices[this.corners[3 * triangle + corner] + k];
    }
    writeAreaNormal(planes, 0, this.vertices, this.corners, 3 * triangle);
    normalize3(planes, 0);
    planes[3] = dot3(planes, 0, vertices, 0);
    for (let k = 0; k < 4; k++) planes[4 + k] = -planes[k];
  }

  /** The cosine between a triangle's normal and a direction. */
  facing(triangle: number, directions: Float64Array, at: number): number {
    writeAreaNormal(unit, 0, this.vertices, this.corners, 3 * triangle);
    normalize3(unit, 0);
    return dot3(unit, 0, directions, at);
  }

  /**
   * Whether the mesh can push along a direction at this triangle. At an edge or a corner it cannot where a neighbour
   * stands further out: that is an inner edge, and the neighbour makes the true contact.
   */
  canPush(triangle: number, direction: Float64Array): boolean {
    const { vertices, corners } = this;
    let top = corners[3 * triangle];
    for (let k = 1; k < 3; k++) {
      const corner = corners[3 * triangle + k];
      if (dot3(direction, 0, vertices, corner) > dot3(direction, 0, vertices, top)) top = corner;
    }
    let alongEdge = -1;
    for (let k = 0; k < 3; k++) {
      const corner = corners[3 * triangle + k];
      if (corner === top || this.#slope(direction, top, corner) < -LEVEL) continue;
      if (alongEdge >= 0) return true;
      alongEdge = corner;
    }
    for (let fan = this.#fanStarts[top / 3]; fan < this.#fanStarts[top / 3 + 1]; fan++) {
      const at = 3 * this.#fans[fan];
      if (
        alongEdge >= 0 &&
        corners[at] !== alongEdge &&
        corners[at + 1] !== alongEdge &&
        corners[at + 2] !== alongEdge
      ) {
        continue;
      }
      for (let k = at; k < at + 3; k++)
        if (corners[k] !== top && this.#slope(direction, top, corners[k]) > LEVEL) return false;
    }
    return true;
  }

  #slope(direction: Float64Array, from: number, to: number): number {
    const { vertices } = this;
    const rise = dot3(direction, 0, vertices, to) - dot3(direction, 0, vertices, from);
    return rise / Math.sqrt(squaredDistance(vertices, from, vertices, to));
  }
}

/** Writes a triangle's normal, times twice its area. */
export function writeAreaNormal(
  out: Float64Array,
  to: number,
  vertices: Float64Array,
  corners: Int32Array,
  at: number,
): void {
  for (let k = 0; k < 3; k++) {
    edges[k] = vertices[corners[at + 1] + k] - vertices[corners[at] + k];
    edges[3 + k] = vertices[corners[at + 2] + k] - vertices[corners[at] + k];
    out[to + k] = 0;
  }
  addCross(out, to, edges, 0, edges, 3);
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 13);
}

/** The distinct points, and each given point's place among them. */
function weld(given: Float64Array): { vertices: Float64Array; places: Int32Array } {
  // Adding zero makes −0 hash as 0.
  const positions = given.map((value) => value + 0);
  const words = new Int32Array(positions.buffer);
  const mask = (1 << (33 - Math.clz32(positions.length / 3))) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const [vertices, places] = [new Float64Array(positions.length), new Int32Array(positions.length / 3)];
  let end = 0;
  for (let at = 0; at < positions.length; at += 3) {
    let slot = 0;
    for (let k = 2 * at; k < 2 * at + 6; k++) slot = mix(slot, words[k]);
    for (slot &= mask; table[slot] >= 0 && squaredDistance(vertices, table[slot], positions, at) > 0; )
      slot = (slot + 1) & mask;
    if (table[slot] < 0) {
      table[slot] = end;
      for (let k = 0; k < 3; k++) vertices[end++] = positions[at + k];
    }
    places[at / 3] = table[slot];
  }
  return { vertices: vertices.slice(0, end), places };
}
