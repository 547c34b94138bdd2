// The distance between two solids, for queries and for planning.

import { copyValues } from '../math/buffers.ts';
import { FRAME_SIZE, relativeFrame } from '../math/frame.ts';
import { APPROACH_GAP, approach } from './approach.ts';
import { boxGap, noteParting } from './box-gaps.ts';
import { couple } from './couple.ts';
import { distance } from './distance.ts';
import type { RapierShapes } from './rapier.ts';
import { AXES, boundsGap, type SolidPair } from './solid-pair.ts';
import { type TreeSearch, treeSearch, type Visitor } from './tree-search.ts';

/** A distance that is wanted only as a bound may be short by this share; a mesh's by more, which saves far more. */
const SLACK = 1e-4;
const MESH_SLACK = 0.05;
const ROUNDING = 1e-9;

/** For "any", the first gap below the limit will do. */
type Wanted = 'any' | 'bound' | 'exact';

const relative = new Float64Array(FRAME_SIZE);

/** The gap between the closest primitives, or `limit` if that is less. It is negative for an overlap. */
export function nearest(
  pair: SolidPair,
  shapes: RapierShapes,
  frames: Float64Array,
  a: number,
  b: number,
  limit: number,
  wanted: Wanted,
): number {
  relativeFrame(relative, frames, a, b);
  const { memory } = pair;
  let least = limit;
  for (let i = 0, axis = AXES; i < pair.a.pieces.length; i++) {
    for (let j = 0; j < pair.b.pieces.length; j++, axis += 3) {
      const pieceA = pair.a.pieces[i];
      const pieceB = pair.b.pieces[j];
      if (boundsGap(pieceA, pieceB, relative) >= least) continue;
      let gap = distance(pieceA, pieceB, relative, memory, axis, least, wanted === 'exact' ? 0 : SLACK);
      if (gap === -Infinity) {
        couple.choose(pair.a, i, pair.b, j, shapes);
        gap = measureAfresh();
        copyValues(memory, axis, approach, 0, 3);
      }
      if (gap < least && wanted === 'any') return gap;
      least = Math.min(least, gap);
    }
  }
  return pair.hasMesh ? new MeshDistance(pair, shapes, least, wanted).find() : least;
}

function measureAfresh(): number {
  approach.fill(0);
  couple.measure(relative, false);
  return approach[APPROACH_GAP];
}

class MeshDistance implements Visitor {
  limit: number;
  readonly #pair: SolidPair;
  readonly #shapes: RapierShapes;
  readonly #wanted: Wanted;
  #least: number;

  constructor(pair: SolidPair, shapes: RapierShapes, least: number, wanted: Wanted) {
    this.#pair = pair;
    this.#shapes = shapes;
    this.#wanted = wanted;
    this.#least = least;
    // Two triangles that cross do so where their boxes meet, however slightly.
    this.limit = Math.max(least, 0);
  }

  find(): number {
    const { a, b } = this.#pair;
    treeSearch.run(a, b, this);
    if (this.#least < 0) return this.#least;
    if (this.#pair.isNested(relative)) return -Math.min(this.#least, this.#pair.size) - ROUNDING;
    return this.#wanted === 'bound' ? Math.min(this.#least, this.limit + ROUNDING) : this.#least;
  }

  score({ a, b }: TreeSearch): number {
    return boxGap(a, b, relative, this.limit);
  }

  visit(first: number, second: number): void {
    couple.choose(this.#pair.a, first, this.#pair.b, second, this.#shapes);
    let gap = distance(couple.a, couple.b, relative, approach.fill(0), 0, this.limit, 0);
    if (gap === -Infinity) gap = measureAfresh();
    else noteParting(treeSearch, approach, relative);
    if (gap >= Math.min(this.#least, this.limit)) return;
    this.#least = gap;
    const isEnough = this.#wanted === 'any' || (this.#wanted === 'bound' && gap < 0);
    this.limit = isEnough ? -Infinity : Math.max(0, gap * (this.#wanted === 'bound' ? 1 - MESH_SLACK : 1) - ROUNDING);
  }
}
