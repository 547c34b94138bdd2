// From a link's or prop's shapes to convex pieces.
import { composePoses, IDENTITY_POSE, type Pose, rotate, transformPoint } from '../math/pose.ts';
import { add, norm, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { PlacedShape } from '../model/robot-model.ts';
import { buildHull } from './hull.ts';
import type { Bounds, Face, Hull, Piece, Solid } from './piece.ts';

const Y_TO_Z: Pose = { position: [0, 0, 0], quaternion: [Math.SQRT1_2, 0, 0, Math.SQRT1_2] };

/** Vertex i of a box has the signs of i's three bits. */
const BOX_FACES: Face[] = [
  { normal: [-1, 0, 0], corners: [0, 4, 6, 2] },
  { normal: [1, 0, 0], corners: [1, 3, 7, 5] },
  { normal: [0, -1, 0], corners: [0, 1, 5, 4] },
  { normal: [0, 1, 0], corners: [2, 6, 7, 3] },
  { normal: [0, 0, -1], corners: [0, 2, 3, 1] },
  { normal: [0, 0, 1], corners: [4, 5, 7, 6] },
];

const solids = new WeakMap<readonly PlacedShape[], Solid | undefined>();

/** Undefined where there is nothing to collide. Hulls are costly, so each list of shapes is worked out once. */
export function solidOf(shapes: readonly PlacedShape[]): Solid | undefined {
  if (!solids.has(shapes)) {
    const pieces = shapes.flatMap(piecesOf);
    solids.set(shapes, pieces.length > 0 ? { pieces, bounds: boundsOf(pieces) } : undefined);
  }
  return solids.get(shapes);
}

function piecesOf({ shape, origin }: PlacedShape): Piece[] {
  if (shape.type === 'mesh') {
    return shape.parts.flatMap(({ positions }) => buildHull(positions) ?? []).map((hull) => polytope(hull, origin));
  }
  if (shape.type === 'box') {
    const vertices = Float64Array.from({ length: 24 }, (_, at) => {
      const axis = at % 3;
      return (((at / 3) >> axis) & 1 ? 0.5 : -0.5) * shape.size[axis];
    });
    return [polytope({ vertices, faces: BOX_FACES }, origin)];
  }
  const halfLength = shape.type === 'sphere' ? 0 : shape.length / 2;
  const axis = rotate(origin.quaternion, [0, 0, 1]);
  const ends = shape.type === 'sphere' ? [0] : [-halfLength, halfLength];
  return [
    withBounds({
      kind: shape.type,
      vertices: Float64Array.from(ends.flatMap((along) => add(origin.position, scale(axis, along)))),
      faces: [],
      facesAt: [],
      radius: shape.radius,
      halfLength,
      axis,
      pose: composePoses(origin, Y_TO_Z),
    }),
  ];
}

function polytope(hull: Hull, origin: Pose): Piece {
  const points = pointsOf(hull.vertices).map((point) => transformPoint(origin, point));
  const faces = hull.faces.map(({ normal, corners }) => ({ normal: rotate(origin.quaternion, normal), corners }));
  const facesAt = points.map((): Face[] => []);
  for (const face of faces) for (const corner of face.corners) facesAt[corner].push(face);
  return withBounds({
    kind: 'polytope',
    vertices: Float64Array.from(points.flat()),
    faces,
    // A vertex inside a merged face is no face's corner.
    facesAt: facesAt.map((meeting) => (meeting.length > 2 ? meeting : faces)),
    radius: 0,
    halfLength: 0,
    axis: [0, 0, 1],
    pose: IDENTITY_POSE,
  });
}

function pointsOf(vertices: Float64Array): Vec3[] {
  return Array.from({ length: vertices.length / 3 }, (_, index) => vec3(vertices, 3 * index));
}

function withBounds(piece: Omit<Piece, 'bounds'>): Piece {
  const { kind, vertices, faces, facesAt, radius, halfLength, axis, pose } = piece;
  // Spelt out, so that all pieces share one hidden class.
  return { kind, vertices, faces, facesAt, radius, halfLength, axis, pose, bounds: boundsOf([piece]) };
}

function boundsOf(pieces: readonly Omit<Piece, 'bounds'>[]): Bounds {
  const balls = pieces.flatMap((piece) => pointsOf(piece.vertices).map((point) => ({ point, piece })));
  const reach = (i: number, sign: number): number =>
    balls.reduce((most, { point, piece: { kind, radius, axis } }) => {
      const share = kind === 'cylinder' ? Math.sqrt(Math.max(0, 1 - axis[i] * axis[i])) : 1;
      return Math.max(most, sign * point[i] + share * radius);
    }, -Infinity);
  const center = Float64Array.from([0, 1, 2], (i) => (reach(i, 1) - reach(i, -1)) / 2);
  const half = Float64Array.from([0, 1, 2], (i) => (reach(i, 1) + reach(i, -1)) / 2);
  const radius = balls.reduce((most, { point, piece }) => {
    return Math.max(most, norm(subtract(point, vec3(center))) + piece.radius);
  }, 0);
  return { center, half, radius: Math.min(radius, norm(vec3(half))) };
}
