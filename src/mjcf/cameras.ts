import { atan2 } from '../math/elementary.ts';
import { composePoses, type Pose } from '../math/pose.ts';
import type { CameraModel } from '../model/machinery.ts';
import type { BodyTree } from './bodies.ts';
import type { Context } from './context.ts';
import type { Scene } from './scene.ts';
import { FreeNames } from './spec.ts';

/** MuJoCo's cameras look along −Z, with Y up. */
const TO_OPTICAL: Pose = { position: [0, 0, 0], quaternion: [1, 0, 0, 0] };
const USUAL_RESOLUTION = [640, 480];

export function readCameras({ notModelled }: Context, { cameras }: BodyTree, scene: Scene): CameraModel[] {
  const names = new FreeNames([]);
  return cameras.map(({ spec, body, pose }) => {
    if ((spec.text('mode') ?? 'fixed') !== 'fixed') {
      notModelled(
        'camera mode',
        spec.element,
        'Cameras stay fixed to their bodies, and track nothing.',
        'Aim it with an orientation.',
      );
    }
    const resolution = spec.numbers('resolution', [1, 1]);
    const [width, height] = Math.min(...resolution) > 1 ? resolution : USUAL_RESOLUTION;
    const sensor = spec.numbers('sensorsize', [0, 0])[1];
    const focal = (spec.numbers('focalpixel', [0, 0])[1] * sensor) / height || spec.numbers('focal', [0, 0])[1];
    const fov = sensor > 0 ? 2 * atan2(sensor / 2, focal) : (spec.number('fovy', 45) * Math.PI) / 180;
    const holder = scene.holderOf(body);
    const name = names.take(spec.text('name') ?? `${body.name}_camera`);
    return { name, link: holder.name, pose: [holder.pose, pose, TO_OPTICAL].reduce(composePoses), fov, width, height };
  });
}
