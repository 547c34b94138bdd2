// From a patch's contacts to the solver's rows, and back.
import type { Algebra, Values } from '../../dynamics/kernel/algebra.ts';
import { Routine, recordOf } from '../../dynamics/kernel/routine.ts';
import { BODY, ROW } from '../../dynamics/solver/contact-rows.ts';
import { IMPULSE, LEAD_A, LEAD_B, NORMAL, POINT } from '../../geometry/contact-patch.ts';

/** What a patch's rows have in common. A copy of its contacts follows. */
export const PAIR = recordOf({
  /** As `writeDrift` gives it. */
  drift: 6,
  friction: 1,
  load: 1,
  /** 1 or 0: whether the rows start from the last impulses, and whether they drift along the normal. */
  warmth: 1,
  flatness: 1,
});

export const clearDrift = new Routine((_v, _, pair) => pair.set(PAIR.drift, new Array(6).fill(0)));

/** A unit vector and two that are square to it (Duff and others, "Building an orthonormal basis"). */
function completeAxes(v: Algebra, [x, y, z]: Values): Values {
  const t = v.trace;
  const sign = t.sub(1, t.mul(2, v.less(z, 0)));
  const k = t.apply('div', -1, t.add(sign, z));
  const [xx, xy, yy] = v.scale([t.mul(x, x), t.mul(x, y), t.mul(y, y)], k);
  return [x, y, z, t.add(1, t.mul(sign, xx)), t.mul(sign, xy), t.neg(t.mul(sign, x)), xy, t.add(sign, yy), t.neg(y)];
}

/** Each row comes linked, and with the time in `target` that turns a drift into the velocity that makes up for it. */
export const fillRows = new Routine((v, _, row, _end, pair) => {
  const t = v.trace;
  const contact = row.follow(ROW.coupling);
  const point = contact.many(POINT, 3);
  const axes = completeAxes(v, contact.many(NORMAL, 3));
  const arm = (lead: number, body: number): Values =>
    v.sub(v.sub(point, contact.many(lead, 3)), row.follow(body).many(BODY.centre, 3));
  row.set(ROW.armA, arm(LEAD_A, ROW.bodyA));
  row.set(ROW.armB, arm(LEAD_B, ROW.bodyB));
  row.set(ROW.axes, axes);
  const swing = v.cross(pair.many(PAIR.drift, 3), v.sub(point, pair.many(PAIR.size + POINT, 3)));
  const [along, ...across] = v.scale(v.apply(axes, v.add(pair.many(PAIR.drift + 3, 3), swing)), row.get(ROW.target));
  row.set(ROW.target, [t.mul(along, pair.get(PAIR.flatness)), ...across]);
  const [normal, ...sideways] = v.scale(v.apply(axes, contact.many(IMPULSE, 3)), pair.get(PAIR.warmth));
  row.set(ROW.impulse, [v.positivePart(normal), ...sideways]);
  row.set(ROW.friction, pair.get(PAIR.friction));
  row.set(ROW.cohesion, 0);
  row.set(ROW.load, pair.get(PAIR.load));
  row.set(ROW.sense, 1);
}, ROW.size);

/** Leaves each row's impulse in its `trial`, in the world's axes. */
export const turnImpulses = new Routine((v, _, row) => {
  const impulse = v.scale(row.many(ROW.impulse, 3), row.get(ROW.sense));
  row.set(ROW.trial, v.apply(v.transpose(row.many(ROW.axes, 9)), impulse));
}, ROW.size);
