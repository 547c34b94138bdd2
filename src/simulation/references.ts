// Position commands that come with their rates, for laws that feed those forward.

import { checkOptions, invalid, isList } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { tipPosition } from '../engine/queries/world-queries.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import type { Vector } from '../math/checks.ts';
import { clamp } from '../math/elementary.ts';
import type { Vec3 } from '../math/vector.ts';
import { brief } from '../model/diagnostics.ts';
import type { Waypoints } from '../planning/trajectories/trajectory.ts';

export interface Reference {
  readonly positions: Vector;
  readonly velocities?: Vector;
  readonly accelerations?: Vector;
}

export function checkReference(context: RobotContext, reference: Reference): Required<Reference> {
  checkOptions('setJointReference', reference, ['positions', 'velocities', 'accelerations']);
  const still = context.robot.model.jointNames.map(() => 0);
  return {
    positions: context.jointVector('setJointReference: positions', reference.positions),
    velocities: context.jointVector('setJointReference: velocities', reference.velocities ?? still),
    accelerations: context.jointVector('setJointReference: accelerations', reference.accelerations ?? still),
  };
}

/** How far the pace of a trajectory's velocities may be from one row a tick. */
const PACE_TOLERANCE = 0.05;

function hasControllers({ world, robot }: RobotContext): boolean {
  return world.controllers.length > 0 && world.controllers.some((controller) => controller.robot === robot);
}

/** Follows the position command. A target that was clamped at a stop is not moving. */
export function submitRates(context: RobotContext, positions: Vector, velocities: Vector, accelerations: Vector): void {
  if (!hasControllers(context)) return;
  const { robot, world, engine } = context;
  const unclamped = (rates: Vector): number[] =>
    Array.from(robot.joints, (joint, i) => (world.drive.target[joint] === positions[i] ? rates[i] : 0));
  engine.submit({
    type: 'referenceRates',
    robot: robot.index,
    velocities: unclamped(velocities),
    accelerations: unclamped(accelerations),
  });
}

/** A checked trajectory. */
export class Route {
  readonly positions: number[][];
  readonly #context: RobotContext;
  readonly #velocities: number[][] | undefined;
  readonly #accelerations: number[][] | undefined;
  /** Seconds between rows, as the velocities have it. */
  #pace: number | undefined;

  constructor(context: RobotContext, what: string, given: Waypoints) {
    const parts = isList(given) || typeof given !== 'object' || given === null ? { positions: given } : given;
    if ('success' in parts && parts.success === false) {
      throw new LinkworkError('PLAN_FAILED', `${what} got a plan that failed. Check its success and reason first.`);
    }
    const { positions, velocities, accelerations } = parts as Exclude<Waypoints, ArrayLike<Vector>>;
    this.#context = context;
    this.positions = context.waypoints(what, positions);
    const checkRates = (name: string, rows: ArrayLike<Vector> | undefined): number[][] | undefined => {
      if (rows === undefined) return undefined;
      if (rows?.length === positions.length) return context.waypoints(`${what}: ${name}`, rows);
      throw invalid(`${what}: the ${name}`, `a list of ${positions.length} joint vectors, like the positions`, rows);
    };
    this.#velocities = checkRates('velocities', velocities);
    this.#accelerations = checkRates('accelerations', accelerations);
  }

  /** Commands a row on each tick, and gives the end effector's final position. */
  async follow(mover: { setJointPositions(q: Vector): void }): Promise<Vec3> {
    const { runner, robot } = this.#context;
    if (runner.isMoving(mover)) {
      const message = `"${robot.spec.name}" is already running a trajectory. Await it, or call stop() first.`;
      throw new LinkworkError('BUSY', message);
    }
    let next = 0;
    let tip = tipPosition(this.#context);
    await runner.run({
      mover,
      beforeTick: () => {
        mover.setJointPositions(this.positions[next]);
        this.#submitRates(next++);
      },
      isDone: () => {
        if (next === this.positions.length) tip = tipPosition(this.#context);
        return next === this.positions.length;
      },
    });
    return tip;
  }

  #submitRates(row: number): void {
    if (!hasControllers(this.#context)) return;
    const { timeStep } = this.#context.world.settings;
    const given = this.#givenVelocities(timeStep);
    const now = given?.[row] ?? this.#meanSpeeds(row, timeStep);
    const before = given?.[Math.max(row - 1, 0)] ?? this.#meanSpeeds(row - 1, timeStep);
    const accelerations =
      (given && this.#accelerations?.[row]) ?? now.map((speed, i) => (speed - before[i]) / timeStep);
    // The parabola through the last three waypoints.
    const velocities = given ? now : now.map((speed, i) => speed + (speed - before[i]) / 2);
    submitRates(this.#context, this.positions[row], velocities, accelerations);
  }

  /** Over the tick that ends at this row. A jump counts for no more than the joint's speed limit. */
  #meanSpeeds(row: number, timeStep: number): number[] {
    const { robot, world } = this.#context;
    const { lower, upper, speed } = world.limits;
    return Array.from(robot.joints, (joint, i) => {
      const at = (index: number): number => clamp(this.positions[Math.max(index, 0)][i], lower[joint], upper[joint]);
      return clamp((at(row) - at(row - 1)) / timeStep, -speed[joint], speed[joint]);
    });
  }

  /** Velocities that were meant for another pace would pull against the positions. */
  #givenVelocities(timeStep: number): number[][] | undefined {
    if (!this.#velocities) return undefined;
    this.#pace ??= paceOf(this.positions, this.#velocities);
    const pace = this.#pace;
    if (Number.isNaN(pace) || Math.abs(pace / timeStep - 1) <= PACE_TOLERANCE) return this.#velocities;
    const describe = (): string =>
      `The trajectory's velocities suit rows ${brief(pace)} s apart, but it runs one row a tick of ${timeStep} s, so ` +
      'the controllers take their rates from its positions. Plan it with duration / timeStep + 1 samples.';
    this.#context.world.log.warnOnce('TRAJECTORY_PACE', `${brief(pace)} ${timeStep}`, describe);
    return undefined;
  }
}

/** NaN where nothing moves. */
function paceOf(positions: number[][], velocities: number[][]): number {
  let [distance, speed] = [0, 0];
  for (let row = 1; row < positions.length; row++) {
    for (const [i, position] of positions[row].entries()) {
      distance += Math.abs(position - positions[row - 1][i]);
      speed += Math.abs(velocities[row][i] + velocities[row - 1][i]) / 2;
    }
  }
  return distance / speed;
}
