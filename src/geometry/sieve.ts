// Two meshes that touch have hundreds of pairs of boxes to test for each pair of triangles that matters. The sieve tests
// copies of the boxes in single precision, a little enlarged, so it passes over nothing that an exact test would keep.
import { dot3 } from '../math/buffers.ts';
import { FRAME_ORIGIN } from '../math/frame.ts';
import { PAGE_BYTES } from '../wasm/encoding.ts';
import { Routine } from '../wasm/language.ts';
import type { BoxTree } from './box-tree.ts';
import { BOX_AXES, BOX_HALF, BOX_RADIUS, BOX_SIZE } from './piece.ts';
import { descendByGap, descendByTime, LEAF, NODE, NOT_COPIED, PAIR, SEARCH } from './sieve-kernels.ts';

/** Of the largest coordinates: more than single precision loses in one test. */
const ROUNDING = 1e-6;
/** A split leaves at most 15/16 of the triangles, so two trees together are never this deep. */
const DEEPEST = 640;
const FIRST_NODE = SEARCH.stack + DEEPEST * PAIR.size;
const FIRST_PAIR = SEARCH.stack + PAIR.size;

/** b's motion against a over one interval of a step. Times are shares of the step. */
export interface Passage {
  readonly from: Float64Array;
  readonly to: Float64Array;
  readonly start: number;
  readonly length: number;
  /** In radians. */
  readonly turn: number;
  /** How deep boxes may overlap unheeded. */
  readonly tolerance: number;
}

export class Sieve {
  /** After `next`: the nodes of two triangles. */
  nodeA = 0;
  nodeB = 0;
  readonly #floats: Float32Array;
  readonly #words: Int32Array;
  readonly #kernels: (() => void)[];
  /** For each copy, its node. The copies are forgotten when they fill the memory, which changes no result. */
  readonly #nodes: Int32Array;
  #roots = new WeakMap<BoxTree, number>();
  #count = 0;
  #kernel = 0;
  #a!: BoxTree;
  #b!: BoxTree;

