// Where two convex pieces come closest, or overlap most. All is in the frame of a's owner; `r` is b's owner's there.
import { copyValues, dot3, normalize3 } from '../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, readFrame, rotateByFrame, transformByFrame } from '../math/frame.ts';
import { distance, ROUND_A, ROUND_B, roundingOf, witness } from './distance.ts';
import { type Piece, separation } from './piece.ts';
import type { RapierShapes } from './rapier.ts';

/** The normal from a to b, which is a first guess or zero going in; the gap along it; and b's nearest point. */
export const approach = new Float64Array(7);
export const APPROACH_GAP = 3;
export const APPROACH_POINT = 4;

/** Deeper than this, an earlier normal may not be the shortest way out. */
export const SHALLOW = 5e-4;
/** The direction is lost where surfaces touch, so it is sought with the pieces this far apart. */
const STAND_OFF = 2e-5;
const SETTLED = 1e-7;
/** Of the stand-off, or of a wider gap. A rim is approached slowly, and needs no more. */
const SLACK = 2e-3;
const MOST_TURNS = 6;

const shifted = new Float64Array(FRAME_SIZE);
const axis = new Float64Array(3);
const other = new Float64Array(3);

export const hasNormal = (): boolean => approach[0] !== 0 || approach[1] !== 0 || approach[2] !== 0;

/**
 * Fills `approach`. No axis overstates the gap, so of several the widest is the best. A guess that is `trusted`
 * keeps its side however deep the overlap. Rapier, if given, helps with an overlap that has no such guess.
 */
export function closestApproach(a: Piece, b: Piece, r: Float64Array, trusted: boolean, shapes?: RapierShapes): void {
  approach[APPROACH_GAP] = hasNormal() ? separation(a, b, r, approach, 0) : -Infinity;
  if (a.kind === 'ground') return;
  if (!(trusted && hasNormal()) && approach[APPROACH_GAP] < -SHALLOW) {
    if (search(a, b, r, 0) && approach[APPROACH_GAP] > STAND_OFF / 2) return;
    if (!(approach[APPROACH_GAP] > -STAND_OFF)) findWayOut(a, b, r, shapes);
  }
  const rounding = roundingOf(a, 0) + roundingOf(b, 0);
  for (let turn = 0; turn < MOST_TURNS; turn++) {
    const gap = approach[APPROACH_GAP];
    const shift = Math.max(0, STAND_OFF - gap - rounding);
    if (!search(a, b, r, shift) || shift === 0 || approach[APPROACH_GAP] < gap + SETTLED) return;
  }
}

/** Whether a cylinder's side faces along `axis`, which is in a's frame. */
function showsSide({ kind, axis: own }: Piece, frame: Float64Array | undefined, sine: number): boolean {
  if (kind !== 'cylinder') return false;
  if (frame) rotateByFrame(other, 0, frame, 0, own, 0);
  return Math.abs(dot3(frame ? other : own, 0, axis, 0)) < sine;
}

const sidesOf = (a: Piece, b: Piece, r: Float64Array, sine: number): number =>
  (showsSide(a, undefined, sine) ? ROUND_A : 0) | (showsSide(b, r, sine) ? ROUND_B : 0);

/** Searches with b moved along the normal by `shift`. Returns whether the pieces were then apart. */
function search(a: Piece, b: Piece, r: Float64Array, shift: number): boolean {
  copyValues(shifted, 0, r, 0, FRAME_SIZE);
  for (let k = 0; k < 3; k++) shifted[FRAME_ORIGIN + k] += shift * approach[k];
  copyValues(axis, 0, approach, 0, 3);
  let rounded = sidesOf(a, b, r, 0.1);
  for (;;) {
    const isApart = distance(a, b, shifted, axis, 0, Infinity, SLACK, rounded) > -Infinity;
    const exact = isApart ? rounded & sidesOf(a, b, r, 1e-4) : 0;
    if (exact === rounded && !isApart) return false;
    if (exact === rounded) break;
    rounded = exact;
  }
  const radius = roundingOf(b, rounded & ROUND_B);
  for (let k = 0; k < 3; k++) approach[APPROACH_POINT + k] = witness[k] - shift * approach[k] - radius * axis[k];
  offer(a, b, r);
  return true;
}

/** Takes `axis` as the normal if it parts the pieces more. */
function offer(a: Piece, b: Piece, r: Float64Array): void {
  const gap = separation(a, b, r, axis, 0);
  if (!(gap > approach[APPROACH_GAP])) return;
  copyValues(approach, 0, axis, 0, 3);
  approach[APPROACH_GAP] = gap;
}

/** Writes the normal of one of a piece's flat sides, which are counted by `sideCount`. */
export function writeSide(out: Float64Array, to: number, { kind, planes, axis: own }: Piece, side: number): void {
  for (let k = 0; k < 3; k++) out[to + k] = kind === 'cylinder' ? (1 - 2 * side) * own[k] : planes[4 * side + k];
}

export const sideCount = ({ kind, faces }: Piece): number => (kind === 'cylinder' ? 2 : faces.length);

function findWayOut(a: Piece, b: Piece, r: Float64Array, shapes: RapierShapes | undefined): void {
  transformByFrame(approach, APPROACH_POINT, r, 0, b.vertices, 0);
  for (let side = 0; side < sideCount(a); side++) {
    writeSide(axis, 0, a, side);
    offer(a, b, r);
  }
  for (let side = 0; side < sideCount(b); side++) {
    writeSide(axis, 0, b, side);
    rotateByFrame(axis, 0, r, 0, axis, 0);
    for (let k = 0; k < 3; k++) axis[k] = -axis[k];
    offer(a, b, r);
  }
  if (approach[APPROACH_GAP] > -SHALLOW) return;
  axis.set(shapes?.wayOut(a, b, readFrame(r, 0)) ?? [0, 0, 1]);
  if (normalize3(axis, 0)) offer(a, b, r);
}
