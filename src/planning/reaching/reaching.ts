// From poses to joint vectors: inverse kinematics, and straight lines.
import { checkBoolean, checkInteger, checkOptions, checkPositive } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import type { Vector } from '../../math/checks.ts';
import { brief } from '../../model/diagnostics.ts';
import * as args from '../arguments.ts';
import { FreeSpace, tellProximity } from '../clearance/free-space.ts';
import { armJoints, jointsMoving } from '../joint-roles.ts';
import type { Curve, Point } from '../trajectories/curve.ts';
import type { Trajectory } from '../trajectories/trajectory.ts';
import { type Search, searchPose } from './inverse-kinematics.ts';
import { PoseSolver } from './pose-solver.ts';
import { followLine } from './straight-line.ts';

interface AvoidanceOptions extends args.CollisionOptions {
  /** Default: true if any other option about collisions is given. */
  readonly collisionFree?: boolean;
}

export interface IkOptions extends AvoidanceOptions {
  /** Of several solutions, the nearest to this is preferred. Default: where the robot is. */
  readonly seed?: Vector;
  readonly link?: string;
  /** In metres and in radians. Default: 1e-6. */
  readonly tolerance?: number;
  /** The first starts from the seed, and the others at random. With 1 the arm never jumps to another posture. */
  readonly attempts?: number;
  readonly randomSeed?: number;
}

export interface IkResult {
  readonly success: boolean;
  /** Always within the joint limits. After a failure, the best that was found. */
  readonly q: number[];
  readonly positionError: number;
  readonly orientationError: number;
  readonly reason?: 'unreachable' | 'collides';
  readonly message?: string;
}

export interface LineOptions extends AvoidanceOptions {
  /** A joint vector. Default: where the robot is. */
  readonly start?: Vector;
  readonly end: args.PoseTarget;
  readonly link?: string;
  /** For an end with no quaternion. Default: true if six or more joints move the link. */
  readonly keepOrientation?: boolean;
}

/** After a failure, the rows cover the part that can be reached, and come to rest there. */
export interface LineResult extends Trajectory {
  readonly success: boolean;
  /** The share of the line that the rows cover. */
  readonly fraction: number;
  readonly reason?: 'unreachable' | 'collides';
  readonly message?: string;
}

const AVOIDANCE_OPTIONS = ['collisionFree', ...args.COLLISION_OPTIONS];
const IK_OPTIONS = ['seed', 'link', 'tolerance', 'attempts', 'randomSeed', ...AVOIDANCE_OPTIONS];
export const LINE_OPTIONS = ['start', 'end', 'link', 'keepOrientation', ...AVOIDANCE_OPTIONS];
const ATTEMPTS = 300;

export function checkRandomSeed(seed = 0): number {
  return checkInteger('randomSeed', seed, 0, 0xffffffff);
}

function spaceToKeepTo(context: RobotContext, options: AvoidanceOptions): FreeSpace | undefined {
  const implied = [options.clearance, options.ignore, options.holding].some((option) => option !== undefined);
  if (checkBoolean('collisionFree', options.collisionFree ?? implied)) {
    return new FreeSpace(args.checkerFor(context, options), args.checkClearance(options.clearance));
  }
  if (!implied) return undefined;
  const message = 'clearance, ignore and holding do nothing while collisionFree is false. Leave them out, or it.';
  throw new LinkworkError('INVALID_ARGUMENT', message);
}

