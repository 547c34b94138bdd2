import { clamp } from '../../math/elementary.ts';

/** A joint vector. */
export type Point = readonly number[];

export interface JointBounds {
  readonly lower: Point;
  readonly upper: Point;
}

/** A cubic Bézier curve through joint space. Its parameter runs over `span`. */
export interface Segment {
  readonly span: number;
  readonly controls: readonly [Point, Point, Point, Point];
}

/** A place on a curve, with the first two derivatives by the curve's parameter. */
export interface CurvePoint {
  readonly q: number[];
  readonly slope: number[];
  readonly bend: number[];
}

/** Joint vectors closer than this are the same place: no curve between them has a usable direction. */
export const SAME_PLACE = 1e-10;

export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let squared = 0;
  for (let i = 0; i < a.length; i++) squared += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.sqrt(squared);
}

/** Exact at both ends, and for a joint that stays. */
export function between(a: Point, b: Point, share: number): number[] {
  return a.map((from, i) => (share === 1 ? b[i] : from + share * (b[i] - from)));
}

export function line(from: Point, to: Point, span = distance(from, to)): Segment {
  return { span, controls: [from, between(from, to, 1 / 3), between(from, to, 2 / 3), to] };
}

/** The parabola that rounds `corner`. With `from` and `to` equally far from it, it joins lines with no kink. */
export function blend(from: Point, corner: Point, to: Point): Segment {
  const span = distance(from, corner) + distance(corner, to);
  return { span, controls: [from, between(from, corner, 2 / 3), between(to, corner, 2 / 3), to] };
}

/** Writes the joint vector at `t`, from 0 to 1. */
export function writePosition(out: number[], { controls: [a, b, c, d] }: Segment, t: number): number[] {
  const s = 1 - t;
  for (let i = 0; i < a.length; i++) {
    out[i] = t === 1 ? d[i] : a[i] + t * (3 * s * (s * (b[i] - a[i]) + t * (c[i] - a[i])) + t * t * (d[i] - a[i]));
  }
  return out;
}

export function pointOn(segment: Segment, t: number): CurvePoint {
  const { span, controls } = segment;
  const [a, b, c, d] = controls;
  const s = 1 - t;
  const point: CurvePoint = { q: writePosition([], segment, t), slope: [], bend: [] };
  for (let i = 0; i < a.length; i++) {
    const first = b[i] - a[i];
    const middle = c[i] - b[i];
    const last = d[i] - c[i];
    point.slope.push((3 * (s * s * first + 2 * s * t * middle + t * t * last)) / span);
    point.bend.push((6 * (s * (middle - first) + t * (last - middle))) / (span * span));
  }
  return point;
}

/** Segments end to end, with a parameter that runs from 0 to `span`. */
export class Curve {
  readonly segments: readonly Segment[];
  readonly span: number;
  readonly #starts: number[] = [];

  constructor(segments: readonly Segment[]) {
    this.segments = segments;
    this.span = 0;
    for (const { span } of segments) {
      this.#starts.push(this.span);
      this.span += span;
    }
  }

  at(parameter: number): CurvePoint {
    const index = intervalOf(this.#starts, parameter);
    const segment = this.segments[index];
    return pointOn(segment, parameter >= this.span ? 1 : clamp((parameter - this.#starts[index]) / segment.span, 0, 1));
  }
}

/** The index of the last of the rising `starts` that is not above `value`; 0 if all are. */
export function intervalOf(starts: readonly number[], value: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
