// The way to a pose above a part: which of the arm's postures, and by what moves.
import type { MoveStep } from '../../cell/program.ts';
import { clamp } from '../../math/elementary.ts';
import { Random } from '../../math/random.ts';
import { armJoints } from '../../planning/joint-roles.ts';
import type { IkResult } from '../../planning/reaching/reaching.ts';
import { distance } from '../../planning/trajectories/curve.ts';
import type { RobotHandle } from '../robot-handle.ts';
import { foldedPairs, moveTo } from './moves.ts';

const SEEDS = 32;
/** In radians: how far the seeds are scattered, and within what two solutions are one. */
const [SCATTER, SAME] = [3, 0.1];
/** In metres of the links' mean height: what a radian of travel costs, and how much worse than the best will do. */
const [COST_OF_TRAVEL, LEEWAY] = [0.005, 0.03];

/** Those with the elbow up, which keeps the arm off the table and the parts. The best is first. */
function posturesLike(
  handle: RobotHandle,
  start: number[],
  one: number[],
  solve: (seed: number[]) => IkResult,
): number[][] {
  const { robot } = handle.context;
  const [arm, limits, random] = [armJoints(robot, robot.tip), handle.robot.jointLimits, new Random(0)];
  const found = [one];
  for (let count = 0; count < SEEDS; count++) {
    const { success, q } = solve(
      start.map((at, i) => (arm.includes(i) ? clamp(at + random.between(-SCATTER, SCATTER), ...limits[i]) : at)),
    );
    if (success && found.every((other) => distance(q, other) > SAME)) found.push(q);
  }
  const heightOf = (q: number[]): number =>
    robot.links.reduce((sum, { link }) => sum + robot.terms.linkPose(q, link).position[2], 0) / robot.links.length;
  const rated = found.map((q) => ({ q, merit: heightOf(q) - COST_OF_TRAVEL * distance(q, start) }));
  rated.sort((a, b) => b.merit - a.merit);
  return rated.filter(({ merit }) => merit > rated[0].merit - LEEWAY).map(({ q }) => q);
}

/** `one` is a posture at the goal, and `solve` finds others. Plain moves are preferred, since a plan is made at each run. */
export function approach(
  handle: RobotHandle,
  start: number[],
  one: number[],
  solve: (seed: number[]) => IkResult,
): { q: number[]; steps: MoveStep[] } {
  const postures = posturesLike(handle, start, one, solve);
  const direct = postures.map((q) => [q]);
  // The shoulder may go first and the wrist follow, or the other way round.
  const staged = postures.flatMap((q) =>
    [...q.keys()].slice(1).flatMap((k) => [
      [[...q.slice(0, k), ...start.slice(k)], q],
      [[...start.slice(0, k), ...q.slice(k)], q],
    ]),
  );
  const ignore = foldedPairs(handle, start);
  const clear = [...direct, ...staged].find((way) =>
    handle.validateTrajectory([start, ...way], { ignore }).violations.every(({ type }) => type !== 'collision'),
  );
  if (clear) return { q: clear[clear.length - 1], steps: clear.map((q) => moveTo(handle, 'joint', q)) };
  return { q: postures[0], steps: [{ ...moveTo(handle, 'joint', postures[0]), avoidObstacles: true }] };
}
