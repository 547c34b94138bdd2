// Two convex pieces, in the frame of a's owner; `relative` is the frame of b's owner there.
import { FRAME_ORIGIN, readFrame } from '../math/frame.ts';
import { add, cross, dot, norm, normalize, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { Candidates } from './candidates.ts';
import { clip, type Feature, facingFeature } from './feature.ts';
import { extent, type Piece } from './piece.ts';
import type { RapierShapes } from './rapier.ts';

/** A face's normal is preferred to Rapier's single-precision one unless it parts the pieces less by this much. */
const FACE_PREFERENCE = 2e-5;
const AGREEMENT = 1e-4;
const PARALLEL = 0.05;

export interface Approach {
  /** From a to b. */
  readonly normal: Vec3;
  /** Along the normal; negative when the pieces overlap. */
  readonly gap: number;
  /** On b. */
  readonly point: Vec3;
}

/** The gap between the pieces' shadows on an axis: never more than their distance. */
export function separation(a: Piece, b: Piece, r: Float64Array, axes: ArrayLike<number>, at: number): number {
  const x = axes[at];
  const y = axes[at + 1];
  const z = axes[at + 2];
  const back = extent(
    b,
    -(r[0] * x + r[3] * y + r[6] * z),
    -(r[1] * x + r[4] * y + r[7] * z),
    -(r[2] * x + r[5] * y + r[8] * z),
  );
  return r[9] * x + r[10] * y + r[11] * z - back - extent(a, x, y, z);
}

const turn = (r: Float64Array, v: Vec3): Vec3 => [dot(vec3(r, 0), v), dot(vec3(r, 3), v), dot(vec3(r, 6), v)];
const place = (r: Float64Array, point: Vec3): Vec3 => add(turn(r, point), vec3(r, FRAME_ORIGIN));

function featureOfB(b: Piece, r: Float64Array, [x, y, z]: Vec3): Feature {
  const back = (i: number): number => -(r[i] * x + r[3 + i] * y + r[6 + i] * z);
  const { points, normal } = facingFeature(b, [back(0), back(1), back(2)]);
  return { points: points.map((point) => place(r, point)), normal: normal && turn(r, normal) };
}

/** Rapier finds the direction; the gap along it is then measured in double precision. */
export function closestApproach(shapes: RapierShapes, a: Piece, b: Piece, relative: Float64Array): Approach {
  const found = shapes.closest(a, b, readFrame(relative, 0));
  const point = found?.onB ?? place(relative, vec3(b.bounds.center));
  const direction = found?.normal ?? subtract(point, vec3(a.bounds.center));
  const normal: Vec3 = norm(direction) > 0 ? normalize(direction) : [0, 0, 1];
  let best = { normal, gap: separation(a, b, relative, normal, 0), point };
  if (found && Math.abs(best.gap - found.distance) < AGREEMENT) return best;
  // In single precision the direction is lost where surfaces just touch. No axis overstates the gap, so take the widest.
  for (const axis of [...flatSides(a), ...flatSides(b).map((side) => scale(turn(relative, side), -1))]) {
    const gap = separation(a, b, relative, axis, 0);
    if (gap > best.gap) best = { normal: axis, gap, point };
  }
  return best;
}

function flatSides({ kind, faces, axis }: Piece): Vec3[] {
  return kind === 'cylinder' ? [axis, scale(axis, -1)] : faces.map(({ normal }) => normal);
}

/** Finds where the pieces meet or are about to: points on b with their gaps. Returns the normal that they share. */
export function findManifold(a: Piece, b: Piece, relative: Float64Array, approach: Approach, out: Candidates): Vec3 {
  let { normal, gap } = approach;
  let bar = gap - FACE_PREFERENCE;
  const faceOfB = featureOfB(b, relative, normal).normal;
  for (const face of [facingFeature(a, normal).normal, faceOfB && scale(faceOfB, -1)]) {
    const faceGap = face ? separation(a, b, relative, face, 0) : -Infinity;
    if (!face || faceGap <= bar) continue;
    [normal, gap, bar] = [face, faceGap, faceGap + FACE_PREFERENCE / 2];
  }
  if (!clipFeatures(a, b, relative, normal, gap, out)) {
    const height = dot(approach.point, normal) - extent(a, ...normal);
    addPoint(out, add(approach.point, scale(normal, gap - height)), gap);
  }
  return normal;
}

/** Overlays the features that face each other along a normal. Returns whether that found the least gap, `gap`. */
export function clipFeatures(a: Piece, b: Piece, r: Float64Array, normal: Vec3, gap: number, out: Candidates): boolean {
  const ofA = facingFeature(a, normal);
  const ofB = featureOfB(b, r, normal);
  const squareness = (feature: Feature): number => (feature.normal ? Math.abs(dot(feature.normal, normal)) : 0);
  const onA = squareness(ofA) >= squareness(ofB);
  const [reference, incident] = onA ? [ofA, ofB] : [ofB, ofA];
  const outward = scale(normal, onA ? 1 : -1);
  const plane = reference.normal ?? parallelPlane(reference, incident, outward);
  out.count = 0;
  if (!plane || dot(plane, outward) < 0.5) return false;

  let points = incident.points;
  for (const [i, corner] of reference.points.entries()) {
    const edge = subtract(reference.points[(i + 1) % reference.points.length], corner);
    points = clip(points, corner, reference.normal ? cross(edge, outward) : scale(edge, -1));
  }
  let least = Infinity;
  for (const point of points) {
    const height = dot(subtract(point, reference.points[0]), plane) / dot(plane, outward);
    addPoint(out, onA ? point : add(point, scale(normal, height)), height);
    least = Math.min(least, height);
  }
  return least < gap + 2 * FACE_PREFERENCE;
}

/** Two segments that lie side by side meet along a line: the plane through the first that faces the second. */
function parallelPlane({ points: first }: Feature, { points: second }: Feature, outward: Vec3): Vec3 | undefined {
  if (first.length !== 2 || second.length !== 2) return undefined;
  const along = normalize(subtract(first[1], first[0]));
  if (!(norm(cross(along, normalize(subtract(second[1], second[0])))) < PARALLEL)) return undefined;
  return subtract(outward, scale(along, dot(along, outward)));
}

function addPoint(out: Candidates, point: Vec3, gap: number): void {
  const at = out.add();
  out.values.set(point, at);
  out.values[at + 3] = gap;
}
