import type { System } from '../ecs/schedule.ts';
import type { World } from '../ecs/world.ts';

/** Lets each logger entity sample the finished tick. */
export function recordSystem(world: World): System {
  return {
    name: 'record',
    run(): void {
      const { loggers } = world;
      for (let i = 0; i < loggers.length; i++) loggers[i].sample();
    },
  };
}
