import { checkInteger, checkOptions, checkPositive, invalid } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import type { Vector } from '../math/checks.ts';
import * as args from './arguments.ts';
import { type PathOptions, type PathResult, planPath } from './paths/plan-path.ts';
import { LINE_OPTIONS, type LineOptions, type LineResult, straightLine } from './reaching/reaching.ts';
import { type Curve, distance, type Point } from './trajectories/curve.ts';
import { retime } from './trajectories/retime.ts';
import { rollOut } from './trajectories/roll-out.ts';
import { spline, splineByDistance } from './trajectories/spline.ts';
import {
  STEADY,
  sampleRoute,
  standStill,
  straightRoute,
  type Trajectory,
  type Waypoints,
} from './trajectories/trajectory.ts';

interface Ends {
  /** Default: where the robot is. */
  readonly start?: Vector;
  readonly end: Vector;
}

interface TimingOptions extends args.SamplingOptions {
  /** Default: quintic. */
  readonly method?: args.TimingMethod;
}

interface JointTrajectoryOptions extends Ends, TimingOptions {}

interface ViaOptions extends args.SamplingOptions {
  /** Joint vectors, the start and the end included. */
  readonly points: ArrayLike<Vector>;
  /** When to pass each point, rising from 0 to `duration`. Default: on a sample, with more time for longer legs. */
  readonly times?: Vector;
}

interface RollOutOptions {
  readonly start?: Vector;
  /** Default: at rest. */
  readonly startVelocity?: Vector;
  /** One row per sample. */
  readonly torques: ArrayLike<Vector>;
  /** Seconds between rows. Default: the simulation's. */
  readonly timeStep?: number;
}

const TIMING_OPTIONS = ['duration', 'samples', 'method'];

/**
 * `sim.planner`. A `…Trajectory` takes the time it is given; a `…Move` or a path takes the least that the limits allow,
 * at one row a tick. Nothing here changes the simulation.
 */
export class Planner {
  readonly #context: RobotContext;

  /** @internal */
  constructor(context: RobotContext) {
    this.#context = context;
  }

