// The options that several planning calls share, and their checks.
import * as check from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { GROUND } from '../components/bodies.ts';
import { POSITION_MODE } from '../components/state.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import { checkQuaternion, checkVec3, type Vector } from '../math/checks.ts';
import { clamp } from '../math/elementary.ts';
import { brief } from '../model/diagnostics.ts';
import { CollisionChecker } from './clearance/collision-checker.ts';
import { sideJoints } from './joint-roles.ts';
import type { Target } from './reaching/pose-solver.ts';
import type { JointBounds, Point } from './trajectories/curve.ts';
import { MOST_SAMPLES, type MotionLimits } from './trajectories/retime.ts';
import { TIMINGS, type Timing, type Waypoints } from './trajectories/trajectory.ts';

/** In the world's frame. */
export interface PoseTarget {
  readonly position: Vector;
  readonly quaternion?: Vector;
}

export interface CollisionOptions {
  /** The least distance from other bodies, in metres. */
  readonly clearance?: number;
  /** Links, props or "ground" to leave out, and pairs of them. */
  readonly ignore?: readonly (string | readonly string[])[];
  /** A prop that moves with the end effector, placed as it is now. */
  readonly holding?: string;
}

/** Each limit is one number for all joints or one per joint, and only ever narrows the robot's own. */
export interface LimitOptions {
  readonly maxVelocity?: number | Vector;
  /** Default: 10. */
  readonly maxAcceleration?: number | Vector;
  readonly maxTorque?: number | Vector;
  /** Up to 1, the default. At 0.5 the same motion takes twice as long. */
  readonly speed?: number;
}

export interface SamplingOptions {
  readonly duration: number;
  /** Both ends included. Default: one a tick. */
  readonly samples?: number;
}

/** 3 is cubic and 5 quintic. */
export type TimingMethod = 3 | 5 | keyof typeof TIMINGS;

export const COLLISION_OPTIONS = ['clearance', 'ignore', 'holding'];
export const LIMIT_OPTIONS = ['maxVelocity', 'maxAcceleration', 'maxTorque', 'speed'];

/** Robot descriptions give no acceleration limits. */
const DEFAULT_ACCELERATION = 10;
/** A joint that rests on its stop may read this far beyond it. */
export const LIMIT_SLACK = 1e-9;

export function checkTarget(what: string, target: PoseTarget): Target {
  check.checkOptions(what, target, ['position', 'quaternion']);
  const { position, quaternion } = target;
  return {
    position: checkVec3(`${what}: position`, position),
    quaternion: quaternion === undefined ? undefined : checkQuaternion(`${what}: quaternion`, quaternion),
  };
}

/** A copy of `given`, or else where the robot is. Fingers count as being at their targets, so they keep their grip. */
export function startOf(context: RobotContext, what: string, given: Vector | undefined): number[] {
  if (given !== undefined) return Array.from(context.jointVector(what, given));
  const { world, robot } = context;
  const gripper = sideJoints(robot);
  return Array.from(robot.joints, (entity, i) => {
    const gripping = gripper[i] && world.drive.mode[entity] === POSITION_MODE;
    const position = gripping ? world.drive.target[entity] : world.joint.position[entity];
    return clamp(position, world.limits.lower[entity], world.limits.upper[entity]);
  });
}

/** A checked copy of the positions, whether they come alone or in a trajectory. */
export function rowsOf(context: RobotContext, what: string, given: Waypoints): number[][] {
  return context.waypoints(what, check.isList(given) ? given : (given?.positions ?? given));
}

export function boundsOf(context: RobotContext): JointBounds {
  const { lower, upper } = context.world.limits;
  return { lower: context.read(lower), upper: context.read(upper) };
}

/** Says which joint of q is beyond its limits, if one is. */
export function beyondLimits(context: RobotContext, q: Point): string | undefined {
  const { lower, upper } = boundsOf(context);
  const i = q.findIndex((value, k) => value < lower[k] - LIMIT_SLACK || value > upper[k] + LIMIT_SLACK);
  if (i < 0) return undefined;
  return `${context.robot.model.jointNames[i]} is at ${brief(q[i])}, beyond its limits [${lower[i]}, ${upper[i]}]`;
}

