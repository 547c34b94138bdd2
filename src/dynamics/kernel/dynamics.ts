// Newton-Euler for the bias forces and composite rigid bodies for the mass matrix (Featherstone, Rigid Body Dynamics
// Algorithms), in world axes: sums along the tree then need no change of frame.
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import type { Inertial } from '../../math/inertia.ts';
import { BASE, type BodyTree } from '../body-tree.ts';
import { Algebra, type Values } from './algebra.ts';
import { AT_REST, jointTwist, loadFrame, type TracedFrame } from './kinematics.ts';
import type { Layout } from './layout.ts';
import { type Program, type Scalar, Trace } from './trace.ts';

/** A body about its own centre of mass, which is `center` from the reference point. All is in world axes. */
interface Placed {
  readonly mass: number;
  readonly center: Values;
  readonly tensor: Values;
}

function place(v: Algebra, { mass, center, tensor }: Inertial, frame: TracedFrame, reference: Values): Placed {
  // With I = L + Lᵀ + I₃₃·1 for a lower triangle L, whose last column is zero, many products of R·I·Rᵀ fold.
  const t = v.trace;
  const common = tensor[8];
  const lower = v.matrix((i, j) => (i === j ? (tensor[4 * i] - common) / 2 : i > j ? tensor[3 * i + j] : 0));
  const turned = v.multiply(frame.rotation, lower);
  const half = (i: number, j: number): Scalar => v.dot(v.row(turned, i), v.row(frame.rotation, j));
  return {
    mass,
    center: v.add(v.sub(frame.origin, reference), v.apply(frame.rotation, center)),
    tensor: v.symmetric((i, j) => t.add(t.add(half(i, j), half(j, i)), i === j ? common : 0)),
  };
}

/** Mass, first moment (3) and tensor (9) about the reference point, so that inertias add entry by entry. */
function spatialInertia(v: Algebra, { mass, center: c, tensor }: Placed): Values {
  const t = v.trace;
  const moment = v.scale(c, mass);
  const shift = (i: number, j: number): Scalar => {
    if (i !== j) return t.neg(t.mul(moment[i], c[j]));
    const [a, b] = [(i + 1) % 3, (i + 2) % 3];
    return v.dot([moment[a], moment[b]], [c[a], c[b]]);
  };
  // I + m·(c·c − c·cᵀ)
  return [mass, ...moment, ...v.symmetric((i, j) => t.add(tensor[3 * i + j], shift(i, j)))];
}

/** Newton's and Euler's equations: the body's momentum and the wrench that it needs, about the reference point. */
function motionOf(v: Algebra, body: Placed, twist: Values, acceleration: Values): { carried: Values; wrench: Values } {
  const { mass, center, tensor } = body;
  const [[spin, drift], [angular, linear]] = [halves(twist), halves(acceleration)];
  const impulse = v.scale(v.add(drift, v.cross(spin, center)), mass);
  const whirl = v.apply(tensor, spin);
  const force = v.add(v.scale(v.add(linear, v.cross(angular, center)), mass), v.cross(spin, impulse));
  const torque = v.add(v.apply(tensor, angular), v.cross(spin, whirl));
  return {
    carried: [...v.add(whirl, v.cross(center, impulse)), ...impulse],
    wrench: [...v.add(torque, v.cross(center, force)), ...force],
  };
}

const halves = (six: Values): [Values, Values] => [six.slice(0, 3), six.slice(3)];

function momentum(v: Algebra, inertia: Values, motion: Values): Values {
  const [angular, linear] = halves(motion);
  const moment = inertia.slice(1, 4);
  return [
    ...v.add(v.apply(inertia.slice(4), angular), v.cross(moment, linear)),
    ...v.add(v.scale(linear, inertia[0]), v.cross(angular, moment)),
  ];
}

function crossMotion(v: Algebra, twist: Values, motion: Values): Values {
  const [[spin, drift], [angular, linear]] = [halves(twist), halves(motion)];
  return [...v.cross(spin, angular), ...v.add(v.cross(spin, linear), v.cross(drift, angular))];
}

