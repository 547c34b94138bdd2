// Newton-Euler in each body's own axes, where its inertia is constant (Luh, Walker and Paul, 1980). It takes half the
// arithmetic of `dynamicsProgram`, and serves where the accelerations are known.
import { tensorAbout } from '../../math/inertia.ts';
import { matrixFromQuat } from '../../math/matrix3.ts';
import { BASE, type Body, type BodyTree } from '../body-tree.ts';
import { Algebra, snapped, type Values } from './algebra.ts';
import { hingeRotation, skew } from './kinematics.ts';
import type { Layout } from './layout.ts';
import { type Program, type Scalar, Trace } from './trace.ts';

const ZERO: Values = [0, 0, 0];

interface Motion {
  readonly spin: Values;
  readonly angular: Values;
  /** The acceleration of its origin, and the matrix that gives what a point's arm adds to that. */
  readonly linear: Values;
  readonly field: Values;
}

/** A body in its parent's frame. Its rotation is kept as two, each with many zeros. */
class Placement {
  readonly origin: Values;
  readonly #v: Algebra;
  readonly #rotations: Values[];

  constructor(v: Algebra, { kind, origin, axes: [axis] }: Body, index: number, layout: Layout) {
    const fixed = snapped(matrixFromQuat(origin.quaternion));
    const slide = kind === 'slide' ? v.trace.load(layout.displacements + index) : 0;
    this.origin = v.add(origin.position, v.scale(v.apply(fixed, axis), slide));
    this.#v = v;
    this.#rotations = [fixed];
    if (kind === 'hinge') this.#rotations.push(hingeRotation(v, axis, v.trace.loadMany(layout.turns + 2 * index, 2)));
  }

  fromParent(vector: Values): Values {
    return this.#rotations.reduce((last, rotation) => this.#v.apply(this.#v.transpose(rotation), last), vector);
  }

  toParent(vector: Values): Values {
    return this.#rotations.reduceRight((last, rotation) => this.#v.apply(rotation, last), vector);
  }
}

/** [α]× + [ω]×·[ω]× */
function fieldOf(v: Algebra, spin: Values, angular: Values): Values {
  const t = v.trace;
  const square = (k: number): Scalar => t.mul(spin[k % 3], spin[k % 3]);
  return v.matrix((i, j) =>
    i === j ? t.neg(t.add(square(i + 1), square(i + 2))) : t.add(t.mul(spin[i], spin[j]), skew(t, angular, i, j)),
  );
}

function motionOf(v: Algebra, body: Body, placement: Placement, parent: Motion, layout: Layout): Motion {
  const [rate, gain] = [layout.velocities, layout.accelerations].map((slot) =>
    v.scale(body.axes[0], v.trace.mul(body.multiplier, v.trace.load(slot + body.dof))),
  );
  let [spin, angular] = [placement.fromParent(parent.spin), placement.fromParent(parent.angular)];
  let linear = placement.fromParent(v.add(parent.linear, v.apply(parent.field, placement.origin)));
  if (body.kind === 'slide') linear = v.add(linear, v.add(gain, v.scale(v.cross(spin, rate), 2)));
  else [spin, angular] = [v.add(spin, rate), v.add(angular, v.add(gain, v.cross(spin, rate)))];
  return { spin, angular, linear, field: fieldOf(v, spin, angular) };
}

/** What a body needs for its motion, about its origin. */
function wrenchFor(v: Algebra, { inertial }: Body, motion: Motion): Record<'force' | 'torque', Values> {
  const { spin, angular, linear, field } = motion;
  const [moment, tensor] = [v.scale(inertial.center, inertial.mass), tensorAbout([0, 0, 0], inertial)];
  const euler = v.add(v.apply(tensor, angular), v.cross(spin, v.apply(tensor, spin)));
  return {
    force: v.add(v.scale(linear, inertial.mass), v.apply(field, moment)),
    torque: v.add(euler, v.cross(moment, linear)),
  };
}

/** From the kinematics' results, v, `accelerations` and gravity: `forces`. The tree must have no ball. */
export function inverseDynamicsProgram({ bodies, dofCount }: BodyTree, layout: Layout): Program {
  const t = new Trace();
  const v = new Algebra(t);
  // Accelerating the base against gravity gives every body its weight.
  const lift = v.scale(v.apply(v.transpose(t.loadMany(layout.base, 9)), t.loadMany(layout.gravity, 3)), -1);
  const base: Motion = { spin: ZERO, angular: ZERO, linear: lift, field: v.matrix(() => 0) };
  const states: { placement: Placement; motion: Motion; force: Values; torque: Values }[] = [];
  for (const [index, body] of bodies.entries()) {
    const placement = new Placement(v, body, index, layout);
    const motion = motionOf(v, body, placement, states[body.parent]?.motion ?? base, layout);
    states.push({ placement, motion, ...wrenchFor(v, body, motion) });
  }

  const forces = new Array<Scalar>(dofCount).fill(0);
  for (const [index, { kind, axes, dof, multiplier, armature, parent }] of [...bodies.entries()].reverse()) {
    const { placement, force, torque } = states[index];
    const along = v.dot(axes[0], kind === 'slide' ? force : torque);
    forces[dof] = t.add(forces[dof], v.dot([multiplier, armature], [along, t.load(layout.accelerations + dof)]));
    if (parent === BASE) continue;
    const [inner, push] = [states[parent], placement.toParent(force)];
    inner.force = v.add(inner.force, push);
    inner.torque = v.add(inner.torque, v.add(placement.toParent(torque), v.cross(placement.origin, push)));
  }
  t.store(layout.forces, forces);
  return t.finish();
}
