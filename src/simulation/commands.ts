import { checkVector, invalid, isList } from '../base/checks.ts';
import { DRIVE_MODES, POSITION_MODE, VELOCITY_MODE } from '../components/state.ts';
import { checkDriven } from '../engine/names.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import type { Vector } from '../math/checks.ts';
import { clamp } from '../math/elementary.ts';
import { brief } from '../model/diagnostics.ts';

/** A value for every joint, or values for some by name, which leaves the others as they are. */
export type JointValues = Vector | Readonly<Record<string, number>>;

const CLAMP_CODES = ['TARGET_CLAMPED', 'VELOCITY_CLAMPED', 'TORQUE_CLAMPED'];

/** Checks a robot's drive commands, holds them within the limits, and submits them. */
export class Commands {
  readonly #context: RobotContext;
  readonly #input: { type: 'drive'; robot: number; mode: number; values: Float64Array; joints: undefined };
  /** Per joint, a bit for each mode in which a clamp has been reported. */
  readonly #reported: Uint8Array;

  constructor(context: RobotContext) {
    const { joints, index } = context.robot;
    this.#context = context;
    this.#input = { type: 'drive', robot: index, mode: 0, values: new Float64Array(joints.length), joints: undefined };
    this.#reported = new Uint8Array(joints.length);
  }

  submit(what: string, mode: number, given: JointValues): void {
    const context = this.#context;
    checkDriven(context.robot);
    if (isList(given) || typeof given !== 'object' || given === null) {
      const input = this.#input;
      if (!this.#takeAsGiven(mode, given)) {
        input.values.set(context.jointVector(what, given as Vector));
        this.limit(mode, input.values, undefined);
      }
      input.mode = mode;
      context.engine.submit(input);
      return;
    }
    const names = Object.keys(given);
    if (names.length === 0) throw invalid(what, 'given a joint vector, or values by joint name', given);
    const joints = names.map((name) => context.jointIndex(name));
    const values = Float64Array.from(checkVector(what, Object.values(given), names));
    this.limit(mode, values, joints);
    context.engine.submit({ ...this.#input, mode, values, joints });
  }

  /** The usual case in one pass: copies a joint vector, and returns false if it needs a refusal or a clamp. */
  #takeAsGiven(mode: number, given: unknown): boolean {
    const { robot, world } = this.#context;
    const { joints } = robot;
    const { values } = this.#input;
    if (!isList(given) || given.length !== joints.length) return false;
    const { limits } = world;
    const lower = mode === POSITION_MODE ? limits.lower : limits.minTorque;
    const upper = mode === POSITION_MODE ? limits.upper : mode === VELOCITY_MODE ? limits.speed : limits.maxTorque;
    for (let i = 0; i < joints.length; i++) {
      const value = given[i];
      const most = upper[joints[i]];
      const least = mode === VELOCITY_MODE ? -most : lower[joints[i]];
      if (!(typeof value === 'number' && value >= least && value <= most && Math.abs(value) < Infinity)) return false;
      values[i] = value;
    }
    return true;
  }

  /** Clamps in place, and reports the first time for each joint and mode. */
  limit(mode: number, values: Float64Array, joints: readonly number[] | undefined): void {
    const { robot, world } = this.#context;
    const { lower, upper, speed, minTorque, maxTorque } = world.limits;
    for (let i = 0; i < values.length; i++) {
      const joint = joints ? joints[i] : i;
      const entity = robot.joints[joint];
      const asked = values[i];
      if (mode === POSITION_MODE) values[i] = clamp(asked, lower[entity], upper[entity]);
      else if (mode === VELOCITY_MODE) values[i] = clamp(asked, -speed[entity], speed[entity]);
      else values[i] = clamp(asked, minTorque[entity], maxTorque[entity]);
      if (values[i] === asked || this.#reported[joint] & (1 << mode)) continue;
      this.#reported[joint] |= 1 << mode;
      const message =
        `${robot.model.jointNames[joint]}: the ${DRIVE_MODES[mode]} ${brief(asked)} is beyond the limit, and was ` +
        `clamped to ${values[i]}. Later clamps of this kind are not reported.`;
      world.log.warn({ code: CLAMP_CODES[mode], message });
    }
  }
}
