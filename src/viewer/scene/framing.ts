import { norm } from '../../math/vector.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
import type { Bounds } from './viewport.ts';

/** Widens the bounds of a folded arm, so that it stays in view as it unfolds. */
export function withRoomToMove({ center, radius }: Bounds, { model: { links }, endEffector }: RobotHandle): Bounds {
  let length = 0;
  for (let at = links.findIndex(({ name }) => name === endEffector); at > 0; at = links[at].parent) {
    length += norm(links[at].joint?.origin.position ?? [0, 0, 0]);
  }
  return { center, radius: Math.max(radius, length / 2) };
}
