import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';

export interface Face {
  readonly normal: Vec3;
  /** Indices of its vertices, counter-clockwise from outside. */
  readonly corners: readonly number[];
}

export interface Hull {
  readonly vertices: Float64Array;
  readonly faces: readonly Face[];
}

/** A box along the owner's axes, and a sphere about the same centre. */
export interface Bounds {
  readonly center: Float64Array;
  readonly half: Float64Array;
  readonly radius: number;
}

/** One convex shape, in the frame of the link or prop that owns it. */
export interface Piece extends Hull {
  readonly kind: 'polytope' | 'sphere' | 'capsule' | 'cylinder';
  /** A polytope's corners, a sphere's centre, or the two ends of an axis. */
  readonly vertices: Float64Array;
  /** For each vertex, the faces that meet there. */
  readonly facesAt: readonly (readonly Face[])[];
  readonly radius: number;
  readonly halfLength: number;
  /** From the first end to the second. */
  readonly axis: Vec3;
  /** Places Rapier's shape, whose axis is Y. */
  readonly pose: Pose;
  readonly bounds: Bounds;
}

/** All the pieces of a link or prop. */
export interface Solid {
  readonly pieces: readonly Piece[];
  readonly bounds: Bounds;
}

/** How far a piece reaches along a unit direction. */
export function extent(piece: Piece, x: number, y: number, z: number): number {
  const { vertices, axis } = piece;
  let most = -Infinity;
  for (let at = 0; at < vertices.length; at += 3) {
    const along = x * vertices[at] + y * vertices[at + 1] + z * vertices[at + 2];
    if (along > most) most = along;
  }
  if (piece.kind !== 'cylinder') return most + piece.radius;
  const cosine = x * axis[0] + y * axis[1] + z * axis[2];
  return most + piece.radius * Math.sqrt(Math.max(0, 1 - cosine * cosine));
}
