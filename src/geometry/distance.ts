// Gilbert, Johnson and Keerthi's algorithm in double precision, for pieces that are apart. It starts from the last
// direction and allocates nothing, which makes it several times as fast as a question to Rapier.
import { transformByFrame } from '../math/frame.ts';
import type { Piece } from './piece.ts';

const MOST_STEPS = 64;
const CLOSE_ENOUGH = 1e-9;

/** Points of b − a: up to three that span the nearest feature so far, then the newest. */
const corners = new Float64Array(12);
/** The point of b in each corner. */
const cornersOfB = new Float64Array(12);
const NEWEST = 9;
/** The point nearest to the origin so far, and its squared length. */
const nearest = new Float64Array(4);
/** That point's shares of the two older corners that span its feature with the newest. */
const shares = new Float64Array(2);
/** A direction going in, the farthest point along it coming out. */
const probe = new Float64Array(3);

/** After a search: the point of b, or of its centre or axis, that is nearest to a, in a's frame. */
export const witness = new Float64Array(3);

/** Flags: a cylinder counts as the capsule around it, which is exact and far quicker where its side is nearest. */
export const ROUND_A = 1;
export const ROUND_B = 2;

/** A sphere or capsule counts as its centre or axis, and its radius is taken off afterwards. */
export const roundingOf = ({ kind, radius }: Piece, rounded: number): number =>
  kind === 'cylinder' && !rounded ? 0 : radius;

/**
 * A lower bound on the gap between two pieces, with `r` the frame of b's owner in that of a's: at least `bar`, or
 * within the share `slack` of the gap. −Infinity if no direction that parts them was found. The direction from a to b
 * in `axes` is the first guess unless it is zero, and receives the best one.
 */
export function distance(
  a: Piece,
  b: Piece,
  r: Float64Array,
  axes: Float64Array,
  at: number,
  bar: number,
  slack: number,
  rounded = 0,
): number {
  const rounding = roundingOf(a, rounded & ROUND_A) + roundingOf(b, rounded & ROUND_B);
  let x = axes[at];
  let y = axes[at + 1];
  let z = axes[at + 2];
  if (x === 0 && y === 0 && z === 0) z = 1;
  let widest = 0;
  nearest[3] = Infinity;
  for (let step = 0, count = 0; step < MOST_STEPS; step++) {
    probe[0] = -(r[0] * x + r[3] * y + r[6] * z);
    probe[1] = -(r[1] * x + r[4] * y + r[7] * z);
    probe[2] = -(r[2] * x + r[5] * y + r[8] * z);
    findFarthest(b, rounded & ROUND_B);
    transformByFrame(cornersOfB, NEWEST, r, 0, probe, 0);
    probe[0] = x;
    probe[1] = y;
    probe[2] = z;
    findFarthest(a, rounded & ROUND_A);
    for (let k = 0; k < 3; k++) corners[NEWEST + k] = cornersOfB[NEWEST + k] - probe[k];

    const gap = x * corners[NEWEST] + y * corners[NEWEST + 1] + z * corners[NEWEST + 2];
    if (gap > widest) {
      widest = gap;
      axes[at] = x;
      axes[at + 1] = y;
      axes[at + 2] = z;
      if (widest - rounding >= bar) break;
    }
    const enough = CLOSE_ENOUGH + slack * Math.abs(widest - rounding);
    if (Math.sqrt(nearest[3]) - widest < enough && widest === gap) break;
    count = shrinkSimplex(count);
    const reach = Math.sqrt(nearest[3]);
    if (count === 0 || reach < CLOSE_ENOUGH || reach - widest < enough) break;
    x = nearest[0] / reach;
    y = nearest[1] / reach;
    z = nearest[2] / reach;
  }
  return widest > 0 ? widest - rounding : -Infinity;
}

