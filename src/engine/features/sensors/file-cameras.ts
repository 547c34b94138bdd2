// The cameras that an MJCF file brings.
import type { CameraSpec } from '../../../components/sensors.ts';
import type { World } from '../../../ecs/world.ts';
import type { RobotModel } from '../../../model/robot-model.ts';
import { prefixFor } from '../../names.ts';
import { makeCameraSpec } from './camera-spec.ts';

/** Those on its fixtures and objects come only with them. */
export function camerasOf(model: RobotModel, prefix: string, withScene: boolean): CameraSpec[] {
  return (model.machinery?.cameras ?? [])
    .filter(({ link }) => withScene || model.links.some(({ name }) => name === link))
    .map(({ name, link, pose, ...optics }) =>
      makeCameraSpec({ name: prefix + name, link: prefix + link, ...pose, ...optics }, 0),
    );
}

/** Those that a saved cell gets from its robots' files, whatever has become of them since. */
export function robotsOwnCameras(world: World): CameraSpec[] {
  return world.robots.flatMap(({ model, spec }) => camerasOf(model, prefixFor(world, spec.name), false));
}
