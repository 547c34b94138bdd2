import { copyValues } from '../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, relativeFrame, rotateByFrame, transformByFrame } from '../math/frame.ts';
import { type Vec3, vec3 } from '../math/vector.ts';
import { closestApproach, SHALLOW, separation } from './approach.ts';
import { Candidates } from './candidates.ts';
import { CONTACT_SIZE, type ContactPatch, GAP, NORMAL, NORMAL_IN_A, ON_A, ON_B, POINT } from './contact-patch.ts';
import { distance } from './distance.ts';
import { clipFeatures, findManifold } from './manifold.ts';
import type { Piece, Solid } from './piece.ts';
import type { RapierShapes } from './rapier.ts';

/** Contact points are found anew once the solids have moved this far against each other. */
const REUSE_DISTANCE = 1e-4;
/** Searching beyond the margin keeps the result valid while the margin varies. */
const SEARCH_FACTOR = 1.25;
/** A distance that is wanted only as a bound may be short by this share. */
const SLACK = 1e-4;

// `memory` holds b's frame in a's at the last search, the least gap left out by it, and an axis per pair of pieces.
const CLEARANCE = FRAME_SIZE;
const AXES = CLEARANCE + 1;

const relative = new Float64Array(FRAME_SIZE);
const scratch = new Float64Array(6);
const candidates = new Candidates();

/**
 * Two solids that are near each other. Rapier is asked only when the remembered clearance, the bounding spheres and
 * each pair of pieces' last separating axis all fail to settle the matter.
 */
export class SolidPair {
  readonly a: Solid;
  readonly b: Solid;
  readonly memory: Float64Array;

  constructor(a: Solid, b: Solid) {
    this.a = a;
    this.b = b;
    this.memory = new Float64Array(AXES + 3 * a.pieces.length * b.pieces.length);
  }

  /** Brings a patch up to date with every contact whose gap is below its margin. */
  collide(patch: ContactPatch, shapes: RapierShapes, frames: Float64Array, a: number, b: number): void {
    const { margin } = patch;
    relativeFrame(relative, frames, a, b);
    const moved = this.#movedSinceSearch();
    if (!(moved < this.memory[CLEARANCE] - margin) || (patch.count > 0 && moved > REUSE_DISTANCE)) {
      patch.restart();
      this.#search(shapes, SEARCH_FACTOR * margin, patch);
      patch.inherit();
    }
    const { contacts } = patch;
    for (let at = 0; at < CONTACT_SIZE * patch.count; at += CONTACT_SIZE) {
      transformByFrame(scratch, 0, frames, a, contacts, at + ON_A);
      transformByFrame(scratch, 3, frames, b, contacts, at + ON_B);
      rotateByFrame(contacts, at + NORMAL, frames, a, contacts, at + NORMAL_IN_A);
      contacts[at + POINT] = (scratch[0] + scratch[3]) / 2;
      contacts[at + POINT + 1] = (scratch[1] + scratch[4]) / 2;
      contacts[at + POINT + 2] = (scratch[2] + scratch[5]) / 2;
      contacts[at + GAP] =
        (scratch[3] - scratch[0]) * contacts[at + NORMAL] +
        (scratch[4] - scratch[1]) * contacts[at + NORMAL + 1] +
        (scratch[5] - scratch[2]) * contacts[at + NORMAL + 2];
    }
  }

  /** The gap between the closest pieces, or `limit` if that is less. For "any", the first gap below it will do. */
  nearest(
    shapes: RapierShapes,
    frames: Float64Array,
    a: number,
    b: number,
    limit: number,
    wanted: 'any' | 'bound' | 'exact',
  ): number {
    relativeFrame(relative, frames, a, b);
    const { memory } = this;
    let least = limit;
    for (let i = 0, axis = AXES; i < this.a.pieces.length; i++) {
      for (let j = 0; j < this.b.pieces.length; j++, axis += 3) {
        const pieceA = this.a.pieces[i];
        const pieceB = this.b.pieces[j];
        if (boundsGap(pieceA, pieceB) >= least) continue;
        let gap = distance(pieceA, pieceB, relative, memory, axis, least, wanted === 'exact' ? 0 : SLACK);
        if (gap === -Infinity) {
          const approach = closestApproach(shapes, pieceA, pieceB, relative, vec3(memory, axis));
          memory.set(approach.normal, axis);
          gap = approach.gap;
        }
        if (gap < least && wanted === 'any') return gap;
        least = Math.min(least, gap);
      }
    }
    return least;
  }

