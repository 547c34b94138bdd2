// The inertia that an actuator feels with each joint at its reference, which turns a damping ratio into a damping.
import { factorCholesky, solveCholesky } from '../math/cholesky.ts';
import { transformInertial } from '../math/inertia.ts';
import { rotate, transformPoint } from '../math/pose.ts';
import { cross, dot, subtract, type Vec3, vec3 } from '../math/vector.ts';
import { checkLimit } from '../model/limits.ts';
import type { Body } from './bodies.ts';
import { isScalar, type Joint } from './joints.ts';
import type { Target } from './tendons.ts';

const AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** One degree of freedom, in the world. A slide has no pivot. */
interface Freedom {
  readonly index: number;
  readonly joint: Joint;
  readonly axis: Vec3;
  readonly pivot?: Vec3;
}

/** Returns 1/(J·M⁻¹·Jᵀ) for any target. As in MuJoCo, equalities do not count. */
export function reflectedInertias(bodies: readonly Body[]): (target: Pick<Target, 'terms'>) => number {
  const all: Freedom[] = [];
  const carriers = new Map<Body | undefined, Freedom[]>([[undefined, []]]);
  for (const body of bodies) {
    const first = all.length;
    for (const joint of body.joints) {
      const axes = (isScalar(joint) ? [joint.axis] : AXES).map((axis) => rotate(body.inWorld.quaternion, axis));
      const pivot = transformPoint(body.inWorld, joint.position);
      if (joint.type === 'slide' || joint.type === 'free')
        for (const axis of axes) all.push({ index: all.length, joint, axis });
      if (joint.type !== 'slide') for (const axis of axes) all.push({ index: all.length, joint, axis, pivot });
    }
    checkLimit('freedoms', all.length, body.element);
    carriers.set(body, [...(carriers.get(body.parent) as Freedom[]), ...all.slice(first)]);
  }
  const count = all.length;
  const [matrix, starts] = [new Float64Array(count * count), new Int32Array(count)];
  for (const { index, joint } of all) matrix[index * (count + 1)] = joint.armature;
  for (const body of bodies) {
    const { mass, center, tensor } = transformInertial(body.inWorld, body.inertial);
    const motions = (carriers.get(body) as Freedom[]).map(({ index, axis, pivot }) => {
      const spin: Vec3 = pivot ? axis : [0, 0, 0];
      const whirl = vec3([0, 3, 6].map((row) => dot(vec3(tensor, row), spin)));
      return { index, spin, whirl, drift: pivot ? cross(axis, subtract(center, pivot)) : axis };
    });
    for (const a of motions) {
      for (const b of motions) matrix[a.index * count + b.index] += mass * dot(a.drift, b.drift) + dot(a.spin, b.whirl);
    }
  }
  factorCholesky(matrix, count, starts);
  return ({ terms }) => {
    const shares = new Float64Array(count);
    for (const { joint, coefficient } of terms)
      shares[all.findIndex((freedom) => freedom.joint === joint)] += coefficient;
    const yields = shares.slice();
    solveCholesky(matrix, count, starts, yields);
    return 1 / shares.reduce((sum, share, i) => sum + share * yields[i], 0);
  };
}
