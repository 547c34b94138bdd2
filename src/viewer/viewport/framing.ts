import { add, norm, scale, subtract } from '../../math/vector.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
import { type Bounds, MARGIN } from './viewport.ts';

/** Along its links, from its root to its tip. */
export function lengthOf({ model: { links }, endEffector }: RobotHandle): number {
  let length = 0;
  for (let at = links.findIndex(({ name }) => name === endEffector); at > 0; at = links[at].parent) {
    length += norm(links[at].joint?.origin.position ?? [0, 0, 0]);
  }
  return length;
}

/** Widens the bounds of a folded or lying arm, upwards and towards its tip, so that it stays in view as it moves. */
export function withRoomToMove({ center, radius }: Bounds, robot: RobotHandle): Bounds {
  const { links } = robot.model;
  const length = lengthOf(robot);
  const room = Math.max(0, length / 2 - radius);
  const base = robot.getLinkPose(links[0].name).position;
  const [x, y] = subtract(robot.getEndEffectorPosition(), base);
  const outwards = Math.max(Math.hypot(x, y), radius / 10);
  const middle = add(center, scale([x / outwards, y / outwards, 0.6], room));
  const rise = Math.max(0, base[2] + length - middle[2] - MARGIN * (radius + room)) / (1 + MARGIN);
  return { center: add(middle, [0, 0, rise]), radius: radius + room + rise };
}
