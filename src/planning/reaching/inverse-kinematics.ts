import { clamp } from '../../math/elementary.ts';
import { Random } from '../../math/random.ts';
import { distance, type JointBounds, type Point } from '../trajectories/curve.ts';
import { type PoseSolver, type Target, TURN } from './pose-solver.ts';

export interface Search {
  readonly seed: Point;
  readonly bounds: JointBounds;
  readonly tolerance: number;
  /** The first starts at the seed, the others at random. */
  readonly attempts: number;
  readonly randomSeed: number;
  readonly accept?: (q: Point) => boolean;
}

interface Found {
  /** "refused": the target was reached, but never acceptably. */
  readonly outcome: 'solved' | 'refused' | 'unreachable';
  readonly q: number[];
}

/** Solving further than asked costs about one step, and keeps the claim true however the error is measured. */
const OVERSHOOT = 1e-3;
/** A solution this close to the seed ends the search. */
const NEAR = 0.7;
/** Otherwise it goes on for at least this many attempts, in case one finds a nearer solution. */
const COMPARED = 4;
const SLIDES = 4;

/** The solution nearest the seed among those found; failing that, the joint vector that came closest to the target. */
export function searchPose(solver: PoseSolver, target: Target, search: Search): Found {
  const { bounds, tolerance, accept } = search;
  const seed = search.seed.map((value, joint) => clamp(value, bounds.lower[joint], bounds.upper[joint]));
  const random = new Random(search.randomSeed);
  const open = withoutFullTurns(solver, bounds);
  let [closest, leastCost] = [seed, Infinity];
  let nearest: number[] | undefined;
  let refused: number[] | undefined;
  solver.aimAt(target);
  for (let attempt = 0; attempt < search.attempts; attempt++) {
    if (nearest && (attempt >= COMPARED || distance(nearest, seed) < NEAR)) break;
    const q = attempt === 0 ? [...seed] : restart(solver, seed, bounds, attempt, random);
    solver.descend(q, search.attempts === 1 ? bounds : open, OVERSHOOT * tolerance);
    unwind(solver, q, seed, bounds);
    const cost = solver.measure(q);
    if (!solver.isWithin(tolerance)) {
      if (cost < leastCost) [closest, leastCost] = [q, cost];
    } else if (!nearest || distance(q, seed) < distance(nearest, seed)) {
      if (!accept || accept(q)) nearest = q;
      else refused ??= q;
    }
  }
  if (!nearest) return refused ? { outcome: 'refused', q: refused } : { outcome: 'unreachable', q: closest };
  const redundant = solver.joints.length > (target.quaternion ? 6 : 3);
  return { outcome: 'solved', q: redundant ? slideTowards(solver, nearest, seed, search) : nearest };
}

/** A joint with a full turn of travel meets no limit while searching: `unwind` brings it back. */
function withoutFullTurns({ periodic }: PoseSolver, { lower, upper }: JointBounds): JointBounds {
  const isOpen = (joint: number): boolean => periodic[joint] && upper[joint] - lower[joint] >= TURN;
  return {
    lower: lower.map((limit, joint) => (isOpen(joint) ? -Infinity : limit)),
    upper: upper.map((limit, joint) => (isOpen(joint) ? Infinity : limit)),
  };
}

/** Early restarts stay near the seed; later ones range over all of each joint's travel. */
function restart(solver: PoseSolver, seed: Point, bounds: JointBounds, attempt: number, random: Random): number[] {
  const q = [...seed];
  for (const joint of solver.joints) {
    const [lower, upper] = [bounds.lower[joint], bounds.upper[joint]];
    const widest = upper - lower < Infinity ? upper - lower : Math.PI;
    const spread = attempt < COMPARED ? Math.min(widest, 1 + 0.5 * attempt) : widest;
    q[joint] = random.between(Math.max(lower, seed[joint] - spread), Math.min(upper, seed[joint] + spread));
  }
  return q;
}

/** Adds the whole turns that bring each joint nearest the seed within its limits. */
function unwind({ joints, periodic }: PoseSolver, q: number[], seed: Point, { lower, upper }: JointBounds): void {
  for (const joint of joints) {
    if (!periodic[joint]) continue;
    const fewest = Math.ceil((lower[joint] - q[joint]) / TURN);
    const most = Math.floor((upper[joint] - q[joint]) / TURN);
    const turns = clamp(Math.round((seed[joint] - q[joint]) / TURN), fewest, most);
    q[joint] = clamp(q[joint] + turns * TURN, lower[joint], upper[joint]);
  }
}

/** An arm with joints to spare reaches the target along a whole family of solutions: follow it towards the seed. */
function slideTowards(solver: PoseSolver, solution: number[], seed: Point, search: Search): number[] {
  const { bounds, tolerance, accept } = search;
  let best = solution;
  for (let slide = 0, share = 1; slide < SLIDES; slide++) {
    const q = [...best];
    solver.slide(q, bounds, seed, share);
    if (distance(q, best) < 1e-3) break;
    solver.descend(q, bounds, OVERSHOOT * tolerance);
    if (solver.isWithin(tolerance) && distance(q, seed) < distance(best, seed) && (!accept || accept(q))) best = q;
    else share /= 2;
  }
  return best;
}
