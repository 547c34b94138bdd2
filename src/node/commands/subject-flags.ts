import { LinkworkError } from '../../base/errors.ts';
import { BUNDLED_ROBOTS } from '../../simulation/bundled-robots.ts';
import { namesScenario } from '../scenario/load.ts';

const misuse = (message: string): LinkworkError => new LinkworkError('INVALID_ARGUMENT', message);

/** A command's subject is a robot where there is a --trajectory, and otherwise a scenario. */
export function checkSubjectFlags(
  subject: string,
  flags: { trajectory?: unknown; robot?: string; degrees?: boolean },
): void {
  if (flags.trajectory !== undefined) {
    if (namesScenario(subject)) throw misuse(`${subject} is a scenario, and --trajectory needs a robot.`);
    if (flags.robot !== undefined) throw misuse(`${subject} is the robot already. Leave out --robot.`);
    return;
  }
  if (flags.degrees) throw misuse('--degrees describes a CSV file. Give --trajectory FILE.csv too, or leave it out.');
  if (BUNDLED_ROBOTS.includes(subject) || /\.(urdf|xacro|xml|mjcf|zip|json)$/i.test(subject)) {
    throw misuse(
      `${subject} is a ${/json$/i.test(subject) ? 'cell' : 'robot'}. Give it something to do: --trajectory FILE.csv.`,
    );
  }
}
