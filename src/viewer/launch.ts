import type { RobotBundle } from '../model/robot-model.ts';

/** The name of the meta tag in which the local server tells the page what to open. */
export const LAUNCH_TAG = 'linkwork-launch';

/** `files` pairs each of the bundle's names with the URL that serves it. */
export interface ServedRobot extends Omit<RobotBundle, 'files'> {
  readonly files: readonly (readonly [string, string])[];
  /** Where it is a cell's first robot: the URL of the cell's text, and all its models, as indices into `distinct`. */
  readonly inCell?: {
    readonly file: string;
    readonly url: string;
    readonly distinct: readonly ServedRobot[];
    readonly models: readonly number[];
  };
}

/** One of a scenario's files, compiled. `imports` gives the file that each of its specifiers means. */
export interface ServedModule {
  readonly source: string;
  readonly imports: Readonly<Record<string, string>>;
}

export interface Launch {
  /** A bundled scene, or else the file that the server holds; with the parameters from the command line. */
  readonly scenario?: { readonly scene?: string; readonly params: Readonly<Record<string, string>> };
  /** The robots of a script that waits in `manualControl`. */
  readonly manual?: readonly ServedRobot[];
  readonly robot?: ServedRobot;
  /** The name of the recording that the server holds. */
  readonly recording?: string;
}
