// What a script awaits besides motions. Both count ticks, never wall time.
import { checkBoolean, checkNonNegative, checkOptions, invalid } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { Simulation } from '../simulation/simulation.ts';

const DEFAULT_TIMEOUT = 60;
/** In ticks: rounding must not add one. */
const TOLERANCE = 1e-6;

function timer({ context: { world } }: Simulation, seconds: number): () => boolean {
  const end = world.time + seconds;
  return () => world.time >= end - TOLERANCE * world.settings.timeStep;
}

export async function wait(sim: Simulation, seconds: number): Promise<void> {
  const isDone = timer(sim, checkNonNegative('wait: the seconds', seconds));
  if (!isDone()) await sim.context.runner.run({ isDone });
}

export async function until(
  sim: Simulation,
  condition: () => boolean,
  options: { timeout?: number } = {},
): Promise<void> {
  if (typeof condition !== 'function') throw invalid('until: the condition', 'a function', condition);
  checkOptions('until', options, ['timeout']);
  const timeout = checkNonNegative('until: the timeout', options.timeout ?? DEFAULT_TIMEOUT);
  // Made here, while the stack still holds the script's line.
  const message = `The condition did not come true in ${timeout} s of simulated time. Check it, or give a longer timeout.`;
  const timedOut = new LinkworkError('TIMED_OUT', message);
  const isLate = timer(sim, timeout);
  let met = false;
  const isDone = (): boolean => {
    met = checkBoolean("until: the condition's answer", condition());
    return met || isLate();
  };
  if (!isDone()) await sim.context.runner.run({ isDone });
  if (!met) throw timedOut;
}