  /** A straight line in joint space, from rest to rest. It is not checked against any limit. */
  jointTrajectory(options: JointTrajectoryOptions): Trajectory {
    checkOptions('jointTrajectory', options, ['start', 'end', ...TIMING_OPTIONS]);
    const route = straightRoute(...this.#ends('jointTrajectory', options));
    const { duration, samples } = args.checkSampling(this.#context, options);
    return sampleRoute(route, args.checkTiming(options.method), duration, samples);
  }

  jointTrajectories(batch: readonly JointTrajectoryOptions[]): Trajectory[] {
    if (!Array.isArray(batch)) throw invalid('jointTrajectories', "given a list of jointTrajectory's options", batch);
    return Array.from(batch, (options, index) => {
      try {
        return this.jointTrajectory(options);
      } catch (error) {
        throw error instanceof LinkworkError ? new LinkworkError(error.code, `Item ${index}: ${error.message}`) : error;
      }
    });
  }

  /** A cubic spline through the points, from rest to rest, which stays within the joint limits. */
  viaTrajectory(options: ViaOptions): Trajectory {
    checkOptions('viaTrajectory', options, ['points', 'times', 'duration', 'samples']);
    const points = this.#waypoints('viaTrajectory', options.points);
    checkInteger('viaTrajectory: the number of points', points.length, 2);
    const { duration, samples } = args.checkSampling(this.#context, options);
    const knots = options.times === undefined ? spreadOver(points, samples) : checkTimes(options, points.length);
    return sampleRoute(spline(points, knots, 'rest', args.boundsOf(this.#context)), STEADY, duration, samples);
  }

  /** Takes a link along a straight line, turning it evenly the short way. */
  cartesianTrajectory(options: LineOptions & TimingOptions): LineResult {
    checkOptions('cartesianTrajectory', options, [...LINE_OPTIONS, ...TIMING_OPTIONS]);
    const { duration, samples } = args.checkSampling(this.#context, options);
    const timing = args.checkTiming(options.method);
    return straightLine(this.#context, 'cartesianTrajectory', options, (curve, start) =>
      sampleRoute(curve ?? straightRoute(start, start), timing, duration, samples),
    );
  }

  /** A straight line in joint space, blind to obstacles. */
  jointMove(options: Ends & args.LimitOptions): Trajectory {
    checkOptions('jointMove', options, ['start', 'end', ...args.LIMIT_OPTIONS]);
    const [start, end] = this.#ends('jointMove', options);
    args.checkWithinLimits(this.#context, 'jointMove: start', start);
    args.checkWithinLimits(this.#context, 'jointMove: end', end);
    return this.#timer(options)(splineByDistance([start, end], args.boundsOf(this.#context)), start);
  }

  cartesianMove(options: LineOptions & args.LimitOptions): LineResult {
    checkOptions('cartesianMove', options, [...LINE_OPTIONS, ...args.LIMIT_OPTIONS]);
    return straightLine(this.#context, 'cartesianMove', options, this.#timer(options));
  }

  /** Follows a smooth curve through the waypoints, whatever their timing was. */
  retime(waypoints: Waypoints, limits: args.LimitOptions = {}): Trajectory {
    checkOptions('retime', limits, args.LIMIT_OPTIONS);
    const points = this.#waypoints('retime', waypoints);
    return this.#timer(limits)(splineByDistance(points, args.boundsOf(this.#context)), points[0]);
  }

  /** A path around props, other robots, the ground and the robot itself. */
  planPath(options: PathOptions): PathResult {
    return planPath(this.#context, options);
  }

  /** The rigid-body torques of each row, as `dynamics.inverseDynamics` gives them. */
  inverseDynamicsTrajectory(
    trajectory: Readonly<Record<'positions' | 'velocities' | 'accelerations', ArrayLike<Vector>>>,
  ): number[][] {
    const [q, qd, qdd] = (['positions', 'velocities', 'accelerations'] as const).map((name) =>
      this.#context.waypoints(`inverseDynamicsTrajectory: ${name}`, trajectory?.[name]),
    );
    if (qd.length !== q.length || qdd.length !== q.length) {
      const counts = `${q.length} positions, ${qd.length} velocities and ${qdd.length} accelerations`;
      throw new LinkworkError('WRONG_LENGTH', `inverseDynamicsTrajectory got ${counts}. Give as many of each.`);
    }
    return q.map((row, k) => this.#context.robot.terms.inverseDynamics(row, qd[k], qdd[k]));
  }

  /** The rigid-body motion under rows of torques, with no limits, damping, friction or contact. */
  forwardDynamicsTrajectory(options: RollOutOptions): Trajectory {
    const what = 'forwardDynamicsTrajectory';
    const context = this.#context;
    checkOptions(what, options, ['start', 'startVelocity', 'torques', 'timeStep']);
    const start = args.startOf(context, `${what}: start`, options.start);
    const velocity = context.jointVector(`${what}: startVelocity`, options.startVelocity ?? start.map(() => 0));
    const torques = context.waypoints(`${what}: torques`, options.torques);
    const timeStep = checkPositive('timeStep', options.timeStep ?? context.world.settings.timeStep);
    const { terms } = context.robot;
    return rollOut((q, qd, tau) => terms.forwardDynamics(q, qd, tau), start, Array.from(velocity), torques, timeStep);
  }

  #ends(what: string, { start, end }: Ends): [Point, Point] {
    const context = this.#context;
    return [args.startOf(context, `${what}: start`, start), Array.from(context.jointVector(`${what}: end`, end))];
  }

  #waypoints(what: string, given: Waypoints): Point[] {
    const context = this.#context;
    return args
      .rowsOf(context, what, given)
      .map((q, k) => args.checkWithinLimits(context, `${what}: waypoint ${k}`, q));
  }

  #timer(options: args.LimitOptions): (curve: Curve | undefined, start: Point) => Trajectory {
    const [limits, speed] = [args.checkLimits(this.#context, options), args.checkSpeed(options.speed)];
    const { timeStep } = this.#context.world.settings;
    return (curve, start) => (curve ? retime(curve, limits, timeStep, speed) : standStill(start));
  }
}

/** The sample at which each point is passed. Time goes by the root of a leg's length, as it does at one acceleration. */
function spreadOver(points: readonly Point[], samples: number): number[] {
  if (samples < points.length) throw invalid('samples', `at least the number of points, ${points.length}`, samples);
  const covered = [0];
  for (let k = 1; k < points.length; k++) covered.push(covered[k - 1] + Math.sqrt(distance(points[k - 1], points[k])));
  const total = covered[points.length - 1];
  const spare = samples - points.length;
  return covered.map((part, k) => k + Math.round(spare * (total > 0 ? part / total : k / (points.length - 1))));
}

function checkTimes({ times: given, duration }: ViaOptions, count: number): number[] {
  const times = Array.from(given ?? []);
  const rises = times.every((time, k) => (k === 0 ? time === 0 : typeof time === 'number' && time > times[k - 1]));
  if (rises && times.length === count && times[count - 1] === duration) return times;
  throw invalid('viaTrajectory: times', `${count} numbers that rise from 0 to the duration, ${duration}`, given);
}
