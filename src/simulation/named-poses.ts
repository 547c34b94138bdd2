import { checkName, checkVector, invalid } from '../base/checks.ts';
import type { RobotModel } from '../model/robot-model.ts';

/** A checked copy of the option `poses`. */
export function checkPoses({ jointNames }: RobotModel, given: unknown = {}): Map<string, number[]> {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw invalid('poses', 'an object of names and joint positions', given);
  return new Map(
    Object.entries(given).map(([name, q]) => [
      checkName("A pose's name", name),
      Array.from(checkVector(`poses.${name}`, q, jointNames)),
    ]),
  );
}
