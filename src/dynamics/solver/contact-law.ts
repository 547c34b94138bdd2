// Rigid contact with Coulomb friction, as an augmented Lagrangian. For a contact velocity c, less its target:
//   normal impulse     = max(0, estimateₙ − penalty·cₙ)
//   tangential impulse = estimateₜ − penalty·cₜ, shortened to the grip
// Once the estimate equals the impulse, the penalty has no effect and the law is exact.
import type { Algebra, Values } from '../kernel/algebra.ts';
import { type Fields, Routine } from '../kernel/routine.ts';
import type { Scalar } from '../kernel/trace.ts';
import { BODY, gripUnder, ROW, RowRoutine, SHARED } from './contact-rows.ts';

/** Errors are accepted below this share of the load on the pair. */
const LOAD_TOLERANCE = 5e-4;
/** Forgetting a little of the last impulses keeps them bounded where contacts contradict each other. */
const WARM_START = 0.99;

const UNIT_TWISTS = [0, 1, 2, 3, 4, 5].map((i) => [0, 1, 2, 3, 4, 5].map((j) => Number(i === j)));

/** From the last step's impulses and the velocities before this one, to the state that each row is likely to keep. */
export const prepareRows = new RowRoutine((v, shared, traced) => {
  const [t, row, mobility] = [v.trace, traced.fields, traced.mobility()];
  const tolerance = shared.get(SHARED.velocityTolerance);
  const total = t.add(t.add(mobility[0], mobility[4]), mobility[8]);
  const mass = v.ratio(t.mul(3, v.less(0, total)), total);
  const [impulse, velocity] = [row.many(ROW.impulse, 3), traced.measure(BODY.velocity)];
  const grip = gripUnder(v, row, row.follow(ROW.source).get(ROW.impulse));
  const parts = t.mul(v.less(0, velocity[0]), t.sub(1, v.less(0, impulse[0])));
  const isSpent = t.sub(1, v.less(v.length(impulse.slice(1)), t.mul(0.995, grip)));
  row.set(ROW.velocity, velocity);
  const isTie = v.less(0, row.get(ROW.cohesion));
  row.set(ROW.penalty, v.scale(v.choose(isTie, [shared.get(SHARED.tieRigidity)], [shared.get(SHARED.rigidity)]), mass));
  row.set(ROW.tolerance, v.dot([mass, LOAD_TOLERANCE], [tolerance, row.get(ROW.load)]));
  // The grip forgets nothing: the tolerance would let a slippery contact keep the shortfall.
  row.set(ROW.grip, [grip, 0]);
  row.set(ROW.estimate, v.scale(impulse, WARM_START));
  row.set(ROW.pressing, traced.turns ? 0 : t.sub(1, parts));
  row.set(ROW.slipping, t.mul(v.less(tolerance, v.size(velocity.slice(1))), isSpent));
});

/** A row's linear model about its velocity, for the state (pressing, slipping) that it is marked with. */
function linearise(v: Algebra, row: Fields): { offset: Values; stiffness: Values } {
  const t = v.trace;
  const [penalty, grip, pressing] = [ROW.penalty, ROW.grip, ROW.pressing].map((field) => row.get(field));
  const [estimate, sliding] = [row.many(ROW.estimate, 3), row.many(ROW.velocity + 1, 2)];
  const unbounded = v.sub(estimate.slice(1), v.scale(sliding, penalty));
  const length = v.length(unbounded);
  // A slipping contact's impulse keeps its length and only turns, so it is stiff across its direction alone.
  const along = v.scale(unbounded, v.ratio(1, length));
  const across = [t.neg(along[1]), along[0]];
  const turning = v.scale(across, t.mul(penalty, v.ratio(grip, v.larger(length, grip))));
  const slipping = [
    ...v.add(v.scale(along, grip), v.scale(turning, v.dot(across, sliding))),
    ...[t.mul(turning[0], across[0]), t.mul(turning[0], across[1]), t.mul(turning[1], across[1])],
  ];
  const sticking = [estimate[1], estimate[2], penalty, 0, penalty];
  const slips = t.mul(row.get(ROW.slipping), v.less(0, length));
  const [s, u, ...stiffness] = v.scale(v.choose(slips, slipping, sticking), v.less(0, grip));
  return { offset: [t.mul(pressing, estimate[0]), s, u], stiffness: [t.mul(pressing, penalty), ...stiffness] };
}

const stiffnessMatrix = ([nn, ss, st, tt]: Values): Values => [nn, 0, 0, 0, ss, st, 0, st, tt];

