// Rapier's search for the closest points may stop a few per cent short. Where the distance itself is the answer,
// Gilbert, Johnson and Keerthi's algorithm finishes it in double precision.
import { add, cross, dot, norm, normalize, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import { type Approach, place, separation, turn } from './approach.ts';
import type { Piece } from './piece.ts';

const MOST_STEPS = 64;
const CLOSE_ENOUGH = 1e-9;

/** The point that lies farthest along a direction. A sphere or capsule counts as its centre or axis. */
function farthest({ vertices, kind, axis, radius }: Piece, direction: Vec3): Vec3 {
  let best = vec3(vertices);
  for (let at = 3; at < vertices.length; at += 3) {
    if (dot(vec3(vertices, at), direction) > dot(best, direction)) best = vec3(vertices, at);
  }
  const outwards = cross(cross(axis, direction), axis);
  return kind === 'cylinder' && norm(outwards) > 0 ? add(best, scale(normalize(outwards), radius)) : best;
}

/** The origin's projection on a point, segment or triangle, if it falls within it. */
function projection([p, q, r]: readonly Vec3[]): Vec3 | undefined {
  if (!q) return p;
  const edge = subtract(q, p);
  if (!r) {
    const share = -dot(p, edge) / dot(edge, edge);
    return share > 0 && share < 1 ? add(p, scale(edge, share)) : undefined;
  }
  const normal = cross(edge, subtract(r, p));
  const isInside = [cross(p, q), cross(q, r), cross(r, p)].every((area) => dot(area, normal) > 0);
  return isInside ? scale(normal, dot(p, normal) / dot(normal, normal)) : undefined;
}

/** Widens the approach of two pieces that are apart to their true distance. */
export function refine(a: Piece, b: Piece, relative: Float64Array, rough: Approach): Approach {
  const columns = [0, 1, 2].map((i) => turn(relative, vec3([0, 0, 0].with(i, 1))));
  let [best, normal, reach] = [rough, rough.normal, Infinity];
  let simplex: Vec3[] = [];
  for (let step = 0; step < MOST_STEPS; step++) {
    const backwards = vec3(columns.map((column) => -dot(column, normal)));
    const corner = subtract(place(relative, farthest(b, backwards)), farthest(a, normal));
    if (reach - dot(corner, normal) < CLOSE_ENOUGH) break;
    const faces = simplex.flatMap((p, i) => [[p], ...simplex.slice(i + 1).map((q) => [p, q])]);
    for (const face of [[], ...faces].map((others) => [corner, ...others])) {
      const nearest = projection(face);
      if (nearest && norm(nearest) < reach) [simplex, reach, normal] = [face, norm(nearest), normalize(nearest)];
    }
    const gap = separation(a, b, relative, normal, 0);
    if (gap > best.gap) best = { ...best, normal, gap };
  }
  return best;
}
