// Between the joint solver's coordinates and the links that the contacts act on.
import { copyAll } from '../../math/buffers.ts';
import type { Values } from '../kernel/algebra.ts';
import { arena, bySize, type Fields, Routine } from '../kernel/routine.ts';
import type { Scalar } from '../kernel/trace.ts';
import type { BlockFactor } from './block-factor.ts';
import { BODY, type ContactProblem, ENTRY, JOINT_AREA } from './contact-rows.ts';
import { JointSolver } from './joint-solver.ts';

/** Gives a link that can only turn a finite mass. */
const LEVER = 0.02;
/** A routine adds to at most this many columns of the joints' matrix. */
const STRIP = 40;

const SIX = [0, 1, 2, 3, 4, 5];
const twistOf = (entry: Fields): Values => entry.many(ENTRY.twist, 6);
const clearing = (field: number, count: number, stride: number): Routine =>
  new Routine((_v, _, record) => record.set(field, new Array(count).fill(0)), stride);

/** Writes J·v into a field of each link. */
function mover(field: number): (problem: ContactProblem, velocity: Float64Array) => void {
  const clear = clearing(field, 6, BODY.size);
  const add = new Routine((v, _, entry) => {
    entry.follow(ENTRY.link).increase(field, v.scale(twistOf(entry), entry.follow(ENTRY.joint).get(0)));
  }, ENTRY.size);
  return (problem, velocity) => {
    if (problem.linkCount === 0) return;
    copyAll(arena.values, JOINT_AREA, velocity);
    clear.over(problem.firstLink, problem.bodyEnd);
    add.over(problem.rowEnd, problem.entryEnd);
  };
}

export const moveLinks = mover(BODY.velocity);
export const tryLinks = mover(BODY.trial);

const clearMasses = clearing(BODY.inverseMass, 10, BODY.size);
const addMobilities = new Routine((v, _, entry) => {
  const [t, link] = [v.trace, entry.follow(ENTRY.link)];
  const [turning, sliding] = [0, 3].map((half) => {
    const rate = entry.many(ENTRY.twist + half, 3);
    return t.mul(entry.follow(ENTRY.joint).get(0), v.dot(rate, rate));
  });
  link.increase(BODY.inverseMass, t.add(sliding, t.mul(LEVER * LEVER, turning)));
  for (const k of [0, 4, 8]) link.increase(BODY.inverseInertia + k, turning);
}, ENTRY.size);

/** Gives each link the inverse mass and inertia that it would have if its joints yielded by `mobilities`, one by one. */
export function estimateLinks(problem: ContactProblem, mobilities: Float64Array): void {
  if (problem.linkCount === 0) return;
  copyAll(arena.values, JOINT_AREA, mobilities);
  clearMasses.over(problem.firstLink, problem.bodyEnd);
  addMobilities.over(problem.rowEnd, problem.entryEnd);
}

const addLoads = new Routine((v, _, entry) => {
  entry.follow(ENTRY.joint).increase(0, v.dot(twistOf(entry), entry.follow(ENTRY.link).many(BODY.trial, 6)));
}, ENTRY.size);

/** Adds B·t to the wrench of each entry's coordinate, for its twist t and a block whose entry (i, j) is in `field`. */
const resisting = (field: (i: number, j: number) => number): Routine =>
  new Routine((v, _, entry, _end, block) => {
    const push = (i: number): Scalar =>
      v.dot(
        SIX.map((j) => block.get(field(i, j))),
        twistOf(entry),
      );
    entry.follow(ENTRY.wrench).increase(0, SIX.map(push));
  }, ENTRY.size);

const resistOwn = resisting((i, j) => BODY.diagonal + 6 * Math.max(i, j) + Math.min(i, j));
const resistEarlier = resisting((i, j) => 6 * i + j);
const resistLater = resisting((i, j) => 6 * j + i);
const clearWrenches = clearing(0, 6, 6);
const addRows = bySize(
  (width) =>
    new Routine((v, _, entry, _end, wrenches) => {
      const row = Array.from({ length: width }, (_, j) => v.dot(twistOf(entry), wrenches.many(6 * j, 6)));
      entry.follow(ENTRY.row).increase(0, row);
    }, ENTRY.size),
);

/** Adds Jᵀ·H·J to the joints' matrix, a link's share at a time: Jₗᵀ·W, where W = Σ Hₗₘ·Jₘ. */
function stiffen(problem: ContactProblem, factor: BlockFactor): void {
  const { entryStarts, linkCount, jointCount, firstWrench } = problem;
  for (let link = 0; link < linkCount; link++) {
    const first = entryStarts[link];
    const end = entryStarts[link + 1];
    clearWrenches.over(firstWrench, problem.firstBody);
    resistOwn.over(first, end, problem.firstLink + BODY.size * link);
    for (let other = 0; other < linkCount; other++) {
      const block = other === link ? 0 : factor.blockOfLinks(Math.max(link, other), Math.min(link, other));
      if (block !== 0)
        (other < link ? resistEarlier : resistLater).over(entryStarts[other], entryStarts[other + 1], block);
    }
    for (let column = 0; column < jointCount; column += STRIP) {
      for (let entry = first; jointCount > STRIP && entry < end; entry += ENTRY.size) {
        const dof = arena.target(entry + ENTRY.joint) - JOINT_AREA;
        arena.point(entry + ENTRY.row, JOINT_AREA + jointCount * (dof + 1) + column);
      }
      addRows(Math.min(STRIP, jointCount - column)).over(first, end, firstWrench + 6 * column);
    }
  }
}

/** The joint solver with the working memory that contacts need beside it. */
export class Joints {
  readonly solver: JointSolver;
  /** The velocities before the step going in, and the solution coming out. */
  readonly velocity: Float64Array;
  readonly mobilities: Float64Array;
  /** Of the arena. It is empty once that has grown. */
  #area: Float64Array = new Float64Array(0);

  constructor(size: number) {
    this.solver = new JointSolver(size);
    this.velocity = new Float64Array(size);
    this.mobilities = new Float64Array(size);
  }

  /**
   * Solves the joints under the wrench in each link's `trial`. With a `factor`, they also feel the blocks that the links
   * have once the props are eliminated.
   */
  solveLoaded(problem: ContactProblem, factor: BlockFactor | undefined): void {
    const { solver } = this;
    const { own, loaded } = solver;
    if (this.#area.length === 0) this.#area = arena.values.subarray(JOINT_AREA, problem.firstWrench);
    copyAll(this.#area, 0, own.values);
    addLoads.over(problem.rowEnd, problem.entryEnd);
    if (factor) stiffen(problem, factor);
    copyAll(loaded.values, 0, this.#area);
    solver.solve(loaded);
  }
}
