import { atan2, cos, sin } from './elementary.ts';
import { add, cross, norm, scale, type Vec3 } from './vector.ts';

/** [x, y, z, w] */
export type Quat = [number, number, number, number];

export interface Pose {
  position: Vec3;
  quaternion: Quat;
}

export const IDENTITY_POSE: Pose = { position: [0, 0, 0], quaternion: [0, 0, 0, 1] };

export function multiplyQuats([ax, ay, az, aw]: Quat, [bx, by, bz, bw]: Quat): Quat {
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ];
}

export function conjugate([x, y, z, w]: Quat): Quat {
  return [-x, -y, -z, w];
}

export function normalizeQuat([x, y, z, w]: Quat): Quat {
  const length = Math.sqrt(x * x + y * y + z * z + w * w);
  return [x / length, y / length, z / length, w / length];
}

export function quatFromAxisAngle(axis: Vec3, angle: number): Quat {
  return [...scale(axis, sin(angle / 2)), cos(angle / 2)];
}

/** URDF's convention: about the fixed X, then Y, then Z. */
export function quatFromRpy([roll, pitch, yaw]: Vec3): Quat {
  const tilt = multiplyQuats(quatFromAxisAngle([0, 1, 0], pitch), quatFromAxisAngle([1, 0, 0], roll));
  return multiplyQuats(quatFromAxisAngle([0, 0, 1], yaw), tilt);
}

/** Axis times angle, the short way round. */
export function rotationVector([x, y, z, w]: Quat): Vec3 {
  const sine = norm([x, y, z]);
  if (sine === 0) return [0, 0, 0];
  return scale([x, y, z], ((w < 0 ? -2 : 2) * atan2(sine, Math.abs(w))) / sine);
}

export function rotate([x, y, z, w]: Quat, v: Vec3): Vec3 {
  const twice = scale(cross([x, y, z], v), 2);
  return add(add(v, scale(twice, w)), cross([x, y, z], twice));
}

export function transformPoint(pose: Pose, point: Vec3): Vec3 {
  return add(pose.position, rotate(pose.quaternion, point));
}

export function composePoses(outer: Pose, inner: Pose): Pose {
  return {
    position: transformPoint(outer, inner.position),
    quaternion: multiplyQuats(outer.quaternion, inner.quaternion),
  };
}

export function invertPose({ position, quaternion }: Pose): Pose {
  const inverse = conjugate(quaternion);
  return { position: rotate(inverse, scale(position, -1)), quaternion: inverse };
}
