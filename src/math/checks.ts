// Checks of callers' vectors, poses and colours.

import * as check from '../base/checks.ts';
import { normalizeQuat, type Pose, type Quat } from './pose.ts';
import { type Vec3, vec3, XYZ } from './vector.ts';

export type Vector = ArrayLike<number>;

export function checkVec3(what: string, value: unknown): Vec3 {
  return vec3(check.checkVector(what, value, XYZ));
}

export function checkQuaternion(what: string, value: unknown): Quat {
  const unit = normalizeQuat(Array.from(check.checkVector(what, value, [...XYZ, 'w'])) as Quat);
  if (unit.every(Number.isFinite) && unit.some(Boolean)) return unit;
  throw check.invalid(what, 'a rotation [x, y, z, w], such as [0, 0, 0, 1]', value);
}

export function checkPose(what: string, position: unknown, quaternion: unknown = [0, 0, 0, 1]): Pose {
  return {
    position: checkVec3(`${what} position`, position),
    quaternion: checkQuaternion(`${what} quaternion`, quaternion),
  };
}

/** A pose from a file stays as it is, to the bit, so its quaternion must already be of length 1. */
export function checkStoredPose(what: string, { position, quaternion }: Pose): void {
  const unit = checkPose(what, position, quaternion ?? []).quaternion;
  if (unit.every((value, i) => Math.abs(value - quaternion[i]) < 1e-9)) return;
  throw check.invalid(`${what} quaternion`, 'of length 1', quaternion);
}

export function checkColor(what: string, value: Vector): readonly [number, number, number, number] {
  const channels = ['red', 'green', 'blue', 'alpha'].slice(0, value?.length === 4 ? 4 : 3);
  const [red, green, blue, alpha = 1] = Array.from(check.checkVector(what, value, channels), (level) =>
    check.checkFraction(what, level),
  );
  return [red, green, blue, alpha];
}
