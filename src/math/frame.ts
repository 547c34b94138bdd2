import { sinCosInPlace } from './elementary.ts';
import { writeRotation } from './matrix3.ts';
import type { Pose } from './pose.ts';
import { vec3 } from './vector.ts';

/** A frame is a pose as hot loops want it: a rotation matrix row by row, then the origin. */
export const FRAME_SIZE = 12;
export const FRAME_ORIGIN = 9;

export function writeFrame(frames: Float64Array, at: number, pose: Pose): void {
  writeRotation(frames, at, pose.quaternion, 0);
  frames.set(pose.position, at + FRAME_ORIGIN);
}

export function readFrame(frames: ArrayLike<number>, at: number): Pose {
  writeQuaternion(rotation, 0, frames, at);
  return {
    position: vec3(frames, at + FRAME_ORIGIN),
    quaternion: [rotation[0], rotation[1], rotation[2], rotation[3]],
  };
}

const rotation = new Float64Array(4);

/** A frame's rotation by Shepperd's method: it builds on the largest component, which keeps its precision. */
export function writeQuaternion(out: Float64Array, to: number, m: ArrayLike<number>, at: number): void {
  const trace = m[at] + m[at + 4] + m[at + 8];
  if (trace > 0) {
    out[to] = m[at + 7] - m[at + 5];
    out[to + 1] = m[at + 2] - m[at + 6];
    out[to + 2] = m[at + 3] - m[at + 1];
    out[to + 3] = 1 + trace;
  } else {
    const i = m[at] > m[at + 4] && m[at] > m[at + 8] ? 0 : m[at + 4] > m[at + 8] ? 1 : 2;
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    out[to + i] = 1 + m[at + 4 * i] - m[at + 4 * j] - m[at + 4 * k];
    out[to + j] = m[at + 3 * i + j] + m[at + 3 * j + i];
    out[to + k] = m[at + 3 * i + k] + m[at + 3 * k + i];
    out[to + 3] = m[at + 3 * k + j] - m[at + 3 * j + k];
  }
  let squared = 0;
  for (let i = to; i < to + 4; i++) squared += out[i] * out[i];
  const length = Math.sqrt(squared);
  for (let i = to; i < to + 4; i++) out[i] /= length;
}

// Each read of a typed array costs a dozen instructions, so the products below read each number once.

/** Writes the frame at `b` in `others` as seen from the frame at `a`. */
export function relativeFrame(out: Float64Array, frames: Float64Array, a: number, b: number, others = frames): void {
  const b0 = others[b];
  const b1 = others[b + 1];
  const b2 = others[b + 2];
  const b3 = others[b + 3];
  const b4 = others[b + 4];
  const b5 = others[b + 5];
  const b6 = others[b + 6];
  const b7 = others[b + 7];
  const b8 = others[b + 8];
  const dx = others[b + 9] - frames[a + 9];
  const dy = others[b + 10] - frames[a + 10];
  const dz = others[b + 11] - frames[a + 11];
  for (let row = 0; row < 3; row++) {
    const x = frames[a + row];
    const y = frames[a + 3 + row];
    const z = frames[a + 6 + row];
    out[3 * row] = x * b0 + y * b3 + z * b6;
    out[3 * row + 1] = x * b1 + y * b4 + z * b7;
    out[3 * row + 2] = x * b2 + y * b5 + z * b8;
    out[FRAME_ORIGIN + row] = x * dx + y * dy + z * dz;
  }
}

export function rotateByFrame(
  out: Float64Array,
  to: number,
  frames: Float64Array,
  at: number,
  vectors: Float64Array,
  from: number,
): void {
  const x = vectors[from];
  const y = vectors[from + 1];
  const z = vectors[from + 2];
  out[to] = frames[at] * x + frames[at + 1] * y + frames[at + 2] * z;
  out[to + 1] = frames[at + 3] * x + frames[at + 4] * y + frames[at + 5] * z;
  out[to + 2] = frames[at + 6] * x + frames[at + 7] * y + frames[at + 8] * z;
}

