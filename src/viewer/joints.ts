import type { RobotHandle } from '../simulation/robot-handle.ts';

/** Where the joints are headed, or for those with no position target, where they are. */
export function commanded(robot: RobotHandle): number[] {
  const [targets, positions] = [robot.getJointTargets(), robot.getJointPositions()];
  return robot.getDriveModes().map((mode, i) => (mode === 'position' ? targets[i] : positions[i]));
}
