// The callers' options, and the checks that turn them into specs and settings.
import * as check from '../base/checks.ts';
import type { LogLevel } from '../base/log.ts';
import type { Settings } from '../components/settings.ts';
import { normalizeQuat, type Pose, type Quat } from '../math/pose.ts';
import { type Vec3, vec3, XYZ } from '../math/vector.ts';
import type { RobotModel } from '../model/robot-model.ts';
import type { RecordOptions } from '../recording/recorder/record-options.ts';

export type Vector = ArrayLike<number>;

export interface RobotOptions {
  /** A path or URL of a URDF, xacro, folder or zip; "cobot" or "cobot-gripper" for a bundled one; or a `sim.model`. */
  readonly urdf?: string | URL | RobotModel;
  /** ROS package names and their folders. */
  readonly packages?: Readonly<Record<string, string>>;
  readonly xacroArgs?: Readonly<Record<string, string | number | boolean>>;
  /** Which description to take from a folder or zip that holds several. */
  readonly entry?: string;
  readonly gltfUp?: 'y' | 'z';
  /** [min, max] per joint. They narrow the file's limits, and never widen them. */
  readonly jointLimits?: ArrayLike<Vector>;
  readonly torqueLimits?: ArrayLike<Vector>;
  readonly initialPositions?: Vector;
  readonly endEffector?: string;
  readonly floatingBase?: boolean;
  readonly basePosition?: Vector;
  readonly baseQuaternion?: Vector;
  /** Raise the base if home lies inside the ground. Default: only a floating base with no `basePosition`. */
  readonly liftBase?: boolean;
  /** Cut concave collision meshes into convex pieces, instead of taking each part's hull. */
  readonly convexDecomposition?: boolean;
}

export interface SettingsOptions extends Partial<Omit<Settings, 'gravity' | 'disablePairs'>> {
  readonly gravity?: Vector;
  readonly disablePairs?: readonly (readonly string[])[];
}

export interface SimulationOptions extends RobotOptions, SettingsOptions {
  /** Simulated seconds per second of wall time, for awaited runs. Default: Infinity, unpaced. */
  readonly realTimeFactor?: number;
  /** Of `sim.random()`. */
  readonly seed?: number;
  /** What is printed on the error stream. `sim.warnings` is kept at every level. Default: "warn". */
  readonly logLevel?: LogLevel;
  /** true keeps the run for `saveRecording`; a file name streams it there. Default: false. */
  readonly record?: boolean | string | RecordOptions;
}

export const ROBOT_OPTIONS = [
  'urdf',
  'packages',
  'xacroArgs',
  'entry',
  'gltfUp',
  'jointLimits',
  'torqueLimits',
  'initialPositions',
  'endEffector',
  'floatingBase',
  'basePosition',
  'baseQuaternion',
  'liftBase',
  'convexDecomposition',
];

/** Far beyond any use; it keeps a mistaken unit from stalling a tick. */
const LONGEST_TIME_STEP = 10;

const SETTING_CHECKS: { [Name in keyof Settings]: (what: string, value: unknown) => Settings[Name] } = {
  timeStep(what, value) {
    if (check.checkPositive(what, value) <= LONGEST_TIME_STEP) return value as number;
    throw check.invalid(what, `in seconds, and at most ${LONGEST_TIME_STEP}`, value);
  },
  gravity: checkVec3,
  ground: check.checkBoolean,
  enableSelfCollision: check.checkBoolean,
  disablePairs(what, value) {
    const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2;
    if (Array.isArray(value) && value.every(isPair)) return value.map(([a, b]) => [a, b]);
    throw check.invalid(what, 'a list of pairs of names, such as [["link1", "link3"]]', value);
  },
  integrator: (what, value) => check.checkChoice(what, value, ['implicit', 'rk4'] as const),
  solverIterations: (what, value) => check.checkInteger(what, value, 1, 10_000),
  substeps: (what, value) => check.checkInteger(what, value, 1, 10_000),
  contactMargin: check.checkPositive,
};

export const SETTING_OPTIONS = Object.keys(SETTING_CHECKS) as (keyof Settings)[];

export function checkSettings(options: SettingsOptions): Partial<Settings> {
  const given = SETTING_OPTIONS.filter((name) => options[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, SETTING_CHECKS[name](name, options[name])]));
}

export function checkRealTimeFactor(value: number): number {
  if (typeof value === 'number' && value > 0) return value;
  throw check.invalid('realTimeFactor', 'a number above 0, or Infinity for no pacing', value);
}

export function checkVec3(what: string, value: unknown): Vec3 {
  return vec3(check.checkVector(what, value, XYZ));
}

export function checkQuaternion(what: string, value: unknown): Quat {
  const unit = normalizeQuat(Array.from(check.checkVector(what, value, [...XYZ, 'w'])) as Quat);
  if (unit.every(Number.isFinite) && unit.some(Boolean)) return unit;
  throw check.invalid(what, 'a rotation [x, y, z, w], such as [0, 0, 0, 1]', value);
}

export function checkPose(what: string, position: unknown, quaternion: unknown = [0, 0, 0, 1]): Pose {
  return {
    position: checkVec3(`${what} position`, position),
    quaternion: checkQuaternion(`${what} quaternion`, quaternion),
  };
}