export function transformByFrame(
  out: Float64Array,
  to: number,
  frames: Float64Array,
  at: number,
  points: Float64Array,
  from: number,
): void {
  const x = points[from];
  const y = points[from + 1];
  const z = points[from + 2];
  out[to] = frames[at] * x + frames[at + 1] * y + frames[at + 2] * z + frames[at + 9];
  out[to + 1] = frames[at + 3] * x + frames[at + 4] * y + frames[at + 5] * z + frames[at + 10];
  out[to + 2] = frames[at + 6] * x + frames[at + 7] * y + frames[at + 8] * z + frames[at + 11];
}

/** The inverse of `rotateByFrame`. */
export function rotateIntoFrame(
  out: Float64Array,
  to: number,
  frames: Float64Array,
  at: number,
  vectors: Float64Array,
  from: number,
): void {
  const x = vectors[from];
  const y = vectors[from + 1];
  const z = vectors[from + 2];
  for (let k = 0; k < 3; k++) out[to + k] = frames[at + k] * x + frames[at + 3 + k] * y + frames[at + 6 + k] * z;
}

/** The inverse of `transformByFrame`. */
export function transformIntoFrame(
  out: Float64Array,
  to: number,
  frames: Float64Array,
  at: number,
  points: Float64Array,
  from: number,
): void {
  for (let k = 0; k < 3; k++) out[to + k] = points[from + k] - frames[at + FRAME_ORIGIN + k];
  rotateIntoFrame(out, to, frames, at, out, to);
}

const trig = new Float64Array(2);

/** Turns a unit quaternion by a rotation vector, which is in the body's own axes or in the outer ones. */
export function turnQuaternion(q: Float64Array, at: number, turn: Float64Array, axes: 'own' | 'outer'): void {
  const angle = Math.sqrt(turn[0] * turn[0] + turn[1] * turn[1] + turn[2] * turn[2]);
  if (angle === 0) return;
  trig[0] = angle / 2;
  sinCosInPlace(trig, 0);
  const x = (turn[0] * trig[0]) / angle;
  const y = (turn[1] * trig[0]) / angle;
  const z = (turn[2] * trig[0]) / angle;
  const w = trig[1];
  const side = axes === 'outer' ? 1 : -1;
  const nextX = w * q[at] + x * q[at + 3] + side * (y * q[at + 2] - z * q[at + 1]);
  const nextY = w * q[at + 1] + y * q[at + 3] + side * (z * q[at] - x * q[at + 2]);
  const nextZ = w * q[at + 2] + z * q[at + 3] + side * (x * q[at + 1] - y * q[at]);
  const nextW = w * q[at + 3] - x * q[at] - y * q[at + 1] - z * q[at + 2];
  const length = Math.sqrt(nextX * nextX + nextY * nextY + nextZ * nextZ + nextW * nextW);
  q[at] = nextX / length;
  q[at + 1] = nextY / length;
  q[at + 2] = nextZ / length;
  q[at + 3] = nextW / length;
}

/** Writes the frame `inner`, which is given in `outer`, as seen from outside. `out` must be neither. */
export function composeFrames(
  out: Float64Array,
  to: number,
  outer: Float64Array,
  at: number,
  inner: Float64Array,
  from: number,
): void {
  const b0 = inner[from];
  const b1 = inner[from + 1];
  const b2 = inner[from + 2];
  const b3 = inner[from + 3];
  const b4 = inner[from + 4];
  const b5 = inner[from + 5];
  const b6 = inner[from + 6];
  const b7 = inner[from + 7];
  const b8 = inner[from + 8];
  const dx = inner[from + 9];
  const dy = inner[from + 10];
  const dz = inner[from + 11];
  for (let row = 0; row < 3; row++) {
    const x = outer[at + 3 * row];
    const y = outer[at + 3 * row + 1];
    const z = outer[at + 3 * row + 2];
    out[to + 3 * row] = x * b0 + y * b3 + z * b6;
    out[to + 3 * row + 1] = x * b1 + y * b4 + z * b7;
    out[to + 3 * row + 2] = x * b2 + y * b5 + z * b8;
    out[to + FRAME_ORIGIN + row] = x * dx + y * dy + z * dz + outer[at + FRAME_ORIGIN + row];
  }
}
