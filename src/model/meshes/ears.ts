// Cuts a polygon into triangles that stay inside it, where a fan would cover its notches twice.
import { add, cross, dot, subtract, type Vec3 } from '../../math/vector.ts';

/** The time grows at least with the square of this. */
const MOST_CORNERS = 200;

/** Polygons that are each a fan, as indices of `points`: ears, until what is left is convex or has none. */
export function fansOf(points: readonly Vec3[]): number[][] {
  const left = [...points.keys()];
  if (left.length > MOST_CORNERS) return [left];
  const spokes = points.map((point) => subtract(point, points[0]));
  const normal = spokes.map((spoke, i) => cross(spoke, spokes[(i + 1) % spokes.length])).reduce(add);
  const turn = (a: number, b: number, c: number): number =>
    dot(normal, cross(subtract(points[b], points[a]), subtract(points[c], points[b])));
  const fans: number[][] = [];
  while (left.length > 3) {
    const corners = left.map((b, i) => [left.at(i - 1) as number, b, left[(i + 1) % left.length]]);
    const notches = corners.filter(([a, b, c]) => turn(a, b, c) < 0).map(([, b]) => b);
    if (notches.length === 0) break;
    const ear = corners.findIndex(
      ([a, b, c]) =>
        turn(a, b, c) > 0 &&
        notches.every((p) => p === a || p === c || turn(a, b, p) < 0 || turn(b, c, p) < 0 || turn(c, a, p) < 0),
    );
    if (ear < 0) break;
    fans.push(corners[ear]);
    left.splice(ear, 1);
  }
  return [...fans, left];
}
