import type { Quat } from './pose.ts';
import type { Vec3 } from './vector.ts';

/** Nine numbers, row by row. */
export type Mat3 = readonly number[];

export function diagonalMatrix([x, y, z]: Vec3): Mat3 {
  return [x, 0, 0, 0, y, 0, 0, 0, z];
}

export function matrixFromQuat([x, y, z, w]: Quat): Mat3 {
  // biome-ignore format: one row a line
  return [
    1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w),
    2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w),
    2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y),
  ];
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