  /** A bound on how far any point of b has moved in a's frame. */
  #movedSinceSearch(): number {
    const { memory } = this;
    const { center, radius } = this.b.bounds;
    let shift = 0;
    let turn = 0;
    for (let row = 0; row < 3; row++) {
      const x = relative[3 * row] - memory[3 * row];
      const y = relative[3 * row + 1] - memory[3 * row + 1];
      const z = relative[3 * row + 2] - memory[3 * row + 2];
      const along =
        relative[FRAME_ORIGIN + row] - memory[FRAME_ORIGIN + row] + x * center[0] + y * center[1] + z * center[2];
      shift += along * along;
      turn += x * x + y * y + z * z;
    }
    return Math.sqrt(shift) + radius * Math.sqrt(turn / 2);
  }

  /** A lower bound on the gap between two pieces, worked out no further than needed to pass `bar`. */
  #knownGap(a: Piece, b: Piece, axis: number, bar: number): number {
    const rough = boundsGap(a, b);
    return rough >= bar || !this.#hasAxis(axis) ? rough : separation(a, b, relative, this.memory, axis);
  }

  #hasAxis(axis: number): boolean {
    return this.memory[axis] !== 0 || this.memory[axis + 1] !== 0 || this.memory[axis + 2] !== 0;
  }

  #search(shapes: RapierShapes, reach: number, patch: ContactPatch): void {
    const { memory, a, b } = this;
    let clearance = Infinity;
    for (let i = 0, axis = AXES; i < a.pieces.length; i++) {
      for (let j = 0; j < b.pieces.length; j++, axis += 3) {
        let gap = this.#knownGap(a.pieces[i], b.pieces[j], axis, reach);
        if (gap < reach) gap = this.#meet(shapes, a.pieces[i], b.pieces[j], axis, gap, reach, patch);
        clearance = Math.min(clearance, Math.max(gap, reach));
      }
    }
    copyValues(memory, 0, relative, 0, FRAME_SIZE);
    memory[CLEARANCE] = clearance;
  }

  /** Adds two pieces' contacts, and returns their gap. */
  #meet(
    shapes: RapierShapes,
    a: Piece,
    b: Piece,
    axis: number,
    known: number,
    reach: number,
    patch: ContactPatch,
  ): number {
    let normal = vec3(this.memory, axis);
    let gap = known;
    // If points along the last axis are as close as the shadows on it, that axis is still the true normal.
    if (
      !(
        this.#hasAxis(axis) &&
        gap > -SHALLOW &&
        isFaceOf(a, normal) &&
        clipFeatures(a, b, relative, normal, gap, candidates)
      )
    ) {
      const approach = closestApproach(shapes, a, b, relative, normal);
      gap = approach.gap;
      normal = gap < reach ? findManifold(a, b, relative, approach, candidates) : approach.normal;
      this.memory.set(normal, axis);
      if (gap >= reach) return gap;
    }
    candidates.reduce();
    for (let from = 0; from < 4 * candidates.count; from += 4) {
      if (candidates.values[from + 3] < reach) addContact(patch, from, normal);
    }
    return gap;
  }
}

/** From a's bounding box to b's bounding sphere. */
function boundsGap(a: Piece, b: Piece): number {
  transformByFrame(scratch, 0, relative, 0, b.bounds.center, 0);
  let squared = 0;
  for (let k = 0; k < 3; k++) {
    const outside = Math.max(0, Math.abs(scratch[k] - a.bounds.center[k]) - a.bounds.half[k]);
    squared += outside * outside;
  }
  return squared > 0 ? Math.sqrt(squared) - b.bounds.radius : -Infinity;
}

function isFaceOf({ faces }: Piece, [x, y, z]: Vec3): boolean {
  return faces.some(({ normal }) => normal[0] === x && normal[1] === y && normal[2] === z);
}

function addContact(patch: ContactPatch, from: number, normal: Vec3): void {
  const at = patch.add();
  const { values } = candidates;
  for (let k = 0; k < 3; k++) {
    patch.contacts[at + NORMAL_IN_A + k] = normal[k];
    patch.contacts[at + ON_A + k] = values[from + k] - values[from + 3] * normal[k];
    let inB = 0;
    for (let row = 0; row < 3; row++)
      inB += relative[3 * row + k] * (values[from + row] - relative[FRAME_ORIGIN + row]);
    patch.contacts[at + ON_B + k] = inB;
  }
}
