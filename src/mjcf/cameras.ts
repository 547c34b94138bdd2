import { composePoses, type Pose } from '../math/pose.ts';
import type { CameraModel } from '../model/machinery.ts';
import type { BodyTree } from './bodies.ts';
import type { Context } from './context.ts';
import type { Scene } from './scene.ts';
import { FreeNames, type Spec } from './spec.ts';

/** MuJoCo's cameras look along −Z, with Y up. */
const TO_OPTICAL: Pose = { position: [0, 0, 0], quaternion: [1, 0, 0, 0] };
const USUAL_RESOLUTION = [640, 480];

function opticsOf(spec: Spec, width: number, height: number): Pick<CameraModel, 'fov' | 'intrinsics'> {
  const sensor = spec.numbers('sensorsize', [0, 0]);
  if (!(Math.min(...sensor) > 0)) return { fov: (spec.number('fovy', 45) * Math.PI) / 180 };
  const inPixels = (name: string): number[] =>
    [width, height].map(
      (size, k) => spec.numbers(`${name}pixel`, [0, 0])[k] || (spec.numbers(name, [0, 0])[k] * size) / sensor[k],
    );
  const [[fx, fy], [x, y]] = [inPixels('focal'), inPixels('principal')];
  return { intrinsics: { fx, fy, cx: (width - 1) / 2 - x, cy: (height - 1) / 2 - y } };
}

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
    const optics = opticsOf(spec, width, height);
    const holder = scene.holderOf(body);
    const name = names.take(spec.text('name') ?? `${body.name}_camera`);
    return {
      name,
      link: holder.name,
      pose: [holder.pose, pose, TO_OPTICAL].reduce(composePoses),
      ...optics,
      width,
      height,
    };
  });
}
