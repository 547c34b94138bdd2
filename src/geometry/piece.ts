import { IDENTITY_POSE, type Pose } from '../math/pose.ts';

/** A box along the owner's axes, and a sphere about the same centre. */
export interface Bounds {
  readonly center: Float64Array;
  readonly half: Float64Array;
  readonly radius: number;
}

// A box at any angle: its centre, its three axes, half its size along each, and the radius of a sphere around it.
export const BOX_AXES = 3;
export const BOX_HALF = 12;
export const BOX_RADIUS = 15;
export const BOX_SIZE = 16;

/** One convex shape, in the frame of the link or prop that owns it. A mesh's triangle is a polytope with two faces. */
export interface Piece {
  readonly kind: 'polytope' | 'sphere' | 'capsule' | 'cylinder' | 'ground';
  /** A polytope's corners, a sphere's centre, or the two ends of an axis. */
  readonly vertices: Float64Array;
  /** Per face: its normal, and its distance from the origin. */
  readonly planes: Float64Array;
  /** Per face: its vertices, counter-clockwise from outside. */
  readonly faces: readonly (readonly number[])[];
  /** Per vertex: the faces that meet there. */
  readonly facesAt: readonly (readonly number[])[];
  readonly radius: number;
  readonly halfLength: number;
  /** From the first end to the second. */
  readonly axis: Float64Array;
  /** Places Rapier's shape, whose axis is Y. */
  readonly pose: Pose;
  readonly box: Float64Array;
}

/** Spelt out, so that all pieces share one hidden class. */
export function createPiece(given: Pick<Piece, 'kind' | 'vertices'> & Partial<Piece>): Piece {
  const { kind, vertices, planes = new Float64Array(0), faces = [], facesAt = [], radius = 0, halfLength = 0 } = given;
  const { axis = Float64Array.of(0, 0, 1), pose = IDENTITY_POSE, box = new Float64Array(BOX_SIZE) } = given;
  return { kind, vertices, planes, faces, facesAt, radius, halfLength, axis, pose, box };
}

/** How far a piece reaches along a unit direction. The ground is asked along Z alone. */
export function extent(piece: Piece, x: number, y: number, z: number): number {
  const { vertices, axis } = piece;
  let most = -Infinity;
  for (let at = 0; at < vertices.length; at += 3) {
    const along = x * vertices[at] + y * vertices[at + 1] + z * vertices[at + 2];
    if (along > most) most = along;
  }
  if (piece.kind !== 'cylinder') return most + piece.radius;
  // 1 − cos² would lose half the digits where a cap lies flat.
  const sx = axis[1] * z - axis[2] * y;
  const sy = axis[2] * x - axis[0] * z;
  const sz = axis[0] * y - axis[1] * x;
  return most + piece.radius * Math.sqrt(sx * sx + sy * sy + sz * sz);
}

/** The gap between two pieces' shadows on an axis: never more than their distance. `r` is b's frame in a's. */
export function separation(a: Piece, b: Piece, r: Float64Array, axes: Float64Array, at: number): number {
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

/** Writes the centre, sizes and radius of the box at `at`, whose axes are given, around some of the vertices. */
export function fitBox(
  boxes: Float64Array,
  at: number,
  vertices: Float64Array,
  places: Int32Array,
  count: number,
): void {
  for (let k = 0; k < 3; k++) boxes[at + k] = 0;
  let squared = 0;
  for (let k = 0, axis = at + BOX_AXES; k < 3; k++, axis += 3) {
    const x = boxes[axis];
    const y = boxes[axis + 1];
    const z = boxes[axis + 2];
    let least = Infinity;
    let most = -Infinity;
    for (let i = 0; i < count; i++) {
      const along = x * vertices[places[i]] + y * vertices[places[i] + 1] + z * vertices[places[i] + 2];
      if (along < least) least = along;
      if (along > most) most = along;
    }
    for (let i = 0; i < 3; i++) boxes[at + i] += (boxes[axis + i] * (least + most)) / 2;
    boxes[at + BOX_HALF + k] = (most - least) / 2;
    squared += ((most - least) * (most - least)) / 4;
  }
  boxes[at + BOX_RADIUS] = Math.sqrt(squared);
}
