// How far apart two boxes of a tree search are. All is in the frame of a's owner; `r` is b's owner's there.
import { dot3 } from '../math/buffers.ts';
import { rotateByFrame, rotateIntoFrame, transformByFrame } from '../math/frame.ts';
import { BOX_AXES, BOX_HALF, BOX_RADIUS, extent } from './piece.ts';
import type { Side, TreeSearch } from './tree-search.ts';

/** Along a's three axes and b's: from a's centre to b's, and the distance at which the boxes would touch. */
export const offsets = new Float64Array(6);
export const spans = new Float64Array(6);

const direction = new Float64Array(3);
const centre = new Float64Array(3);

/** Fills `out` as `offsets`, and returns the gap between the spheres around the boxes. */
export function writeOffsets(
  out: Float64Array,
  { boxes: a, at: i }: Side,
  { boxes: b, at: j }: Side,
  r: Float64Array,
): number {
  const x = r[0] * b[j] + r[1] * b[j + 1] + r[2] * b[j + 2] + r[9] - a[i];
  const y = r[3] * b[j] + r[4] * b[j + 1] + r[5] * b[j + 2] + r[10] - a[i + 1];
  const z = r[6] * b[j] + r[7] * b[j + 1] + r[8] * b[j + 2] + r[11] - a[i + 2];
  const u = r[0] * x + r[3] * y + r[6] * z;
  const v = r[1] * x + r[4] * y + r[7] * z;
  const w = r[2] * x + r[5] * y + r[8] * z;
  for (let k = 0, axis = BOX_AXES; k < 3; k++, axis += 3) {
    out[k] = x * a[i + axis] + y * a[i + axis + 1] + z * a[i + axis + 2];
    out[3 + k] = u * b[j + axis] + v * b[j + axis + 1] + w * b[j + axis + 2];
  }
  return Math.sqrt(x * x + y * y + z * z) - a[i + BOX_RADIUS] - b[j + BOX_RADIUS];
}

export function writeSpans({ boxes: a, at: i }: Side, { boxes: b, at: j }: Side, r: Float64Array): void {
  const half0 = a[i + BOX_HALF];
  const half1 = a[i + BOX_HALF + 1];
  const half2 = a[i + BOX_HALF + 2];
  let span0 = half0;
  let span1 = half1;
  let span2 = half2;
  const own = i + BOX_AXES;
  for (let k = 0, axis = j + BOX_AXES; k < 3; k++, axis += 3) {
    const x = r[0] * b[axis] + r[1] * b[axis + 1] + r[2] * b[axis + 2];
    const y = r[3] * b[axis] + r[4] * b[axis + 1] + r[5] * b[axis + 2];
    const z = r[6] * b[axis] + r[7] * b[axis + 1] + r[8] * b[axis + 2];
    const cosine0 = Math.abs(x * a[own] + y * a[own + 1] + z * a[own + 2]);
    const cosine1 = Math.abs(x * a[own + 3] + y * a[own + 4] + z * a[own + 5]);
    const cosine2 = Math.abs(x * a[own + 6] + y * a[own + 7] + z * a[own + 8]);
    const half = b[j + BOX_HALF + k];
    span0 += cosine0 * half;
    span1 += cosine1 * half;
    span2 += cosine2 * half;
    spans[3 + k] = half + cosine0 * half0 + cosine1 * half1 + cosine2 * half2;
  }
  spans[0] = span0;
  spans[1] = span1;
  spans[2] = span2;
}

/**
 * Of a convex piece and a tree's box: the gap along the box's normal, to the piece's own shape, with b on the side that
 * `sign` says. Of the ground, the box's height. Of two trees, −Infinity.
 */