function findFarthest({ vertices, kind, axis, radius }: Piece, rounded: number): void {
  const x = probe[0];
  const y = probe[1];
  const z = probe[2];
  let best = 0;
  let most = -Infinity;
  for (let at = 0; at < vertices.length; at += 3) {
    const along = x * vertices[at] + y * vertices[at + 1] + z * vertices[at + 2];
    if (along <= most) continue;
    most = along;
    best = at;
  }
  for (let k = 0; k < 3; k++) probe[k] = vertices[best + k];
  if (kind !== 'cylinder' || rounded) return;
  // (axis × d) × axis stays square to the axis even where d nearly lies along it.
  const sx = axis[1] * z - axis[2] * y;
  const sy = axis[2] * x - axis[0] * z;
  const sz = axis[0] * y - axis[1] * x;
  const outX = sy * axis[2] - sz * axis[1];
  const outY = sz * axis[0] - sx * axis[2];
  const outZ = sx * axis[1] - sy * axis[0];
  const length = Math.sqrt(outX * outX + outY * outY + outZ * outZ);
  if (length === 0) return;
  probe[0] += (radius * outX) / length;
  probe[1] += (radius * outY) / length;
  probe[2] += (radius * outZ) / length;
}

/** Keeps the corners of the nearest feature that has the newest one. Returns how many, or 0 if none is nearer. */
function shrinkSimplex(count: number): number {
  let kept = offer(corners[NEWEST], corners[NEWEST + 1], corners[NEWEST + 2]) ? 0b1000 : 0;
  for (let i = 0; i < count; i++) {
    if (offerEdge(3 * i)) kept = 0b1000 | (1 << i);
    for (let j = 0; j < i; j++) if (offerTriangle(3 * i, 3 * j)) kept = 0b1000 | (1 << i) | (1 << j);
  }
  if (kept === 0) return 0;
  for (let k = 0; k < 3; k++) witness[k] = cornersOfB[NEWEST + k];
  let size = 0;
  for (let i = 0; i < 4; i++) {
    if (!(kept & (1 << i))) continue;
    for (let k = 0; k < 3; k++) {
      if (i < 3) witness[k] += shares[size] * (cornersOfB[3 * i + k] - cornersOfB[NEWEST + k]);
      corners[3 * size + k] = corners[3 * i + k];
      cornersOfB[3 * size + k] = cornersOfB[3 * i + k];
    }
    size++;
  }
  return size;
}

function offer(x: number, y: number, z: number): boolean {
  const squared = x * x + y * y + z * z;
  if (!(squared < nearest[3])) return false;
  nearest[0] = x;
  nearest[1] = y;
  nearest[2] = z;
  nearest[3] = squared;
  return true;
}

/** Offers the origin's projection on the edge from the newest corner, if it falls within it. */
function offerEdge(q: number): boolean {
  const px = corners[NEWEST];
  const py = corners[NEWEST + 1];
  const pz = corners[NEWEST + 2];
  const x = corners[q] - px;
  const y = corners[q + 1] - py;
  const z = corners[q + 2] - pz;
  const share = -(px * x + py * y + pz * z) / (x * x + y * y + z * z);
  if (!(share > 0 && share < 1 && offer(px + share * x, py + share * y, pz + share * z))) return false;
  shares[0] = share;
  return true;
}

/** Likewise for a triangle, with edges u and v from the newest corner p. */
function offerTriangle(q: number, r: number): boolean {
  const px = corners[NEWEST];
  const py = corners[NEWEST + 1];
  const pz = corners[NEWEST + 2];
  const ux = corners[q] - px;
  const uy = corners[q + 1] - py;
  const uz = corners[q + 2] - pz;
  const vx = corners[r] - px;
  const vy = corners[r + 1] - py;
  const vz = corners[r + 2] - pz;
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const squared = nx * nx + ny * ny + nz * nz;
  const mx = ny * pz - nz * py;
  const my = nz * px - nx * pz;
  const mz = nx * py - ny * px;
  // The shares of u and v, times n·n.
  const alongU = -(vx * mx + vy * my + vz * mz);
  const alongV = ux * mx + uy * my + uz * mz;
  const height = (px * nx + py * ny + pz * nz) / squared;
  if (!(alongU > 0 && alongV > 0 && alongU + alongV < squared && offer(height * nx, height * ny, height * nz)))
    return false;
  shares[0] = alongV / squared;
  shares[1] = alongU / squared;
  return true;
}
