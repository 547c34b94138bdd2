import { invalid, isList } from '../base/checks.ts';
import { checkPose } from '../math/checks.ts';
import type { Pose } from '../math/pose.ts';
import type { Pixels } from './camera.ts';
import { eachRay, type Fan } from './lidar.ts';
import { type Intrinsics, raysOf, writeRay } from './pinhole.ts';

interface Reading {
  /** What `segmentation` counts in: '' for nothing, 'ground', and then the links and props. */
  readonly names: string[];
  /** The sensor's frame in the world. */
  readonly pose: Pose;
}

export interface CameraImage extends Pixels, Reading {
  readonly width: number;
  readonly height: number;
  readonly intrinsics: Intrinsics;
}

export interface LidarScan extends Fan, Reading {
  /** Metres along each ray; Infinity where there is nothing. */
  readonly ranges: Float32Array;
  readonly segmentation: Uint16Array;
}

/** x, y, z in the world of each pixel or ray that met something, in their order. */
export function pointCloud(reading: CameraImage | LidarScan): Float32Array {
  const { depth, width, height, intrinsics, ranges, azimuths, elevations } = { ...reading } as CameraImage & LidarScan;
  const distances = depth ?? ranges;
  const count = depth ? intrinsics && width * height : azimuths?.length * elevations?.length;
  if (!isList(distances) || distances.length !== count) {
    throw invalid('The source of a point cloud', 'what capture() or scan() returned', reading);
  }
  const pose = checkPose("The sensor's", reading.pose?.position, reading.pose?.quaternion ?? []);
  const points = new Float32Array(3 * count);
  let size = 0;
  const addPoint = (ray: Float64Array, index: number): void => {
    if (!Number.isFinite(distances[index])) return;
    for (let k = 0; k < 3; k++) points[size++] = ray[k] + distances[index] * ray[3 + k];
  };
  if (depth) {
    const [rays, ray] = [raysOf(intrinsics, pose), new Float64Array(6)];
    for (let at = 0; at < count; at++) {
      writeRay(ray, rays, at % width, Math.floor(at / width));
      addPoint(ray, at);
    }
  } else eachRay({ azimuths, elevations, pose }, addPoint);
  return points.slice(0, size);
}
