// The points at which two convex pieces meet, along the normal in `approach`.
import { addCross, copyValues, dot3, normalize3 } from '../math/buffers.ts';
import { rotateIntoFrame, transformByFrame } from '../math/frame.ts';
import { APPROACH_GAP, APPROACH_POINT, approach, hasNormal, SHALLOW } from './approach.ts';
import { Candidates } from './candidates.ts';
import { Feature } from './feature.ts';
import { extent, type Piece, separation } from './piece.ts';

/** A hull's face may be this uneven, so its normal is preferred unless it parts the pieces less by more. */
const FACE_PREFERENCE = 2e-5;
/** For a round piece, per unit of radius: past an edge it must start to roll off at once. */
const ROUND_PREFERENCE = 1e-6;
/** A guess this near a face's normal is probably that face still. */
const SAME_FACE = 0.995;
const PARALLEL = 0.05;

/** The result: points on b, with their gaps. */
export const candidates = new Candidates();

const ofA = new Feature();
const ofB = new Feature();
const back = new Float64Array(3);
const plane = new Float64Array(3);
const side = new Float64Array(3);
const edges = new Float64Array(6);

function findFeatures(a: Piece, b: Piece, r: Float64Array): void {
  rotateIntoFrame(back, 0, r, 0, approach, 0);
  for (let k = 0; k < 3; k++) back[k] = -back[k];
  if (a.kind !== 'ground') ofA.find(a, approach);
  ofB.find(b, back);
  ofB.place(r);
}

/** Takes the facing face that parts the pieces most as the normal, if it does so by more than `bar`. */
function takeFace(a: Piece, b: Piece, r: Float64Array, bar: number, cosine: number): boolean {
  let taken = false;
  for (let sign = 1; sign >= -1; sign -= 2) {
    const { isFace, normal } = sign > 0 ? ofA : ofB;
    for (let k = 0; k < 3; k++) side[k] = sign * normal[k];
    if (!isFace || dot3(side, 0, approach, 0) < cosine) continue;
    const gap = separation(a, b, r, side, 0);
    if (gap <= (taken ? approach[APPROACH_GAP] + preferenceOf(a, b) / 2 : bar)) continue;
    copyValues(approach, 0, side, 0, 3);
    approach[APPROACH_GAP] = gap;
    taken = true;
  }
  return taken;
}

function preferenceOf(a: Piece, b: Piece): number {
  return a.radius + b.radius > 0 ? ROUND_PREFERENCE * (a.radius + b.radius) + 1e-9 : FACE_PREFERENCE;
}

/** Most contacts stay on a face. If points on it are as close as the shadows along it, no search is needed. */
export function stillOnFace(a: Piece, b: Piece, r: Float64Array): boolean {
  if (!hasNormal() || a.kind === 'ground') return false;
  findFeatures(a, b, r);
  if (!takeFace(a, b, r, -SHALLOW, SAME_FACE)) return false;
  // A rim's foremost point moves with the normal.
  if (a.radius + b.radius > 0) findFeatures(a, b, r);
  return overlay(2 * preferenceOf(a, b));
}

/** After `closestApproach`. It always finds a point. */
export function findManifold(a: Piece, b: Piece, r: Float64Array): void {
  if (a.kind === 'ground') {
    findLowPoints(b, r);
    return;
  }
  findFeatures(a, b, r);
  if (takeFace(a, b, r, approach[APPROACH_GAP] - preferenceOf(a, b), 0.5)) findFeatures(a, b, r);
  if (overlay(2 * preferenceOf(a, b))) return;
  const gap = approach[APPROACH_GAP];
  const height = dot3(approach, APPROACH_POINT, approach, 0) - extent(a, approach[0], approach[1], approach[2]);
  // Where a side lies almost flat on the other, its points are as good as the nearest, and hold it steady.
  if (!(leastGap() < gap + 2 * FACE_PREFERENCE)) candidates.count = 0;
  addPoint(approach, APPROACH_POINT, gap - height, gap);
}

