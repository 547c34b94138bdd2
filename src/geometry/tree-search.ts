import type { BoxTree } from './box-tree.ts';
import { BOX_RADIUS, BOX_SIZE, type Piece } from './piece.ts';
import { Sieve } from './sieve.ts';
import type { Solid } from './solid.ts';

export interface Visitor {
  /** Boxes that score this or more are passed over. It may fall as the search goes on. */
  limit: number;
  /** Of the two boxes at hand. Lower ones are entered first. */
  score(search: TreeSearch): number;
  visit(first: number, second: number): void;
  /** Starts the sieve on two trees, with scores that are never above its own. It then scores their leaves alone. */
  sift?(sieve: Sieve, a: BoxTree, b: BoxTree): void;
}

/** A tree, or one convex piece as a tree of one box. */
export class Side {
  tree: BoxTree | undefined = undefined;
  piece: Piece | undefined = undefined;
  index = 0;
  boxes: Float64Array = new Float64Array(0);
  /** Where the box at hand starts. */
  at = 0;
  /** Of a piece: the last plane that parted it from a triangle, as a normal out of it and an offset. */
  readonly plane = new Float64Array(4);
  hasPlane = false;

  /** The tree for the index −1. */
  take(solid: Solid, index: number): void {
    this.tree = index < 0 ? solid.tree : undefined;
    this.piece = index < 0 ? undefined : solid.pieces[index];
    this.index = index;
    this.hasPlane = false;
    this.boxes = (this.tree?.boxes ?? this.piece?.box) as Float64Array;
  }

  isLeaf(node: number): boolean {
    return !this.tree || this.tree.triangleOf(node) >= 0;
  }

  primitive(node: number): number {
    return this.tree ? -1 - this.tree.triangleOf(node) : this.index;
  }
}

export class TreeSearch {
  readonly a = new Side();
  readonly b = new Side();
  /** After a search: the least score that the sieve passed over. */
  passed = Infinity;
  #visitor!: Visitor;
  #sieve: Sieve | undefined = undefined;

  run(a: Solid, b: Solid, visitor: Visitor): void {
    this.#visitor = visitor;
    this.passed = Infinity;
    for (let i = a.tree ? -1 : 0; i < a.pieces.length; i++) {
      for (let j = b.tree ? -1 : 0; j < (i < 0 ? b.pieces.length : 0); j++) {
        this.a.take(a, i);
        this.b.take(b, j);
        if (!(this.#score(0, 0) < visitor.limit)) continue;
        if (i < 0 && j < 0 && visitor.sift) this.#sift(a.tree as BoxTree, b.tree as BoxTree);
        else this.#enter(0, 0);
      }
    }
  }

  #sift(treeA: BoxTree, treeB: BoxTree): void {
    this.#sieve ??= new Sieve();
    const sieve = this.#sieve;
    const visitor = this.#visitor;
    visitor.sift?.(sieve, treeA, treeB);
    while (sieve.next(visitor.limit)) {
      const { nodeA, nodeB } = sieve;
      if (this.#score(nodeA, nodeB) < visitor.limit) visitor.visit(this.a.primitive(nodeA), this.b.primitive(nodeB));
    }
    this.passed = sieve.passed;
  }

  #score(nodeA: number, nodeB: number): number {
    this.a.at = BOX_SIZE * nodeA;
    this.b.at = BOX_SIZE * nodeB;
    return this.#visitor.score(this);
  }

  #enter(nodeA: number, nodeB: number): void {
    const { a, b } = this;
    const visitor = this.#visitor;
    const isLeafA = a.isLeaf(nodeA);
    const isLeafB = b.isLeaf(nodeB);
    if (isLeafA && isLeafB) {
      visitor.visit(a.primitive(nodeA), b.primitive(nodeB));
      return;
    }
    const splitsA =
      isLeafB || (!isLeafA && a.boxes[BOX_SIZE * nodeA + BOX_RADIUS] > b.boxes[BOX_SIZE * nodeB + BOX_RADIUS]);
    const child = ((splitsA ? a : b).tree as BoxTree).childOf(splitsA ? nodeA : nodeB);
    const first = splitsA ? this.#score(child, nodeB) : this.#score(nodeA, child);
    const second = splitsA ? this.#score(child + 1, nodeB) : this.#score(nodeA, child + 1);
    for (let turn = 0, which = second < first ? 1 : 0; turn < 2; turn++, which ^= 1) {
      if (!((which ? second : first) < visitor.limit)) return;
      if (splitsA) this.#enter(child + which, nodeB);
      else this.#enter(nodeA, child + which);
    }
  }
}

export const treeSearch = new TreeSearch();
