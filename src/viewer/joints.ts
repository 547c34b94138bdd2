import { LinkworkError } from '../base/errors.ts';
import type { RobotHandle } from '../simulation/robot-handle.ts';

/** For a tool that has nothing to act on otherwise. `action` follows "no movable joint". */
export function checkHasJoints({ jointNames }: RobotHandle, action: string): void {
  if (jointNames.length === 0) throw new LinkworkError('NO_JOINTS', `This robot has no movable joint ${action}.`);
}

/** Where the joints are headed, or for those with no position target, where they are. */
export function commanded(robot: RobotHandle): number[] {
  const [targets, positions] = [robot.getJointTargets(), robot.getJointPositions()];
  return robot.getDriveModes().map((mode, i) => (mode === 'position' ? targets[i] : positions[i]));
}
