// A joint that has a full turn to spare reaches one pose at several angles. The way to the nearest may be blocked.
import { TURN } from '../reaching/pose-solver.ts';
import { distance, type JointBounds, line, type Point } from '../trajectories/curve.ts';
import type { Sweep } from './rrt-connect.ts';

/** From the start: the long way round and half a turn more for an endless joint, and at most this within limits. */
const [ENDLESS_REACH, LIMITED_REACH] = [1.5 * TURN, 4 * TURN];

/** The joints that may end at another turn, and bounds that take all those turns in. */
export interface Turns {
  readonly joints: readonly number[];
  readonly bounds: JointBounds;
}

/** The angles within the bounds that are whole turns from `angle`, the nearest first. It is one of them. */
function anglesOf(angle: number, lower: number, upper: number): number[] {
  const [fewest, most] = [Math.ceil((lower - angle) / TURN), Math.floor((upper - angle) / TURN)];
  const turns = Array.from({ length: most - fewest + 1 }, (_, at) => fewest + at);
  return turns.sort((a, b) => Math.abs(a) - Math.abs(b)).map((turn) => angle + turn * TURN);
}

/** `near` are the bounds of the search for the nearest goal. */
export function otherTurns(
  start: Point,
  goal: Point,
  periodic: readonly number[],
  near: JointBounds,
  limits: JointBounds,
): Turns {
  const [lower, upper] = [[...near.lower], [...near.upper]];
  const joints = periodic.filter((joint) => {
    const reach = limits.upper[joint] - limits.lower[joint] < Infinity ? LIMITED_REACH : ENDLESS_REACH;
    const least = Math.max(limits.lower[joint], start[joint] - reach);
    const most = Math.min(limits.upper[joint], start[joint] + reach);
    if (anglesOf(goal[joint], least, most).length < 2) return false;
    [lower[joint], upper[joint]] = [least, most];
    return true;
  });
  return { joints, bounds: { lower, upper } };
}

const withJoint = (q: Point, joint: number, angle: number): Point => q.map((value, i) => (i === joint ? angle : value));

/** At most `count` of the goal's other turns: those nearest the start. */
export function nearestTurns(start: Point, goal: Point, { joints, bounds }: Turns, count: number): Point[] {
  let goals = [goal];
  for (const joint of joints) {
    const angles = anglesOf(goal[joint], bounds.lower[joint], bounds.upper[joint]);
    goals = goals.flatMap((q) => angles.map((angle) => withJoint(q, joint, angle)));
    goals = goals.sort((a, b) => distance(a, start) - distance(b, start)).slice(0, count + 1);
  }
  return goals.filter((q) => distance(q, goal) > 0).slice(0, count);
}

/**
 * A search winds up joints that had no need to go the long way, such as a wrist. This brings each back towards `goal`:
 * by moving it evenly along the same path, or else by a path that `search` finds.
 */
export function unwindPath(
  found: Point[],
  goal: Point,
  { joints, bounds }: Turns,
  sweep: Sweep,
  search: (end: Point) => Point[] | undefined,
): Point[] {
  let path = found;
  for (const joint of joints.toReversed()) {
    const [start, end] = [path[0], path[path.length - 1]];
    const isShorter = (angle: number): boolean =>
      Math.abs(angle - start[joint]) < Math.abs(end[joint] - start[joint]) - 1e-6;
    for (const angle of anglesOf(goal[joint], bounds.lower[joint], bounds.upper[joint]).filter(isShorter)) {
      const last = path.length - 1;
      const even = path.map((q, at) =>
        withJoint(q, joint, at === last ? angle : start[joint] + ((angle - start[joint]) * at) / last),
      );
      const isFree = even.slice(1).every((q, at) => sweep(line(even[at], q)) === 1);
      const better = isFree ? even : search(even[last]);
      if (!better) continue;
      path = better;
      break;
    }
  }
  return path;
}
