// From a link's or prop's shapes to what collides: convex pieces, and triangles.
import { dot3, squaredDistance } from '../math/buffers.ts';
import { FRAME_SIZE, transformByFrame, writeFrame } from '../math/frame.ts';
import { matrixFromQuat, transpose } from '../math/matrix3.ts';
import { composePoses, type Pose, rotate } from '../math/pose.ts';
import { add, dot, scale, vec3 } from '../math/vector.ts';
import { withoutConcave } from '../model/rigid-part.ts';
import type { MeshPart, PlacedShape } from '../model/robot-model.ts';
import { BoxTree } from './box-tree.ts';
import { buildHull, type Hull, MOST_VERTICES } from './hull.ts';
import {
  BOX_AXES,
  BOX_HALF,
  BOX_RADIUS,
  BOX_SIZE,
  type Bounds,
  createPiece,
  extent,
  fitBox,
  type Piece,
} from './piece.ts';
import { blankTriangle, TriangleMesh } from './triangle-mesh.ts';

/** All that collides of a link or prop. A primitive's number is a piece's index, or −1 − a triangle's. */
export interface Solid {
  readonly pieces: readonly Piece[];
  readonly tree: BoxTree | undefined;
  readonly bounds: Bounds;
}

/** How a mesh collides: as its triangles, or as the convex hull of each part. */
export type Collision = 'exact' | 'hull';

const Y_TO_Z: Pose = { position: [0, 0, 0], quaternion: [Math.SQRT1_2, 0, 0, Math.SQRT1_2] };

/** Vertex i of a box has the signs of i's three bits. */
const BOX_FACES: Hull['faces'] = [
  { normal: [-1, 0, 0], corners: [0, 4, 6, 2] },
  { normal: [1, 0, 0], corners: [1, 3, 7, 5] },
  { normal: [0, -1, 0], corners: [0, 1, 5, 4] },
  { normal: [0, 1, 0], corners: [2, 6, 7, 3] },
  { normal: [0, 0, -1], corners: [0, 2, 3, 1] },
  { normal: [0, 0, 1], corners: [4, 5, 7, 6] },
];

const FAR = 1e9;

/** The plane z = 0 and all below it, in the world's frame. */
export const GROUND_SOLID: Solid = {
  pieces: [createPiece({ kind: 'ground', vertices: new Float64Array(3) })],
  tree: undefined,
  bounds: { center: new Float64Array(3), half: Float64Array.of(FAR, FAR, FAR), radius: FAR },
};

const solids = { exact: new WeakMap<object, Solid | undefined>(), hull: new WeakMap<object, Solid | undefined>() };

/** Undefined where there is no shape. Each list of shapes is worked out once, and its users share the result. */
export function solidOf(shapes: readonly PlacedShape[], collision: Collision = 'hull'): Solid | undefined {
  if (!solids[collision].has(shapes)) solids[collision].set(shapes, buildSolid(shapes, collision));
  return solids[collision].get(shapes);
}

function buildSolid(shapes: readonly PlacedShape[], collision: Collision): Solid | undefined {
  const pieces: Piece[] = [];
  const exact: { part: MeshPart; origin: Pose }[] = [];
  for (const { shape, origin, concave } of shapes) {
    if (shape.type !== 'mesh') pieces.push(primitive(shape, origin));
    for (const part of shape.type === 'mesh' ? shape.parts : []) {
      if ((concave || collision === 'exact') && !isOwnHull(part)) exact.push({ part, origin });
      else if (part.positions.length > 0) pieces.push(polytope(buildHull(part.positions), origin));
    }
  }
  const mesh = exact.length > 0 ? joinParts(exact) : undefined;
  // Triangles with no area make a line or a point, which still collides.
  if (mesh?.count === 0) return buildSolid(withoutConcave(shapes), 'hull');
  const outlines = mesh ? [...pieces, createPiece({ kind: 'polytope', vertices: mesh.vertices })] : pieces;
  return outlines.length > 0 ? { pieces, tree: mesh && new BoxTree(mesh), bounds: boundsOf(outlines) } : undefined;
}

function placed(points: ArrayLike<number>, origin: Pose): Float64Array {
  const [frame, moved] = [new Float64Array(FRAME_SIZE), Float64Array.from(points)];
  writeFrame(frame, 0, origin);
  for (let at = 0; at < moved.length; at += 3) transformByFrame(moved, at, frame, 0, moved, at);
  return moved;
}

function joinParts(parts: readonly { part: MeshPart; origin: Pose }[]): TriangleMesh {
  const total = (key: 'positions' | 'indices'): number => parts.reduce((sum, { part }) => sum + part[key].length, 0);
  const [positions, indices] = [new Float64Array(total('positions')), new Uint32Array(total('indices'))];
  let [vertex, corner] = [0, 0];
  for (const { part, origin } of parts) {
    positions.set(placed(part.positions, origin), 3 * vertex);
    for (let i = 0; i < part.indices.length; i++) indices[corner++] = vertex + part.indices[i];
    vertex += part.positions.length / 3;
  }
  return new TriangleMesh(positions, indices);
}

