// The fastest timing of a curve, by reachability analysis (Pham and Pham, 2018). The unknowns are the squared rates of
// the curve's parameter on a grid; accelerations and torques are linear in them.
import { LinkworkError } from '../../base/errors.ts';
import { type Curve, type CurvePoint, intervalOf, type Point, pointOn } from './curve.ts';
import { sampleRoute, type Timing, type Trajectory } from './trajectory.ts';

export interface MotionLimits {
  readonly names: readonly string[];
  readonly velocity: Point;
  readonly acceleration: Point;
  readonly minTorque: Point;
  readonly maxTorque: Point;
  readonly damping: Point;
  readonly friction: Point;
  inverseDynamics(q: Point, qd: Point, qdd: Point): number[];
}

export const MOST_SAMPLES = 1_000_000;
const GRID = 100;
/** Even the shortest blend gets this many intervals, unless the curve has many segments. */
const LEAST_INTERVALS = 6;
/** The share used of the torque that gravity and friction leave; the rest lets the drives correct errors. */
const TORQUE_SHARE = 0.9;
/** The share of that which damping may take. */
const DAMPING_SHARE = 0.7;

/** `gain`·s̈ + `bend`·ṡ² ≤ `room` at a grid point. */
type Demand = readonly [gain: number, bend: number, room: number];

interface GridPoint {
  /** The largest ṡ² that the velocity limits allow. */
  readonly cap: number;
  readonly demands: Demand[];
}

/** The squared rate at one end of an interval is at most `base` + `factor` × that at the other end. */
type Bound = readonly [base: number, factor: number];

interface Interval {
  readonly span: number;
  readonly forward: Bound[];
  readonly backward: Bound[];
  cap: number;
  endCap: number;
}

/** From rest to rest, one row per `timeStep`. `speed` below 1 slows the whole motion down. */
export function retime(curve: Curve, limits: MotionLimits, timeStep: number, speed: number): Trajectory {
  const { timing, duration } = fastestTiming(intervalsOf(curve, limits));
  let ticks = Math.max(1, Math.ceil(duration / speed / timeStep - 1e-9));
  for (;;) {
    if (!(ticks < MOST_SAMPLES)) {
      const message = `The motion would take over ${MOST_SAMPLES} ticks. Raise its speed or limits, or the time step.`;
      throw new LinkworkError('TRAJECTORY_TOO_LONG', message);
    }
    const trajectory = sampleRoute(curve, timing, ticks * timeStep, ticks + 1);
    // The limits hold on the grid, and may be passed slightly between its points.
    const excess = Math.max(
      largestShare(trajectory.velocities, limits.velocity),
      Math.sqrt(largestShare(trajectory.accelerations, limits.acceleration)),
    );
    if (excess <= 1) return trajectory;
    ticks = Math.max(ticks + 1, Math.ceil(ticks * excess));
  }
}

function largestShare(rows: number[][], limit: Point): number {
  let most = 0;
  for (const row of rows) for (let i = 0; i < row.length; i++) most = Math.max(most, Math.abs(row[i]) / limit[i]);
  return most;
}

function intervalsOf({ segments, span }: Curve, limits: MotionLimits): Interval[] {
  const least = Math.min(LEAST_INTERVALS, Math.ceil((4 * GRID) / segments.length));
  return segments.flatMap((segment) => {
    const count = Math.max(least, Math.ceil((GRID * segment.span) / span));
    const grid = Array.from({ length: count + 1 }, (_, k) => gridPoint(pointOn(segment, k / count), limits));
    return grid.slice(1).map((end, k) => intervalBetween(grid[k], end, segment.span / count));
  });
}

