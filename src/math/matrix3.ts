import type { Quat } from './pose.ts';
import { cross, dot, type Vec3, vec3 } from './vector.ts';

/** Nine numbers, row by row. */
export type Mat3 = readonly number[];

export function diagonalMatrix([x, y, z]: Vec3): Mat3 {
  return [x, 0, 0, 0, y, 0, 0, 0, z];
}

export function writeRotation(out: Float64Array, at: number, quaternions: ArrayLike<number>, from: number): void {
  const x = quaternions[from];
  const y = quaternions[from + 1];
  const z = quaternions[from + 2];
  const w = quaternions[from + 3];
  out[at] = 1 - 2 * (y * y + z * z);
  out[at + 1] = 2 * (x * y - z * w);
  out[at + 2] = 2 * (x * z + y * w);
  out[at + 3] = 2 * (x * y + z * w);
  out[at + 4] = 1 - 2 * (x * x + z * z);
  out[at + 5] = 2 * (y * z - x * w);
  out[at + 6] = 2 * (x * z - y * w);
  out[at + 7] = 2 * (y * z + x * w);
  out[at + 8] = 1 - 2 * (x * x + y * y);
}

export function matrixFromQuat(quaternion: Quat): Mat3 {
  const rotation = new Float64Array(9);
  writeRotation(rotation, 0, quaternion, 0);
  return Array.from(rotation);
}

export function invertMatrix(m: Mat3): Mat3 {
  const [a, b, c] = [vec3(m, 0), vec3(m, 3), vec3(m, 6)];
  const determinant = dot(a, cross(b, c));
  return transpose([...cross(b, c), ...cross(c, a), ...cross(a, b)]).map((entry) => entry / determinant);
}

export function transpose(m: Mat3): Mat3 {
  return [m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]];
}

export function multiplyMatrices(a: Mat3, b: Mat3): Mat3 {
  return a.map((_, at) => {
    const column = at % 3;
    const row = at - column;
    return a[row] * b[column] + a[row + 1] * b[column + 3] + a[row + 2] * b[column + 6];
  });
}

/** R·T·Rᵀ: a tensor given in a frame's axes, in the axes that the frame is turned against. */
export function rotateTensor(quaternion: Quat, tensor: Mat3): Mat3 {
  const rotation = matrixFromQuat(quaternion);
  return multiplyMatrices(multiplyMatrices(rotation, tensor), transpose(rotation));
}
