// Makes a cell's entries, each by the call whose options it holds.
import { atEntry, type RobotEntry } from '../../cell/cell.ts';
import type { Program } from '../../cell/program.ts';
import type { Range } from '../../components/bodies.ts';
import type { ConstraintOptions } from '../../engine/features/constraints/constraint-spec.ts';
import type { BodyOptions } from '../../engine/features/props/prop-spec.ts';
import type { RobotOptions } from '../../engine/features/robots/robot-options.ts';
import type { CameraOptions } from '../../engine/features/sensors/camera-spec.ts';
import type { LidarOptions } from '../../engine/features/sensors/lidar-spec.ts';
import { checkSettings, type SettingsOptions } from '../../engine/features/settings/setting-checks.ts';
import type { SuctionOptions } from '../../engine/features/suction/suction.ts';
import type { SurfaceChange } from '../../engine/features/surfaces/surfaces.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import type { LoadBodyOptions } from '../load-body.ts';
import type { SimulationOptions } from '../options.ts';
import { type LoadedCell, withModel } from './load-cell.ts';

/** Of `Simulation`, which imports this file. */
interface Calls {
  program: Program | undefined;
  addRobot(robot: RobotOptions & { readonly name: string }): Promise<unknown>;
  addBody(body: BodyOptions): void;
  loadBody(body: LoadBodyOptions): Promise<void>;
  setSurface(name: string, surface: SurfaceChange): void;
  addConstraint(constraint: ConstraintOptions): void;
  addCamera(camera: CameraOptions): void;
  addLidar(lidar: LidarOptions): void;
  readonly sensorNames: readonly string[];
  removeSensor(name: string): void;
  addSuction(cup: SuctionOptions): void;
  setSuction(name: string, on: boolean): void;
  configure(settings: SettingsOptions): void;
  dispose(): void;
}

function optionsOf({ jointLimits, torqueLimits, ...entry }: RobotEntry, model: RobotModel): RobotOptions {
  const unbounded = ([lower, upper]: Range): number[] => [lower ?? -Infinity, upper ?? Infinity];
  return {
    ...withModel(entry, model),
    jointLimits: jointLimits?.map(unbounded),
    torqueLimits: torqueLimits?.map(unbounded),
  };
}

/** `given` wins over the cell's settings and its first robot's options. */
export async function buildCell<Sim extends Calls>(
  file: LoadedCell,
  given: SimulationOptions,
  create: (options: SimulationOptions, model: RobotModel, name?: string) => Sim,
): Promise<Sim> {
  const { settings = {}, robots, props = [], surfaces = [], constraints = [], suction = [] } = file.cell;
  const models = [...file.models];
  const next = (): RobotModel => models.shift() as RobotModel;
  const [{ name, ...first }, model] = [robots[0], next()];
  const overrides = Object.entries(withModel(given, model)).filter(([, value]) => value !== undefined);
  const options: SimulationOptions = { ...settings, ...optionsOf(first, model), ...Object.fromEntries(overrides) };
  await atEntry(file, ['settings'], () => checkSettings(settings));
  const sim = await atEntry(file, ['robots', 0], () => create(options, model, name));
  async function each<Entry>(
    key: string,
    entries: readonly Entry[],
    make: (entry: Entry) => unknown,
    from = 0,
  ): Promise<void> {
    for (let i = from; i < entries.length; i++) await atEntry(file, [key, i], () => make(entries[i]));
  }
  try {
    await each(
      'robots',
      robots,
      (robot) => sim.addRobot({ ...optionsOf(robot, next()), name: robot.name as string }),
      1,
    );
    await each('props', props, (prop) =>
      prop.shape ? sim.addBody(prop as BodyOptions) : sim.loadBody(withModel(prop, next())),
    );
    await each('surfaces', surfaces, ({ name, ...surface }) => sim.setSurface(name, surface));
    await each('constraints', constraints, (constraint) => sim.addConstraint(constraint));
    await each('suction', suction, ({ on, ...cup }) => {
      sim.addSuction(cup);
      if (on) sim.setSuction(cup.name, true);
    });
    const { cameras = [], lidars = [] } = file.cell;
    // The cell's own replace those that a robot's file brought.
    for (const name of sim.sensorNames)
      if ([...cameras, ...lidars].some((sensor) => sensor.name === name)) sim.removeSensor(name);
    await each('cameras', cameras, (camera) => sim.addCamera(camera));
    await each('lidars', lidars, (lidar) => sim.addLidar(lidar));
    sim.program = file.cell.program;
    const { disablePairs } = options;
    const pair = (): void => sim.configure({ disablePairs });
    if (given.disablePairs) pair();
    else if (disablePairs?.length) await atEntry(file, ['settings', 'disablePairs'], pair);
    return sim;
  } catch (error) {
    sim.dispose();
    throw error;
  }
}
