import type { Vec3 } from '../math/vector.ts';

const RUN = 3 * 32;

/** Finds extreme points. A mesh lists neighbours together, so a box around each run of points rules most runs out. */
export class PointCloud {
  readonly positions: Float64Array;
  /** Per run: the box's lowest corner, then its highest. */
  readonly #boxes: Float64Array;

  constructor(positions: Float64Array) {
    this.positions = positions;
    const boxes = new Float64Array(6 * Math.ceil(positions.length / RUN));
    for (let start = 0, box = 0; start < positions.length; start += RUN, box += 6) {
      for (let axis = 0; axis < 3; axis++) {
        let least = Infinity;
        let most = -Infinity;
        for (let at = start + axis; at < Math.min(start + RUN, positions.length); at += 3) {
          least = Math.min(least, positions[at]);
          most = Math.max(most, positions[at]);
        }
        boxes[box + axis] = least;
        boxes[box + 3 + axis] = most;
      }
    }
    this.#boxes = boxes;
  }

  /** The first of the points that reach farthest along a direction. Its index is −1 if none is beyond `floor`. */
  farthest([x, y, z]: Vec3, floor = -Infinity): { index: number; height: number } {
    const { positions } = this;
    const boxes = this.#boxes;
    const [i, j, k] = [x > 0 ? 3 : 0, y > 0 ? 4 : 1, z > 0 ? 5 : 2];
    let index = -1;
    let height = floor;
    for (let start = 0, box = 0; start < positions.length; start += RUN, box += 6) {
      if (x * boxes[box + i] + y * boxes[box + j] + z * boxes[box + k] <= height) continue;
      for (let at = start, end = Math.min(start + RUN, positions.length); at < end; at += 3) {
        const along = x * positions[at] + y * positions[at + 1] + z * positions[at + 2];
        if (along <= height) continue;
        height = along;
        index = at / 3;
      }
    }
    return { index, height };
  }
}
