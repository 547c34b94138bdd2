// The contacts that two solids meet on their way through a step, and that the solver did not have.

import { copyValues, dot3, squaredDistance } from '../math/buffers.ts';
import { FRAME_SIZE, rotateIntoFrame } from '../math/frame.ts';
import { APPROACH_GAP, approach } from './approach.ts';
import { gapToPiece, gapToPlane, noteParting, offsets, sideOf, spans, writeOffsets, writeSpans } from './box-gaps.ts';
import type { BoxTree } from './box-tree.ts';
import { ACTIVE, CONTACT_SIZE, type ContactPatch, NORMAL_IN_A, ON_A, ON_B, WHEN } from './contact-patch.ts';
import { couple, NEAR } from './couple.ts';
import { findImpact, type ImpactQuery } from './impact.ts';
import { candidates } from './manifold.ts';
import { BOX_RADIUS, separation } from './piece.ts';
import type { RapierShapes } from './rapier.ts';
import { chooseSides } from './sides.ts';
import type { Sieve } from './sieve.ts';
import { AXES, addContacts, boundsGap, guessNormal, isOfCouple, placeContacts, type SolidPair } from './solid-pair.ts';
import { SHIFT, START, SWING, Timeline } from './timeline.ts';
import { type TreeSearch, treeSearch, type Visitor } from './tree-search.ts';

/** Pieces that no contact holds may sink no deeper than rounding. */
const SLOP = 1e-7;
/** A mesh's impacts are sought this far past the first. Those beyond would be on a way that the first has changed. */
const MESH_WINDOW = 3e-4;
/** Within this share of the smaller solid around an impact on a mesh, only an earlier one is sought. */
const NEIGHBOURHOOD = 0.3;

const shift = new Float64Array(3);
const later = new Float64Array(6);
/** The couple that overlaps most at an interval's end. */
const crossing = { first: 0, second: 0, normal: new Float64Array(3) };

/** The part of an interval in which two boxes may overlap. */
const overlap = new Float64Array(2);
const ENTRY = 0;
const EXIT = 1;

/** Narrows `overlap` to where a gap, given at the interval's ends, is negative. Returns whether any is left. */
function narrow(first: number, last: number): boolean {
  if (first < 0 && last < 0) return true;
  if (first >= 0 && last >= 0) return false;
  const time = first / (first - last);
  if (first < 0 && time < overlap[EXIT]) overlap[EXIT] = time;
  if (first >= 0 && time > overlap[ENTRY]) overlap[ENTRY] = time;
  return overlap[ENTRY] <= overlap[EXIT];
}

export class Sweep implements ImpactQuery, Visitor {
  readonly timeline = new Timeline();
  /** How far contacts that the solver has may sink, unless it is to be asked again. */
  allowance = Number.NaN;
  /** A mesh's impacts up to this time are known to be harmless, and must not hide later ones. */
  earliest = Number.NaN;
  tolerance = Number.NaN;
  latest = Number.NaN;
  limit = Number.NaN;
  #pair!: SolidPair;
  #patch!: ContactPatch;
  #shapes!: RapierShapes;
  /** Where the patch ended before this sweep, and before its triangles. */
  #known = 0;
  #start = 0;
  #interval = 0;
  #isOutside = false;
  /** b's frame in a's at the interval's ends. */
  #from: Float64Array = this.timeline.frames;
  #to: Float64Array = this.timeline.frames;
  /** A bound on b's way in a's frame. */
  #travel = Number.NaN;
  /** Triangles that cross at the end are of interest below this gap. */
  #floor = Number.NaN;