/** A small, closed, convex part is the same solid as its hull, which is quicker. */
function isOwnHull({ positions, indices }: MeshPart): boolean {
  if (indices.length > 6 * MOST_VERTICES) return false;
  const [mesh, triangle] = [new TriangleMesh(Float64Array.from(positions), indices), blankTriangle()];
  const all = createPiece({ kind: 'polytope', vertices: mesh.vertices });
  const { planes } = triangle;
  for (let i = 0; i < mesh.count; i++) {
    mesh.load(i, triangle);
    if (extent(all, planes[0], planes[1], planes[2]) > planes[3] + 1e-6) return false;
  }
  return mesh.isClosed && mesh.vertices.length <= 3 * MOST_VERTICES;
}

function primitive(shape: Exclude<PlacedShape['shape'], { type: 'mesh' }>, origin: Pose): Piece {
  if (shape.type === 'box') {
    const vertices = Float64Array.from({ length: 24 }, (_, at) => {
      const axis = at % 3;
      return (((at / 3) >> axis) & 1 ? 0.5 : -0.5) * shape.size[axis];
    });
    return polytope({ vertices, faces: BOX_FACES }, origin);
  }
  const { type: kind, radius } = shape;
  const halfLength = kind === 'sphere' ? 0 : shape.length / 2;
  const axis = rotate(origin.quaternion, [0, 0, 1]);
  const ends = kind === 'sphere' ? [0] : [-halfLength, halfLength];
  const vertices = Float64Array.from(ends.flatMap((along) => add(origin.position, scale(axis, along))));
  const box = turnedBox(origin);
  box.set(origin.position);
  box.set([radius, radius, halfLength + (kind === 'cylinder' ? 0 : radius)], BOX_HALF);
  box[BOX_RADIUS] = kind === 'cylinder' ? Math.sqrt(radius * radius + halfLength * halfLength) : radius + halfLength;
  const pose = composePoses(origin, Y_TO_Z);
  return createPiece({ kind, vertices, radius, halfLength, axis: Float64Array.from(axis), pose, box });
}

function turnedBox({ quaternion }: Pose): Float64Array {
  const box = new Float64Array(BOX_SIZE);
  box.set(transpose(matrixFromQuat(quaternion)), BOX_AXES);
  return box;
}

function polytope(hull: Hull, origin: Pose): Piece {
  const vertices = placed(hull.vertices, origin);
  const faces = hull.faces.map(({ corners }) => [...corners]);
  const planes = hull.faces.flatMap(({ normal, corners }) => {
    const turned = rotate(origin.quaternion, normal);
    return [...turned, dot(turned, vec3(vertices, 3 * corners[0]))];
  });
  const meeting = Array.from({ length: vertices.length / 3 }, (): number[] => []);
  for (const [face, corners] of faces.entries()) for (const corner of corners) meeting[corner].push(face);
  // A vertex inside a merged face is no face's corner.
  const facesAt = meeting.map((own) => (own.length > 2 ? own : [...faces.keys()]));
  const box = turnedBox(origin);
  fitBox(
    box,
    0,
    vertices,
    Int32Array.from(meeting, (_, vertex) => 3 * vertex),
    meeting.length,
  );
  return createPiece({ kind: 'polytope', vertices, planes: Float64Array.from(planes), faces, facesAt, box });
}

function boundsOf(pieces: readonly Piece[]): Bounds {
  const reach = (i: number, sign: number): number =>
    pieces.reduce(
      (most, piece) => Math.max(most, extent(piece, +(i === 0) * sign, +(i === 1) * sign, +(i === 2) * sign)),
      -Infinity,
    );
  const ends = [0, 1, 2].map((i) => [reach(i, 1), reach(i, -1)]);
  const center = Float64Array.from(ends, ([high, low]) => (high - low) / 2);
  const half = Float64Array.from(ends, ([high, low]) => (high + low) / 2);
  let radius = 0;
  for (const { vertices, radius: rounding } of pieces) {
    for (let at = 0; at < vertices.length; at += 3) {
      radius = Math.max(radius, Math.sqrt(squaredDistance(vertices, at, center, 0)) + rounding);
    }
  }
  return { center, half, radius: Math.min(radius, Math.sqrt(dot3(half, 0, half, 0))) };
}

/** A bound on how far a solid reaches from a point in its frame. */
export function reachOf(solid: Solid | undefined, point: Float64Array): number {
  return solid ? solid.bounds.radius + Math.sqrt(squaredDistance(solid.bounds.center, 0, point, 0)) : 0;
}
