import { LinkworkError } from '../base/errors.ts';
import { copyValues, dot3 } from '../math/buffers.ts';
import { cross, dot, norm, normalize, perpendicular, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { MeshPart } from '../model/robot-model.ts';
import { PointCloud } from './point-cloud.ts';
import { convexHull } from './rapier.ts';

export interface Face {
  readonly normal: Vec3;
  /** Indices of its vertices, counter-clockwise from outside. */
  readonly corners: readonly number[];
}

export interface Hull {
  readonly vertices: Float64Array;
  readonly faces: readonly Face[];
}

interface Triangles {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
}

/** A denser hull is thinned to this many vertices, or until it is within the tolerance of the full one. */
export const MOST_VERTICES = 128;
const THINNING_TOLERANCE = 1e-4;
/** A point no farther than this outside a hull is on it, as far as single precision tells. */
const ROUNDING = 1e-7;
/** The full hull of more points than this is never built: its cost grows faster than their number. */
const MOST_POINTS = 1000;
/** Triangles whose corners lie this close to one plane make one face, on which a body can rest. */
const FLATNESS = 2e-5;
/** Given to a mesh that is flat, straight or a point, which has no hull otherwise. */
const HALF_THICKNESS = 5e-6;

export function buildHull(given: Float32Array): Hull {
  const points = Float64Array.from(given);
  const hull = limitedHull(points) ?? limitedHull(thickened(points));
  if (!hull)
    throw new LinkworkError(
      'BAD_MESH',
      "A collision mesh has no convex hull. Check its vertices, or give collision: 'exact'.",
    );
  return { vertices: hull.positions, faces: mergeFaces(hull) };
}

/** The whole hull, as a mesh. Undefined for points that are flat, or nearly so. */
export function hullPart(points: Float32Array): MeshPart | undefined {
  const hull = solidHull(Float64Array.from(points));
  return hull && { positions: Float32Array.from(hull.positions), indices: hull.indices };
}

function limitedHull(points: Float64Array): Triangles | undefined {
  const grown = points.length > 3 * MOST_POINTS ? thinned(points, ROUNDING) : undefined;
  if (grown) return grown;
  const full = solidHull(points);
  if (!full || full.positions.length <= 3 * MOST_VERTICES) return full;
  return thinned(full.positions, THINNING_TOLERANCE) ?? full;
}

/** Three axes, longest first, each with the middle of the points along it and half their spread. */
function spreadOf(points: Float64Array): { axis: Vec3; middle: number; half: number }[] {
  const cloud = new PointCloud(points);
  const axes: Vec3[] = [];
  const rest = points.map((value, at) => value - points[at % 3]);
  while (axes.length < 2) {
    const [x, y, z] = axes[0] ?? [0, 0, 0];
    let farthest: Vec3 = [0, 0, 0];
    for (let at = 0, most = 0; at < rest.length; at += 3) {
      const along = rest[at] * x + rest[at + 1] * y + rest[at + 2] * z;
      rest[at] -= x * along;
      rest[at + 1] -= y * along;
      rest[at + 2] -= z * along;
      const distance = Math.sqrt(dot3(rest, at, rest, at));
      if (!(distance > most)) continue;
      most = distance;
      farthest = vec3(rest, at);
    }
    axes.push(norm(farthest) > 1e-12 ? normalize(farthest) : perpendicular(axes[0] ?? [0, 0, 1]));
  }
  return [...axes, cross(axes[0], axes[1])].map((axis) => {
    const [high, low] = [axis, scale(axis, -1)].map((direction) => cloud.farthest(direction).height);
    return { axis, middle: (high - low) / 2, half: (high + low) / 2 };
  });
}

function solidHull(points: Float64Array): Triangles | undefined {
  if (points.length < 12) return undefined;
  const spread = spreadOf(points);
  if (spread.some(({ half }) => half < 0.9 * HALF_THICKNESS)) return undefined;
  // Rapier takes what is thin or small for flat, so it gets the points stretched to fill a cube.
  const stretched = new Float32Array(points.length);
  for (const [
    k,
    {
      axis: [x, y, z],
      middle,
      half,
    },
  ] of spread.entries()) {
    for (let at = 0; at < points.length; at += 3)
      stretched[at + k] = (x * points[at] + y * points[at + 1] + z * points[at + 2] - middle) / half;
  }
  const hull = convexHull(stretched);
  if (!hull) return undefined;
  const sourceOf = finderIn(stretched);
  const positions = new Float64Array(hull.positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    const source = sourceOf(hull.positions[at], hull.positions[at + 1], hull.positions[at + 2]);
    if (source < 0) return undefined;
    copyValues(positions, at, points, source, 3);
  }
  return { positions, indices: hull.indices };
}

/** Gives the place of the last point that has these coordinates, or −1. */
function finderIn(points: Float32Array): (x: number, y: number, z: number) => number {
  const keyOf = (x: number, y: number, z: number): number => (1e8 * (x + 0.7548776 * y + 0.5698403 * z)) | 0;
  const last = new Map<number, number>();
  const earlier = new Int32Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    const key = keyOf(points[at], points[at + 1], points[at + 2]);
    earlier[at] = last.get(key) ?? -1;
    last.set(key, at);
  }
  return (x, y, z) => {
    let at = last.get(keyOf(x, y, z)) ?? -1;
    while (at >= 0 && !(points[at] === x && points[at + 1] === y && points[at + 2] === z)) at = earlier[at];
    return at;
  };
}

