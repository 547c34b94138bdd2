import type { Vector } from '../../math/checks.ts';
import { between, type CurvePoint, type Point } from './curve.ts';

/** One row per sample, both ends included. */
export interface Trajectory {
  readonly positions: number[][];
  readonly velocities: number[][];
  readonly accelerations: number[][];
  /** In seconds, from 0 to `duration`. */
  readonly times: number[];
  readonly duration: number;
}

/** Progress from 0 to 1, and its first two derivatives, over unit time. */
export type Timing = (t: number) => [number, number, number];

export const TIMINGS = {
  cubic: (t) => [t * t * (3 - 2 * t), 6 * t * (1 - t), 6 - 12 * t],
  quintic: (t) => [t * t * t * (10 + t * (6 * t - 15)), 30 * t * t * (1 - t) * (1 - t), 60 * t * (1 - t) * (1 - 2 * t)],
  // A third of the time each to speed up, cruise and brake.
  trapezoidal(t) {
    if (3 * t < 1) return [2.25 * t * t, 4.5 * t, 4.5];
    if (3 * t <= 2) return [1.5 * t - 0.25, 1.5, 0];
    return [1 - 2.25 * (1 - t) * (1 - t), 4.5 * (1 - t), -4.5];
  },
} satisfies Record<string, Timing>;

export const STEADY: Timing = (t) => [t, 1, 0];

/** Any curve, by a parameter from 0 to `span`. */
interface Route {
  readonly span: number;
  at(parameter: number): CurvePoint;
}

export function straightRoute(start: Point, end: Point): Route {
  const slope = start.map((from, i) => end[i] - from);
  const bend = start.map(() => 0);
  return { span: 1, at: (share) => ({ q: between(start, end, share), slope, bend }) };
}

export function emptyTrajectory(duration = 0): Trajectory {
  return { positions: [], velocities: [], accelerations: [], times: [], duration };
}

export function standStill(q: Point): Trajectory {
  const zeros = (): number[][] => [q.map(() => 0)];
  return { positions: [[...q]], velocities: zeros(), accelerations: zeros(), times: [0], duration: 0 };
}

export function sampleRoute(route: Route, timing: Timing, duration: number, samples: number): Trajectory {
  const trajectory = emptyTrajectory(duration);
  for (let k = 0; k < samples; k++) {
    const t = k / (samples - 1);
    const [progress, rate, gain] = timing(t);
    const { q, slope, bend } = route.at(route.span * progress);
    const speed = (route.span * rate) / duration;
    const push = (route.span * gain) / (duration * duration);
    trajectory.times.push(t * duration);
    trajectory.positions.push(q);
    // Adding zero turns −0 into 0.
    trajectory.velocities.push(slope.map((along) => along * speed + 0));
    trajectory.accelerations.push(slope.map((along, i) => along * push + bend[i] * speed * speed + 0));
  }
  return trajectory;
}

/** Joint vectors, one a tick, alone or as a planner gives them. */
export type Waypoints =
  | ArrayLike<Vector>
  | {
      readonly positions: ArrayLike<Vector>;
      readonly velocities?: ArrayLike<Vector>;
      readonly accelerations?: ArrayLike<Vector>;
    };
