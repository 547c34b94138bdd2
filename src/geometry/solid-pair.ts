import { copyValues, dot3, squaredDistance } from '../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, transformByFrame, transformIntoFrame } from '../math/frame.ts';
import { APPROACH_GAP, approach } from './approach.ts';
import {
  ACTIVE,
  CONTACT_SIZE,
  type ContactPatch,
  GAP,
  NORMAL,
  NORMAL_IN_A,
  ON_A,
  ON_B,
  POINT,
  PRIMITIVES,
} from './contact-patch.ts';
import { couple } from './couple.ts';
import { candidates } from './manifold.ts';
import { BOX_AXES, BOX_HALF, BOX_RADIUS, type Piece } from './piece.ts';
import { isInside } from './ray.ts';
import { GROUND_SOLID, type Solid } from './solid.ts';

// `memory` holds b's frame in a's at the last search, the least gap left out by it, 1 once the solids are known to
// be outside each other's closed meshes or −1 if not, and an axis per pair of pieces.
export const CLEARANCE = FRAME_SIZE;
const OUTSIDE = CLEARANCE + 1;
export const AXES = OUTSIDE + 1;

const centre = new Float64Array(3);

/** Two solids that are near each other, with what is remembered of them from one question to the next. */
export class SolidPair {
  readonly a: Solid;
  readonly b: Solid;
  readonly memory: Float64Array;
  /** After `updateContacts`: a bound on the gap between the pieces that no contact holds. */
  room = 0.5;
  /** A bound on how far any point of b moves. As a result, V8 would allocate it at every call. */
  travel = 0.5;
  readonly hasMesh: boolean;
  /** Whether a contact can move over a surface while the bodies hardly move. */
  readonly isRound: boolean;

  constructor(a: Solid, b: Solid) {
    this.a = a;
    this.b = b;
    this.memory = new Float64Array(AXES + 3 * a.pieces.length * b.pieces.length);
    this.hasMesh = a.tree !== undefined || b.tree !== undefined;
    this.isRound = a.pieces.some(isRound) || b.pieces.some(isRound);
    this.forget();
  }

  forget(): void {
    const { memory } = this;
    for (let at = 0; at < memory.length; at++) memory[at] = 0;
    for (let at = AXES + 2; this.a === GROUND_SOLID && at < memory.length; at += 3) memory[at] = 1;
  }

  /** The radius of the smaller. */
  get size(): number {
    return Math.min(this.a.bounds.radius, this.b.bounds.radius);
  }

  /** Whether closed meshes need push outwards only. That cannot change but by a teleport. */
  isOutside(r: Float64Array): boolean {
    const { a, b, memory } = this;
    // The ground has one normal, and no wrong side to be taken for.
    if (a === GROUND_SOLID) return false;
    if (memory[OUTSIDE] === 0) {
      const hasCavity = [a, b].some(({ tree }) => tree?.mesh.isClosed && tree.mesh.hasInvertedShell);
      memory[OUTSIDE] = hasCavity || this.isNested(r) ? -1 : 1;
    }
    return memory[OUTSIDE] > 0;
  }

  /** Of solids that do not cross: whether one lies within the other's closed mesh. */
  isNested(r: Float64Array): boolean {
    const { a, b } = this;
    transformByFrame(centre, 0, r, 0, pointOf(b), 0);
    if (a.tree && isInside(a.tree, centre)) return true;
    transformIntoFrame(centre, 0, r, 0, pointOf(a), 0);
    return b.tree !== undefined && a !== GROUND_SOLID && isInside(b.tree, centre);
  }

  /** Writes `travel`, from one of b's frames in a's to another. */
  measureTravel(from: Float64Array, to: Float64Array): void {
    const { center, radius } = this.b.bounds;
    const cx = center[0];
    const cy = center[1];
    const cz = center[2];
    let shift = 0;
    let turn = 0;
    for (let row = 0; row < 3; row++) {
      const x = to[3 * row] - from[3 * row];
      const y = to[3 * row + 1] - from[3 * row + 1];
      const z = to[3 * row + 2] - from[3 * row + 2];
      const along = to[FRAME_ORIGIN + row] - from[FRAME_ORIGIN + row] + x * cx + y * cy + z * cz;
      shift += along * along;
      turn += x * x + y * y + z * z;
    }
    this.travel = Math.sqrt(shift) + radius * Math.sqrt(turn / 2);
  }
}

const pointOf = ({ tree, pieces }: Solid): Float64Array => tree?.mesh.vertices ?? middleOf(pieces[0]);
const isRound = ({ radius }: Piece): boolean => radius > 0;