  /** With room for so many boxes, which must be more than a descent can have waiting. */
  constructor(capacity = 1 << 18) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil((FIRST_NODE + capacity * NODE.size) / PAGE_BYTES) });
    this.#floats = new Float32Array(memory.buffer);
    this.#words = new Int32Array(memory.buffer);
    this.#nodes = new Int32Array(capacity);
    this.#kernels = [descendByGap, descendByTime].map(
      (write) => new WebAssembly.Instance(Routine.compile(write), { kernel: { memory } }).exports.run as () => void,
    );
  }

  /** The least score of the boxes that it has passed over. */
  get passed(): number {
    return this.#floats[SEARCH.passed >> 2];
  }

  /** Scores are then gaps, with b's frame in a's at `r`. */
  startStill(a: BoxTree, b: BoxTree, r: Float64Array): void {
    this.#start(a, b, 0);
    this.#floats[SEARCH.growth >> 2] = ROUNDING * (reachOf(a) + reachOf(b) + this.#writeFrame(SEARCH.from, r));
  }

  /** Scores are then the times at which boxes meet. */
  startMoving(a: BoxTree, b: BoxTree, { from, to, start, length, turn, tolerance }: Passage): void {
    const floats = this.#floats;
    this.#start(a, b, 1);
    const reach = reachOf(a) + reachOf(b) + this.#writeFrame(SEARCH.from, from) + this.#writeFrame(SEARCH.to, to);
    floats[SEARCH.growth >> 2] = ROUNDING * reach - tolerance;
    floats[SEARCH.turn >> 2] = turn;
    floats[SEARCH.start >> 2] = start - ROUNDING;
    floats[SEARCH.length >> 2] = length;
  }

  /** Finds the next two triangles whose boxes may score below the limit. Returns false once there are none. */
  next(limit: number): boolean {
    const words = this.#words;
    this.#floats[SEARCH.limit >> 2] = limit;
    for (;;) {
      this.#kernels[this.#kernel]();
      const top = words[SEARCH.top >> 2];
      if (top < FIRST_PAIR) return false;
      const a = words[(top + PAIR.a) >> 2];
      const b = words[(top + PAIR.b) >> 2];
      if (words[(a + NODE.children) >> 2] === LEAF && words[(b + NODE.children) >> 2] === LEAF) {
        this.nodeA = this.#nodeAt(a);
        this.nodeB = this.#nodeAt(b);
        words[SEARCH.top >> 2] -= PAIR.size;
        return true;
      }
      if (this.#count + 4 > this.#nodes.length) this.#startAfresh();
      this.#copyChildren(this.#a, words[(top + PAIR.a) >> 2]);
      this.#copyChildren(this.#b, words[(top + PAIR.b) >> 2]);
    }
  }

  #start(a: BoxTree, b: BoxTree, kernel: number): void {
    const words = this.#words;
    this.#a = a;
    this.#b = b;
    this.#kernel = kernel;
    words[SEARCH.top >> 2] = SEARCH.stack;
    if (this.#count + 2 > this.#nodes.length) this.#startAfresh();
    words[SEARCH.top >> 2] = FIRST_PAIR;
    words[(FIRST_PAIR + PAIR.a) >> 2] = this.#rootOf(a);
    words[(FIRST_PAIR + PAIR.b) >> 2] = this.#rootOf(b);
    this.#floats[(FIRST_PAIR + PAIR.score) >> 2] = -Infinity;
    this.#floats[SEARCH.passed >> 2] = Infinity;
  }

  /** Returns how far its origin is. */
  #writeFrame(address: number, r: Float64Array): number {
    for (let row = 0, at = address >> 2; row < 3; row++, at++) {
      for (let column = 0; column < 3; column++) this.#floats[at + 4 * column] = r[3 * row + column];
      this.#floats[at + 12] = r[FRAME_ORIGIN + row];
    }
    return Math.sqrt(dot3(r, FRAME_ORIGIN, r, FRAME_ORIGIN));
  }

  #nodeAt(address: number): number {
    return this.#nodes[(address - FIRST_NODE) / NODE.size];
  }

  #rootOf(tree: BoxTree): number {
    if (!this.#roots.has(tree)) this.#roots.set(tree, this.#copy(tree, 0));
    return this.#roots.get(tree) as number;
  }

  #copyChildren(tree: BoxTree, address: number): void {
    if (this.#words[(address + NODE.children) >> 2] !== NOT_COPIED) return;
    const child = tree.childOf(this.#nodeAt(address));
    this.#words[(address + NODE.children) >> 2] = this.#copy(tree, child);
    this.#copy(tree, child + 1);
  }

  #copy(tree: BoxTree, node: number): number {
    const floats = this.#floats;
    const { boxes } = tree;
    const address = FIRST_NODE + NODE.size * this.#count;
    const box = BOX_SIZE * node;
    this.#nodes[this.#count++] = node;
    for (let k = 0, at = address >> 2; k < 3; k++, at++) {
      floats[at + (NODE.centre >> 2)] = boxes[box + k];
      floats[at + (NODE.half >> 2)] = boxes[box + BOX_HALF + k];
      for (let i = 0; i < 3; i++) floats[at + (NODE.x >> 2) + 4 * i] = boxes[box + BOX_AXES + 3 * k + i];
    }
    floats[(address + NODE.radius) >> 2] = boxes[box + BOX_RADIUS];
    this.#words[(address + NODE.children) >> 2] = tree.triangleOf(node) < 0 ? NOT_COPIED : LEAF;
    return address;
  }

  /** Keeps only the boxes of the pairs that wait. */
  #startAfresh(): void {
    const words = this.#words;
    const waiting: { field: number; tree: BoxTree; node: number }[] = [];
    for (let pair = FIRST_PAIR; pair <= words[SEARCH.top >> 2]; pair += PAIR.size) {
      for (const field of [pair + PAIR.a, pair + PAIR.b])
        waiting.push({
          field,
          tree: field === pair + PAIR.a ? this.#a : this.#b,
          node: this.#nodeAt(words[field >> 2]),
        });
    }
    this.#roots = new WeakMap();
    this.#count = 0;
    for (const { field, tree, node } of waiting) words[field >> 2] = this.#copy(tree, node);
  }
}

/** A bound on a tree's coordinates. */
const reachOf = ({ boxes }: BoxTree): number => Math.sqrt(dot3(boxes, 0, boxes, 0)) + boxes[BOX_RADIUS];
