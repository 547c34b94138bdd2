// Goes down two solids' trees together, to the couples of primitives that a triangle is part of.
import { dot3 } from '../math/buffers.ts';
import { rotateByFrame, rotateIntoFrame, transformByFrame } from '../math/frame.ts';
import type { BoxTree } from './box-tree.ts';
import { BOX_AXES, BOX_HALF, BOX_RADIUS, BOX_SIZE, extent, type Piece } from './piece.ts';
import type { Solid } from './solid.ts';

export interface Visitor {
  /** Boxes that score this or more are passed over. It may fall as the search goes on. */
  limit: number;
  /** Of the two boxes at hand. Lower ones are entered first. */
  score(search: TreeSearch): number;
  visit(first: number, second: number): void;
}

/** A tree, or one convex piece as a tree of one box. */
class Side {
  tree: BoxTree | undefined = undefined;
  piece: Piece | undefined = undefined;
  index = 0;
  boxes: Float64Array = new Float64Array(0);
  /** Where the box at hand starts. */
  at = 0;

  /** The tree for the index −1. */
  take(solid: Solid, index: number): void {
    this.tree = index < 0 ? solid.tree : undefined;
    this.piece = index < 0 ? undefined : solid.pieces[index];
    this.index = index;
    this.boxes = (this.tree?.boxes ?? this.piece?.box) as Float64Array;
  }

  isLeaf(node: number): boolean {
    return !this.tree || this.tree.triangleOf(node) >= 0;
  }

  primitive(node: number): number {
    return this.tree ? -1 - this.tree.triangleOf(node) : this.index;
  }
}

/** b's box in a's frame: from a's centre to its own, then its axes. */
const placed = new Float64Array(12);
const direction = new Float64Array(3);
const signs = new Float64Array(6);

export class TreeSearch {
  readonly a = new Side();
  readonly b = new Side();
  #visitor!: Visitor;

  run(a: Solid, b: Solid, visitor: Visitor): void {
    this.#visitor = visitor;
    for (let i = a.tree ? -1 : 0; i < a.pieces.length; i++) {
      for (let j = b.tree ? -1 : 0; j < (i < 0 ? b.pieces.length : 0); j++) {
        this.a.take(a, i);
        this.b.take(b, j);
        if (this.#score(0, 0) < visitor.limit) this.#enter(0, 0);
      }
    }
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

  /** The gap between the spheres around the boxes, with b's frame at `r`. Call it before `writeGaps`. */
  sphereGap(r: Float64Array): number {
    const { a, b } = this;
    transformByFrame(placed, 0, r, 0, b.boxes, b.at);
    if (a.piece?.kind === 'ground') return placed[2] - b.boxes[b.at + BOX_RADIUS];
    for (let k = 0; k < 3; k++) placed[k] -= a.boxes[a.at + k];
    return Math.sqrt(dot3(placed, 0, placed, 0)) - a.boxes[a.at + BOX_RADIUS] - b.boxes[b.at + BOX_RADIUS];
  }

  /** Writes the gaps along a's three axes and b's. They are taken on the sides of the last call, unless `anew`. */
  writeGaps(gaps: Float64Array, r: Float64Array, anew: boolean): void {
    const { boxes: a, at: i, piece: pieceA } = this.a;
    const { boxes: b, at: j, piece: pieceB } = this.b;
    for (let k = BOX_AXES; k < BOX_HALF; k += 3) rotateByFrame(placed, k, r, 0, b, j + k);
    if (pieceA?.kind === 'ground') {
      gaps.fill(-Infinity)[0] = placed[2];
      for (let k = 0; k < 3; k++) gaps[0] -= Math.abs(placed[5 + 3 * k]) * b[j + BOX_HALF + k];
      return;
    }
    for (let k = 0; k < 6; k++) {
      const along = k < 3 ? dot3(placed, 0, a, i + BOX_AXES + 3 * k) : dot3(placed, 0, placed, 3 * k - 6);
      if (anew) signs[k] = along < 0 ? -1 : 1;
      gaps[k] = signs[k] * along - (k < 3 ? a[i + BOX_HALF + k] : b[j + BOX_HALF + k - 3]);
    }
    const [normalA, normalB] = [gaps[0], gaps[3]];
    for (let k = 0; k < 3; k++) {
      for (let l = 0; l < 3; l++) {
        const cosine = Math.abs(dot3(a, i + BOX_AXES + 3 * k, placed, BOX_AXES + 3 * l));
        gaps[k] -= cosine * b[j + BOX_HALF + l];
        gaps[3 + l] -= cosine * a[i + BOX_HALF + k];
      }
    }
    // Along the surface's normal, a piece's own shape is worth the trouble.
    if (pieceB) {
      rotateIntoFrame(direction, 0, r, 0, a, i + BOX_AXES);
      gaps[0] = normalA - spanOf(pieceB, -signs[0]);
    } else if (pieceA) {
      for (let k = 0; k < 3; k++) direction[k] = placed[BOX_AXES + k];
      gaps[3] = normalB - spanOf(pieceA, signs[3]);
    }
  }

  /** The gap along the line between the centres, which is the tightest from afar. Call it after `writeGaps`. */
  centreGap(): number {
    const { a, b } = this;
    const length = Math.sqrt(dot3(placed, 0, placed, 0));
    if (a.piece?.kind === 'ground' || length === 0) return -Infinity;
    let reach = 0;
    for (let k = 0; k < 3; k++) {
      reach += Math.abs(dot3(placed, 0, a.boxes, a.at + BOX_AXES + 3 * k)) * a.boxes[a.at + BOX_HALF + k];
      reach += Math.abs(dot3(placed, 0, placed, BOX_AXES + 3 * k)) * b.boxes[b.at + BOX_HALF + k];
    }
    return length - reach / length;
  }
}

/** From the centre of its box, along `direction` or against it. */
function spanOf(piece: Piece, sign: number): number {
  const along = sign * dot3(direction, 0, piece.box, 0);
  return extent(piece, sign * direction[0], sign * direction[1], sign * direction[2]) - along;
}

export const treeSearch = new TreeSearch();