export function inverseKinematics(context: RobotContext, pose: args.PoseTarget, options: IkOptions): IkResult {
  checkOptions('inverseKinematics', options, IK_OPTIONS);
  const target = args.checkTarget('inverseKinematics: the target', pose);
  const space = spaceToKeepTo(context, options);
  const { robot } = context;
  const link = context.linkIndex(options.link);
  const search: Search = {
    seed: args.startOf(context, 'inverseKinematics: seed', options.seed),
    bounds: args.boundsOf(context),
    tolerance: checkPositive('tolerance', options.tolerance ?? 1e-6),
    attempts: checkInteger('attempts', options.attempts ?? ATTEMPTS, 1, 1_000_000),
    randomSeed: checkRandomSeed(options.randomSeed),
    accept: space && ((at) => space.obstructions(at).length === 0),
  };
  const solver = new PoseSolver(robot.terms, link, armJoints(robot, link));
  let found = searchPose(solver, target, search);
  const moving = jointsMoving(robot, link);
  if (found.outcome === 'unreachable' && moving.length > solver.joints.length && options.holding === undefined) {
    // A fingertip reaches some poses only if the gripper opens or shuts.
    const withFingers = searchPose(new PoseSolver(robot.terms, link, moving), target, search);
    if (withFingers.outcome === 'solved') found = withFingers;
  }
  const { outcome, q } = found;
  solver.measure(q);
  const { positionError, orientationError } = solver;
  if (outcome === 'solved') return { success: true, q, positionError, orientationError };
  const failure = { success: false, q, positionError, orientationError };
  if (outcome === 'refused' && space) {
    const message = `Every solution found collides. In the first, ${tellProximity(space.obstructions(q)[0])}.`;
    return { ...failure, reason: 'collides', message };
  }
  const miss = `${brief(positionError)} m${target.quaternion ? ` and ${brief(orientationError)} rad` : ''}`;
  const message =
    moving.length === 0
      ? `No joint moves ${robot.links[link].name}. Name another link or endEffector.`
      : `No joint vector within the limits was found for the target. The closest misses by ${miss}.`;
  return { ...failure, reason: 'unreachable', message };
}

/** `time` turns the curve into rows; there is no curve if the robot stays at `start`. */
export function straightLine(
  context: RobotContext,
  what: string,
  options: LineOptions,
  time: (curve: Curve | undefined, start: Point) => Trajectory,
): LineResult {
  const { terms } = context.robot;
  const start = args.checkWithinLimits(
    context,
    `${what}: start`,
    args.startOf(context, `${what}: start`, options.start),
  );
  const end = args.checkTarget(`${what}: end`, options.end);
  const link = context.linkIndex(options.link);
  const solver = new PoseSolver(terms, link, armJoints(context.robot, link));
  const keep = checkBoolean(
    'keepOrientation',
    options.keepOrientation ?? (!end.quaternion && solver.joints.length >= 6),
  );
  if (keep && end.quaternion) {
    throw new LinkworkError('INVALID_ARGUMENT', `${what} got both a quaternion and keepOrientation. Give one.`);
  }
  const from = terms.linkPose(start, link);
  const space = spaceToKeepTo(context, options);
  let obstacle = '';
  const accept = (q: Point): boolean => {
    const nearest = space?.obstructions(q)[0];
    if (nearest) obstacle = `${nearest.linkA} would come too close to ${nearest.linkB}`;
    return !nearest;
  };
  const to = keep ? { ...end, quaternion: from.quaternion } : end;
  const { curve, fraction, last, stop } = followLine(solver, start, from, to, args.boundsOf(context), accept);
  const trajectory = time(curve, start);
  if (!stop) return { ...trajectory, success: true, fraction };
  const place = terms.linkPose(last, link).position.map((metres) => Number(metres.toFixed(4)));
  const cause = stop === 'refused' ? obstacle : whyStuck(context, solver, last);
  const message = `The line ends after ${(100 * fraction).toFixed(1)}%, at [${place.join(', ')}]: ${cause}.`;
  return { ...trajectory, success: false, fraction, reason: stop === 'refused' ? 'collides' : stop, message };
}

function whyStuck(context: RobotContext, { joints }: PoseSolver, q: Point): string {
  if (joints.length === 0) return 'no joint moves that link';
  const { lower, upper } = args.boundsOf(context);
  const { jointNames } = context.robot.model;
  const stopped = joints.filter((i) => Math.min(q[i] - lower[i], upper[i] - q[i]) < 1e-3).map((i) => jointNames[i]);
  if (stopped.length === 0) return 'the arm is at the edge of its reach, or at a singularity';
  return `${stopped.join(' and ')} can go no further`;
}