/** M[i][j] = motion[j] · momentum[i], for each column j between i and the base. */
function massMatrix(
  v: Algebra,
  { bodies, columns, dofCount }: BodyTree,
  layout: Layout,
  momenta: readonly Values[],
): Values {
  const t = v.trace;
  const mass = new Array<Scalar>(dofCount * dofCount).fill(0);
  for (const [i, { dof: row }] of columns.entries()) {
    for (let j = i; j >= 0; j = columns[j].parent) {
      const entry = v.dot(t.loadMany(layout.motions + 6 * j, 6), momenta[i]);
      const column = columns[j].dof;
      mass[row * dofCount + column] = t.add(mass[row * dofCount + column], entry);
      if (j !== i) mass[column * dofCount + row] = t.add(mass[column * dofCount + row], entry);
    }
  }
  for (const { dof: first, axes, armature } of bodies) {
    for (let dof = first; armature > 0 && dof < first + axes.length; dof++) {
      mass[dof * (dofCount + 1)] = t.add(mass[dof * (dofCount + 1)], armature);
    }
  }
  return mass;
}

/** From the kinematics' results, v and gravity: all that follows them in the layout. */
export function dynamicsProgram(tree: BodyTree, layout: Layout): Program {
  const t = new Trace();
  const v = new Algebra(t);
  const reference = t.loadMany(layout.frames + FRAME_ORIGIN, 3);
  // Accelerating the base against gravity gives every body its weight.
  const baseAcceleration = [0, 0, 0, ...v.scale(t.loadMany(layout.gravity, 3), -1)];

  const states: {
    motions: Values[];
    twist: Values;
    coasting: Values;
    inertia: Values;
    wrench: Values;
    carried: Values;
  }[] = [];
  for (const body of tree.bodies) {
    const motions = body.axes.map((_, i) => t.loadMany(layout.motions + 6 * (body.column + i), 6));
    const { twist: inner = AT_REST, coasting: inherited = AT_REST } = states[body.parent] ?? {};
    const own = jointTwist(v, body, motions, layout);
    const twist = v.add(inner, own);
    const coasting = v.add(inherited, crossMotion(v, inner, own));
    t.store(layout.coasting + 6 * states.length, coasting);
    const placed = place(v, body.inertial, loadFrame(t, layout.frames + FRAME_SIZE * body.link), reference);
    const { carried, wrench } = motionOf(v, placed, twist, v.add(coasting, baseAcceleration));
    const inertia = spatialInertia(v, placed);
    states.push({ motions, twist, coasting, inertia, wrench, carried });
  }

  const bias = new Array<Scalar>(tree.dofCount).fill(0);
  const impetus = [...bias];
  const momenta = new Array<Values>(tree.columns.length);
  for (const [index, body] of [...tree.bodies.entries()].reverse()) {
    const { motions, inertia, wrench, carried } = states[index];
    for (const [i, motion] of motions.entries()) {
      bias[body.dof + i] = t.add(bias[body.dof + i], v.dot(motion, wrench));
      impetus[body.dof + i] = t.add(impetus[body.dof + i], v.dot(motion, carried));
      momenta[body.column + i] = momentum(v, inertia, motion);
    }
    for (let dof = body.dof; body.armature > 0 && dof < body.dof + motions.length; dof++) {
      impetus[dof] = t.add(impetus[dof], t.mul(body.armature, t.load(layout.velocities + dof)));
    }
    if (body.parent === BASE) continue;
    const parent = states[body.parent];
    parent.inertia = v.add(parent.inertia, inertia);
    parent.wrench = v.add(parent.wrench, wrench);
    parent.carried = v.add(parent.carried, carried);
  }
  if (layout.mass < layout.size) t.store(layout.mass, massMatrix(v, tree, layout, momenta));
  t.store(layout.momenta, momenta.flat());
  t.store(layout.impetus, impetus);
  t.store(layout.bias, bias);
  return t.finish();
}
