import { checkChoice, checkInteger, checkOptions } from '../base/checks.ts';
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
import { loadModel } from './load-model.ts';
import type { SimulationOptions } from './options.ts';

export const SIMULATION_OPTIONS = [
  ...ROBOT_OPTIONS,
  ...SETTING_OPTIONS,
  'realTimeFactor',
  'seed',
  'logLevel',
  'record',
];

/** A new engine with its first robot at home. */
export async function setUp(given: SimulationOptions): Promise<RobotContext> {
  checkOptions('Simulation.create', given, SIMULATION_OPTIONS);
  const settings = { ...DEFAULT_SETTINGS, ...checkSettings(given) };
  const realTimeFactor = checkRealTimeFactor(given.realTimeFactor ?? Infinity);
  const log = new Log(checkChoice('logLevel', given.logLevel ?? 'warn', LOG_LEVELS));
  const random = new Random(checkInteger('seed', given.seed ?? 0, 0, 0xffffffff));
  const [model] = await Promise.all([loadModel(given), initRapier()]);
  const engine = new Engine(new World(settings, log, random));
  const context = addRobot(engine, new Runner(engine, realTimeFactor), model, model.name, given);
  checkPairs(engine.world, settings);
  reportHomeCollisions(context);
  return context;
}

export function addRobot(
  engine: Engine,
  runner: Runner,
  model: RobotModel,
  name: string,
  given: RobotOptions,
): RobotContext {
  const { world } = engine;
  checkIsDescription(model);
  if (world.robots.some(({ spec }) => spec.name === name)) {
    throw new LinkworkError('NAME_TAKEN', `There is already a robot "${name}". Give this one another name.`);
  }
  if (world.robots.length > 0) for (const link of model.links) checkFreeName(world, prefixFor(world, name) + link.name);
  const spec = makeRobotSpec(world, model, name, given);
  if (!world.models.has(spec.model)) world.models.set(spec.model, model);
  engine.submit({ type: 'addRobot', spec });
  return new RobotContext(engine, runner, world.robots[world.robots.length - 1]);
}

export function reportHomeCollisions({ engine, world, robot }: RobotContext): void {
  engine.detector.refresh();
  const own = engine.detector.live.filter(({ a, b, touching }) => touching && a?.owner === robot && b.owner === robot);
  if (own.length === 0) return;
  const pairs = own.map((pair) => namesOf(pair).join(' with ')).join(', ');
  const message = `"${robot.spec.name}" collides with itself at home: ${pairs}. Give other initialPositions, or disablePairs.`;
  world.log.warn({ code: 'HOME_COLLIDES', message });
}
