import { checkOptions, checkPositive } from '../base/checks.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import { clamp } from '../math/elementary.ts';
import { brief } from '../model/diagnostics.ts';
import * as args from './arguments.ts';
import type { Proximity } from './clearance/collision-checker.ts';
import { FreeSpace, tellProximity } from './clearance/free-space.ts';
import { between, line, type Point } from './trajectories/curve.ts';
import type { MotionLimits } from './trajectories/retime.ts';
import type { Waypoints } from './trajectories/trajectory.ts';

export interface ValidationOptions extends args.CollisionOptions, Omit<args.LimitOptions, 'speed'> {
  /** Seconds from one waypoint to the next. Default: the simulation's. */
  readonly timeStep?: number;
}

interface LimitViolation {
  readonly type: 'position' | 'velocity' | 'acceleration' | 'torque';
  readonly joint: string;
  readonly value: number;
  /** The bound that is passed, with its sign. */
  readonly limit: number;
}

/** `waypoint` counts from 0. What happens between two waypoints is listed under the later one. */
export type Violation = { readonly waypoint: number; readonly message: string } & (
  | LimitViolation
  | ({ readonly type: 'collision' } & Proximity)
);

export interface Validation {
  readonly valid: boolean;
  /** In the order of the waypoints. */
  readonly violations: Violation[];
}

const OPTIONS = ['timeStep', 'maxVelocity', 'maxAcceleration', 'maxTorque', ...args.COLLISION_OPTIONS];
/** Differences of positions carry rounding errors, which a motion right at its limit must not be blamed for. */
const RATE_SLACK = 1e-6;
/** A longer step between waypoints is a mistake that the velocities show, and would take long to sweep. */
const LONGEST_SWEEP = 100;

export function validateTrajectory(
  context: RobotContext,
  waypoints: Waypoints,
  options: ValidationOptions,
): Validation {
  checkOptions('validateTrajectory', options, OPTIONS);
  const rows = args.rowsOf(context, 'validateTrajectory', waypoints);
  const timeStep = checkPositive('timeStep', options.timeStep ?? context.world.settings.timeStep);
  const limits = args.checkLimits(context, options, Infinity);
  const { lower, upper } = args.boundsOf(context);
  const extent = lower.map((_, i) => rows.reduce((most, q) => Math.max(most, Math.abs(q[i])), 0));
  const space = new FreeSpace(args.checkerFor(context, options), args.checkClearance(options.clearance), extent);
  const violations: Violation[] = [];
  let wasFree = false;
  for (const [waypoint, q] of rows.entries()) {
    const compare = (type: LimitViolation['type'], values: Point, most: Point, least: Point = most.map((v) => -v)) => {
      for (const [i, value] of values.entries()) {
        const limit = clamp(value, least[i], most[i]);
        if (!(Math.abs(value - limit) > (type === 'position' ? args.LIMIT_SLACK : RATE_SLACK))) continue;
        const joint = limits.names[i];
        const message = `Waypoint ${waypoint}: the ${type} of ${joint} is ${brief(value)}, beyond its limit of ${limit}.`;
        violations.push({ type, waypoint, joint, value, limit, message });
      }
    };
    const { arrival, acceleration, torque } = ratesAt(rows, waypoint, timeStep, limits);
    compare('position', q, upper, lower);
    compare('velocity', arrival, limits.velocity);
    compare('acceleration', acceleration, limits.acceleration);
    compare('torque', torque, limits.maxTorque, limits.minTorque);

    const here = space.obstructions(q);
    const onTheWay = wasFree && here.length === 0 ? obstructionsBetween(space, rows[waypoint - 1], q) : [];
    for (const found of [...here, ...onTheWay]) {
      const message = `${here.length > 0 ? 'Waypoint' : 'Before waypoint'} ${waypoint}: ${tellProximity(found)}.`;
      violations.push({ type: 'collision', waypoint, ...found, message });
    }
    wasFree = here.length === 0;
  }
  return { valid: violations.length === 0, violations };
}

/** By central differences. The first and last rows take their neighbours' acceleration. */
function ratesAt(rows: Point[], k: number, timeStep: number, limits: MotionLimits) {
  const last = rows.length - 1;
  const rate = (from: number, to: number): number[] =>
    rows[k].map((_, i) => (to > from ? (rows[to][i] - rows[from][i]) / ((to - from) * timeStep) : 0));
  const middle = clamp(k, 1, last - 1);
  const [before, after] = last < 2 ? [rate(0, 0), rate(0, 0)] : [rate(middle - 1, middle), rate(middle, middle + 1)];
  const acceleration = after.map((velocity, i) => (velocity - before[i]) / timeStep);
  const velocity = rate(Math.max(0, k - 1), Math.min(last, k + 1));
  const torque = limits
    .inverseDynamics(rows[k], velocity, acceleration)
    .map((rigid, i) => rigid + limits.damping[i] * velocity[i] + limits.friction[i] * Math.sign(velocity[i]));
  return { arrival: rate(Math.max(0, k - 1), k), acceleration, torque };
}

function obstructionsBetween(space: FreeSpace, from: Point, to: Point): Proximity[] {
  const segment = line(from, to);
  const free = segment.span < LONGEST_SWEEP ? space.sweep(segment) : 1;
  return free < 1 ? space.obstructions(between(from, to, free)) : [];
}
