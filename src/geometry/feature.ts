import { add, cross, dot, norm, perpendicular, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { Piece } from './piece.ts';

/** The part of a surface that faces a direction: a point, a segment, or a counter-clockwise polygon with its normal. */
export interface Feature {
  readonly points: readonly Vec3[];
  readonly normal?: Vec3;
}

const OCTAGON = [1, Math.SQRT1_2, 0, -Math.SQRT1_2, -1, -Math.SQRT1_2, 0, Math.SQRT1_2];

export function facingFeature(piece: Piece, direction: Vec3): Feature {
  if (piece.kind === 'polytope') return facingFace(piece, direction);
  const ends = piece.kind === 'sphere' ? [vec3(piece.vertices)] : [vec3(piece.vertices), vec3(piece.vertices, 3)];
  if (piece.kind !== 'cylinder') return { points: ends.map((end) => add(end, scale(direction, piece.radius))) };

  const along = dot(direction, piece.axis);
  const sideways = subtract(direction, scale(piece.axis, along));
  const tilt = norm(sideways);
  // A cap's first corner is its lowest, unless it lies so flat that the corners would swing about.
  const outward = scale(tilt > 1e-4 ? scale(sideways, 1 / tilt) : perpendicular(piece.axis), piece.radius);
  if (Math.abs(along) < Math.SQRT1_2) return { points: ends.map((end) => add(end, outward)) };
  const normal = scale(piece.axis, Math.sign(along));
  const across = cross(normal, outward);
  const rim = (cos: number, i: number): Vec3 => add(scale(outward, cos), scale(across, OCTAGON[(i + 6) % 8]));
  return { points: OCTAGON.map((cos, i) => add(ends[along > 0 ? 1 : 0], rim(cos, i))), normal };
}

/** Of the faces at the foremost vertex, the one most nearly square to the direction. */
function facingFace({ vertices, facesAt }: Piece, direction: Vec3): Feature {
  let foremost = 0;
  let most = -Infinity;
  for (let at = 0; at < vertices.length; at += 3) {
    const along = direction[0] * vertices[at] + direction[1] * vertices[at + 1] + direction[2] * vertices[at + 2];
    if (along <= most) continue;
    most = along;
    foremost = at / 3;
  }
  const face = facesAt[foremost].reduce((a, b) => (dot(b.normal, direction) > dot(a.normal, direction) ? b : a));
  return { points: face.corners.map((index) => vec3(vertices, 3 * index)), normal: face.normal };
}

/** Keeps the part of a point, segment or polygon where (p − origin) · outward ≤ 0 (Sutherland and Hodgman). */
export function clip(points: readonly Vec3[], origin: Vec3, outward: Vec3): readonly Vec3[] {
  const offset = dot(origin, outward);
  const heights = points.map((point) => dot(point, outward) - offset);
  if (heights.every((height) => height <= 0)) return points;
  const kept: Vec3[] = [];
  for (let i = 0; i < points.length; i++) {
    const next = (i + 1) % points.length;
    if (heights[i] <= 0) kept.push(points[i]);
    const closesSegment = points.length === 2 && i === 1;
    if (heights[i] * heights[next] >= 0 || closesSegment) continue;
    kept.push(add(points[i], scale(subtract(points[next], points[i]), heights[i] / (heights[i] - heights[next]))));
  }
  return kept;
}
