// Newton-Euler for the bias forces and composite rigid bodies for the mass matrix (Featherstone, Rigid Body Dynamics
// Algorithms), in world axes: sums along the tree then need no change of frame.
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import type { Inertial } from '../../math/inertia.ts';
import { BASE, type BodyTree } from '../body-tree.ts';
import { Algebra, type Values } from './algebra.ts';
import { AT_REST, jointTwist, loadFrame, type TracedFrame } from './kinematics.ts';
import type { Layout } from './layout.ts';
import { type Program, type Scalar, Trace } from './trace.ts';

/** Mass, first moment (3) and tensor (9) about the reference point, so that inertias add entry by entry. */
function spatialInertia(v: Algebra, { mass, center, tensor }: Inertial, frame: TracedFrame, reference: Values): Values {
  const t = v.trace;
  const c = v.add(v.sub(frame.origin, reference), v.apply(frame.rotation, center));
  const moment = v.scale(c, mass);
  const turned = v.multiply(frame.rotation, tensor);
  const shift = (i: number, j: number): Scalar => {
    if (i !== j) return t.neg(t.mul(moment[i], c[j]));
    const [a, b] = [(i + 1) % 3, (i + 2) % 3];
    return v.dot([moment[a], moment[b]], [c[a], c[b]]);
  };
  // R·I·Rᵀ + m·(c·c − c·cᵀ)
  const about = v.symmetric((i, j) => t.add(v.dot(v.row(turned, i), v.row(frame.rotation, j)), shift(i, j)));
  return [mass, ...moment, ...about];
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

function crossForce(v: Algebra, twist: Values, wrench: Values): Values {
  const [[spin, drift], [torque, force]] = [halves(twist), halves(wrench)];
  return [...v.add(v.cross(spin, torque), v.cross(drift, force)), ...v.cross(spin, force)];
}

/** M[i][j] = motion[j] · momentum[i], for each column j between i and the base. */
function massMatrix(v: Algebra, { columns, dofCount }: BodyTree, layout: Layout, momenta: readonly Values[]): Values {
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
    const inertia = spatialInertia(v, body.inertial, loadFrame(t, layout.frames + FRAME_SIZE * body.link), reference);
    const carried = momentum(v, inertia, twist);
    // f = I·a + v ×* I·v
    const wrench = v.add(momentum(v, inertia, v.add(coasting, baseAcceleration)), crossForce(v, twist, carried));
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