function gridPoint({ q, slope, bend }: CurvePoint, limits: MotionLimits): GridPoint {
  const { velocity, acceleration, damping, friction } = limits;
  const still = q.map(() => 0);
  const weight = limits.inverseDynamics(q, still, still);
  const inertial = limits.inverseDynamics(q, still, slope);
  const turning = limits.inverseDynamics(q, slope, bend);
  const above = weight.map((torque, i) => TORQUE_SHARE * (limits.maxTorque[i] - torque - friction[i]));
  const below = weight.map((torque, i) => TORQUE_SHARE * (torque - limits.minTorque[i] - friction[i]));
  let rate = Infinity;
  for (let i = 0; i < q.length; i++) {
    if (!(above[i] > 0 && below[i] > 0)) throw tooWeak(limits, i, weight[i]);
    const damped = (DAMPING_SHARE * (slope[i] > 0 ? above[i] : below[i])) / damping[i];
    rate = Math.min(rate, Math.min(velocity[i], damped) / Math.abs(slope[i]));
  }
  const demands: Demand[] = [];
  for (let i = 0; i < q.length; i++) {
    const drag = rate < Infinity ? damping[i] * slope[i] * rate : 0;
    const gain = inertial[i] - weight[i];
    const curving = turning[i] - weight[i];
    demands.push([slope[i], bend[i], acceleration[i]], [-slope[i], -bend[i], acceleration[i]]);
    if (above[i] < Infinity) demands.push([gain, curving, above[i] - Math.max(0, drag)]);
    if (below[i] < Infinity) demands.push([-gain, -curving, below[i] - Math.max(0, -drag)]);
  }
  return { cap: rate * rate, demands };
}

function tooWeak({ names, minTorque, maxTorque, friction }: MotionLimits, joint: number, weight: number): Error {
  const needed = weight + (weight < 0 ? -friction[joint] : friction[joint]);
  const message =
    `${names[joint]} needs a torque of ${needed.toPrecision(3)} against gravity and friction on this path, and its ` +
    `limits are [${minTorque[joint]}, ${maxTorque[joint]}]. Raise them, or take a path that reaches out less.`;
  return new LinkworkError('TORQUE_LIMIT_TOO_LOW', message);
}

/** With x and y the squared rates at the two ends, s̈ = (y − x) / (2·span), and each demand is a·x + b·y ≤ room. */
function intervalBetween(start: GridPoint, end: GridPoint, span: number): Interval {
  const interval: Interval = { span, forward: [], backward: [], cap: start.cap, endCap: end.cap };
  const require = (a: number, b: number, room: number): void => {
    if (a > 0 && b > 0) {
      // Sharing the room evenly keeps a high rate at one end from forcing a stop at the other.
      interval.cap = Math.min(interval.cap, room / (a + b));
      interval.endCap = Math.min(interval.endCap, room / (a + b));
    } else if (b > 0 && room / b < Infinity) interval.forward.push([room / b, -a / b]);
    else if (a > 0 && room / a < Infinity) interval.backward.push([room / a, -b / a]);
  };
  for (const [gain, bend, room] of start.demands) require(bend - gain / (2 * span), gain / (2 * span), room);
  for (const [gain, bend, room] of end.demands) require(-gain / (2 * span), bend + gain / (2 * span), room);
  for (const [backBase, backFactor] of interval.backward) {
    for (const [base, factor] of interval.forward) {
      const slack = 1 - backFactor * factor;
      if (slack > 0) interval.cap = Math.min(interval.cap, (backBase + backFactor * base) / slack);
    }
  }
  return interval;
}

function tightest(bounds: Bound[], other: number, cap: number): number {
  return bounds.reduce((least, [base, factor]) => Math.min(least, base + factor * other), cap);
}

function fastestTiming(intervals: Interval[]): { timing: Timing; duration: number } {
  const count = intervals.length;
  // Backwards: the highest rate from which the end can still be reached at rest. Forwards: as near to that as may be.
  const squares = new Array<number>(count + 1).fill(0);
  for (let k = count - 1; k > 0; k--) {
    squares[k] = tightest(intervals[k].backward, squares[k + 1], Math.min(intervals[k].cap, intervals[k - 1].endCap));
  }
  const [times, places] = [[0], [0]];
  for (const [k, { forward, span }] of intervals.entries()) {
    squares[k + 1] = tightest(forward, squares[k], squares[k + 1]);
    times.push(times[k] + (2 * span) / (Math.sqrt(squares[k]) + Math.sqrt(squares[k + 1])));
    places.push(places[k] + span);
  }
  const [duration, length] = [times.pop() as number, places[count]];
  const timing: Timing = (t) => {
    const k = intervalOf(times, t * duration);
    const elapsed = t * duration - times[k];
    const push = (squares[k + 1] - squares[k]) / (2 * intervals[k].span);
    const rate = Math.sqrt(squares[k]);
    const gain = (push * duration * duration) / length;
    if (t === 1) return [1, 0, gain];
    const place = places[k] + elapsed * (rate + (push * elapsed) / 2);
    return [place / length, ((rate + push * elapsed) * duration) / length, gain];
  };
  return { timing, duration };
}
