import { cos, sin } from '../math/elementary.ts';
import type { Pose } from '../math/pose.ts';
import { RayCaster } from './ray-caster.ts';
import { RAY_FAR, RAY_NEAR } from './ray-tree.ts';
import { frameOf, NOTHING, type Scene } from './scene.ts';

/** A ray for each elevation above the frame's xy plane and each azimuth from its x towards its y, ring by ring. */
export interface Fan {
  readonly azimuths: readonly number[];
  readonly elevations: readonly number[];
  readonly pose: Pose;
}

/** Calls back for each ray, with its origin and unit direction in the world. */
export function eachRay({ azimuths, elevations, pose }: Fan, visit: (ray: Float64Array, index: number) => void): void {
  const frame = frameOf(pose);
  const [cosines, sines] = [azimuths.map(cos), azimuths.map(sin)];
  const ray = new Float64Array(8);
  ray.set(pose.position);
  let index = 0;
  for (const elevation of elevations) {
    const [level, rise] = [cos(elevation), sin(elevation)];
    for (let i = 0; i < cosines.length; i++) {
      for (let k = 0; k < 3; k++) {
        ray[3 + k] = level * (frame[3 * k] * cosines[i] + frame[3 * k + 1] * sines[i]) + frame[3 * k + 2] * rise;
      }
      visit(ray, index++);
    }
  }
}

export function sweep(
  scene: Scene,
  fan: Fan,
  near: number,
  far: number,
): { ranges: Float32Array; segmentation: Uint16Array } {
  const count = fan.azimuths.length * fan.elevations.length;
  const [ranges, segmentation] = [new Float32Array(count), new Uint16Array(count)];
  const caster = new RayCaster(scene);
  eachRay(fan, (ray, index) => {
    ray[RAY_NEAR] = near;
    ray[RAY_FAR] = far;
    segmentation[index] = caster.cast(ray);
    ranges[index] = segmentation[index] === NOTHING ? Infinity : ray[RAY_FAR];
  });
  return { ranges, segmentation };
}
