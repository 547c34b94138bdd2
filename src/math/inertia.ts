import { type Mat3, rotateTensor } from './matrix3.ts';
import { type Pose, transformPoint } from './pose.ts';
import { add, dot, scale, subtract, type Vec3 } from './vector.ts';

export interface Inertial {
  readonly mass: number;
  readonly center: Vec3;
  /** About the centre of mass, in the owning frame's axes. */
  readonly tensor: Mat3;
}

export const MASSLESS: Inertial = { mass: 0, center: [0, 0, 0], tensor: [0, 0, 0, 0, 0, 0, 0, 0, 0] };

export function transformInertial(pose: Pose, { mass, center, tensor }: Inertial): Inertial {
  return { mass, center: transformPoint(pose, center), tensor: rotateTensor(pose.quaternion, tensor) };
}

/** The parallel-axis theorem. */
export function tensorAbout(point: Vec3, { mass, center, tensor }: Inertial): Mat3 {
  const r = subtract(center, point);
  return tensor.map((entry, at) => entry + mass * ((at % 4 === 0 ? dot(r, r) : 0) - r[Math.floor(at / 3)] * r[at % 3]));
}

export function combineInertials(a: Inertial, b: Inertial): Inertial {
  const mass = a.mass + b.mass;
  const center = mass > 0 ? scale(add(scale(a.center, a.mass), scale(b.center, b.mass)), 1 / mass) : a.center;
  const other = tensorAbout(center, b);
  return { mass, center, tensor: tensorAbout(center, a).map((entry, at) => entry + other[at]) };
}
