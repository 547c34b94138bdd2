// From the world as it stands to a sensor's reading.
import { invalid } from '../../../base/checks.ts';
import { GROUND } from '../../../components/bodies.ts';
import type { CameraSpec, LidarSpec, SensorSpec } from '../../../components/sensors.ts';
import type { World } from '../../../ecs/world.ts';
import { composePoses, IDENTITY_POSE, type Pose } from '../../../math/pose.ts';
import { photograph } from '../../../sensors/camera.ts';
import { sweep } from '../../../sensors/lidar.ts';
import { Noise } from '../../../sensors/noise.ts';
import type { CameraImage, LidarScan } from '../../../sensors/readings.ts';
import { figuresOf, GROUND_LABEL, type Scene } from '../../../sensors/scene.ts';
import { textureOf } from '../../../sensors/texture.ts';
import { partNamed } from '../../names.ts';
import { poseOf } from '../../queries/world-queries.ts';

const MOST_BODIES = 0xffff - GROUND_LABEL;

export function sensorPose(world: World, { link, pose }: SensorSpec): Pose {
  return composePoses(link === undefined ? IDENTITY_POSE : poseOf(world, partNamed(world, link)), pose);
}

function sceneOf(world: World): Scene & { names: string[] } {
  const { parts } = world;
  if (parts.length > MOST_BODIES)
    throw invalid('The count of bodies that a sensor labels', `at most ${MOST_BODIES}`, parts.length);
  return {
    figures: parts.flatMap((part, i) => figuresOf(part, poseOf(world, part), GROUND_LABEL + 1 + i)),
    ground: world.settings.ground,
    names: ['', GROUND, ...parts.map(({ name }) => name)],
  };
}

function warnOfTextures({ log }: World, { figures, names }: ReturnType<typeof sceneOf>): void {
  for (const { material, label } of figures) {
    const problem = material.texture && textureOf(material.texture);
    if (typeof problem !== 'string') continue;
    const remedy = 'Save it as PNG or JPEG, of at most 8192 × 8192 pixels.';
    log.warnOnce(
      'TEXTURE_NOT_DRAWN',
      names[label],
      () => `Cameras leave out a texture of "${names[label]}": ${problem}. ${remedy}`,
    );
  }
}

export function capture(world: World, spec: CameraSpec): CameraImage {
  const [scene, pose] = [sceneOf(world), sensorPose(world, spec)];
  warnOfTextures(world, scene);
  const pixels = photograph(scene, spec, pose);
  const { name, width, height, intrinsics, noise } = spec;
  if (noise) {
    new Noise(noise.seed, name, world.clock.tick, 'depth').addToDistances(pixels.depth, noise.depth, spec);
    new Noise(noise.seed, name, world.clock.tick, 'color').addToColors(pixels.color, noise.color);
  }
  return { width, height, ...pixels, names: scene.names, intrinsics: { ...intrinsics }, pose };
}

export function scan(world: World, spec: LidarSpec): LidarScan {
  const {
    name,
    samples,
    sweep: [first, last],
    noise,
  } = spec;
  const azimuths = new Array(samples).fill(0).map((_, i) => first + ((last - first) * i) / Math.max(1, samples - 1));
  const fan = { azimuths, elevations: [...spec.elevations], pose: sensorPose(world, spec) };
  const scene = sceneOf(world);
  const returns = sweep(scene, fan, spec.near, spec.far);
  if (noise) new Noise(noise.seed, name, world.clock.tick).addToDistances(returns.ranges, noise.range, spec);
  return { ...returns, names: scene.names, ...fan };
}
