import { checkChoice, checkInteger, checkOptions, invalid, isList } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import type { Vector } from '../../math/checks.ts';
import { Random } from '../../math/random.ts';
import * as args from '../arguments.ts';
import { FreeSpace, tellProximity } from '../clearance/free-space.ts';
import { armJoints, periodicJoints, sideJoints } from '../joint-roles.ts';
import { checkRandomSeed, inverseKinematics } from '../reaching/reaching.ts';
import { distance, type JointBounds, type Point, SAME_PLACE } from '../trajectories/curve.ts';
import { retime } from '../trajectories/retime.ts';
import { emptyTrajectory, standStill, type Trajectory } from '../trajectories/trajectory.ts';
import { nearestTurns, otherTurns, unwindPath } from './other-turns.ts';
import { descendField } from './potential-field.ts';
import { connect, type Sweep } from './rrt-connect.ts';
import { roundCorners, shorten } from './smooth-path.ts';

export interface PathOptions extends args.CollisionOptions, args.LimitOptions {
  /** Default: where the robot is. */
  readonly start?: Vector;
  /** A joint vector, or a pose of the end effector. */
  readonly goal: Vector | args.PoseTarget;
  readonly method?: 'rrt-connect' | 'potential-field';
  /** The most random samples, or steps down the field, before giving up. */
  readonly budget?: number;
  readonly randomSeed?: number;
}

export type PathFailure =
  | `${'start' | 'goal'} ${'collides' | 'beyond limits'}`
  | 'goal unreachable'
  | 'budget spent'
  | 'local minimum'
  | 'torque limit';

/** One row a tick. After a failure there are no rows. */
export interface PathResult extends Trajectory {
  readonly success: boolean;
  readonly reason?: PathFailure;
  readonly message?: string;
}

const OPTIONS = ['start', 'goal', 'method', 'budget', 'randomSeed', ...args.COLLISION_OPTIONS, ...args.LIMIT_OPTIONS];
const BUDGETS = { 'rrt-connect': 10_000, 'potential-field': 1000 };
/** Kept wherever the start and the goal leave room for it, if no clearance is given. */
const USUAL_CLEARANCE = 0.01;
/** After this share of the budget, any clearance that the caller did not require shrinks to the tight one. */
const ROOMY_SHARE = 0.3;
const TIGHT_CLEARANCE = 0.002;

/** For each joint that went the long way round: the samples spent on finding that it need not. */
const UNWINDING_BUDGET = 300;
/** A field leads to one goal at a time. Six joints with two turns each have this many besides the nearest. */
const FIELD_GOALS = 63;

type Found = { path?: Point[]; stuck?: boolean };

const fail = (reason: PathFailure, message: string): PathResult => ({
  ...emptyTrajectory(),
  success: false,
  reason,
  message,
});

