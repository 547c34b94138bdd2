// Projected Gauss-Seidel on the impulses, sped up by nonsmooth nonlinear conjugate gradients (Silcowitz-Hansen, Niebe
// and Erleben, 2010). A sweep costs the same for each contact, however the bodies are joined.
import { copyValues } from '../../math/buffers.ts';
import type { Algebra, Values } from '../kernel/algebra.ts';
import { arena, type Fields, Routine } from '../kernel/routine.ts';
import { BODY, type ContactProblem, gripUnder, ROW, RowRoutine, SHARED, type TracedRow } from './contact-rows.ts';
import { estimateLinks, type Joints, moveLinks } from './links.ts';

function push(row: TracedRow, impulse: Values): void {
  for (const [side, { body }] of row.sides.entries())
    body.increase(BODY.velocity, row.yieldTo(side, row.inWorld(impulse)));
}

const release = new Routine((_v, _, body) => {
  body.set(BODY.velocity, body.many(BODY.free, 6));
  body.set(BODY.before, new Array(12).fill(0));
}, BODY.size);

/** One tangential inertia serves both tangents, or a slipping impulse would not oppose the slip. */
const weighRows = new RowRoutine((v, _, row) => {
  const [t, w] = [v.trace, row.mobility()];
  const sideways = t.add(v.larger(w[4], w[8]), v.size([w[5]]));
  row.fields.set(ROW.response, v.row(w, 0));
  row.fields.set(
    ROW.inertia,
    [w[0], sideways].map((mobility) => v.ratio(v.less(0, mobility), mobility)),
  );
});

const startWarm = new RowRoutine((_v, _, row) => {
  row.fields.set(ROW.change, new Array(6).fill(0));
  push(row, row.fields.many(ROW.impulse, 3));
});

/** A row's impulse, carried on along its direction as the bodies' velocities are. */
function ahead(v: Algebra, shared: Fields, row: Fields): { impulse: Values; direction: Values } {
  const carried = v.scale(row.many(ROW.direction, 3), shared.get(SHARED.momentum));
  const direction = v.scale(v.add(carried, row.many(ROW.change, 3)), shared.get(SHARED.fraction));
  return { impulse: v.add(row.many(ROW.impulse, 3), carried), direction };
}

/** `fraction` is 0 where the directions start afresh, and otherwise 1. */
const carryBodies = new Routine((v, shared, body) => {
  const velocity = body.many(BODY.velocity, 6);
  const carried = v.scale(body.many(BODY.direction, 6), shared.get(SHARED.momentum));
  const direction = v.add(carried, v.sub(velocity, body.many(BODY.before, 6)));
  body.set(BODY.direction, v.scale(direction, shared.get(SHARED.fraction)));
  for (const field of [BODY.velocity, BODY.before]) body.set(field, v.add(velocity, carried));
}, BODY.size);

/** Each row in turn takes the impulse that suits it. `sum` gains the changes' energy, and `worst` their largest speed². */
const sweep = new RowRoutine((v, shared, traced) => {
  const [t, row] = [v.trace, traced.fields];
  const { impulse: old, direction } = ahead(v, shared, row);
  const [velocity, response, inertia] = [
    traced.measure(BODY.velocity),
    row.many(ROW.response, 3),
    row.many(ROW.inertia, 2),
  ];
  const normal = traced.turns ? 0 : v.positivePart(t.sub(old[0], t.mul(inertia[0], velocity[0])));
  const sliding = v.add(velocity.slice(1), v.scale(response.slice(1), t.sub(normal, old[0])));
  const unbounded = v.sub(old.slice(1), v.scale(sliding, inertia[1]));
  const grip = gripUnder(v, row, traced.turns ? row.follow(ROW.source).get(ROW.impulse) : normal);
  const impulse = [normal, ...v.scale(unbounded, v.ratio(grip, v.larger(v.length(unbounded), grip)))];
  const change = v.sub(impulse, old);
  push(traced, change);
  row.set(ROW.impulse, impulse);
  row.set(ROW.change, [...change, ...direction]);
  const mobility = traced.turns ? v.ratio(v.less(0, inertia[1]), inertia[1]) : response[0];
  const energy = t.mul(mobility, v.dot(change, change));
  shared.increase(SHARED.sum, energy);
  shared.set(SHARED.worst, v.larger(t.mul(energy, mobility), shared.get(SHARED.worst)));
});

const clearWrenches = new Routine((_v, _, body) => body.set(BODY.trial, new Array(6).fill(0)), BODY.size);

const gatherWrenches = new RowRoutine((v, shared, row) => {
  const impulse = row.inWorld(ahead(v, shared, row.fields).impulse);
  for (const [side, { body }] of row.sides.entries()) body.increase(BODY.trial, row.wrench(side, impulse));
});

export class Sweeps {
  /** The largest change of a contact's velocity in the last sweep. */
  error = Number.NaN;
  readonly #problem: ContactProblem;

  constructor(problem: ContactProblem) {
    this.#problem = problem;
  }

  /** Sweeps until no velocity changes by the shared `velocityTolerance`. Returns whether that came about. */
  solve(joints: Joints, most: number): boolean {
    const problem = this.#problem;
    const { values } = arena;
    const hasJoints = joints.solver.size > 0;
    const tolerance = values[SHARED.velocityTolerance];
    release.over(problem.firstBody, problem.bodyEnd);
    joints.mobilities.fill(0);
    estimateLinks(problem, joints.mobilities);
    weighRows.run(problem);
    startWarm.run(problem);
    values[SHARED.momentum] = values[SHARED.fraction] = 0;
    let last = 0;
    for (let count = 1; ; count++) {
      carryBodies.over(problem.firstBody, problem.firstLink);
      if (hasJoints) this.#followJoints(joints);
      values[SHARED.sum] = values[SHARED.worst] = 0;
      sweep.run(problem);
      if (!(values[SHARED.worst] > tolerance * tolerance) || count >= most) break;
      const goesOn = count === 1 || values[SHARED.sum] < last;
      values[SHARED.momentum] = goesOn && count > 1 ? values[SHARED.sum] / last : 0;
      values[SHARED.fraction] = goesOn ? 1 : 0;
      last = values[SHARED.sum];
    }
    this.error = Math.sqrt(values[SHARED.worst]);
    values[SHARED.momentum] = 0;
    if (hasJoints) this.#followJoints(joints);
    return this.error <= tolerance;
  }

  /**
   * The joints answer the impulses so far exactly. Within a sweep a link then yields only by the joints that have been
   * seen to give way, and by more than they really do, so that the sweep falls short rather than overshoots.
   */
  #followJoints(joints: Joints): void {
    const { solver, velocity, mobilities } = joints;
    const problem = this.#problem;
    const { size } = solver;
    clearWrenches.over(problem.firstLink, problem.bodyEnd);
    gatherWrenches.run(problem);
    joints.solveLoaded(problem, undefined);
    copyValues(velocity, 0, solver.velocity, 0, size);
    moveLinks(problem, velocity);
    if (!solver.raiseMobilities(mobilities, problem.linkCount)) return;
    estimateLinks(problem, mobilities);
    weighRows.run(problem);
  }
}
