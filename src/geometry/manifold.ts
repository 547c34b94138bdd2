// Two convex pieces, in the frame of a's owner; `relative` is the frame of b's owner there.
import { add, cross, dot, norm, normalize, scale, subtract, type Vec3 } from '../math/vector.ts';
import { type Approach, place, separation, turn } from './approach.ts';
import type { Candidates } from './candidates.ts';
import { clip, type Feature, facingFeature } from './feature.ts';
import { extent, type Piece } from './piece.ts';

/** A face's normal is preferred to Rapier's single-precision one unless it parts the pieces less by this much. */
const FACE_PREFERENCE = 2e-5;
const PARALLEL = 0.05;

function featureOfB(b: Piece, r: Float64Array, [x, y, z]: Vec3): Feature {
  const back = (i: number): number => -(r[i] * x + r[3 + i] * y + r[6 + i] * z);
  const { points, normal } = facingFeature(b, [back(0), back(1), back(2)]);
  return { points: points.map((point) => place(r, point)), normal: normal && turn(r, normal) };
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
