import { Log, type LogLevel } from '../../base/log.ts';
import { DEFAULT_SETTINGS } from '../../components/settings.ts';
import { World } from '../../ecs/world.ts';
import { Engine } from '../../engine/engine.ts';
import { Random } from '../../math/random.ts';
import type { RobotModel } from '../../model/robot-model.ts';

/** It has no body yet, and these models at hand. */
export function engineWith(models: ReadonlyMap<string, RobotModel>, logLevel: LogLevel): Engine {
  const world = new World(DEFAULT_SETTINGS, new Log(logLevel), new Random(0));
  for (const [key, model] of models) world.models.set(key, model);
  return new Engine(world);
}
