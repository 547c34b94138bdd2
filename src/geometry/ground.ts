// The ground is the plane z = 0, so its contacts need no search.
import { transformByFrame } from '../math/frame.ts';
import { Candidates } from './candidates.ts';
import { type ContactPatch, GAP, NORMAL, ON_B, POINT } from './contact-patch.ts';
import { facingFeature } from './feature.ts';
import { type Bounds, extent, type Piece, type Solid } from './piece.ts';

const candidates = new Candidates();

/** A quick bound: nothing inside the bounds is lower. */
export function lowestOfBounds({ center, half }: Bounds, frames: Float64Array, at: number): number {
  const x = frames[at + 6];
  const y = frames[at + 7];
  const z = frames[at + 8];
  const drop = Math.abs(x) * half[0] + Math.abs(y) * half[1] + Math.abs(z) * half[2];
  return frames[at + 11] + x * center[0] + y * center[1] + z * center[2] - drop;
}

export function lowestPoint({ pieces }: Solid, frames: Float64Array, at: number): number {
  let drop = -Infinity;
  for (const piece of pieces) drop = Math.max(drop, extent(piece, -frames[at + 6], -frames[at + 7], -frames[at + 8]));
  return frames[at + 11] - drop;
}

/** Renews a patch with the points of a solid that are lower than its margin. */
export function collideWithGround(patch: ContactPatch, solid: Solid, frames: Float64Array, at: number): void {
  const { margin } = patch;
  patch.restart();
  for (let index = 0; index < solid.pieces.length; index++) {
    const piece = solid.pieces[index];
    if (lowestOfBounds(piece.bounds, frames, at) >= margin) continue;
    gatherLowPoints(piece, frames, at, patch);
    candidates.reduce();
    for (let from = 0; from < 4 * candidates.count; from += 4) {
      const to = patch.add();
      const { contacts } = patch;
      for (let k = 0; k < 3; k++) contacts[to + ON_B + k] = candidates.values[from + k];
      transformByFrame(contacts, to + POINT, frames, at, candidates.values, from);
      contacts[to + GAP] = contacts[to + POINT + 2];
      contacts[to + NORMAL + 2] = 1;
    }
  }
  patch.inherit();
}

function gatherLowPoints(piece: Piece, frames: Float64Array, at: number, { margin }: ContactPatch): void {
  const x = frames[at + 6];
  const y = frames[at + 7];
  const z = frames[at + 8];
  const isCylinder = piece.kind === 'cylinder';
  candidates.count = 0;
  if (isCylinder && frames[at + 11] - extent(piece, -x, -y, -z) >= margin) return;
  const points = isCylinder ? Float64Array.from(facingFeature(piece, [-x, -y, -z]).points.flat()) : piece.vertices;
  const radius = isCylinder ? 0 : piece.radius;
  const base = frames[at + 11] - radius;
  for (let from = 0; from < points.length; from += 3) {
    const height = base + x * points[from] + y * points[from + 1] + z * points[from + 2];
    if (height >= margin) continue;
    const to = candidates.add();
    const { values } = candidates;
    values[to] = points[from] - radius * x;
    values[to + 1] = points[from + 1] - radius * y;
    values[to + 2] = points[from + 2] - radius * z;
    values[to + 3] = height;
  }
}
