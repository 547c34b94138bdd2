import { add, norm, scale, subtract } from '../../math/vector.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
import type { Bounds } from './viewport.ts';

/** Widens the bounds of a folded arm, upwards and towards its tip, so that it stays in view as it unfolds. */
export function withRoomToMove({ center, radius }: Bounds, robot: RobotHandle): Bounds {
  const { links } = robot.model;
  let length = 0;
  for (let at = links.findIndex(({ name }) => name === robot.endEffector); at > 0; at = links[at].parent) {
    length += norm(links[at].joint?.origin.position ?? [0, 0, 0]);
  }
  const room = Math.max(0, length / 2 - radius);
  const [x, y] = subtract(robot.getEndEffectorPosition(), robot.getLinkPose(links[0].name).position);
  const outwards = Math.max(Math.hypot(x, y), radius / 10);
  return { center: add(center, scale([x / outwards, y / outwards, 0.6], room)), radius: radius + room };
}
