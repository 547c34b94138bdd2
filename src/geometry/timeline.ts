// How two solids move against each other over one step, whose time runs from 0 to 1.
import { copyValues } from '../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, relativeFrame, rotateByFrame, turnQuaternion } from '../math/frame.ts';
import { writeRotation } from '../math/matrix3.ts';

// A path: a pivot moves in a straight line, and the body turns about it at a steady rate.
export const START = 0;
export const END = 12;
export const PIVOT = 24;
export const SHIFT = 27;
/** A rotation vector, in world axes, and its length. */
export const TURN = 30;
export const ANGLE = 33;
/** A bound on how far the turn moves any point of the body. */
export const SWING = 34;
export const PATH_SIZE = 35;

/** In radians. Within an interval points move on chords, which miss their arcs by under 1% of the radius. */
const LONGEST_TURN = 0.25;
const MOST_INTERVALS = 64;

const quaternion = new Float64Array(4);
const turn = new Float64Array(3);
const rotation = new Float64Array(9);

function writeFrameAt(out: Float64Array, to: number, path: Float64Array, time: number): void {
  if (time === 0 || time === 1 || path[ANGLE] === 0) {
    copyValues(out, to, path, time === 1 ? END : START, FRAME_SIZE);
    for (let k = 0; time < 1 && k < 3; k++) out[to + FRAME_ORIGIN + k] += time * path[SHIFT + k];
    return;
  }
  for (let k = 0; k < 3; k++) {
    quaternion[k] = 0;
    turn[k] = time * path[TURN + k];
  }
  quaternion[3] = 1;
  turnQuaternion(quaternion, 0, turn, 'outer');
  writeRotation(rotation, 0, quaternion, 0);
  for (let row = 0; row < 9; row += 3) {
    for (let k = 0; k < 3; k++) {
      out[to + row + k] = rotation[row] * path[k] + rotation[row + 1] * path[3 + k] + rotation[row + 2] * path[6 + k];
    }
  }
  for (let k = 0; k < 3; k++) turn[k] = path[FRAME_ORIGIN + k] - path[PIVOT + k];
  rotateByFrame(turn, 0, rotation, 0, turn, 0);
  for (let k = 0; k < 3; k++) out[to + FRAME_ORIGIN + k] = path[PIVOT + k] + time * path[SHIFT + k] + turn[k];
}

export class Timeline {
  intervals = 1;
  /** In radians: a bound on how far the solids turn against each other in one interval. */
  turn = Number.NaN;
  /** After `at`: a's frame, then b's. */
  readonly frames = new Float64Array(2 * FRAME_SIZE);
  #a: Float64Array = new Float64Array(PATH_SIZE);
  #b: Float64Array = new Float64Array(PATH_SIZE);
  readonly #relative = new Float64Array(FRAME_SIZE);
  /** That of `frames` and `#relative`. */
  #time = Number.NaN;
  readonly #marks = Array.from({ length: MOST_INTERVALS + 1 }, () => new Float64Array(FRAME_SIZE));
  readonly #isMarked = new Uint8Array(MOST_INTERVALS + 1);

  follow(a: Float64Array, b: Float64Array): void {
    this.#a = a;
    this.#b = b;
    this.#time = Number.NaN;
    this.intervals = Math.min(1 + Math.floor((a[ANGLE] + b[ANGLE]) / LONGEST_TURN), MOST_INTERVALS);
    this.turn = (a[ANGLE] + b[ANGLE]) / this.intervals;
    for (let mark = 0; mark <= this.intervals; mark++) this.#isMarked[mark] = 0;
  }

  /** b's frame in a's, until the next call. */
  at(time: number): Float64Array {
    if (time !== this.#time) this.#writeRelative(this.#relative, time);
    this.#time = time;
    return this.#relative;
  }

  #writeRelative(out: Float64Array, time: number): void {
    this.#time = Number.NaN;
    writeFrameAt(this.frames, 0, this.#a, time);
    writeFrameAt(this.frames, FRAME_SIZE, this.#b, time);
    relativeFrame(out, this.frames, 0, FRAME_SIZE);
  }

  /** b's frame in a's after so many intervals. */
  mark(count: number): Float64Array {
    const mark = this.#marks[count];
    if (this.#isMarked[count]) return mark;
    this.#isMarked[count] = 1;
    if (count > 0 && count < this.intervals) this.#writeRelative(mark, count / this.intervals);
    else relativeFrame(mark, this.#a, count === 0 ? START : END, count === 0 ? START : END, this.#b);
    return mark;
  }
}