function middleOf({ vertices }: Piece): Float64Array {
  const middle = new Float64Array(3);
  for (let at = 0; at < vertices.length; at++) middle[at % 3] += (3 * vertices[at]) / vertices.length;
  return middle;
}

/** A quick bound on two pieces' gap: from a's box to the sphere around b. */
export function boundsGap({ box, kind }: Piece, b: Piece, r: Float64Array): number {
  transformByFrame(centre, 0, r, 0, b.box, 0);
  if (kind === 'ground') return centre[2] - b.box[BOX_RADIUS];
  for (let k = 0; k < 3; k++) centre[k] -= box[k];
  let squared = 0;
  for (let k = 0; k < 3; k++) {
    const outside = Math.abs(dot3(centre, 0, box, BOX_AXES + 3 * k)) - box[BOX_HALF + k];
    if (outside > 0) squared += outside * outside;
  }
  return squared > 0 ? Math.sqrt(squared) - b.box[BOX_RADIUS] : -Infinity;
}

/** Adds the points that the couple has found, as far as they are of use. */
export function addContacts(patch: ContactPatch, r: Float64Array, isActive: boolean): void {
  const { values } = candidates;
  for (let from = 0; from < 4 * candidates.count; from += 4) {
    const gap = values[from + 3];
    if (gap > approach[APPROACH_GAP] + candidates.depth) continue;
    const at = patch.add();
    const { contacts } = patch;
    for (let k = 0; k < 3; k++) {
      contacts[at + NORMAL_IN_A + k] = approach[k];
      contacts[at + ON_A + k] = values[from + k] - gap * approach[k];
    }
    transformIntoFrame(contacts, at + ON_B, r, 0, values, from);
    contacts[at + GAP] = gap;
    contacts[at + PRIMITIVES] = couple.first;
    contacts[at + PRIMITIVES + 1] = couple.second;
    contacts[at + ACTIVE] = isActive ? 1 : 0;
  }
}

export const isOfCouple = (contacts: Float64Array, at: number, first: number, second: number): boolean =>
  contacts[at + PRIMITIVES] === first && contacts[at + PRIMITIVES + 1] === second;

/** Guesses the normal for a couple with a triangle: that of the nearest of some contacts, which also tells the side. */
export function guessNormal(contacts: Float64Array, end: number): void {
  const { vertices } = couple.first < 0 ? couple.a : couple.b;
  approach[0] = approach[1] = 0;
  approach[2] = couple.a.kind === 'ground' ? 1 : 0;
  let least = Infinity;
  for (let at = 0; at < end; at += CONTACT_SIZE) {
    const isOwn = isOfCouple(contacts, at, couple.first, couple.second);
    const squared = isOwn ? 0 : squaredDistance(contacts, at + (couple.first < 0 ? ON_A : ON_B), vertices, 0);
    if (squared > least) continue;
    least = squared;
    copyValues(approach, 0, contacts, at + NORMAL_IN_A, 3);
  }
}

/** Places the contacts from `start` on in the world, for the frames at `a` and `b`. The ground's `a` is negative. */
export function placeContacts(patch: ContactPatch, start: number, frames: Float64Array, a: number, b: number): void {
  const { contacts, end } = patch;
  // An axis at a time, so that the frames are read once.
  for (let k = 0; k < 3 && start < end; k++) {
    const ax = a < 0 ? Number(k === 0) : frames[a + 3 * k];
    const ay = a < 0 ? Number(k === 1) : frames[a + 3 * k + 1];
    const az = a < 0 ? Number(k === 2) : frames[a + 3 * k + 2];
    const originA = a < 0 ? 0 : frames[a + FRAME_ORIGIN + k];
    const bx = frames[b + 3 * k];
    const by = frames[b + 3 * k + 1];
    const bz = frames[b + 3 * k + 2];
    const originB = frames[b + FRAME_ORIGIN + k];
    for (let at = start; at < end; at += CONTACT_SIZE) {
      const onA = ax * contacts[at + ON_A] + ay * contacts[at + ON_A + 1] + az * contacts[at + ON_A + 2] + originA;
      const onB = bx * contacts[at + ON_B] + by * contacts[at + ON_B + 1] + bz * contacts[at + ON_B + 2] + originB;
      const normal =
        ax * contacts[at + NORMAL_IN_A] + ay * contacts[at + NORMAL_IN_A + 1] + az * contacts[at + NORMAL_IN_A + 2];
      contacts[at + NORMAL + k] = normal;
      contacts[at + POINT + k] = onB - (onB - onA) / 2;
      contacts[at + GAP] = (k > 0 ? contacts[at + GAP] : 0) + (onB - onA) * normal;
    }
  }
}
