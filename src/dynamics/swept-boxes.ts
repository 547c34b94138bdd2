// The ways that a robot's links or a prop take through a step, and boxes along the world's axes around those.
import type { Solid } from '../geometry/solid.ts';
import { reachOf } from '../geometry/solid.ts';
import { ANGLE, END, PATH_SIZE, PIVOT, SHIFT, START, SWING, TURN } from '../geometry/timeline.ts';
import { FRAME_ORIGIN, FRAME_SIZE } from '../math/frame.ts';
import type { Algebra, Values } from './kernel/algebra.ts';
import { type Fields, Routine, recordOf } from './kernel/routine.ts';
import type { Scalar } from './kernel/trace.ts';
import { placeOf, type Run, type Workspace } from './kernel/workspace.ts';

/** A part that moves. Boxes are the lowest corner, then the highest. */
const PART = recordOf({
  /** These lead to its frame, its velocity, linear and then angular, and a link's frame at the end of the step. */
  frame: 1,
  twist: 1,
  end: 1,
  center: 3,
  half: 3,
  radius: 1,
  reach: 1,
  box: 6,
  path: PATH_SIZE,
});

/** What its parts have in common. The caller writes the first three. */
export const WHOLE = recordOf({
  /** The time for which boxes foresee the motion, the velocity that gravity adds to it, and what they have to spare. */
  ahead: 1,
  fall: 3,
  room: 1,
  box: 6,
  escapes: 1,
});

/** A solid's bounds at a frame, as a box's middle from the frame's origin, and its half sizes. */
function placeBounds(v: Algebra, part: Fields, frame: Values): { arm: Values; half: Values } {
  const t = v.trace;
  const spread = frame.slice(0, FRAME_ORIGIN).map((entry) => t.apply('abs', entry));
  return {
    arm: v.apply(frame, part.many(PART.center, 3)),
    half: v.apply(spread, part.many(PART.half, 3)).map((corner) => t.apply('min', corner, part.get(PART.radius))),
  };
}

const around = (v: Algebra, middle: Values, half: Values): Values => [...v.sub(middle, half), ...v.add(middle, half)];
const union = (v: Algebra, a: Values, b: Values): Values =>
  a.map((side, k) => v.trace.apply(k < 3 ? 'min' : 'max', side, b[k]));
const thrice = (value: Scalar): Values => [value, value, value];

function setBox(v: Algebra, part: Fields, whole: Fields, box: Values): void {
  part.set(PART.box, box);
  whole.set(WHOLE.box, union(v, whole.many(WHOLE.box, 6), box));
}

const foresee = new Routine((v, _, part, _end, whole) => {
  const t = v.trace;
  const frame = part.follow(PART.frame).many(0, FRAME_SIZE);
  const [linear, spin] = [0, 3].map((at) => part.follow(PART.twist).many(at, 3));
  const { arm, half } = placeBounds(v, part, frame);
  const ahead = whole.get(WHOLE.ahead);
  const room = t.add(
    t.mul(part.get(PART.radius), t.apply('min', t.mul(ahead, v.size(spin)), 1)),
    whole.get(WHOLE.room),
  );
  const halfWay = v.scale(v.add(v.add(linear, v.cross(spin, arm)), whole.many(WHOLE.fall, 3)), t.mul(0.5, ahead));
  const middle = v.add(v.add(frame.slice(FRAME_ORIGIN), arm), halfWay);
  const travel = halfWay.map((way) => t.add(t.apply('abs', way), room));
  setBox(v, part, whole, around(v, middle, v.add(half, travel)));
}, PART.size);

const widen = new Routine((v, _, part, _end, whole) => {
  const t = v.trace;
  const bulge = t.mul(part.get(PART.path + SWING), t.apply('min', 0.5, t.mul(part.get(PART.path + ANGLE), 1 / 8)));
  const [first, last] = [START, END].map((at) => {
    const frame = part.many(PART.path + at, FRAME_SIZE);
    const { arm, half } = placeBounds(v, part, frame);
    return around(v, v.add(frame.slice(FRAME_ORIGIN), arm), v.add(half, thrice(bulge)));
  });
  const old = part.many(PART.box, 6);
  const box = union(v, old, union(v, first, last));
  whole.increase(WHOLE.escapes, v.size(v.sub(box, old)));
  setBox(v, part, whole, box);
}, PART.size);

/** θ / sin θ from cos θ. It halves the angle twice, and x / sin x ≈ (14 + cos x) / (9 + 6·cos x) is off by x⁶ / 2100. */
function stretchFor(v: Algebra, cosine: Scalar): Scalar {
  const t = v.trace;
  const halved = (c: Scalar): Scalar => t.apply('sqrt', t.apply('abs', t.mul(0.5, t.add(1, c))));
  const half = halved(cosine);
  const quarter = halved(half);
  return t.apply('div', t.add(14, quarter), t.add(t.mul(t.add(9, t.mul(6, quarter)), t.mul(half, quarter)), 1e-14));
}