/** The points along the normal as it is, which need not be the way out. Returns their least gap. */
export function overlayAlong(a: Piece, b: Piece, r: Float64Array): number {
  findFeatures(a, b, r);
  overlay(0);
  return leastGap();
}

function leastGap(): number {
  let least = Infinity;
  for (let at = 3; at < 4 * candidates.count; at += 4) least = Math.min(least, candidates.values[at]);
  return least;
}

/** Clips one feature to the other. Returns whether that found the approach's gap, within `tolerance`. */
function overlay(tolerance: number): boolean {
  const squareA = ofA.isFace ? Math.abs(dot3(ofA.normal, 0, approach, 0)) : 0;
  const onA = squareA >= (ofB.isFace ? Math.abs(dot3(ofB.normal, 0, approach, 0)) : 0);
  const reference = onA ? ofA : ofB;
  const incident = onA ? ofB : ofA;
  for (let k = 0; k < 3; k++) back[k] = onA ? approach[k] : -approach[k];
  candidates.count = 0;
  if (reference.isFace) copyValues(plane, 0, reference.normal, 0, 3);
  else if (!findParallelPlane()) return false;
  const squareness = dot3(plane, 0, back, 0);
  if (squareness < 0.5) return false;

  const { points, count } = reference;
  for (let at = 0; at < 3 * count && incident.count > 0; at += 3) {
    const next = at + 3 === 3 * count ? 0 : at + 3;
    for (let k = 0; k < 3; k++) {
      edges[k] = points[next + k] - points[at + k];
      side[k] = reference.isFace ? 0 : -edges[k];
    }
    if (reference.isFace) addCross(side, 0, edges, 0, back, 0);
    incident.clip(points, at, side);
  }
  const offset = dot3(points, 0, plane, 0);
  for (let at = 0; at < 3 * incident.count; at += 3) {
    const height = (dot3(incident.points, at, plane, 0) - offset) / squareness;
    addPoint(incident.points, at, onA ? 0 : height, height);
  }
  return leastGap() < approach[APPROACH_GAP] + tolerance;
}

/** Two segments that lie side by side meet along a line: the plane through a's that faces b's. */
function findParallelPlane(): boolean {
  if (ofA.count !== 2 || ofB.count !== 2) return false;
  for (let k = 0; k < 3; k++) {
    edges[k] = ofA.points[3 + k] - ofA.points[k];
    edges[3 + k] = ofB.points[3 + k] - ofB.points[k];
  }
  if (!normalize3(edges, 0) || !normalize3(edges, 3)) return false;
  const cosine = dot3(edges, 0, edges, 3);
  const along = dot3(edges, 0, back, 0);
  for (let k = 0; k < 3; k++) plane[k] = back[k] - along * edges[k];
  return 1 - cosine * cosine < PARALLEL * PARALLEL;
}

/** Adds a point, moved along the normal by `shift`. */
function addPoint(points: Float64Array, from: number, shift: number, gap: number): void {
  const at = candidates.add();
  for (let k = 0; k < 3; k++) candidates.values[at + k] = points[from + k] + shift * approach[k];
  candidates.values[at + 3] = gap;
}

/** The ground has no edge, so each of b's corners is a contact. Those far above the lowest are left out. */
function findLowPoints(b: Piece, r: Float64Array): void {
  candidates.count = 0;
  if (b.kind !== 'polytope') {
    for (let k = 0; k < 3; k++) back[k] = -r[6 + k];
    ofB.find(b, back);
  }
  const points = b.kind === 'polytope' ? b.vertices : ofB.points;
  const end = b.kind === 'polytope' ? points.length : 3 * ofB.count;
  const highest = approach[APPROACH_GAP] + candidates.depth;
  for (let from = 0; from < end; from += 3) {
    const height = dot3(r, 6, points, from) + r[11];
    if (height > highest) continue;
    const at = candidates.add();
    transformByFrame(candidates.values, at, r, 0, points, from);
    candidates.values[at + 3] = height;
  }
}