export function checkWithinLimits(context: RobotContext, what: string, q: Point): Point {
  const fault = beyondLimits(context, q);
  if (fault) throw new LinkworkError('BEYOND_LIMITS', `${what}: ${fault}. Keep within robot.jointLimits.`);
  return q;
}

export function checkTiming(method: TimingMethod = 5): Timing {
  const choice = check.checkChoice('method', method, [3, 5, 'cubic', 'quintic', 'trapezoidal'] as const);
  return TIMINGS[choice === 3 ? 'cubic' : choice === 5 ? 'quintic' : choice];
}

export function checkSampling({ world }: RobotContext, options: SamplingOptions): Required<SamplingOptions> {
  const duration = check.checkPositive('duration', options.duration);
  if (options.samples !== undefined) {
    return { duration, samples: check.checkInteger('samples', options.samples, 2, MOST_SAMPLES) };
  }
  const { timeStep } = world.settings;
  const ticks = Math.max(1, Math.round(duration / timeStep));
  if (ticks >= MOST_SAMPLES) throw check.invalid('duration', `under ${MOST_SAMPLES} ticks of ${timeStep} s`, duration);
  const isWhole = Math.abs(ticks * timeStep - duration) < 1e-9;
  return { duration: isWhole ? duration : ticks * timeStep, samples: ticks + 1 };
}

export function checkLimits(
  context: RobotContext,
  options: LimitOptions,
  defaultAcceleration = DEFAULT_ACCELERATION,
): MotionLimits {
  const { robot, world } = context;
  const names = robot.model.jointNames;
  const perJoint = (what: 'maxVelocity' | 'maxAcceleration' | 'maxTorque', otherwise: number): number[] => {
    const given = options[what];
    if (given === undefined) return names.map(() => otherwise);
    const values = check.isList(given) ? check.checkVector(what, given, names) : names.map(() => given);
    return Array.from(values, (value) => check.checkPositive(what, value));
  };
  const [velocity, torque] = [perJoint('maxVelocity', Infinity), perJoint('maxTorque', Infinity)];
  return {
    names,
    velocity: context.read(world.limits.speed).map((own, i) => Math.min(own, velocity[i])),
    acceleration: perJoint('maxAcceleration', defaultAcceleration),
    minTorque: context.read(world.limits.minTorque).map((own, i) => Math.max(own, -torque[i])),
    maxTorque: context.read(world.limits.maxTorque).map((own, i) => Math.min(own, torque[i])),
    damping: Array.from(robot.damping),
    friction: Array.from(robot.friction),
    inverseDynamics: (q, qd, qdd) =>
      robot.terms.inverseDynamics(q, qd, qdd).map((rigid, i) => rigid + robot.stiffness[i] * q[i] - robot.preload[i]),
  };
}

export function checkSpeed(speed = 1): number {
  if (typeof speed === 'number' && speed > 0 && speed <= 1) return speed;
  throw check.invalid('speed', 'a share of the fastest, above 0 and at most 1', speed);
}

export function checkClearance(clearance = 0): number {
  return check.checkNonNegative('clearance', clearance);
}

export function checkerFor(
  { world, robot }: RobotContext,
  { ignore = [], holding }: CollisionOptions,
): CollisionChecker {
  const isEntry = (entry: unknown): boolean =>
    typeof entry === 'string' || (Array.isArray(entry) && entry.length === 2);
  if (!Array.isArray(ignore) || !ignore.every(isEntry)) {
    throw check.invalid('ignore', 'a list of names or pairs of names, such as ["cube", ["link6", "table"]]', ignore);
  }
  const ignored: string[][] = ignore.map((entry) => [entry].flat());
  for (const name of ignored.flat()) {
    if (name !== GROUND && !world.findPart(name))
      throw check.unknownName('body', name, [...world.parts.map((part) => part.name), GROUND]);
  }
  const held = holding === undefined ? undefined : world.findPart(holding);
  if (holding !== undefined && !(held?.owner.kind === 'prop' && held.moves)) {
    const loose = world.props.flatMap(({ links: [part] }) => (part.moves ? [part.name] : []));
    throw check.unknownName('loose prop', holding, loose);
  }
  return new CollisionChecker(world, robot, { ignored, held });
}
