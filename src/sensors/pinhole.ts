import type { Pose } from '../math/pose.ts';
import { type Figure, frameOf, intoAxes } from './scene.ts';

/** As OpenCV has them: pixel (u, v) looks along ((u − cx) / fx, (v − cy) / fy, 1). */
export interface Intrinsics {
  readonly fx: number;
  readonly fy: number;
  readonly cx: number;
  readonly cy: number;
}

export interface Lens {
  readonly width: number;
  readonly height: number;
  readonly intrinsics: Intrinsics;
  readonly near: number;
  readonly far: number;
}

/** Rays are four vectors: the camera's place, the ray of pixel (0, 0), and what a step in u and in v adds to that. */
export function raysOf({ fx, fy, cx, cy }: Intrinsics, pose: Pose): Float64Array {
  const frame = frameOf(pose);
  const rays = new Float64Array(12);
  for (let k = 0; k < 3; k++) {
    rays[k] = pose.position[k];
    rays[6 + k] = frame[3 * k] / fx;
    rays[9 + k] = frame[3 * k + 1] / fy;
    rays[3 + k] = frame[3 * k + 2] - cx * rays[6 + k] - cy * rays[9 + k];
  }
  return rays;
}

/** Writes a pixel's ray, as an origin and a direction. A depth times that direction reaches the surface. */
export function writeRay(ray: Float64Array, rays: Float64Array, u: number, v: number): void {
  for (let k = 0; k < 3; k++) {
    ray[k] = rays[k];
    ray[3 + k] = rays[3 + k] + u * rays[6 + k] + v * rays[9 + k];
  }
}

/** A figure as one camera sees it. */
export interface Sighting {
  readonly figure: Figure;
  /** The camera's, in the figure's frame. */
  readonly rays: Float64Array;
  /** Three rows of four, from the figure's frame to (U, V, Z). */
  readonly projection: Float64Array;
  /** The first and last column and row that it can cover. */
  readonly box: readonly [left: number, top: number, right: number, bottom: number];
}

/** Those of the figures whose bounding boxes reach into the view. */
export function sightingsOf(figures: readonly Figure[], lens: Lens, pose: Pose): Sighting[] {
  const { fx, fy, cx, cy } = lens.intrinsics;
  const [camera, worldRays] = [frameOf(pose), raysOf(lens.intrinsics, pose)];
  const [eyeX, eyeY, eyeZ] = pose.position;
  const column = new Float64Array(3);
  return figures.flatMap((figure) => {
    const { frame } = figure;
    const projection = new Float64Array(12);
    for (let k = 0; k < 4; k++) {
      if (k < 3) intoAxes(column, 0, camera, frame[k], frame[3 + k], frame[6 + k]);
      else intoAxes(column, 0, camera, frame[9] - eyeX, frame[10] - eyeY, frame[11] - eyeZ);
      projection[k] = fx * column[0] + cx * column[2];
      projection[4 + k] = fy * column[1] + cy * column[2];
      projection[8 + k] = column[2];
    }
    const box = boxOf(figure.form.bounds, projection, lens);
    if (!box) return [];
    const rays = new Float64Array(12);
    intoAxes(rays, 0, frame, eyeX - frame[9], eyeY - frame[10], eyeZ - frame[11]);
    for (let at = 3; at < 12; at += 3) intoAxes(rays, at, frame, worldRays[at], worldRays[at + 1], worldRays[at + 2]);
    return { figure, rays, projection, box };
  });
}

function boxOf(bounds: Float64Array, m: Float64Array, { width, height, near, far }: Lens): Sighting['box'] | undefined {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  let [allBeyond, passesBehind] = [0b111111, false];
  for (let corner = 0; corner < 8; corner++) {
    const [x, y, z] = [bounds[corner & 1 ? 3 : 0], bounds[corner & 2 ? 4 : 1], bounds[corner & 4 ? 5 : 2]];
    const u = m[0] * x + m[1] * y + m[2] * z + m[3];
    const v = m[4] * x + m[5] * y + m[6] * z + m[7];
    const depth = m[8] * x + m[9] * y + m[10] * z + m[11];
    const beyond = [u < -depth, v < -depth, u > width * depth, v > height * depth, depth < near, depth > far];
    allBeyond &= beyond.reduce((bits, is) => 2 * bits + Number(is), 0);
    passesBehind ||= depth <= 0;
    [left, right] = [Math.min(left, u / depth), Math.max(right, u / depth)];
    [top, bottom] = [Math.min(top, v / depth), Math.max(bottom, v / depth)];
  }
  if (allBeyond !== 0) return undefined;
  if (passesBehind) return [0, 0, width - 1, height - 1];
  const within = (value: number, size: number): number => Math.max(0, Math.min(size - 1, Math.round(value))) | 0;
  return [within(left, width), within(top, height), within(right, width), within(bottom, height)];
}
