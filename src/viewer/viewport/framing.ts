import { add, norm, scale, subtract } from '../../math/vector.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
import { type Bounds, MARGIN } from './viewport.ts';

/** Widens the bounds of a folded or lying arm, upwards and towards its tip, so that it stays in view as it moves. */
export function withRoomToMove({ center, radius }: Bounds, robot: RobotHandle): Bounds {
  const { links } = robot.model;
  let length = 0;
  for (let at = links.findIndex(({ name }) => name === robot.endEffector); at > 0; at = links[at].parent) {
    length += norm(links[at].joint?.origin.position ?? [0, 0, 0]);
  }
  const room = Math.max(0, length / 2 - radius);
  const base = robot.getLinkPose(links[0].name).position;
  const [x, y] = subtract(robot.getEndEffectorPosition(), base);
  const outwards = Math.max(Math.hypot(x, y), radius / 10);
  const middle = add(center, scale([x / outwards, y / outwards, 0.6], room));
  const rise = Math.max(0, base[2] + length - middle[2] - MARGIN * (radius + room)) / (1 + MARGIN);
  return { center: add(middle, [0, 0, rise]), radius: radius + room + rise };
}