  /** Adds contacts to the patch, as they are at their own times on the solids' paths. */
  run(pair: SolidPair, patch: ContactPatch, shapes: RapierShapes, pathA: Float64Array, pathB: Float64Array): void {
    const { timeline } = this;
    this.limit = 1;
    const isHeld = patch.count > 0 && patch.activeCount > 0;
    // Most pairs are settled by a bound on how far they can close: along their one axis, if they have just one.
    for (let k = 0; k < 3; k++) shift[k] = pathB[SHIFT + k] - pathA[SHIFT + k];
    const isSingle = pair.memory.length === AXES + 3 && !pair.hasMesh;
    if (isSingle) rotateIntoFrame(shift, 0, pathA, START, shift, 0);
    const nearing =
      isSingle && pair.room > 0 ? -dot3(shift, 0, pair.memory, AXES) : Math.sqrt(dot3(shift, 0, shift, 0));
    if (nearing + pathA[SWING] + pathB[SWING] < (isHeld ? this.allowance : pair.room)) return;
    timeline.follow(pathA, pathB);
    let travel = 0;
    for (let mark = 0; mark < timeline.intervals; mark++) {
      pair.measureTravel(timeline.mark(mark), timeline.mark(mark + 1));
      travel += pair.travel;
    }
    if (travel < (isHeld ? this.allowance : Math.max(pair.room, SLOP))) return;
    this.#pair = pair;
    this.#patch = patch;
    this.#shapes = shapes;
    this.#travel = candidates.depth = travel;
    this.#known = patch.end;
    this.latest = 1;
    if (this.earliest < 0) this.#sweepPieces();
    if (pair.hasMesh) this.#sweepMeshes(isHeld);
  }

