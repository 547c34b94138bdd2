// Boxes along the world's axes: the lowest corner, then the highest.

import type { Part } from '../../components/bodies.ts';
import type { Bounds } from '../../geometry/piece.ts';
import { FRAME_ORIGIN } from '../../math/frame.ts';

export function boxesMeet(a: Float64Array, at: number, b: Float64Array): boolean {
  return (
    a[at] <= b[3] &&
    a[at + 3] >= b[0] &&
    a[at + 1] <= b[4] &&
    a[at + 4] >= b[1] &&
    a[at + 2] <= b[5] &&
    a[at + 5] >= b[2]
  );
}

/** Widens the box at `at` to hold another. */
function enclose(boxes: Float64Array, at: number, other: Float64Array): void {
  for (let k = 0; k < 3; k++) {
    boxes[at + k] = Math.min(boxes[at + k], other[k]);
    boxes[at + k + 3] = Math.max(boxes[at + k + 3], other[k + 3]);
  }
}

/** Writes the box around a solid's bounds at a frame. */
export function writeBox(box: Float64Array, { center, half, radius }: Bounds, frames: Float64Array, at: number): void {
  for (let k = 0, row = at; k < 3; k++, row += 3) {
    const x = frames[row];
    const y = frames[row + 1];
    const z = frames[row + 2];
    const middle = frames[at + FRAME_ORIGIN + k] + x * center[0] + y * center[1] + z * center[2];
    const corner = Math.abs(x) * half[0] + Math.abs(y) * half[1] + Math.abs(z) * half[2];
    const reach = corner < radius ? corner : radius;
    box[k] = middle - reach;
    box[k + 3] = middle + reach;
  }
}

type Found = (part: Part, other: Part) => void;

/** A tree over the boxes of the parts that stand still. */
export class RestingTree {
  readonly #parts: Part[];
  /** Node n covers a run of the parts, and its children 2n + 1 and 2n + 2 the halves of that. */
  readonly #boxes: Float64Array;

  constructor(parts: readonly Part[]) {
    this.#parts = [...parts];
    this.#boxes = new Float64Array(6 * 4 * parts.length);
    if (parts.length > 0) this.#build(0, 0, parts.length);
  }

  /** Calls back with each of the parts, which `box` holds, and each resting one whose box meets its own. */
  search(parts: readonly Part[], box: Float64Array, found: Found): void {
    const boxes = this.#boxes;
    let node = 0;
    let start = 0;
    let end = this.#parts.length;
    if (end === 0 || !boxesMeet(boxes, 0, box)) return;
    // They go down together for as long as there is one way only.
    while (parts.length > 1 && end - start > 1) {
      const meetsFirst = boxesMeet(boxes, 6 * (2 * node + 1), box);
      const meetsSecond = boxesMeet(boxes, 6 * (2 * node + 2), box);
      if (meetsFirst && meetsSecond) break;
      if (!meetsFirst && !meetsSecond) return;
      if (meetsFirst) end = (start + end) >> 1;
      else start = (start + end) >> 1;
      node = 2 * node + (meetsFirst ? 1 : 2);
    }
    for (let i = 0; i < parts.length; i++) this.#searchFrom(parts[i], found, node, start, end);
  }

  #searchFrom(part: Part, found: Found, node: number, start: number, end: number): void {
    if (!boxesMeet(this.#boxes, 6 * node, part.box)) return;
    if (end - start === 1) {
      found(part, this.#parts[start]);
      return;
    }
    this.#searchFrom(part, found, 2 * node + 1, start, (start + end) >> 1);
    this.#searchFrom(part, found, 2 * node + 2, (start + end) >> 1, end);
  }

  #build(node: number, start: number, end: number): void {
    const [boxes, at, run] = [this.#boxes, 6 * node, this.#parts.slice(start, end)];
    boxes.set(run[0].box, at);
    for (const { box } of run) enclose(boxes, at, box);
    if (run.length === 1) return;
    const sizes = [0, 1, 2].map((k) => boxes[at + k + 3] - boxes[at + k]);
    const k = sizes.indexOf(Math.max(...sizes));
    run.sort((a, b) => a.box[k] + a.box[k + 3] - b.box[k] - b.box[k + 3]);
    for (const [i, part] of run.entries()) this.#parts[start + i] = part;
    this.#build(2 * node + 1, start, (start + end) >> 1);
    this.#build(2 * node + 2, (start + end) >> 1, end);
  }
}
