import { cross, dot, norm, normalize, perpendicular, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { Face, Hull } from './piece.ts';
import { PointCloud } from './point-cloud.ts';
import { convexHull, type Triangles } from './rapier.ts';

/** A denser hull is thinned to this many vertices, or until it is within the tolerance of the full one. */
const MOST_VERTICES = 128;
const THINNING_TOLERANCE = 1e-4;
/** A point no farther than this outside a hull is on it, as far as single precision tells. */
const ROUNDING = 1e-7;
/** The full hull of more points than this is never built: its cost grows faster than their number. */
const MOST_POINTS = 1000;
/** Triangles whose corners lie this close to one plane make one face, on which a body can rest. */
const FLATNESS = 2e-5;
/** Given to a flat or straight mesh, which has no hull otherwise. */
const HALF_THICKNESS = 1e-4;

export function buildHull(points: Float32Array): Hull | undefined {
  const hull = limitedHull(points) ?? limitedHull(thickened(points));
  return hull && { vertices: Float64Array.from(hull.positions), faces: mergeFaces(hull) };
}

function limitedHull(points: Float32Array): Triangles | undefined {
  const grown = points.length > 3 * MOST_POINTS ? thinned(points, ROUNDING) : undefined;
  if (grown) return grown;
  const full = solidHull(points);
  if (!full || full.positions.length <= 3 * MOST_VERTICES) return full;
  return thinned(full.positions, THINNING_TOLERANCE) ?? full;
}

/** Undefined for points that are flat, or nearly so. */
export function solidHull(points: Float32Array): Triangles | undefined {
  if (points.length < 12) return undefined;
  const hull = convexHull(points);
  const [widest] = hull ? planesOf(hull) : [];
  if (!hull || !widest) return undefined;
  const depth = widest.offset + new PointCloud(hull.positions).farthest(subtract([0, 0, 0], widest.normal)).height;
  return depth > HALF_THICKNESS / 2 ? hull : undefined;
}

function thickened(points: Float32Array): Float32Array {
  const thick = new Float32Array(6 * points.length);
  for (let copy = 0; copy < 6; copy++) {
    thick.set(points, copy * points.length);
    const shift = copy < 3 ? HALF_THICKNESS : -HALF_THICKNESS;
    for (let at = copy % 3; at < points.length; at += 3) thick[copy * points.length + at] += shift;
  }
  return thick;
}

/** Largest triangle first. */
function planesOf({
  positions,
  indices,
}: Triangles): { normal: Vec3; offset: number; area: number; corners: number[] }[] {
  const planes = [];
  for (let at = 0; at < indices.length; at += 3) {
    const corners = [indices[at], indices[at + 1], indices[at + 2]];
    const [a, b, c] = corners.map((index) => vec3(positions, 3 * index));
    const doubled = cross(subtract(b, a), subtract(c, a));
    const area = norm(doubled) / 2;
    if (area > 0) planes.push({ normal: normalize(doubled), offset: dot(normalize(doubled), a), area, corners });
  }
  return planes.sort((a, b) => b.area - a.area);
}

/**
 * Starts from the extremes, then keeps adding the points that stand farthest outside the hull so far, until none is
 * beyond `goal`. If that takes too many, the first hull within THINNING_TOLERANCE will do. Undefined if it starts flat.
 */
function thinned(points: Float32Array, goal: number): Triangles | undefined {
  const cloud = new PointCloud(points);
  const steps = [-1, 0, 1];
  const directions = steps.flatMap((x) => steps.flatMap((y) => steps.map((z): Vec3 => [x, y, z])));
  const kept = new Set(directions.map((direction) => cloud.farthest(direction).index));
  // Most faces outlast a round.
  const beyond = new Map<string, { index: number; height: number }>();
  let tolerable: Triangles | undefined;
  for (;;) {
    const hull = solidHull(Float32Array.from([...kept].flatMap((index) => vec3(points, 3 * index))));
    if (!hull) return undefined;
    const outside = planesOf(hull)
      .map(({ normal, offset }) => {
        const key = [...normal, offset].map((value) => Math.round(value / ROUNDING)).join();
        const found = beyond.get(key) ?? cloud.farthest(normal, offset + goal);
        beyond.set(key, found);
        return { index: found.index, excess: found.height - offset };
      })
      .filter(({ index }) => index >= 0 && !kept.has(index))
      .sort((a, b) => b.excess - a.excess);
    if (outside.length === 0) return hull;
    const intolerable = outside.filter(({ excess }) => excess > THINNING_TOLERANCE);
    if (intolerable.length === 0) tolerable ??= hull;
    if (kept.size >= MOST_VERTICES) return tolerable ?? hull;
    const added = intolerable.length > 0 ? intolerable : outside;
    for (const { index } of added.slice(0, Math.min(12, MOST_VERTICES - kept.size))) kept.add(index);
  }
}

function mergeFaces(hull: Triangles): Face[] {
  const groups: { normal: Vec3; offset: number; corners: Set<number> }[] = [];
  for (const { normal, offset, corners } of planesOf(hull)) {
    const group = groups.find((plane) => dot(plane.normal, normal) > 0.9 && liesIn(plane, hull.positions, corners));
    if (group) for (const index of corners) group.corners.add(index);
    else groups.push({ normal, offset, corners: new Set(corners) });
  }
  return groups.map(({ normal, corners }) => ({ normal, corners: outline(hull.positions, [...corners], normal) }));
}

function liesIn(
  { normal, offset }: { normal: Vec3; offset: number },
  positions: Float32Array,
  corners: number[],
): boolean {
  for (let i = 0; i < corners.length; i++) {
    const at = 3 * corners[i];
    const height = normal[0] * positions[at] + normal[1] * positions[at + 1] + normal[2] * positions[at + 2];
    if (!(Math.abs(height - offset) < FLATNESS)) return false;
  }
  return true;
}

/** The convex outline of points in a plane, by Andrew's monotone chain. */
function outline(positions: Float32Array, indices: number[], normal: Vec3): number[] {
  const u = perpendicular(normal);
  const v = cross(normal, u);
  const points = indices
    .map((index) => ({ index, x: dot(u, vec3(positions, 3 * index)), y: dot(v, vec3(positions, 3 * index)) }))
    .sort((a, b) => a.x - b.x || a.y - b.y);
  const half = (ordered: typeof points): number[] => {
    const chain: typeof points = [];
    for (const c of ordered) {
      while (chain.length > 1) {
        const [a, b] = chain.slice(-2);
        if ((b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x)) break;
        chain.pop();
      }
      chain.push(c);
    }
    return chain.slice(0, -1).map(({ index }) => index);
  };
  return [...half(points), ...half(points.toReversed())];
}
