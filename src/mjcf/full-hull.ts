// Quickhull in double precision. The hulls that collide are thinned, which would show in a mass.
import { cross, dot, norm, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';

interface Face {
  readonly corners: Vec3;
  readonly normal: Vec3;
  readonly outside: number[];
  isGone: boolean;
}

/** Triangles, counter-clockwise from outside; none for points that span no volume. */
export function fullHull(positions: Float32Array): Uint32Array {
  const points = Array.from({ length: positions.length / 3 }, (_, i) => vec3(positions, 3 * i));
  const all = [...points.keys()];
  const farthest = (among: readonly number[], measure: (point: Vec3) => number): number =>
    among.reduce((best, i) => (measure(points[i]) > measure(points[best]) ? i : best));
  const from = (i: number, point: Vec3): Vec3 => subtract(point, points[i]);
  const height = ({ normal, corners }: Face, point: Vec3): number => dot(normal, from(corners[0], point));
  const faceOf = (a: number, b: number, c: number): Face => {
    const normal = cross(from(a, points[b]), from(a, points[c]));
    return { corners: [a, b, c], normal: scale(normal, 1 / (norm(normal) || 1)), outside: [], isGone: false };
  };
  if (points.length < 4) return new Uint32Array();
  const a = farthest(all, (point) => norm(from(0, point)));
  const b = farthest(all, (point) => norm(from(a, point)));
  const c = farthest(all, (point) => norm(cross(from(a, points[b]), from(a, point))));
  const base = faceOf(a, b, c);
  const d = farthest(all, (point) => Math.abs(height(base, point)));
  const tolerance = 1e-11 * norm(from(a, points[b]));
  if (!(Math.abs(height(base, points[d])) > tolerance)) return new Uint32Array();

  const faces: Face[] = [];
  const byEdge = new Map<number, Face>();
  const addFaces = (added: readonly Face[], loose: readonly number[]): void => {
    for (const face of added) {
      faces.push(face);
      for (const [k, corner] of face.corners.entries())
        byEdge.set(corner * points.length + face.corners[(k + 1) % 3], face);
    }
    for (const i of loose) added.find((face) => height(face, points[i]) > tolerance)?.outside.push(i);
  };
  const [p, q] = height(base, points[d]) > 0 ? [c, b] : [b, c];
  addFaces([faceOf(a, p, q), faceOf(p, a, d), faceOf(q, p, d), faceOf(a, q, d)], all);
  for (const face of faces) {
    if (face.isGone || face.outside.length === 0) continue;
    const apex = farthest(face.outside, (point) => height(face, point));
    const [seen, cone]: Face[][] = [[face], []];
    face.isGone = true;
    for (const { corners } of seen) {
      for (const [k, start] of corners.entries()) {
        const end = corners[(k + 1) % 3];
        const beyond = byEdge.get(end * points.length + start);
        if (!beyond || beyond.isGone) continue;
        beyond.isGone = height(beyond, points[apex]) > tolerance;
        if (beyond.isGone) seen.push(beyond);
        else cone.push(faceOf(start, end, apex));
      }
    }
    addFaces(
      cone,
      seen.flatMap(({ outside }) => outside.splice(0)).filter((i) => i !== apex),
    );
  }
  return Uint32Array.from(faces.flatMap(({ corners, isGone }) => (isGone ? [] : corners)));
}