export function planPath(context: RobotContext, options: PathOptions): PathResult {
  checkOptions('planPath', options, OPTIONS);
  const method = checkChoice('method', options.method ?? 'rrt-connect', ['rrt-connect', 'potential-field'] as const);
  const budget = checkInteger('budget', options.budget ?? BUDGETS[method], 1);
  const random = new Random(checkRandomSeed(options.randomSeed));
  const [limits, speed] = [args.checkLimits(context, options), args.checkSpeed(options.speed)];
  const clearance = args.checkClearance(options.clearance);
  const checker = args.checkerFor(context, options);
  const start = args.startOf(context, 'planPath: start', options.start);
  const goal = goalOf(context, start, options);
  if ('success' in goal) return goal;

  const bounds = searchBounds(context, start, goal);
  const extent = bounds.lower.map((least, i) => Math.max(-least, bounds.upper[i]));
  const space = new FreeSpace(checker, clearance, extent);
  const refusal = refuseEnd(context, space, 'start', start) ?? refuseEnd(context, space, 'goal', goal);
  if (refusal) return refusal;
  if (distance(start, goal) < SAME_PLACE) return { ...standStill(start), success: true };

  const sweep: Sweep = (segment) => space.sweep(segment);
  const margins = (q: Point, within: number): number[] => space.margins(q, within);
  const keepingClear = (search: (samples: number) => Found): Found => {
    const roomy = Math.ceil(ROOMY_SHARE * budget);
    space.prefer(options.clearance ?? USUAL_CLEARANCE, [start, goal]);
    const first = search(roomy);
    if (first.path) return first;
    space.prefer(Math.min(options.clearance ?? Infinity, TIGHT_CLEARANCE), [start, goal]);
    return search(budget - roomy);
  };
  const toNearest = (samples: number): Found =>
    method === 'rrt-connect'
      ? { path: connect(start, goal, bounds, sweep, samples, random) }
      : descendField(start, goal, bounds, sweep, margins, samples);
  const turns = otherTurns(
    start,
    goal,
    isList(options.goal) ? [] : turningJoints(context),
    bounds,
    args.boundsOf(context),
  );
  const toOtherTurns = (samples: number): Found => {
    if (method === 'rrt-connect') {
      const found = connect(start, goal, turns.bounds, sweep, samples, random, turns.joints);
      const briefly = (end: Point) =>
        connect(start, end, turns.bounds, sweep, Math.min(samples, UNWINDING_BUDGET), random);
      return { path: found && unwindPath(found, goal, turns, sweep, briefly) };
    }
    for (const end of nearestTurns(start, goal, turns, FIELD_GOALS)) {
      const { path } = descendField(start, end, turns.bounds, sweep, margins, samples);
      if (path) return { path };
    }
    return {};
  };
  const nearest = keepingClear(toNearest);
  const path = nearest.path ?? (turns.joints.length > 0 ? keepingClear(toOtherTurns).path : undefined);
  if (!path && nearest.stuck)
    return fail('local minimum', 'The field has a hollow short of the goal. Try the method "rrt-connect".');
  if (!path) {
    const advice = 'There may be none; try a larger budget or a smaller clearance.';
    return fail('budget spent', `No path was found within the budget of ${budget}. ${advice}`);
  }
  const curve = roundCorners(shorten(path, sweep, random), sweep);
  try {
    return { ...retime(curve, limits, context.world.settings.timeStep, speed), success: true };
  } catch (error) {
    if (error instanceof LinkworkError && error.code === 'TORQUE_LIMIT_TOO_LOW')
      return fail('torque limit', error.message);
    throw error;
  }
}

function goalOf(context: RobotContext, seed: Point, options: PathOptions): Point | PathResult {
  const { goal, clearance, ignore, holding, randomSeed } = options;
  if (isList(goal)) return Array.from(context.jointVector('planPath: goal', goal));
  if (typeof goal !== 'object') throw invalid('planPath: goal', 'a joint vector or { position, quaternion? }', goal);
  const target = args.checkTarget('planPath: goal', goal);
  const found = inverseKinematics(context, target, {
    seed,
    collisionFree: true,
    clearance,
    ignore,
    holding,
    randomSeed,
  });
  if (found.success) return found.q;
  return fail(found.reason === 'collides' ? 'goal collides' : 'goal unreachable', found.message as string);
}

/** The joints that place the end effector, and leave the robot as it was after a whole turn. */
function turningJoints({ robot }: RobotContext): number[] {
  const periodic = periodicJoints(robot.evaluator.mechanism.tree);
  return armJoints(robot, robot.tip).filter((joint) => periodic[joint]);
}

function refuseEnd(context: RobotContext, space: FreeSpace, end: 'start' | 'goal', q: Point): PathResult | undefined {
  const beyond = args.beyondLimits(context, q);
  if (beyond) return fail(`${end} beyond limits`, `At the ${end}, ${beyond}.`);
  const [nearest] = space.obstructions(q);
  if (!nearest) return undefined;
  const advice = nearest.distance > 0 ? 'Give a smaller clearance, or' : 'If that is meant,';
  const pair = JSON.stringify([[nearest.linkA, nearest.linkB]]);
  return fail(`${end} collides`, `At the ${end}, ${tellProximity(nearest)}. ${advice} pass ignore: ${pair}.`);
}

/** Half a turn beyond both ends takes in every posture. Fingers move no further than they are asked to. */
function searchBounds(context: RobotContext, start: Point, goal: Point): JointBounds {
  const { lower, upper } = args.boundsOf(context);
  const { bodies } = context.robot.evaluator.mechanism.tree;
  const room = sideJoints(context.robot).map((isSide, i) => {
    const slides = bodies.some(({ dof, kind }) => dof === i && kind === 'slide');
    if (isSide && (slides || start[i] === goal[i])) return 0;
    return slides && upper[i] - lower[i] < Infinity ? Infinity : Math.PI;
  });
  return {
    lower: lower.map((limit, i) => Math.max(limit, Math.min(start[i], goal[i]) - room[i])),
    upper: upper.map((limit, i) => Math.min(limit, Math.max(start[i], goal[i]) + room[i])),
  };
}
