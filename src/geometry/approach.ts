// Two convex pieces, in the frame of a's owner; `relative` is the frame of b's owner there.
import { FRAME_ORIGIN, readFrame } from '../math/frame.ts';
import { add, dot, norm, normalize, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import { extent, type Piece } from './piece.ts';
import type { RapierShapes } from './rapier.ts';

/** Deeper than this, a normal that was found earlier or in single precision may not be the shortest way out. */
export const SHALLOW = 5e-4;
/** In single precision the direction is lost where surfaces touch, so it is asked for with the pieces this far apart. */
const STAND_OFF = 1e-3;
const SETTLED_COSINE = 0.9999;
const MOST_TURNS = 6;

export interface Approach {
  /** From a to b. */
  readonly normal: Vec3;
  /** Along the normal; negative when the pieces overlap. */
  readonly gap: number;
  /** On b. */
  readonly point: Vec3;
}

/** The gap between the pieces' shadows on an axis: never more than their distance. */
export function separation(a: Piece, b: Piece, r: Float64Array, axes: ArrayLike<number>, at: number): number {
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

export const turn = (r: Float64Array, v: Vec3): Vec3 => [dot(vec3(r, 0), v), dot(vec3(r, 3), v), dot(vec3(r, 6), v)];
export const place = (r: Float64Array, point: Vec3): Vec3 => add(turn(r, point), vec3(r, FRAME_ORIGIN));

/**
 * Rapier finds the direction, and the gap along it is measured in double precision. No axis overstates the gap, so of
 * several the widest is the best. `hint` is an earlier normal, or zero.
 */
export function closestApproach(
  shapes: RapierShapes,
  a: Piece,
  b: Piece,
  relative: Float64Array,
  hint: Vec3,
): Approach {
  const { position, quaternion } = readFrame(relative, 0);
  const along = (normal: Vec3, point: Vec3): Approach => ({
    normal,
    gap: separation(a, b, relative, normal, 0),
    point,
  });
  const wider = (first: Approach, second: Approach): Approach => (second.gap > first.gap ? second : first);
  const centre = place(relative, vec3(b.bounds.center));
  const ask = (shift: Vec3): Approach => {
    const found = shapes.closest(a, b, { position: add(position, shift), quaternion });
    const direction = found?.normal ?? subtract(centre, vec3(a.bounds.center));
    return along(norm(direction) > 0 ? normalize(direction) : [0, 0, 1], found ? subtract(found.onB, shift) : centre);
  };

  let best = norm(hint) > 0 ? along(hint, centre) : undefined;
  if (!best || best.gap < -SHALLOW || best.gap > STAND_OFF) {
    const found = ask([0, 0, 0]);
    best = best ? wider(found, { ...best, point: found.point }) : found;
    if (best.gap > STAND_OFF / 2) return best;
  }
  if (best.gap < -SHALLOW) {
    const sides = [...flatSides(a), ...flatSides(b).map((side) => scale(turn(relative, side), -1))];
    for (const side of sides) best = wider(best, along(side, best.point));
  }
  for (let count = 0; count < MOST_TURNS; count++) {
    const found = ask(scale(best.normal, Math.max(0, STAND_OFF - best.gap)));
    const settled = found.gap <= best.gap || dot(found.normal, best.normal) > SETTLED_COSINE;
    best = wider({ ...best, point: found.point }, found);
    if (settled) break;
  }
  return best;
}

function flatSides({ kind, faces, axis }: Piece): Vec3[] {
  return kind === 'cylinder' ? [axis, scale(axis, -1)] : faces.map(({ normal }) => normal);
}
