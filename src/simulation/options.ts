// The callers' options, and the checks that turn them into specs and settings.

import type { LogLevel } from '../base/log.ts';
import type { RobotOptions } from '../engine/features/robots/robot-options.ts';
import type { SettingsOptions } from '../engine/features/settings/setting-checks.ts';
import type { RecordOptions } from '../recording/recorder/record-options.ts';

export interface SimulationOptions extends RobotOptions, SettingsOptions {
  /** Simulated seconds per second of wall time, for awaited runs. Default: Infinity, unpaced. */
  readonly realTimeFactor?: number;
  /** Of `sim.random()`. */
  readonly seed?: number;
  /** What is printed on the error stream. `sim.warnings` is kept at every level. Default: "warn". */
  readonly logLevel?: LogLevel;
  /** true keeps the run for `saveRecording`; a file name streams it there. Default: false. */
  readonly record?: boolean | string | RecordOptions;
}
