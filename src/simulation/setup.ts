import { checkChoice, checkInteger, checkName, checkOptions } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { LOG_LEVELS, Log } from '../base/log.ts';
import { DEFAULT_SETTINGS } from '../components/settings.ts';
import { World } from '../ecs/world.ts';
import { Engine } from '../engine/engine.ts';
import { ROBOT_OPTIONS, type RobotOptions } from '../engine/features/robots/robot-options.ts';
import { makeRobotSpec } from '../engine/features/robots/robot-spec.ts';
import { checkPairs, checkSettings, SETTING_OPTIONS } from '../engine/features/settings/setting-checks.ts';
import { checkFreeName, prefixFor } from '../engine/names.ts';
import { RobotContext } from '../engine/robot-context.ts';
import { checkRealTimeFactor, Runner } from '../engine/runner.ts';
import { initRapier } from '../geometry/rapier.ts';
import { Random } from '../math/random.ts';
import { checkIsDescription } from '../model/mesh-model.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { namesOf } from '../systems/collision/detector.ts';
import { cellOf, loadRobotOrCell, mayBeCell } from './cells/load-cell.ts';
import { sceneInputs, settingsOf } from './file-scene.ts';
import { checkPoses } from './named-poses.ts';
import type { SimulationOptions } from './options.ts';

export const SIMULATION_OPTIONS = [
  ...ROBOT_OPTIONS,
  ...SETTING_OPTIONS,
  'realTimeFactor',
  'seed',
  'logLevel',
  'record',
];

function checkRun(
  given: SimulationOptions,
  model?: RobotModel,
): { world: ConstructorParameters<typeof World>; realTimeFactor: number } {
  const settings = { ...DEFAULT_SETTINGS, ...(model && settingsOf(model)), ...checkSettings(given) };
  const realTimeFactor = checkRealTimeFactor(given.realTimeFactor ?? Infinity);
  const log = new Log(checkChoice('logLevel', given.logLevel ?? 'warn', LOG_LEVELS));
  const random = new Random(checkInteger('seed', given.seed ?? 0, 0, 0xffffffff));
  return { world: [settings, log, random], realTimeFactor };
}

/** All that must be awaited. The options are checked first, so that a slip costs no load and is not blamed on a cell. */
export async function loadFor(given: SimulationOptions): Promise<RobotModel> {
  checkOptions('Simulation.create', given, SIMULATION_OPTIONS);
  checkRun(given);
  const [model] = await Promise.all([loadRobotOrCell(given), initRapier()]);
  return model;
}

export async function loadCellFile(file: string | URL, given: SimulationOptions): Promise<RobotModel> {
  checkOptions(
    'Simulation.load',
    given,
    SIMULATION_OPTIONS.filter((name) => name !== 'model' && name !== 'urdf'),
  );
  const reference = file instanceof URL ? file.href : checkName("The cell's file", file);
  const model = mayBeCell(reference) && (await loadFor({ ...given, model: reference }));
  if (model && cellOf(model)) return model;
  const message = `${reference} is not a cell. Give a cell's .json, or a .zip that holds one; for a robot, use Simulation.create.`;
  throw new LinkworkError('MALFORMED_CELL', message);
}

/** A new engine with its first robot at home. A cell's pairs may name what it adds later, so it checks them itself. */
export function setUp(given: SimulationOptions, model: RobotModel, inCell?: { name?: string }): RobotContext {
  const { world, realTimeFactor } = checkRun(given, model);
  const engine = new Engine(new World(...world));
  const context = addRobot(engine, new Runner(engine, realTimeFactor), model, inCell?.name ?? model.name, given);
  if (!inCell) checkPairs(engine.world, engine.world.settings);
  reportHomeCollisions(context);
  return context;
}

export function addRobot(
  engine: Engine,
  runner: Runner,
  model: RobotModel,
  name: string,
  given: RobotOptions & { readonly ground?: boolean },
): RobotContext {
  const { world } = engine;
  checkIsDescription(model);
  if (world.robots.some(({ spec }) => spec.name === name)) {
    throw new LinkworkError('NAME_TAKEN', `There is already a robot "${name}". Give this one another name.`);
  }
  if (world.robots.length > 0) for (const link of model.links) checkFreeName(world, prefixFor(world, name) + link.name);
  const poses = checkPoses(model, given.poses);
  const spec = makeRobotSpec(world, model, name, given);
  const scene = sceneInputs(world, model, spec, given);
  if (!world.models.has(spec.model)) world.models.set(spec.model, model);
  engine.submit({ type: 'addRobot', spec });
  for (const input of scene) engine.submit(input);
  return new RobotContext(engine, runner, world.robots[world.robots.length - 1], poses);
}

/** In metres. Shut fingers meet, and may overlap by the rounding of their file, which is no fault of the pose. */
const MERE_TOUCH = 1e-4;

export function reportHomeCollisions({ engine, world, robot }: RobotContext): void {
  engine.detector.refresh();
  const own = engine.detector.live.filter(
    ({ a, b, patch }) => a?.owner === robot && b.owner === robot && patch.depth > MERE_TOUCH,
  );
  if (own.length === 0) return;
  const pairs = own.map((pair) => namesOf(pair).join(' with ')).join(', ');
  const message = `"${robot.spec.name}" collides with itself at home: ${pairs}. Give other initialPositions, or disablePairs.`;
  world.log.warn({ code: 'HOME_COLLIDES', message });
}
