// The contacts of two solids as they stand: where they touch, and where they pushed in the last step.

import { copyValues, dot3 } from '../math/buffers.ts';
import { FRAME_SIZE, relativeFrame, transformByFrame } from '../math/frame.ts';
import { APPROACH_GAP, approach, hasNormal } from './approach.ts';
import { boxGap, noteParting } from './box-gaps.ts';
import type { BoxTree } from './box-tree.ts';
import {
  ACTIVE,
  CONTACT_SIZE,
  type ContactPatch,
  earlier,
  isLoaded,
  NORMAL_IN_A,
  ON_A,
  ON_B,
  PRIMITIVES,
} from './contact-patch.ts';
import { couple, NEAR } from './couple.ts';
import { distance } from './distance.ts';
import { candidates } from './manifold.ts';
import { separation } from './piece.ts';
import type { RapierShapes } from './rapier.ts';
import { chooseSides } from './sides.ts';
import type { Sieve } from './sieve.ts';
import {
  AXES,
  addContacts,
  boundsGap,
  CLEARANCE,
  guessNormal,
  isOfCouple,
  placeContacts,
  type SolidPair,
} from './solid-pair.ts';
import { type TreeSearch, treeSearch, type Visitor } from './tree-search.ts';

/** Contacts are found anew once the solids have moved this far. A point that lagged on a round side would drive it. */
const REUSE_DISTANCE = 1e-4;
const REUSE_IF_ROUND = 2e-7;
/** Searching beyond the margin keeps the result valid while the margin varies. */
const SEARCH_FACTOR = 1.25;
/** A contact that pushed stays with the solver up to this gap. */
const LASTING_GAP = 1e-3;
/** The cosine of the turn within which a normal is the one that it was. */
const STEADY = 0.99;
/** A clearance may be short by this share. */
const SLACK = 0.2;

const relative = new Float64Array(FRAME_SIZE);

/**
 * Brings a patch up to date, for the frames at `a` and `b`; the ground's `a` is negative. Returns whether anything is
 * within its margin. Asking again with the same frames changes nothing.
 */
export function updateContacts(
  pair: SolidPair,
  patch: ContactPatch,
  shapes: RapierShapes,
  frames: Float64Array,
  a: number,
  b: number,
): boolean {
  const { memory } = pair;
  if (a < 0) copyValues(relative, 0, frames, b, FRAME_SIZE);
  else relativeFrame(relative, frames, a, b);
  pair.measureTravel(memory, relative);
  let moved = pair.travel;
  const isClose = moved >= memory[CLEARANCE] - patch.margin && moved > memory[CLEARANCE] / 8;
  const hasMoved = patch.count > 0 && moved > (pair.isRound ? REUSE_IF_ROUND : pair.hasMesh ? NEAR : REUSE_DISTANCE);
  if (isClose || hasMoved || patch.count > patch.standing) {
    patch.restart();
    candidates.depth = patch.margin;
    meetPieces(pair, patch, shapes);
    if (pair.hasMesh) meshes.meet(pair, patch, shapes);
    patch.inherit();
    copyValues(memory, 0, relative, 0, FRAME_SIZE);
    moved = 0;
  }
  placeContacts(patch, 0, frames, a, b);
  pair.room = memory[CLEARANCE] - moved;
  return patch.count > 0 || pair.room <= patch.margin;
}

/** The place among the earlier contacts of the first of a couple's that pushed, or −1. */
function findLoaded(first: number, second: number): number {
  for (let at = 0; at < earlier.end; at += CONTACT_SIZE) {
    if (isOfCouple(earlier.contacts, at, first, second) && isLoaded(earlier.contacts, at)) return at;
  }
  return -1;
}

/** Whether the couple still touches along the normal that it pushed on, at `loaded` among the earlier contacts. */
const goesOnPushing = (loaded: number): boolean =>
  loaded >= 0 && approach[APPROACH_GAP] < NEAR && dot3(approach, 0, earlier.contacts, loaded + NORMAL_IN_A) > STEADY;

/** Adds the couple's contacts, and returns whether the solver gets them. */
function addTouching(patch: ContactPatch, loaded: number): boolean {
  const isNear = approach[APPROACH_GAP] < LASTING_GAP;
  const isActive = couple.a.kind === 'ground' || (isNear && (couple.isSure(relative) || goesOnPushing(loaded)));
  addContacts(patch, relative, isActive);
  return isActive;
}

