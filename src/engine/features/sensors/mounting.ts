// The options that cameras and lidars share.
import * as check from '../../../base/checks.ts';
import type { SensorSpec } from '../../../components/sensors.ts';
import { checkPose, checkVec3, type Vector } from '../../../math/checks.ts';
import type { Pose } from '../../../math/pose.ts';

export interface MountOptions {
  readonly name: string;
  /** A link or a prop to ride on. The pose is then in its frame, and otherwise in the world. */
  readonly link?: string;
  readonly position?: Vector;
  readonly quaternion?: Vector;
  /** In metres: nothing nearer or farther is seen. Defaults 0.01 and 100. */
  readonly near?: number;
  readonly far?: number;
}

export const MOUNT_OPTIONS = ['name', 'link', 'position', 'quaternion', 'near', 'far', 'noise'];
const [NEAREST, FARTHEST] = [1e-4, 1e6];

/** Words an option of one sensor for a message. */
export type Naming = (option: string) => string;

export function checkMount(
  type: SensorSpec['type'],
  given: MountOptions,
): { of: Naming; mount: { name: string; link?: string; pose: Pose; near: number; far: number } } {
  const name = check.checkName(`A ${type}'s name`, given.name);
  const of: Naming = (option) => `The ${option} of ${type} ${check.show(name)}`;
  const link = given.link === undefined ? {} : { link: check.checkName(of('link'), given.link) };
  const position = checkVec3(of('position'), given.position ?? (given.link === undefined ? undefined : [0, 0, 0]));
  const pose = checkPose(`Sensor ${check.show(name)}:`, position, given.quaternion);
  const [near, far] = [
    check.checkFinite(of('near'), given.near ?? 0.01),
    check.checkFinite(of('far'), given.far ?? 100),
  ];
  if (near < NEAREST) throw check.invalid(of('near'), `${NEAREST} m or more`, near);
  if (far <= near || far > FARTHEST)
    throw check.invalid(of('far'), `beyond its near, ${near} m, and at most ${FARTHEST} m`, far);
  return { of, mount: { name, ...link, pose, near, far } };
}

/** The deviations that are not given are 0. */
export function checkNoise<Kind extends string>(
  of: Naming,
  given: Partial<Record<Kind | 'seed', number>> | undefined,
  kinds: readonly Kind[],
  defaultSeed: number,
): { noise?: Record<Kind | 'seed', number> } {
  if (given === undefined) return {};
  check.checkOptions(of('noise'), given, [...kinds, 'seed']);
  const deviations = kinds.map((kind) => [kind, check.checkNonNegative(of(`${kind} noise`), given[kind] ?? 0)]);
  return {
    noise: { ...Object.fromEntries(deviations), seed: check.checkInteger(of('seed'), given.seed ?? defaultSeed, 0) },
  };
}