  /** The place of a couple's first contact that the solver has, or −1. */
  #findHeld(first: number, second: number): number {
    const { contacts } = this.#patch;
    for (let at = 0; at < this.#known; at += CONTACT_SIZE) {
      if (contacts[at + ACTIVE] === 1 && isOfCouple(contacts, at, first, second)) return at;
    }
    return -1;
  }

  #sweepPieces(): void {
    const { a, b, memory } = this.#pair;
    const isSingle = memory.length === AXES + 3;
    for (let i = 0, axis = AXES; i < a.pieces.length; i++) {
      for (let j = 0; j < b.pieces.length; j++, axis += 3) {
        if (!isSingle && boundsGap(a.pieces[i], b.pieces[j], this.timeline.mark(0)) > this.#travel) continue;
        const isHeld = this.#findHeld(i, j) >= 0;
        couple.choose(a, i, b, j, this.#shapes);
        copyValues(approach, 0, memory, axis, 3);
        this.tolerance = isHeld ? this.allowance : SLOP;
        this.#addImpact(findImpact(this, 0, this.timeline.intervals, isHeld));
      }
    }
  }

  #addImpact(time: number): void {
    if (time === Infinity) return;
    couple.touchAlong(this.timeline.at(time));
    this.#addTouching(time);
  }

  #addTouching(time: number): void {
    const patch = this.#patch;
    const start = patch.end;
    addContacts(patch, this.timeline.at(time), true);
    placeContacts(patch, start, this.timeline.frames, 0, FRAME_SIZE);
    for (let at = start; at < patch.end; at += CONTACT_SIZE) patch.contacts[at + WHEN] = time;
  }

  #sweepMeshes(isHeld: boolean): void {
    const patch = this.#patch;
    this.#start = patch.end;
    this.tolerance = isHeld ? this.allowance : SLOP;
    const sunk = patch.depth;
    const floor = isHeld ? -sunk - this.allowance : -Infinity;
    this.#isOutside = sunk > NEAR || this.#pair.isOutside(this.timeline.mark(0));
    chooseSides(this.#pair, this.#isOutside, patch, this.timeline.mark(0));
    for (this.#interval = 0; this.#interval < this.limit * this.timeline.intervals; this.#interval++) {
      this.#from = this.timeline.mark(this.#interval);
      this.#to = this.timeline.mark(this.#interval + 1);
      this.#floor = floor;
      treeSearch.run(this.#pair.a, this.#pair.b, this);
      if (this.#floor < floor && patch.end === this.#start) this.#addCrossing();
    }
    for (let at = patch.end - CONTACT_SIZE; at >= this.#start; at -= CONTACT_SIZE) {
      if (patch.contacts[at + WHEN] > this.limit) patch.remove(at);
    }
    patch.thin(this.#start, this.#pair.size);
  }

  sift(sieve: Sieve, a: BoxTree, b: BoxTree): void {
    const { intervals, turn } = this.timeline;
    const [from, to, tolerance] = [this.#from, this.#to, this.tolerance];
    sieve.startMoving(a, b, { from, to, start: this.#interval / intervals, length: 1 / intervals, turn, tolerance });
  }

  /** When the boxes may first overlap: once no axis parts them any more. Each gap is taken to change steadily. */
  score(search: TreeSearch): number {
    const { timeline, tolerance } = this;
    const { a, b } = search;
    const start = this.#from;
    const end = this.#to;
    overlap[ENTRY] = 0;
    overlap[EXIT] = this.limit * timeline.intervals - this.#interval;
    if ((a.hasPlane || b.hasPlane) && !narrow(gapToPlane(a, b, start) + tolerance, gapToPlane(a, b, end) + tolerance))
      return Infinity;
    if (a.piece?.kind !== 'ground') {
      if (writeOffsets(offsets, a, b, start) > this.#travel) return Infinity;
      writeSpans(a, b, start);
      for (let k = 0; k < 6; k++) if (Math.abs(offsets[k]) - spans[k] + tolerance > this.#travel) return Infinity;
      writeOffsets(later, a, b, end);
      for (let k = 0; k < 6; k++) {
        const first = spans[k] - tolerance;
        const last = first + timeline.turn * (k < 3 ? b.boxes[b.at + BOX_RADIUS] : a.boxes[a.at + BOX_RADIUS]);
        if (!narrow(offsets[k] - first, later[k] - last) || !narrow(-offsets[k] - first, -later[k] - last))
          return Infinity;
      }
    }
    if (a.piece || b.piece) {
      const side = sideOf(b);
      if (!narrow(gapToPiece(a, b, start, side) + tolerance, gapToPiece(a, b, end, side) + tolerance)) return Infinity;
    }
    const time = (this.#interval + overlap[ENTRY]) / timeline.intervals;
    return this.#isBesideImpact(search, time) ? Infinity : time;
  }

  #isBesideImpact({ a, b }: TreeSearch, time: number): boolean {
    const { contacts, end } = this.#patch;
    if (end === this.#start) return false;
    const onA = a.tree && (!b.tree || a.boxes[a.at + BOX_RADIUS] < b.boxes[b.at + BOX_RADIUS]);
    const { boxes, at: box } = onA ? a : b;
    const room = NEIGHBOURHOOD * this.#pair.size - boxes[box + BOX_RADIUS];
    for (let at = this.#start; room > 0 && at < end; at += CONTACT_SIZE) {
      const isLater = (time - contacts[at + WHEN]) * this.#travel > -this.allowance;
      if (isLater && squaredDistance(contacts, at + (onA ? ON_A : ON_B), boxes, box) < room * room) return true;
    }
    return false;
  }

  visit(first: number, second: number): void {
    const held = this.#findHeld(first, second);
    couple.choose(this.#pair.a, first, this.#pair.b, second, this.#shapes);
    if (held < 0) guessNormal(this.#patch.contacts, this.#patch.end);
    else copyValues(approach, 0, this.#patch.contacts, held + NORMAL_IN_A, 3);
    this.latest = this.limit;
    const time = findImpact(this, this.#interval, this.#interval + 1, held >= 0);
    if (time === Infinity) {
      noteParting(treeSearch, approach, this.#to);
      if (this.#floor > -Infinity) this.#noteCrossing();
    }
    if (time <= this.earliest) return;
    this.#addImpact(time);
    if (time < Infinity) chooseSides(this.#pair, this.#isOutside, this.#patch, this.timeline.at(time));
    this.limit = Math.min(this.limit, time + MESH_WINDOW / this.#travel);
  }

  /** What slides over a fine mesh can sink in by degrees, while it only ever meets the triangles edge on. */
  #noteCrossing(): void {
    const floor = this.#floor;
    if (this.limit < 1 || separation(couple.a, couple.b, this.#to, approach, 0) > floor) return;
    if (!couple.touch(this.#to, floor, false) || !(approach[APPROACH_GAP] < floor)) return;
    this.#floor = approach[APPROACH_GAP];
    crossing.first = couple.first;
    crossing.second = couple.second;
    copyValues(crossing.normal, 0, approach, 0, 3);
  }

  /** Only where nothing was run into: past an impact, triangles cross on any side. */
  #addCrossing(): void {
    couple.choose(this.#pair.a, crossing.first, this.#pair.b, crossing.second, this.#shapes);
    copyValues(approach, 0, crossing.normal, 0, 3);
    if (couple.touch(this.#to, 0, true)) this.#addTouching((this.#interval + 1) / this.timeline.intervals);
  }
}
