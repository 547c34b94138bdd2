import type { Algebra, Values } from '../kernel/algebra.ts';
import { arena, type Fields, Routine } from '../kernel/routine.ts';
import { BlockFactor } from './block-factor.ts';
import * as law from './contact-law.ts';
import { BODY, type ContactProblem, SHARED, STILL_BODY } from './contact-rows.ts';
import { estimateLinks, type Joints, moveLinks, tryLinks } from './links.ts';

const MOST_NEWTON_STEPS = 40;

function momentumOf(v: Algebra, body: Fields, twist: Values): Values {
  return [...v.apply(body.many(BODY.inertia, 9), twist.slice(0, 3)), ...v.scale(twist.slice(3), body.get(BODY.mass))];
}

/** H = M and b = M·free, before the contacts add theirs. */
const startBodies = new Routine((v, _, body) => {
  for (let i = 0; i < 6; i++) {
    const unit = [0, 1, 2, 3, 4, 5].map((j) => Number(i === j));
    body.set(BODY.diagonal + 6 * i, momentumOf(v, body, unit).slice(0, i + 1));
  }
  body.set(BODY.trial, momentumOf(v, body, body.many(BODY.free, 6)));
}, BODY.size);

/** The slope and curvature of ½·(v − free)ᵀ·M·(v − free) along the way to the trial velocity. */
const addSlopes = new Routine((v, shared, body) => {
  const velocity = body.many(BODY.velocity, 6);
  const way = v.sub(body.many(BODY.trial, 6), velocity);
  const push = momentumOf(v, body, way);
  shared.increase(SHARED.sum, [v.dot(push, v.sub(velocity, body.many(BODY.free, 6))), v.dot(push, way)]);
}, BODY.size);

const advanceBodies = new Routine((v, shared, body) => {
  body.set(BODY.velocity, law.partWay(v, shared, body.many(BODY.velocity, 6), body.many(BODY.trial, 6)));
}, BODY.size);

/**
 * One step of an island with contacts, exactly. With the grips held fixed the problem is convex, and Newton's method
 * solves it: the props are eliminated, and what is left goes to the joint solver. Passes around that update the
 * estimates and the grips.
 */
export class Newton {
  readonly factor = new BlockFactor();
  readonly #problem: ContactProblem;

  constructor(problem: ContactProblem) {
    this.#problem = problem;
  }

  /** Needs a plan from `factor`, and the shared `rigidity` and `velocityTolerance`. Returns whether it converged. */
  solve(joints: Joints, passes: number): boolean {
    const problem = this.#problem;
    const { values } = arena;
    const { size, inertia } = joints.solver;
    for (let i = 0; i < size; i++) joints.mobilities[i] = 1 / (3 * inertia[i * (size + 1)]);
    estimateLinks(problem, joints.mobilities);
    moveLinks(problem, joints.velocity);
    law.prepareRows.run(problem);
    values[SHARED.relaxation] = 1;
    for (let pass = 0; pass < passes; pass++) {
      this.#minimise(joints);
      values[SHARED.sum] = values[SHARED.otherSum] = values[SHARED.worst] = 0;
      law.updateEstimates.over(problem.firstRow, problem.rowEnd);
      if (!(values[SHARED.worst] > 0)) return true;
      // Aitken's relaxation: friction feeds back on the normal impulse, and plain iteration can be slow or oscillate.
      const relaxation = (-values[SHARED.relaxation] * values[SHARED.sum]) / values[SHARED.otherSum];
      if (values[SHARED.sum] !== 0) values[SHARED.relaxation] = Math.min(Math.max(relaxation, 0.2), 4);
      law.relaxGrips.over(problem.firstRow, problem.rowEnd);
    }
    return false;
  }

  /** The first step trusts each contact to keep its state and goes all the way; it is usually the only one. */
  #minimise(joints: Joints): void {
    const problem = this.#problem;
    const { values } = arena;
    const { solver, velocity } = joints;
    for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
      this.#solveModels(joints);
      values[SHARED.sum] = values[SHARED.worst] = 0;
      law.tryVelocities.run(problem);
      const done = !(values[SHARED.worst] > 0);
      values[SHARED.fraction] = 1;
      if (!done && step > 0) this.#searchLine(joints);
      const rest = 1 - values[SHARED.fraction];
      for (let i = 0; i < solver.size; i++)
        velocity[i] = solver.velocity[i] - rest * (solver.velocity[i] - velocity[i]);
      advanceBodies.over(problem.firstBody, problem.bodyEnd);
      law.advanceRows.over(problem.firstRow, problem.rowEnd);
      if (done || rest === 1) return;
    }
  }

  /** Writes the trial velocities: those that the rows' linear models would give. */
  #solveModels(joints: Joints): void {
    const problem = this.#problem;
    startBodies.over(problem.firstBody, problem.bodyEnd);
    this.factor.clear();
    law.addModels.run(problem);
    this.factor.factor();
    if (problem.jointCount > 0) {
      joints.solveLoaded(problem, this.factor);
      tryLinks(problem, joints.solver.velocity);
    }
    this.factor.substitute();
    for (let k = 0; k < 6; k++) arena.values[STILL_BODY + BODY.trial + k] = 0;
  }

  /** Leaves in `fraction` how far towards the trial velocity the cost is least, with the law applied there. */
  #searchLine({ solver, velocity }: Joints): void {
    const { values } = arena;
    const { size, inertia } = solver;
    const workAtEnd = values[SHARED.sum];
    // Along the line the cost's slope is start + curvature·fraction − work(fraction), and never falls.
    values[SHARED.sum] = values[SHARED.otherSum] = 0;
    addSlopes.over(this.#problem.firstBody, this.#problem.firstLink);
    let start = values[SHARED.sum] + solver.cost(solver.velocity) - solver.cost(velocity);
    let curvature = values[SHARED.otherSum];
    for (let i = 0; i < size; i++) {
      let gradient = -solver.momentum[i];
      let change = 0;
      for (let j = 0; j < size; j++) {
        gradient += inertia[i * size + j] * velocity[j];
        change += inertia[i * size + j] * (solver.velocity[j] - velocity[j]);
      }
      start += gradient * (solver.velocity[i] - velocity[i]);
      curvature += change * (solver.velocity[i] - velocity[i]);
    }
    let high = 1;
    let slopeHigh = start + curvature - workAtEnd;
    if (!(slopeHigh > 0)) return;
    let low = 0;
    values[SHARED.fraction] = 0;
    this.#sumWork();
    let slopeLow = start - values[SHARED.sum];
    if (!(slopeLow < 0)) return;
    // The slope is nearly flat up to a contact and steep after it, so false position alone would crawl.
    const flat = -0.01 * slopeLow;
    for (let turn = 0; turn < 60; turn++) {
      const fraction = turn % 2 ? (low + high) / 2 : low - (slopeLow * (high - low)) / (slopeHigh - slopeLow);
      values[SHARED.fraction] = fraction;
      this.#sumWork();
      const slope = start + curvature * fraction - values[SHARED.sum];
      if (Math.abs(slope) < flat) return;
      if (slope < 0) {
        low = fraction;
        slopeLow = slope;
      } else {
        high = fraction;
        slopeHigh = slope;
      }
    }
  }

  #sumWork(): void {
    arena.values[SHARED.sum] = 0;
    law.applyLaw.over(this.#problem.firstRow, this.#problem.rowEnd);
  }
}