const traceLink = new Routine((v, _, part) => {
  const t = v.trace;
  const [start, end] = [PART.frame, PART.end].map((field) => part.follow(field).many(0, FRAME_SIZE));
  const product = (i: number, j: number): Scalar => v.dot(v.row(end, i % 3), v.row(start, j % 3));
  // The skew part of end·startᵀ is the axis times the sine, and its trace is 1 + 2·cos.
  const skew = [0, 1, 2].map((k) => t.sub(product(k + 2, k + 1), product(k + 1, k + 2)));
  const cosine = t.mul(0.5, t.sub(v.dot(end.slice(0, FRAME_ORIGIN), start), 1));
  const turn = v.scale(skew, t.mul(0.5, stretchFor(v, cosine)));
  const angle = v.length(turn);
  part.set(PART.path + START, start);
  part.set(PART.path + END, end);
  part.set(PART.path + PIVOT, start.slice(FRAME_ORIGIN));
  part.set(PART.path + SHIFT, v.sub(end, start).slice(FRAME_ORIGIN));
  part.set(PART.path + TURN, turn);
  part.set(PART.path + ANGLE, angle);
  part.set(PART.path + SWING, t.mul(angle, part.get(PART.reach)));
}, PART.size);

const ORIGIN = new Float64Array(3);

/** A part that moves, with the places of its frame, its velocity and its frame at the end of the step. */
export interface Swept {
  readonly solid: Solid | undefined;
  readonly frame: number;
  readonly twist: number;
  readonly end: number;
}

export class SweptBoxes {
  /** A `WHOLE`. */
  readonly whole: Float64Array;
  /** Around its parts' boxes. */
  readonly box: Float64Array;
  /** For each of the parts that it was given. */
  readonly views: readonly { readonly box: Float64Array; readonly path: Float64Array }[];
  readonly #workspace: Workspace;
  readonly #place: number;
  readonly #first: number;
  /** Those that have solids come first. */
  readonly #solidEnd: number;
  readonly #end: number;
  readonly #foresee: Run;
  #widen: Run | undefined = undefined;
  #trace: Run | undefined = undefined;

  static slotsFor(parts: number): number {
    return WHOLE.size + PART.size * parts;
  }

  constructor(workspace: Workspace, parts: readonly Swept[]) {
    const { values } = workspace;
    this.#workspace = workspace;
    this.whole = workspace.take(WHOLE.size);
    this.box = this.whole.subarray(WHOLE.box, WHOLE.box + 6);
    this.#place = placeOf(this.whole);
    this.#first = placeOf(workspace.take(PART.size * parts.length));
    this.#solidEnd = this.#first + PART.size * parts.filter(({ solid }) => solid).length;
    this.#end = this.#first + PART.size * parts.length;
    this.#foresee = foresee.in(workspace);
    const next = [this.#first, this.#solidEnd];
    this.views = parts.map((part) => {
      const { solid } = part;
      const at = next[solid ? 0 : 1];
      next[solid ? 0 : 1] += PART.size;
      for (const field of ['frame', 'twist', 'end'] as const) workspace.point(at + PART[field], part[field]);
      if (solid) {
        const { center, half, radius } = solid.bounds;
        values.set([...center, ...half, radius, reachOf(solid, ORIGIN)], at + PART.center);
      }
      return {
        box: values.subarray(at + PART.box, at + PART.path),
        path: values.subarray(at + PART.path, at + PART.size),
      };
    });
  }

  /** Gives each part a box around where its present motion can take it. One at least must have a solid. */
  foresee(): void {
    const { box } = this;
    box[0] = box[1] = box[2] = Infinity;
    box[3] = box[4] = box[5] = -Infinity;
    this.#foresee(this.#first, this.#solidEnd, this.#place);
  }

  /** Makes the boxes hold the parts' paths. Returns whether any had to grow. */
  widen(): boolean {
    if (this.#solidEnd === this.#first) return false;
    this.#widen ??= widen.in(this.#workspace);
    this.whole[WHOLE.escapes] = 0;
    this.#widen(this.#first, this.#solidEnd, this.#place);
    return this.whole[WHOLE.escapes] > 0;
  }

  /** Writes each link's path, from its frame to its frame at the end of the step. */
  traceLinks(): void {
    this.#trace ??= traceLink.in(this.#workspace);
    if (this.#end > this.#first) this.#trace(this.#first, this.#end, 0);
  }
}
