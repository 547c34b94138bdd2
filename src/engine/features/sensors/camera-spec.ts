import * as check from '../../../base/checks.ts';
import type { CameraSpec } from '../../../components/sensors.ts';
import { checkVec3, type Vector } from '../../../math/checks.ts';
import { cos, sin } from '../../../math/elementary.ts';
import { readFrame } from '../../../math/frame.ts';
import type { Pose } from '../../../math/pose.ts';
import { cross, norm, normalize, subtract, type Vec3 } from '../../../math/vector.ts';
import type { Intrinsics } from '../../../sensors/pinhole.ts';
import { checkMount, checkNoise, MOUNT_OPTIONS, type MountOptions, type Naming } from './mounting.ts';

/** Its frame is the optical one of ROS and OpenCV: z ahead, x right, y down. */
export interface CameraOptions extends MountOptions {
  /** In place of `quaternion`: a point to face, in the same frame as `position`, whose z is then up in the image. */
  readonly lookAt?: Vector;
  /** Defaults 640 and 480. */
  readonly width?: number;
  readonly height?: number;
  /** From the top of the image to the bottom, in radians. Default π/3. */
  readonly fov?: number;
  /** In place of `fov`: in pixels, by name or as OpenCV's 3 × 3 matrix. */
  readonly intrinsics?: Intrinsics | Vector | readonly Vector[];
  readonly shadows?: boolean;
  readonly antialias?: boolean;
  /** Standard deviations: in metres, and as a share of white. The seed follows from the simulation's unless given. */
  readonly noise?: { readonly depth?: number; readonly color?: number; readonly seed?: number };
}

const OPTIONS = [...MOUNT_OPTIONS, 'lookAt', 'width', 'height', 'fov', 'intrinsics', 'shadows', 'antialias'];
const LONGEST_SIDE = 4096;
/** In pixels. Within these, single precision holds every projection. */
const [LEAST_FOCUS, MOST_FOCUS] = [1e-3, 1e7];
const MATRIX = ['fx', 'skew', 'cx', '0', 'fy', 'cy', '0', '0', '1'];

export function makeCameraSpec(given: CameraOptions, defaultSeed: number): CameraSpec {
  check.checkOptions('A camera', given, OPTIONS);
  const { of, mount } = checkMount('camera', given);
  for (const [one, other] of [
    ['lookAt', 'quaternion'],
    ['fov', 'intrinsics'],
  ] as const) {
    if (given[one] === undefined || given[other] === undefined) continue;
    throw check.invalid(of(one), `left out, as its ${other} is given`, given[one]);
  }
  const width = check.checkInteger(of('width'), given.width ?? 640, 1, LONGEST_SIDE);
  const height = check.checkInteger(of('height'), given.height ?? 480, 1, LONGEST_SIDE);
  return {
    type: 'camera',
    ...mount,
    pose: given.lookAt === undefined ? mount.pose : facing(of, mount.pose.position, given.lookAt),
    width,
    height,
    intrinsics: checkIntrinsics(of, given.intrinsics ?? fromFov(of, given.fov ?? Math.PI / 3, width, height)),
    shadows: check.checkBoolean(of('shadows'), given.shadows ?? false),
    antialias: check.checkBoolean(of('antialias'), given.antialias ?? false),
    ...checkNoise(of, given.noise, ['depth', 'color'], defaultSeed),
  };
}

/** Straight down or up, x is to the right. */
function facing(of: Naming, position: Vec3, target: Vector): Pose {
  const ahead = subtract(checkVec3(of('lookAt'), target), position);
  if (!(norm(ahead) > 1e-9 && norm(ahead) < Infinity))
    throw check.invalid(of('lookAt'), 'a point away from its position', target);
  const z = normalize(ahead);
  const level = cross(z, [0, 0, 1]);
  const x: Vec3 = norm(level) > 1e-9 ? normalize(level) : [1, 0, 0];
  const y = cross(z, x);
  return readFrame([...[0, 1, 2].flatMap((k) => [x[k], y[k], z[k]]), ...position], 0);
}

function fromFov(of: Naming, fov: number, width: number, height: number): Intrinsics {
  if (!(check.checkFinite(of('fov'), fov) >= 1e-3 && fov <= 3.1))
    throw check.invalid(of('fov'), 'in radians, from 0.001 to 3.1', fov);
  const focus = ((height / 2) * cos(fov / 2)) / sin(fov / 2);
  return { fx: focus, fy: focus, cx: (width - 1) / 2, cy: (height - 1) / 2 };
}

function checkIntrinsics(of: Naming, given: NonNullable<CameraOptions['intrinsics']>): Intrinsics {
  if (check.isList(given)) {
    const entries = Array.from<unknown>(given).flatMap((row) => (check.isList(row) ? Array.from(row) : [row]));
    const [fx, skew, cx, zero, fy, cy, ...last] = Array.from(check.checkVector(of('intrinsics'), entries, MATRIX));
    if (`${[skew, zero, ...last]}` === '0,0,0,0,1') return checkIntrinsics(of, { fx, fy, cx, cy });
    throw check.invalid(of('intrinsics'), '[fx, 0, cx, 0, fy, cy, 0, 0, 1], row by row', entries);
  }
  check.checkOptions(of('intrinsics'), given, ['fx', 'fy', 'cx', 'cy']);
  const pixels = (key: keyof Intrinsics, least: number): number => {
    const value = check.checkFinite(of(key), (given as Intrinsics)[key]);
    if (value >= least && value <= MOST_FOCUS) return value;
    throw check.invalid(of(key), `from ${least} to ${MOST_FOCUS} pixels`, value);
  };
  return {
    fx: pixels('fx', LEAST_FOCUS),
    fy: pixels('fy', LEAST_FOCUS),
    cx: pixels('cx', -MOST_FOCUS),
    cy: pixels('cy', -MOST_FOCUS),
  };
}
