// Between the joint solver's coordinates and the links that the contacts act on.
import { dot6 } from '../../math/buffers.ts';
import { arena } from '../kernel/routine.ts';
import { resist, resistAcross } from './block-algebra.ts';
import type { BlockFactor } from './block-factor.ts';
import { BODY, type ContactProblem, ENTRY, SHARED } from './contact-rows.ts';
import { JointSolver } from './joint-solver.ts';

/** Gives a link that can only turn a finite mass. */
const LEVER = 0.02;

/** Writes J·v into a field of each link. */
export function moveLinks(problem: ContactProblem, velocity: Float64Array, field: number): void {
  const { values } = arena;
  const { entryStarts } = problem;
  for (let link = 0, body = problem.firstLink; body < problem.bodyEnd; link++, body += BODY.size) {
    for (let k = 0; k < 6; k++) values[body + field + k] = 0;
    for (let entry = entryStarts[link]; entry < entryStarts[link + 1]; entry += ENTRY.size) {
      const rate = velocity[arena.target(entry + ENTRY.dof)];
      for (let k = 0; k < 6; k++) values[body + field + k] += rate * values[entry + k];
    }
  }
}

/** Adds Jᵀ·w to `forces`, for the wrench in each link's `trial`. */
export function loadJoints(problem: ContactProblem, forces: Float64Array): void {
  const { values } = arena;
  const { entryStarts } = problem;
  for (let link = 0, body = problem.firstLink; body < problem.bodyEnd; link++, body += BODY.size) {
    for (let entry = entryStarts[link]; entry < entryStarts[link + 1]; entry += ENTRY.size) {
      forces[arena.target(entry + ENTRY.dof)] += dot6(values, entry, values, body + BODY.trial);
    }
  }
}

/** Adds Jᵀ·H·J to `hessian`, for the blocks that the links have once the props are eliminated. */
export function stiffenJoints(problem: ContactProblem, factor: BlockFactor, hessian: Float64Array, size: number): void {
  const { values } = arena;
  const { entryStarts, linkCount } = problem;
  for (let link = 0; link < linkCount; link++) {
    for (let other = link; other < linkCount; other++) {
      const block = other === link ? problem.firstLink + BODY.size * link : factor.blockOfLinks(other, link);
      if (block === 0) continue;
      for (let entry = entryStarts[link]; entry < entryStarts[link + 1]; entry += ENTRY.size) {
        (other === link ? resist : resistAcross).on(block, entry);
        const column = arena.target(entry + ENTRY.dof);
        for (
          let felt = other === link ? entry : entryStarts[other];
          felt < entryStarts[other + 1];
          felt += ENTRY.size
        ) {
          const value = dot6(values, felt, values, SHARED.wrench);
          const row = arena.target(felt + ENTRY.dof);
          hessian[row * size + column] += value;
          if (felt !== entry) hessian[column * size + row] += value;
        }
      }
    }
  }
}

/** Gives each link the inverse mass and inertia that it would have if its joints yielded by `mobilities`, one by one. */
export function estimateLinks(problem: ContactProblem, mobilities: Float64Array): void {
  const { values } = arena;
  const { entryStarts } = problem;
  for (let link = 0, body = problem.firstLink; body < problem.bodyEnd; link++, body += BODY.size) {
    let turning = 0;
    let sliding = 0;
    for (let entry = entryStarts[link]; entry < entryStarts[link + 1]; entry += ENTRY.size) {
      const mobility = mobilities[arena.target(entry + ENTRY.dof)];
      for (let k = entry; k < entry + 3; k++) {
        turning += mobility * values[k] * values[k];
        sliding += mobility * values[k + 3] * values[k + 3];
      }
    }
    values[body + BODY.inverseMass] = sliding + LEVER * LEVER * turning;
    for (let k = 0; k < 9; k += 4) values[body + BODY.inverseInertia + k] = turning;
  }
}

/** The joint solver with the working memory that contacts need beside it. */
export interface Joints {
  readonly solver: JointSolver;
  /** The velocities before the step going in, and the solution coming out. */
  readonly velocity: Float64Array;
  readonly hessian: Float64Array;
  readonly forces: Float64Array;
  readonly mobilities: Float64Array;
}

export function jointsFor(capacity: number): Joints {
  const [velocity, forces, mobilities] = [0, 1, 2].map(() => new Float64Array(capacity));
  return {
    solver: new JointSolver(capacity),
    velocity,
    hessian: new Float64Array(capacity * capacity),
    forces,
    mobilities,
  };
}
