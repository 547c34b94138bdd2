// Potential-field avoidance (Khatib, 1986): the goal attracts in joint space, and whatever is near the robot repels.
import { clamp } from '../../math/elementary.ts';
import { distance, type JointBounds, line, type Point } from '../trajectories/curve.ts';
import type { Sweep } from './rrt-connect.ts';

/** For each pair of bodies with less than `within` to spare at q, how much it has. */
type Margins = (q: Point, within: number) => number[];

/** Bodies repel from this many metres beyond the clearance. */
const INFLUENCE = 0.1;
/** In square metres. The push of one body matches the goal's pull at about 4 cm. */
const REPULSION = 2e-4;
const LONGEST_STEP = 0.05;
const SHORTEST_STEP = 1e-4;
/** Distances are good to about 1e-7 m, so a smaller difference would measure noise. */
const PROBE = 1e-3;

/** Walks downhill until the goal is in plain sight. `stuck` tells a local minimum from a spent budget. */
export function descendField(
  start: Point,
  goal: Point,
  { lower, upper }: JointBounds,
  sweep: Sweep,
  margins: Margins,
  budget: number,
): { path?: Point[]; stuck: boolean } {
  const potential = (q: Point): number =>
    margins(q, INFLUENCE).reduce(
      (sum, margin) => {
        const nearness = 1 / Math.max(margin, 1e-6) - 1 / INFLUENCE;
        return sum + (REPULSION * nearness * nearness) / 2;
      },
      distance(q, goal),
    );
  const path = [start];
  let [q, height, step] = [start, potential(start), LONGEST_STEP];
  for (let count = 0; count < budget; count++) {
    if (sweep(line(q, goal)) === 1) return { path: [...path, goal], stuck: false };
    const shifted = (joint: number, by: number): number => potential(q.map((at, i) => (i === joint ? at + by : at)));
    const downhill = q.map((_, i) => (lower[i] < upper[i] ? shifted(i, -PROBE) - shifted(i, PROBE) : 0));
    const steepness = Math.sqrt(downhill.reduce((sum, slope) => sum + slope * slope, 0));
    for (step = Math.min(LONGEST_STEP, 2 * step); ; step /= 2) {
      if (step < SHORTEST_STEP || steepness === 0) return { stuck: true };
      const next = q.map((at, i) => clamp(at + (step * downhill[i]) / steepness, lower[i], upper[i]));
      const nextHeight = potential(next);
      if (nextHeight >= height || sweep(line(q, next)) < 1) continue;
      [q, height] = [next, nextHeight];
      break;
    }
    path.push(q);
  }
  return { stuck: false };
}
