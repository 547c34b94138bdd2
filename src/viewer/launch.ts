import type { RobotBundle } from '../model/robot-model.ts';

/** The name of the meta tag in which the local server tells the page what to open. */
export const LAUNCH_TAG = 'linkwork-launch';

/** `files` pairs each of the bundle's names with the URL that serves it. */
export type ServedRobot = Omit<RobotBundle, 'files'> & { readonly files: readonly (readonly [string, string])[] };

export interface Launch {
  readonly robot?: ServedRobot;
}
