import { checkBoolean, checkOptions } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { RobotContext } from '../engine/robot-context.ts';

/** These matter in Node alone. */
export interface ManualOptions {
  /** On 127.0.0.1. Default: any free one. */
  readonly port?: number;
  /** Whether to start a browser. Default: false. */
  readonly open?: boolean;
}

/** Resolves when a person has finished, with their last state if they worked on a copy. */
type Host = (context: RobotContext, options: ManualOptions) => Promise<Uint8Array | undefined>;

let host: Host;

export function installManualControl(given: Host): void {
  host = given;
}

export async function manualControl(context: RobotContext, options: ManualOptions): ReturnType<Host> {
  checkOptions('manualControl', options, ['port', 'open']);
  checkBoolean('open', options.open ?? false);
  const { engine, runner } = context;
  engine.checkAlive();
  engine.checkBetweenTicks('manualControl');
  if (runner.isBusy) {
    throw new LinkworkError('BUSY', 'manualControl cannot start during a motion or a wait. Await that first.');
  }
  // Time must pass while a person works the sliders, even in a scenario.
  const { holds } = runner;
  runner.holds -= holds;
  try {
    return await host(context, options);
  } finally {
    runner.holds += holds;
  }
}