function meetPieces({ a, b, memory }: SolidPair, patch: ContactPatch, shapes: RapierShapes): void {
  const isSingle = memory.length === AXES + 3;
  // An axis that parts the pieces nearly as well as it last did is not worth improving.
  const good = isSingle ? 0.8 * memory[CLEARANCE] : Infinity;
  memory[CLEARANCE] = Infinity;
  const reach = SEARCH_FACTOR * patch.margin;
  for (let i = 0, axis = AXES; i < a.pieces.length; i++) {
    // The ground has no edge to mistake, so its contacts are taken from afar.
    const touching = a.pieces[i].kind === 'ground' ? reach : NEAR;
    for (let j = 0; j < b.pieces.length; j++, axis += 3) {
      const loaded = findLoaded(i, j);
      const pieceA = a.pieces[i];
      const pieceB = b.pieces[j];
      // Of a single couple, the gap is always the one along the axis, which the sweep counts on.
      let gap = loaded >= 0 ? 0 : isSingle ? -Infinity : boundsGap(pieceA, pieceB, relative);
      if (loaded < 0 && gap < reach) {
        const hasAxis = memory[axis] !== 0 || memory[axis + 1] !== 0 || memory[axis + 2] !== 0;
        gap = hasAxis ? separation(pieceA, pieceB, relative, memory, axis) : -Infinity;
        if (touching === NEAR && gap < Math.min(reach, Math.max(NEAR, good)))
          gap = distance(pieceA, pieceB, relative, memory, axis, reach, SLACK);
      }
      if (gap < touching) {
        couple.choose(a, i, b, j, shapes);
        if (loaded < 0) copyValues(approach, 0, memory, axis, 3);
        else copyValues(approach, 0, earlier.contacts, loaded + NORMAL_IN_A, 3);
        const touches = couple.touch(relative, loaded < 0 ? touching : Infinity, false);
        gap = touches && addTouching(patch, loaded) ? Infinity : Math.max(0, approach[APPROACH_GAP]);
        copyValues(memory, axis, approach, 0, 3);
      }
      if (gap < memory[CLEARANCE]) memory[CLEARANCE] = gap;
    }
  }
}

class MeshContacts implements Visitor {
  readonly limit = NEAR;
  #clearance = Number.NaN;
  #pair!: SolidPair;
  #patch!: ContactPatch;
  #shapes!: RapierShapes;

  meet(pair: SolidPair, patch: ContactPatch, shapes: RapierShapes): void {
    const { contacts, end } = earlier;
    const start = patch.end;
    [this.#pair, this.#patch, this.#shapes] = [pair, patch, shapes];
    this.#clearance = Infinity;
    chooseSides(pair, pair.isOutside(relative), earlier, relative);
    let lost = -1;
    for (let at = 0; at < end; at += CONTACT_SIZE) {
      const [first, second] = [contacts[at + PRIMITIVES] | 0, contacts[at + PRIMITIVES + 1] | 0];
      if ((first >= 0 && second >= 0) || findLoaded(first, second) !== at) continue;
      couple.choose(pair.a, first, pair.b, second, shapes);
      copyValues(approach, 0, contacts, at + NORMAL_IN_A, 3);
      if (couple.touch(relative, Infinity, true)) addTouching(patch, at);
      else lost = at;
    }
    patch.inherit();
    chooseSides(pair, true, earlier, relative);
    treeSearch.run(pair.a, pair.b, this);
    if (patch.count === 0 && lost >= 0) {
      // A contact that has just parted is still the one that pushed, and must be reported.
      const at = patch.add();
      copyValues(patch.contacts, at + ON_A, contacts, lost + ON_A, ACTIVE - ON_A);
      // Its two points may have slid far apart, and would then tell of an overlap that is not there.
      transformByFrame(patch.contacts, at + ON_A, relative, 0, contacts, lost + ON_B);
    }
    patch.thin(start, pair.size);
    // While a mesh is held, the search along each step's motion watches the rest of it.
    if (patch.activeCount === 0)
      pair.memory[CLEARANCE] = Math.min(pair.memory[CLEARANCE], this.#clearance, treeSearch.passed);
  }

  sift(sieve: Sieve, a: BoxTree, b: BoxTree): void {
    sieve.startStill(a, b, relative);
  }

  score({ a, b }: TreeSearch): number {
    const gap = boxGap(a, b, relative, NEAR);
    if (gap >= NEAR && gap < this.#clearance) this.#clearance = gap;
    return gap;
  }

  visit(first: number, second: number): void {
    let gap = 0;
    if (findLoaded(first, second) < 0) {
      couple.choose(this.#pair.a, first, this.#pair.b, second, this.#shapes);
      guessNormal(earlier.contacts, earlier.end);
      gap = hasNormal() ? separation(couple.a, couple.b, relative, approach, 0) : 0;
      if (!(gap > NEAR)) {
        if (couple.touch(relative, NEAR, false)) addTouching(this.#patch, -1);
        gap = approach[APPROACH_GAP] > NEAR ? approach[APPROACH_GAP] : 0;
      }
      if (gap > NEAR) noteParting(treeSearch, approach, relative);
    }
    if (gap < this.#clearance) this.#clearance = gap;
  }
}

const meshes = new MeshContacts();
