import type { System } from '../ecs/schedule.ts';
import type { Detector } from './collision/detector.ts';

/** `first` may change what collides, as a weld does that breaks. */
export function collisionSystem(detector: Detector, first: () => void): System {
  return {
    name: 'collision',
    run(): void {
      first();
      detector.detect();
    },
  };
}
