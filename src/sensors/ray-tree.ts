/** A split leaves at least a sixteenth on each side, so no tree is deeper than this. */
const DEEPEST = 400;

/** What a ray is asked of. `ray` is an origin, a direction, and the least and greatest multiple of that which count. */
export interface Target {
  /** If the ray meets the item, lowers its greatest multiple to there. */
  meet(item: number, ray: Float64Array): void;
}

export const RAY_NEAR = 6;
export const RAY_FAR = 7;

/** Upright boxes within boxes. One is split when a ray first enters it, so what no ray reaches costs nothing. */
export class RayTree {
  readonly #items: Float32Array;
  readonly #order: Int32Array;
  readonly #boxes: Float32Array;
  /** Per node: its first place in the order, the one after its last, and once it is split 4 × its first child + the axis. */
  readonly #nodes: Int32Array;
  readonly #leafSize: number;
  #count = 0;
  readonly #stack: Int32Array;

  /** Six bounds for each item: the least x, y and z, then the greatest. */
  constructor(items: Float32Array, leafSize: number) {
    const count = items.length / 6;
    this.#items = items;
    this.#leafSize = leafSize;
    this.#order = new Int32Array(count).map((_, i) => i);
    this.#boxes = new Float32Array(6 * (2 * count + 1));
    this.#nodes = new Int32Array(3 * (2 * count + 1));
    this.#stack = new Int32Array(Math.min(DEEPEST, count + 1));
    this.#addNode(0, count);
  }

  /** Offers the target each item whose box the ray may enter, the nearer ones first. */
  cast(ray: Float64Array, target: Target): void {
    const boxes = this.#boxes;
    const nodes = this.#nodes;
    const stack = this.#stack;
    const x = ray[0];
    const y = ray[1];
    const z = ray[2];
    // A ray along a box's face would otherwise give 0 × ∞.
    const overX = 1 / (ray[3] + 1e-200);
    const overY = 1 / (ray[4] + 1e-200);
    const overZ = 1 / (ray[5] + 1e-200);
    const firstX = overX < 0 ? 3 : 0;
    const firstY = overY < 0 ? 4 : 1;
    const firstZ = overZ < 0 ? 5 : 2;
    stack[0] = 0;
    for (let waiting = 1; waiting > 0; ) {
      const node = stack[--waiting];
      const at = 6 * node;
      let enter = ray[RAY_NEAR];
      let leave = ray[RAY_FAR];
      let t = (boxes[at + firstX] - x) * overX;
      if (t > enter) enter = t;
      t = (boxes[at + 3 - firstX] - x) * overX;
      if (t < leave) leave = t;
      t = (boxes[at + firstY] - y) * overY;
      if (t > enter) enter = t;
      t = (boxes[at + 5 - firstY] - y) * overY;
      if (t < leave) leave = t;
      t = (boxes[at + firstZ] - z) * overZ;
      if (t > enter) enter = t;
      t = (boxes[at + 7 - firstZ] - z) * overZ;
      if (t < leave) leave = t;
      if (enter > leave) continue;
      const end = nodes[3 * node + 1];
      if (end - nodes[3 * node] <= this.#leafSize) {
        for (let i = nodes[3 * node]; i < end; i++) target.meet(this.#order[i], ray);
        continue;
      }
      if (nodes[3 * node + 2] === 0) this.#split(node);
      const child = nodes[3 * node + 2] >> 2;
      const isReversed = ray[3 + (nodes[3 * node + 2] & 3)] < 0 ? 1 : 0;
      stack[waiting++] = child + 1 - isReversed;
      stack[waiting++] = child + isReversed;
    }
  }

  /** Across the middle of the axis along which the items' centres spread most. */
  #split(node: number): void {
    const [items, order] = [this.#items, this.#order];
    const [start, end] = [this.#nodes[3 * node], this.#nodes[3 * node + 1]];
    let [axis, widest, middle] = [0, -1, 0];
    for (let k = 0; k < 3; k++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i++) {
        const centre = items[6 * order[i] + k] + items[6 * order[i] + 3 + k];
        if (centre < low) low = centre;
        if (centre > high) high = centre;
      }
      if (high - low > widest) [axis, widest, middle] = [k, high - low, (low + high) / 2];
    }
    let cut = start;
    for (let i = start; i < end; i++) {
      const item = order[i];
      if (items[6 * item + axis] + items[6 * item + 3 + axis] >= middle) continue;
      order[i] = order[cut];
      order[cut++] = item;
    }
    const fewest = Math.ceil((end - start) / 16);
    cut = Math.max(start + fewest, Math.min(end - fewest, cut));
    this.#nodes[3 * node + 2] = 4 * this.#count + axis;
    this.#addNode(start, cut);
    this.#addNode(cut, end);
  }

  #addNode(start: number, end: number): void {
    const node = this.#count++;
    this.#nodes[3 * node] = start;
    this.#nodes[3 * node + 1] = end;
    for (let k = 0; k < 3; k++) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = start; i < end; i++) {
        low = Math.min(low, this.#items[6 * this.#order[i] + k]);
        high = Math.max(high, this.#items[6 * this.#order[i] + 3 + k]);
      }
      // Wide enough that rounding, here or in the items' bounds, loses no ray.
      const margin = end > start ? 1e-6 * (1 + Math.abs(low) + Math.abs(high)) : 0;
      this.#boxes[6 * node + k] = low - margin;
      this.#boxes[6 * node + 3 + k] = high + margin;
    }
  }
}
