import * as check from '../../../base/checks.ts';
import type { LidarSpec } from '../../../components/sensors.ts';
import type { Vector } from '../../../math/checks.ts';
import { checkMount, checkNoise, MOUNT_OPTIONS, type MountOptions } from './mounting.ts';

/** Its frame is that of ROS's LaserScan: x ahead, z up. */
export interface LidarOptions extends MountOptions {
  /** Rays in a ring. Default 360. */
  readonly samples?: number;
  /** The first ray's azimuth and the last one's, in radians about z. By default they go evenly all round, from −π. */
  readonly sweep?: Vector;
  /** Each ring's angle above the xy plane, in radians. Default [0]. */
  readonly elevations?: Vector;
  /** The standard deviation in metres. The seed follows from the simulation's unless given. */
  readonly noise?: { readonly range?: number; readonly seed?: number };
}

const MOST_SAMPLES = 16_384;
const MOST_RINGS = 256;

export function makeLidarSpec(given: LidarOptions, defaultSeed: number): LidarSpec {
  check.checkOptions('A lidar', given, [...MOUNT_OPTIONS, 'samples', 'sweep', 'elevations']);
  const { of, mount } = checkMount('lidar', given);
  const samples = check.checkInteger(of('samples'), given.samples ?? 360, 1, MOST_SAMPLES);
  const allRound = [-Math.PI, Math.PI - (2 * Math.PI) / samples];
  const [first, last] = Array.from(check.checkVector(of('sweep'), given.sweep ?? allRound, ['first', 'last']));
  if (Math.max(Math.abs(first), Math.abs(last), Math.abs(last - first)) > 2 * Math.PI + 1e-3) {
    throw check.invalid(of('sweep'), 'in radians, within a turn of 0 and of each other', given.sweep);
  }
  const rings = given.elevations ?? [0];
  const elevations = check.isList(rings) && rings.length <= MOST_RINGS ? Array.from(rings) : [];
  if (
    elevations.length === 0 ||
    !elevations.every((angle) => Number.isFinite(angle) && Math.abs(angle) <= Math.PI / 2)
  ) {
    throw check.invalid(of('elevations'), `a list of 1 to ${MOST_RINGS} angles in radians, from −π/2 to π/2`, rings);
  }
  return {
    type: 'lidar',
    ...mount,
    samples,
    sweep: [first, last],
    elevations,
    ...checkNoise(of, given.noise, ['range'], defaultSeed),
  };
}
