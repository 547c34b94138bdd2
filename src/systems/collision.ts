import type { System } from '../ecs/schedule.ts';
import type { Detector } from './collision/detector.ts';

/** From poses to the contacts for the next tick, and to begin and end events. */
export function collisionSystem(detector: Detector): System {
  return { name: 'collision', run: () => detector.detect() };
}