export function gapToPiece(a: Side, b: Side, r: Float64Array, sign: number): number {
  if (b.piece) {
    rotateIntoFrame(direction, 0, r, 0, a.boxes, a.at + BOX_AXES);
    const level = dot3(r, 9, a.boxes, a.at + BOX_AXES) - dot3(a.boxes, a.at, a.boxes, a.at + BOX_AXES);
    const reach = extent(b.piece, -sign * direction[0], -sign * direction[1], -sign * direction[2]);
    return sign * level - reach - a.boxes[a.at + BOX_HALF];
  }
  if (!a.piece) return -Infinity;
  transformByFrame(centre, 0, r, 0, b.boxes, b.at);
  if (a.piece.kind === 'ground') {
    for (let k = 0; k < 3; k++)
      centre[2] -= Math.abs(dot3(r, 6, b.boxes, b.at + BOX_AXES + 3 * k)) * b.boxes[b.at + BOX_HALF + k];
    return centre[2];
  }
  rotateByFrame(direction, 0, r, 0, b.boxes, b.at + BOX_AXES);
  const reach = extent(a.piece, sign * direction[0], sign * direction[1], sign * direction[2]);
  return sign * dot3(centre, 0, direction, 0) - reach - b.boxes[b.at + BOX_HALF];
}

/**
 * A hull leaves much of its box empty, and the triangles in that room would each be measured. What parted it from one
 * of them, a normal from a to b, mostly parts it from that one's neighbours too.
 */
export function noteParting({ a, b }: TreeSearch, normal: Float64Array, r: Float64Array): void {
  const side = b.piece ? b : a;
  const { piece, plane } = side;
  if (!piece || piece.kind === 'ground') return;
  if (side === b) rotateIntoFrame(direction, 0, r, 0, normal, 0);
  for (let k = 0; k < 3; k++) plane[k] = side === b ? -direction[k] : normal[k];
  plane[3] = extent(piece, plane[0], plane[1], plane[2]);
  side.hasPlane = dot3(plane, 0, plane, 0) > 0.5;
}

/** The gap between the tree's box and the plane that `noteParting` has left, or −Infinity. */
export function gapToPlane(a: Side, b: Side, r: Float64Array): number {
  if (!a.hasPlane && !b.hasPlane) return -Infinity;
  const { plane } = a.hasPlane ? a : b;
  const { boxes, at } = a.hasPlane ? b : a;
  // The normal in the tree's frame.
  (a.hasPlane ? rotateIntoFrame : rotateByFrame)(direction, 0, r, 0, plane, 0);
  let gap = dot3(direction, 0, boxes, at) - plane[3] + (a.hasPlane ? dot3(plane, 0, r, 9) : -dot3(direction, 0, r, 9));
  for (let k = 0; k < 3; k++)
    gap -= Math.abs(dot3(direction, 0, boxes, at + BOX_AXES + 3 * k)) * boxes[at + BOX_HALF + k];
  return gap;
}

/** After `offsets` are written: the side of the tree's box's normal that b is on. */
export const sideOf = (b: Side): number => (offsets[b.piece ? 0 : 3] < 0 ? -1 : 1);

/** A lower bound on the gap. It is not improved beyond `enough`. */
export function boxGap(a: Side, b: Side, r: Float64Array, enough: number): number {
  if (a.piece?.kind === 'ground') return gapToPiece(a, b, r, 1);
  let gap = gapToPlane(a, b, r);
  if (gap >= enough) return gap;
  gap = Math.max(gap, writeOffsets(offsets, a, b, r));
  if (gap >= enough) return gap;
  writeSpans(a, b, r);
  // The line between the centres is the tightest axis from afar.
  let reach = 0;
  for (let k = 0; k < 6; k++) {
    const along = Math.abs(offsets[k]);
    if (along - spans[k] > gap) gap = along - spans[k];
    reach += along * (k < 3 ? a.boxes[a.at + BOX_HALF + k] : b.boxes[b.at + BOX_HALF + k - 3]);
  }
  if (gap >= enough) return gap;
  const length = Math.sqrt(dot3(offsets, 0, offsets, 0));
  return Math.max(gap, length > 0 ? length - reach / length : gap, gapToPiece(a, b, r, sideOf(b)));
}
