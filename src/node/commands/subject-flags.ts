import { LinkworkError } from '../../base/errors.ts';
import { BUNDLED_ROBOTS } from '../../simulation/bundled-robots.ts';
import { mayBeCell } from '../../simulation/cells/load-cell.ts';
import { namesScenario } from '../scenario/load.ts';

const misuse = (message: string): LinkworkError => new LinkworkError('INVALID_ARGUMENT', message);

interface SubjectFlags {
  readonly trajectory?: unknown;
  readonly robot?: string;
  readonly degrees?: boolean;
  readonly topic?: string;
}

/** Whether the subject is a cell that was given nothing else to do. */
export function runsProgram(subject: string, { trajectory, robot, degrees, topic }: SubjectFlags): boolean {
  if (!mayBeCell(subject) || trajectory !== undefined || degrees || topic !== undefined) return false;
  if (robot !== undefined) throw misuse(`${subject} has its own robot. Leave out --robot.`);
  return true;
}

/** A command's subject is a robot where there is a --trajectory, and otherwise a scenario. */
export function checkSubjectFlags(subject: string, flags: SubjectFlags): void {
  if (flags.trajectory !== undefined) {
    if (namesScenario(subject)) throw misuse(`${subject} is a scenario, and --trajectory needs a robot.`);
    if (flags.robot !== undefined) throw misuse(`${subject} is the robot already. Leave out --robot.`);
    return;
  }
  if (flags.topic !== undefined)
    throw misuse('--topic chooses in a ROS 2 bag. Give --trajectory BAG too, or leave it out.');
  if (flags.degrees) throw misuse('--degrees describes a CSV file. Give --trajectory FILE.csv too, or leave it out.');
  if (BUNDLED_ROBOTS.includes(subject) || /\.(urdf|xacro|xml|mjcf|zip|json)$/i.test(subject)) {
    throw misuse(
      `${subject} is a ${/json$/i.test(subject) ? 'cell' : 'robot'}. Give it something to do: --trajectory FILE.csv.`,
    );
  }
}