/** Adds each row's model to Newton's equations: Jᵀ·S·J to the Hessian, and Jᵀ·(offset + S·target) to the right. */
export const addModels = new RowRoutine((v, _, traced) => {
  const row = traced.fields;
  const { offset, stiffness } = linearise(v, row);
  row.set(ROW.offset, [...offset, ...stiffness]);
  const own = stiffnessMatrix(stiffness);
  const push = traced.inWorld(v.add(offset, v.apply(own, row.many(ROW.target, 3))));
  const turned = v.multiply(v.transpose(traced.axes), own);
  const inWorld = v.symmetric((i, j) => v.dot(v.row(turned, i), v.row(v.transpose(traced.axes), j)));
  /** Row i of the block: what `other` feels when `side` moves by its i-th unit twist. */
  const block = (side: number, other: number): Values[] =>
    UNIT_TWISTS.map((twist) => traced.wrench(other, v.apply(inWorld, traced.motion(side, twist))));
  for (const [side, { body }] of traced.sides.entries()) {
    body.increase(BODY.trial, traced.wrench(side, push));
    for (const [i, entries] of block(side, side).entries())
      body.increase(BODY.diagonal + 6 * i, entries.slice(0, i + 1));
  }
  row.follow(ROW.coupling).increase(0, block(1, 0).flat());
});

/** Writes a row's impulse and state at a velocity, and returns the impulse. */
function obey(v: Algebra, row: Fields, velocity: Values): Values {
  const unbounded = v.sub(row.many(ROW.estimate, 3), v.scale(velocity, row.get(ROW.penalty)));
  const [grip, length] = [row.get(ROW.grip), v.length(unbounded.slice(1))];
  const impulse = [v.positivePart(unbounded[0]), ...v.scale(unbounded.slice(1), v.ratio(grip, v.larger(length, grip)))];
  row.set(ROW.impulse, impulse);
  row.set(ROW.pressing, [v.less(0, impulse[0]), v.less(grip, length)]);
  return impulse;
}

function addWork(v: Algebra, shared: Fields, impulse: Values, way: Values): void {
  shared.increase(SHARED.sum, v.dot(impulse, way));
}

/**
 * Applies the law at the bodies' trial velocities. `sum` gains the impulses' work on the way there, and `worst` counts
 * the rows whose models did not foretell them.
 */
export const tryVelocities = new RowRoutine((v, shared, traced) => {
  const [row, trial] = [traced.fields, traced.measure(BODY.trial)];
  row.set(ROW.trial, trial);
  const impulse = obey(v, row, trial);
  const foretold = v.sub(row.many(ROW.offset, 3), v.apply(stiffnessMatrix(row.many(ROW.stiffness, 4)), trial));
  shared.increase(SHARED.worst, v.less(row.get(ROW.tolerance), v.size(v.sub(foretold, impulse))));
  addWork(v, shared, impulse, v.sub(trial, row.many(ROW.velocity, 3)));
});

/** The point at the shared `fraction` of the way from one field to another; exactly the second at 1. */
export function partWay(v: Algebra, shared: Fields, from: Values, to: Values): Values {
  return v.sub(to, v.scale(v.sub(to, from), v.trace.sub(1, shared.get(SHARED.fraction))));
}

/** Applies the law part of the way to the trial velocities, and adds the work along the whole way to `sum`. */
export const applyLaw = new Routine((v, shared, row) => {
  const [velocity, trial] = [row.many(ROW.velocity, 3), row.many(ROW.trial, 3)];
  addWork(v, shared, obey(v, row, partWay(v, shared, velocity, trial)), v.sub(trial, velocity));
}, ROW.size);

export const advanceRows = new Routine((v, shared, row) => {
  row.set(ROW.velocity, partWay(v, shared, row.many(ROW.velocity, 3), row.many(ROW.trial, 3)));
}, ROW.size);

/**
 * Takes the impulses as the next estimates. `worst` counts the rows that are not yet rigid and within their cones, and
 * the two sums are Aitken's, over the errors in the grips.
 */
export const updateEstimates = new Routine((v, shared, row) => {
  const t = v.trace;
  const [impulse, held, slipping] = [row.many(ROW.impulse, 3), row.get(ROW.grip), row.get(ROW.slipping)];
  const change = v.sub(impulse, row.many(ROW.estimate, 3));
  const give = t.add(v.size(change.slice(0, 1)), t.mul(t.sub(1, slipping), v.size(change.slice(1))));
  const grip = gripUnder(v, row, row.follow(ROW.source).get(ROW.impulse));
  const isBound = v.larger(slipping, v.less(grip, v.length(impulse.slice(1))));
  const error: Scalar = t.mul(isBound, t.sub(grip, held));
  const isSoft = v.less(t.mul(row.get(ROW.penalty), shared.get(SHARED.velocityTolerance)), give);
  const last = row.get(ROW.gripError);
  const growth = t.sub(error, last);
  shared.increase(SHARED.sum, [t.mul(last, growth), t.mul(growth, growth)]);
  shared.increase(SHARED.worst, t.add(isSoft, v.less(row.get(ROW.tolerance), v.size([error]))));
  row.set(ROW.estimate, impulse);
  row.set(ROW.grip, [...v.choose(isBound, [held], [grip]), error]);
}, ROW.size);

export const relaxGrips = new Routine((v, shared, row) => {
  const grip = v.dot([1, shared.get(SHARED.relaxation)], row.many(ROW.grip, 2));
  const pressed = v.trace.mul(row.follow(ROW.source).get(ROW.pressing), v.positivePart(grip));
  row.set(ROW.grip, v.larger(pressed, row.get(ROW.cohesion)));
}, ROW.size);
