import type { RobotBundle } from '../model/robot-model.ts';

/** The name of the meta tag in which the local server tells the page what to open. */
export const LAUNCH_TAG = 'linkwork-launch';

/** Where the page sends the cell that it saves, under `linkwork view cell.json`. */
export const SAVE_PATH = 'cell';

/** A cell file on the server's disk. `id` stands for its path, and `version` for what it holds as well. */
export interface CellFileStamp {
  readonly name: string;
  readonly id: string;
  readonly version: string;
}

/** `files` pairs each of the bundle's names with the URL that serves it. */
export interface ServedRobot extends Omit<RobotBundle, 'files'> {
  readonly files: readonly (readonly [string, string])[];
  /** Where it is a cell's first robot: the URL of the cell's text, and all its models, as indices into `distinct`. */
  readonly inCell?: {
    readonly file: string;
    readonly url: string;
    readonly distinct: readonly ServedRobot[];
    readonly models: readonly number[];
    /** Whether the command line gave the first robot other tools than the file does. */
    readonly isRetooled?: boolean;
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
  /** The file that `robot` came from, where Save can write it. */
  readonly cellFile?: CellFileStamp;
  /** The name of the recording that the server holds. */
  readonly recording?: string;
}
