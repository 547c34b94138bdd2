import { completeAxes, dot3, normalize3, withRoom } from '../math/buffers.ts';
import { BOX_AXES, BOX_HALF, BOX_SIZE, fitBox } from './piece.ts';
import { type TriangleMesh, writeAreaNormal } from './triangle-mesh.ts';

const normal = new Float64Array(3);
let places = new Int32Array(0);

/**
 * Boxes within boxes, down to single triangles. Each lies along the surface in it, and so hugs a smooth one closely.
 * A box is split when a search first enters it, so a mesh is ready at once, and pays only for the parts that are touched.
 * The boxes do not depend on which were split before.
 */
export class BoxTree {
  readonly mesh: TriangleMesh;
  readonly boxes: Float64Array;
  /** The triangles, with those of each node together. */
  readonly #order: Int32Array;
  /** Per node: its first place in the order, the one after its last, and its first child once it has any. */
  readonly #nodes: Int32Array;
  #count = 0;

  constructor(mesh: TriangleMesh) {
    this.mesh = mesh;
    this.boxes = new Float64Array(2 * mesh.count * BOX_SIZE);
    this.#nodes = new Int32Array(2 * mesh.count * 3);
    this.#order = new Int32Array(mesh.count);
    for (let i = 0; i < mesh.count; i++) this.#order[i] = i;
    this.#addNode(0, mesh.count);
  }

  /** −1 for a node that has children. */
  triangleOf(node: number): number {
    const start = this.#nodes[3 * node];
    return this.#nodes[3 * node + 1] - start === 1 ? this.#order[start] : -1;
  }

  /** The second child follows the first. */
  childOf(node: number): number {
    if (this.#nodes[3 * node + 2] === 0) this.#split(node);
    return this.#nodes[3 * node + 2];
  }

  /** Across the middle of the axis along which the triangles' centres spread most. */
  #split(node: number): void {
    const order = this.#order;
    const start = this.#nodes[3 * node];
    const end = this.#nodes[3 * node + 1];
    let [axis, widest, middle] = [0, -1, 0];
    for (let k = 0; k < 3; k++) {
      if (2 * this.boxes[BOX_SIZE * node + BOX_HALF + k] <= widest) continue;
      let [least, most] = [Infinity, -Infinity];
      for (let i = start; i < end; i++) {
        const along = this.#centreAlong(order[i], BOX_SIZE * node + BOX_AXES + 3 * k);
        least = Math.min(least, along);
        most = Math.max(most, along);
      }
      if (most - least > widest) [axis, widest, middle] = [k, most - least, (least + most) / 2];
    }
    let cut = start;
    for (let i = start; i < end; i++) {
      const triangle = order[i];
      if (this.#centreAlong(triangle, BOX_SIZE * node + BOX_AXES + 3 * axis) >= middle) continue;
      order[i] = order[cut];
      order[cut++] = triangle;
    }
    // However the triangles crowd, the tree stays shallow.
    const fewest = 1 + ((end - start) >> 4);
    cut = widest > 0 ? Math.min(Math.max(cut, start + fewest), end - fewest) : (start + end) >> 1;
    this.#nodes[3 * node + 2] = this.#count;
    this.#addNode(start, cut);
    this.#addNode(cut, end);
  }

  #centreAlong(triangle: number, axis: number): number {
    const { vertices, corners } = this.mesh;
    let sum = 0;
    for (let k = 3 * triangle; k < 3 * triangle + 3; k++) sum += dot3(this.boxes, axis, vertices, corners[k]);
    return sum / 3;
  }

  #addNode(start: number, end: number): void {
    const { boxes, mesh } = this;
    const node = this.#count++;
    const axes = BOX_SIZE * node + BOX_AXES;
    this.#nodes[3 * node] = start;
    this.#nodes[3 * node + 1] = end;
    places = withRoom(places, 3 * (end - start));
    for (let i = start; i < end; i++) {
      writeAreaNormal(normal, 0, mesh.vertices, mesh.corners, 3 * this.#order[i]);
      // The two sides of a thin wall must add up, not cancel.
      const sign = dot3(normal, 0, boxes, axes) < 0 ? -1 : 1;
      for (let k = 0; k < 3; k++) {
        boxes[axes + k] += sign * normal[k];
        places[3 * (i - start) + k] = mesh.corners[3 * this.#order[i] + k];
      }
    }
    normalize3(boxes, axes);
    completeAxes(boxes, axes);
    this.#alignWithSpread(axes + 3, 3 * (end - start));
    fitBox(boxes, BOX_SIZE * node, mesh.vertices, places, 3 * (end - start));
  }

  /** Turns the two axes at `at` within their plane, onto the principal axes of the first `count` places. */
  #alignWithSpread(at: number, count: number): void {
    const { boxes } = this;
    const { vertices } = this.mesh;
    let [su, sv, uu, uv, vv] = [0, 0, 0, 0, 0];
    for (let i = 0; i < count; i++) {
      const u = dot3(boxes, at, vertices, places[i]) - dot3(boxes, at, vertices, places[0]);
      const v = dot3(boxes, at + 3, vertices, places[i]) - dot3(boxes, at + 3, vertices, places[0]);
      su += u;
      sv += v;
      uu += u * u;
      uv += u * v;
      vv += v * v;
    }
    const half = (uu - vv - (su * su - sv * sv) / count) / 2;
    const mixed = uv - (su * sv) / count;
    normal[0] = Math.abs(half) + Math.sqrt(half * half + mixed * mixed);
    normal[1] = half < 0 ? -mixed : mixed;
    normal[2] = 0;
    if (!normalize3(normal, 0)) return;
    for (let k = at; k < at + 3; k++) {
      const u = boxes[k];
      boxes[k] = normal[0] * u + normal[1] * boxes[k + 3];
      boxes[k + 3] = normal[0] * boxes[k + 3] - normal[1] * u;
    }
  }
}
