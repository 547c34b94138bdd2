import * as check from '../../../base/checks.ts';
import { LinkworkError } from '../../../base/errors.ts';
import type { PropSpec } from '../../../components/bodies.ts';
import { Sensor, type SensorSpec } from '../../../components/sensors.ts';
import type { World } from '../../../ecs/world.ts';
import { checkStoredPose } from '../../../math/checks.ts';
import { type Feature, isSameData } from '../../feature.ts';
import { partNamed } from '../../names.ts';
import { linkNamesOf, type StoredRobots } from '../robots/stored-robots.ts';
import { makeCameraSpec } from './camera-spec.ts';
import { makeLidarSpec } from './lidar-spec.ts';

type SensorInput = { type: 'addSensor'; spec: SensorSpec } | { type: 'removeSensor'; name: string };
/** Absent where there are none, so that such a scene reads and hashes as it did before there were any. */
type StoredSensors = { sensors?: readonly SensorSpec[] };

export function sensorNamed<Type extends SensorSpec['type']>(
  world: World,
  name: string,
  type?: Type,
): Extract<SensorSpec, { type: Type }> {
  const candidates = world.sensors.filter((spec) => !type || spec.type === type);
  const found = candidates.find((spec) => spec.name === name);
  if (found) return found as Extract<SensorSpec, { type: Type }>;
  const names = check.listNames(candidates.map((spec) => spec.name));
  throw new LinkworkError(
    'UNKNOWN_SENSOR',
    `There is no ${type ?? 'sensor'} ${check.show(name)}. Use one of: ${names}.`,
  );
}

export function checkPlace(world: World, spec: SensorSpec): SensorSpec {
  if (spec.link !== undefined) partNamed(world, spec.link);
  return checkSensorName(world, spec);
}

export function checkSensorName(world: World, spec: SensorSpec): SensorSpec {
  if (!world.sensors.some(({ name }) => name === spec.name)) return spec;
  throw new LinkworkError('NAME_TAKEN', `There is already a sensor ${check.show(spec.name)}. Choose another name.`);
}

/** For a spec from a file, which stays as it is, and so must leave nothing to a default. */
function checkStored(spec: SensorSpec): void {
  const { type, pose, ...rest } = spec;
  const make =
    check.checkChoice("A sensor's type", type, ['camera', 'lidar']) === 'camera' ? makeCameraSpec : makeLidarSpec;
  checkStoredPose(`Sensor ${check.show(spec.name)}:`, pose);
  const whole = { ...make({ ...rest, ...pose }, 0), pose };
  if (!isSameData(whole, spec)) throw check.invalid(`Sensor ${check.show(spec.name)}`, 'described in full', spec);
}

function spawn(world: World, spec: SensorSpec): void {
  world.entities.attach(world.entities.create(`sensor ${spec.name}`), Sensor, spec);
  world.revision++;
}

function despawn(world: World, { name }: SensorSpec): void {
  world.entities.destroy(world.entities.find(`sensor ${name}`) as number);
  world.revision++;
}

/** Which cameras and lidars exist. Reading one is no input, and no tick does anything for them. */
export const sensors: Feature<SensorInput, StoredSensors> = {
  inputs: {
    addSensor: {
      check(world, { spec }) {
        checkStored(spec);
        checkPlace(world, spec);
      },
      apply: ({ world }, { spec }) => spawn(world, spec),
    },
    removeSensor: {
      check: (world, { name }) => sensorNamed(world, name),
      apply: ({ world }, { name }) => despawn(world, sensorNamed(world, name)),
    },
  },
  scene: {
    describe: (world) => (world.sensors.length > 0 ? { sensors: world.sensors } : {}),
    check(world, scene: StoredSensors & StoredRobots & { props: readonly PropSpec[] }) {
      const { sensors = [] } = scene;
      for (const spec of sensors) {
        checkStored(spec);
        const bodies = [...linkNamesOf(world, scene), ...scene.props.map(({ name }) => name)];
        if (spec.link !== undefined && !bodies.includes(spec.link)) throw check.unknownName('link', spec.link, bodies);
      }
      check.checkDistinct(
        "The sensors' names",
        sensors.map(({ name }) => name),
      );
    },
    build(world, { sensors = [] }) {
      if (isSameData(world.sensors, sensors)) return;
      for (const spec of world.sensors) despawn(world, spec);
      for (const spec of sensors) spawn(world, spec);
    },
  },
  followed: ['removeProp'],
  follow({ world }) {
    for (const spec of world.sensors) if (spec.link !== undefined && !world.findPart(spec.link)) despawn(world, spec);
  },
};
