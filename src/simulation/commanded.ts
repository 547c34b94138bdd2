import { POSITION_MODE } from '../components/state.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import { clamp } from '../math/elementary.ts';

/** Where the joints are headed, or for those with no position target, where they are. */
export function commanded({ world, robot }: RobotContext): number[] {
  const { drive, joint, limits } = world;
  return Array.from(robot.joints, (at) =>
    clamp(drive.mode[at] === POSITION_MODE ? drive.target[at] : joint.position[at], limits.lower[at], limits.upper[at]),
  );
}
