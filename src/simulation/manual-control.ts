import { checkBoolean, checkOptions } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { platform } from '../engine/platform.ts';
import type { Simulation } from './simulation.ts';

/** These matter in Node alone. */
export interface ManualOptions {
  /** On 127.0.0.1. Default: any free one. */
  readonly port?: number;
  /** Whether to start a browser. Default: false. */
  readonly open?: boolean;
}

export async function manualControl(sim: Simulation, options: ManualOptions): Promise<void> {
  checkOptions('manualControl', options, ['port', 'open']);
  checkBoolean('open', options.open ?? false);
  const { engine, runner } = sim.context;
  engine.checkAlive();
  engine.checkBetweenTicks('manualControl');
  if (runner.isBusy) {
    throw new LinkworkError('BUSY', 'manualControl cannot start during a motion or a wait. Await that first.');
  }
  // Time must pass while a person works the sliders, even in a scenario.
  const { holds } = runner;
  runner.holds -= holds;
  try {
    await platform.manualControl(sim, options);
  } finally {
    runner.holds += holds;
  }
}