/** The points, copied to both sides of each direction in which they have no depth. */
function thickened(points: Float64Array): Float64Array {
  return spreadOf(points).reduce((thick, { axis, half }) => {
    if (half > 10 * HALF_THICKNESS) return thick;
    return Float64Array.from({ length: 2 * thick.length }, (_, at) => {
      return thick[at % thick.length] + (at < thick.length ? 1 : -1) * HALF_THICKNESS * axis[at % 3];
    });
  }, points);
}

/** Largest triangle first. */
function planesOf({
  positions,
  indices,
}: Triangles): { normal: Vec3; offset: number; area: number; corners: number[] }[] {
  const planes = [];
  for (let at = 0; at < indices.length; at += 3) {
    const corners = [indices[at], indices[at + 1], indices[at + 2]];
    const a = vec3(positions, 3 * corners[0]);
    const doubled = cross(subtract(vec3(positions, 3 * corners[1]), a), subtract(vec3(positions, 3 * corners[2]), a));
    const area = norm(doubled) / 2;
    if (!(area > 0)) continue;
    const normal = normalize(doubled);
    planes.push({ normal, offset: dot(normal, a), area, corners });
  }
  return planes.sort((a, b) => b.area - a.area);
}

/**
 * Starts from the extremes, then keeps adding the points that stand farthest outside the hull so far, until none is
 * beyond `goal`. If that takes too many, the first hull within THINNING_TOLERANCE will do. Undefined if it starts flat.
 */
function thinned(points: Float64Array, goal: number): Triangles | undefined {
  const cloud = new PointCloud(points);
  const steps = [-1, 0, 1];
  const directions = steps.flatMap((x) => steps.flatMap((y) => steps.map((z): Vec3 => [x, y, z])));
  const kept = new Set(directions.map((direction) => cloud.farthest(direction).index));
  // Most faces outlast a round.
  const beyond = new Map<string, { index: number; height: number }>();
  const grain = (value: number): number => Math.round(value / ROUNDING);
  let tolerable: Triangles | undefined;
  for (;;) {
    const hull = solidHull(Float64Array.from([...kept].flatMap((index) => vec3(points, 3 * index))));
    if (!hull) return undefined;
    const outside = planesOf(hull)
      .map(({ normal, offset }) => {
        const key = `${grain(normal[0])} ${grain(normal[1])} ${grain(normal[2])} ${grain(offset)}`;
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
  positions: Float64Array,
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
function outline(positions: Float64Array, indices: number[], normal: Vec3): number[] {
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
