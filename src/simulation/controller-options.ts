import * as check from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { ControllerSpec } from '../components/controllers.ts';
import { type ControllerType, GAIN_NAMES } from '../control/law.ts';
import { CONTROLLER_TYPES, type GainOptions, mergeGains } from '../engine/features/controllers/gains.ts';
import { controllersOf } from '../engine/features/controllers/spawn.ts';
import type { ControlFunction } from '../engine/features/controllers/user-functions.ts';
import type { RobotContext } from '../engine/robot-context.ts';

export interface ControllerOptions extends GainOptions {
  readonly type: ControllerType;
  /** Default: the type, numbered if that is taken. */
  readonly name?: string;
  /** Default: all of the robot's. */
  readonly joints?: readonly string[];
  /** Where the payload is, and what an impedance holds. Default: the end effector. */
  readonly link?: string;
  /** Kilograms that the law adds to its model, at the link's origin. */
  readonly payload?: number;
  /** For pd and pid: adds the torques that gravity asks for. */
  readonly compensateGravity?: boolean;
  /** For the type "function". */
  readonly compute?: ControlFunction;
}

function otherOptions({ type, compensateGravity }: ControllerOptions): string[] {
  if (type === 'function') return ['compute'];
  if (type !== 'pd' && type !== 'pid') return ['link', 'payload'];
  return compensateGravity ? ['compensateGravity', 'link', 'payload'] : ['compensateGravity'];
}

export function makeControllerSpec(context: RobotContext, options: ControllerOptions): ControllerSpec {
  if (typeof options !== 'object' || options === null) {
    throw check.invalid('A controller', 'an object such as { type: "pid" }', options);
  }
  const type = check.checkChoice("A controller's type", options.type, CONTROLLER_TYPES);
  const known = ['type', 'name', 'joints', ...GAIN_NAMES[type], ...otherOptions(options)];
  check.checkOptions(`The ${type} controller`, options, known);
  if (type === 'function' && typeof options.compute !== 'function') {
    throw check.invalid('compute', 'a function that returns torques', options.compute);
  }
  const joints = checkJoints(context, options.joints ?? context.robot.model.jointNames);
  const spec: ControllerSpec = {
    robot: context.robot.index,
    name: chooseName(context, options, joints),
    type,
    joints,
    gains: {},
    link: context.linkIndex(options.link),
    payload: check.checkFinite('payload', options.payload ?? 0),
    compensateGravity: check.checkBoolean('compensateGravity', options.compensateGravity ?? false),
  };
  return { ...spec, gains: mergeGains(context.robot.model, spec, options) };
}

function checkJoints(context: RobotContext, names: readonly string[]): number[] {
  if (!Array.isArray(names) || names.length === 0 || new Set(names).size < names.length) {
    throw check.invalid("A controller's joints", 'a list of one joint name or more, each given once', names);
  }
  return names.map((name) => context.jointIndex(name));
}

/** A controller gives way to one that takes its name or all of its joints, and to no other. */
function chooseName({ world, robot }: RobotContext, options: ControllerOptions, joints: number[]): string {
  const staying = controllersOf(world, robot.index)
    .map(({ spec }) => spec)
    .filter((other) => other.name !== options.name && !other.joints.every((i) => joints.includes(i)));
  for (const other of staying) {
    const shared = other.joints.filter((i) => joints.includes(i)).map((i) => robot.model.jointNames[i]);
    if (shared.length === 0) continue;
    const message =
      `The controller "${other.name}" has ${check.listNames(shared)}, and other joints too. ` +
      'Remove it first, or take all of its joints.';
    throw new LinkworkError('JOINT_TAKEN', message);
  }
  if (options.name !== undefined) return check.checkName("A controller's name", options.name);
  let name: string = options.type;
  for (let count = 2; staying.some((other) => other.name === name); count++) name = `${options.type} ${count}`;
  return name;
}
