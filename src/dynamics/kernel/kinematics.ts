import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import { matrixFromQuat } from '../../math/matrix3.ts';
import type { Pose } from '../../math/pose.ts';
import { BASE, type Body, type BodyTree } from '../body-tree.ts';
import { Algebra, snapped, type Values } from './algebra.ts';
import type { Layout } from './layout.ts';
import { type Program, type Scalar, Trace } from './trace.ts';

export interface TracedFrame {
  readonly rotation: Values;
  readonly origin: Values;
}

export const AT_REST: Values = [0, 0, 0, 0, 0, 0];

export function loadFrame(trace: Trace, slot: number): TracedFrame {
  return { rotation: trace.loadMany(slot, 9), origin: trace.loadMany(slot + FRAME_ORIGIN, 3) };
}

function offsetFrame(v: Algebra, frame: TracedFrame, offset: Pose): TracedFrame {
  return {
    rotation: v.multiply(frame.rotation, snapped(matrixFromQuat(offset.quaternion))),
    origin: v.add(frame.origin, v.apply(frame.rotation, offset.position)),
  };
}

/** The entry of the cross-product matrix [a]×. */
export function skew(trace: Trace, a: Values, i: number, j: number): Scalar {
  if (i === j) return 0;
  return (j - i + 3) % 3 === 1 ? trace.neg(a[3 - i - j]) : a[3 - i - j];
}

/** Rodrigues: R = a·aᵀ + cos·(1 − a·aᵀ) + sin·[a]× */
export function hingeRotation(v: Algebra, axis: readonly number[], [sin, cos]: Values): Values {
  const t = v.trace;
  return v.matrix((i, j) => {
    const along = axis[i] * axis[j];
    return t.add(along, v.dot([cos, sin], [(i === j ? 1 : 0) - along, skew(t, axis, i, j)]));
  });
}

/** For a unit quaternion (u, w): R = (1 − 2·u·u)·1 + 2·u·uᵀ + 2·w·[u]× */
function ballRotation(v: Algebra, [x, y, z, w]: Values): Values {
  const t = v.trace;
  const u = [x, y, z];
  const diagonal = t.sub(1, t.mul(2, v.dot(u, u)));
  return v.matrix((i, j) => t.add(i === j ? diagonal : 0, t.mul(2, v.dot([u[i], w], [u[j], skew(t, u, i, j)]))));
}

/** The world frame of every body and link. Reads the base, and each ball's quaternion. */
export function traceFrames(
  v: Algebra,
  tree: BodyTree,
  layout: Layout,
  displacements: Values,
): Record<'bodies' | 'links', TracedFrame[]> {
  const t = v.trace;
  const base = loadFrame(t, layout.base);
  // First, so that their long chains of dependent steps can overlap.
  const turns = tree.bodies.map(({ kind }, index) => (kind === 'hinge' ? t.sinCos(displacements[index]) : []));
  const bodies: TracedFrame[] = [];
  for (const [index, body] of tree.bodies.entries()) {
    const { rotation, origin } = offsetFrame(v, bodies[body.parent] ?? base, body.origin);
    if (body.kind === 'slide') {
      bodies.push({ rotation, origin: v.add(origin, v.scale(v.apply(rotation, body.axes[0]), displacements[index])) });
      continue;
    }
    const turn =
      body.kind === 'hinge'
        ? hingeRotation(v, body.axes[0], turns[index])
        : ballRotation(v, t.loadMany(layout.positions + body.position, 4));
    bodies.push({ rotation: v.multiply(rotation, turn), origin });
  }
  return { bodies, links: tree.links.map(({ body, offset }) => offsetFrame(v, bodies[body] ?? base, offset)) };
}

/** For each of a body's axes, the motion for a unit rate: angular, then the velocity of the point `reference`. */
export function traceMotions(v: Algebra, body: Body, { rotation, origin }: TracedFrame, reference: Values): Values[] {
  return body.axes.map((local) => {
    const axis = v.scale(v.apply(rotation, local), body.multiplier);
    return body.kind === 'slide' ? [0, 0, 0, ...axis] : [...axis, ...v.cross(v.sub(origin, reference), axis)];
  });
}

/** The twist that a body's own joint adds to its parent's. */
export function jointTwist(v: Algebra, body: Body, motions: readonly Values[], layout: Layout): Values {
  const rate = (i: number): Scalar => v.trace.load(layout.velocities + body.dof + i);
  return motions.reduce((sum, motion, i) => v.add(sum, v.scale(motion, rate(i))), AT_REST);
}

/** From q and v: displacements, turns, link frames, link velocities and the columns' motions. */
export function kinematicsProgram(tree: BodyTree, layout: Layout): Program {
  const t = new Trace();
  const v = new Algebra(t);
  const displacements = tree.bodies.map(({ position, multiplier, offset }) =>
    t.add(t.mul(multiplier, t.load(layout.positions + position)), offset),
  );
  t.store(layout.displacements, displacements);
  const frames = traceFrames(v, tree, layout, displacements);
  for (const [index, { kind }] of tree.bodies.entries())
    if (kind === 'hinge') t.store(layout.turns + 2 * index, t.sinCos(displacements[index]));
  const reference = frames.links[0].origin;

  const twists: Values[] = [];
  for (const [index, body] of tree.bodies.entries()) {
    const motions = traceMotions(v, body, frames.bodies[index], reference);
    t.store(layout.motions + 6 * body.column, motions.flat());
    twists.push(v.add(twists[body.parent] ?? AT_REST, jointTwist(v, body, motions, layout)));
  }

  for (const [index, { body }] of tree.links.entries()) {
    const { rotation, origin } = frames.links[index];
    const twist = body === BASE ? AT_REST : twists[body];
    const angular = twist.slice(0, 3);
    const linear = v.add(twist.slice(3), v.cross(angular, v.sub(origin, reference)));
    t.store(layout.frames + FRAME_SIZE * index, [...rotation, ...origin]);
    t.store(layout.linkVelocities + 6 * index, [...linear, ...angular]);
  }
  return t.finish();
}
