// What a client can reach: the library's public members, by name.
import { setImmediate } from 'node:timers/promises';
import { checkBoolean, checkName, checkOptions, invalid, show } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { withLoaded } from '../../simulation/load-model.ts';
import { loadFor } from '../../simulation/setup.ts';
import { openRecording, Simulation, type SimulationOptions, stepResponse } from '../library.ts';

/** Internals, and what would leave a run waiting for a viewport that is not there. */
const CLOSED = new Set(['context', 'recordingSession', 'advance', 'view', 'paused', 'prototype']);
/** Milliseconds of stepping before the pipe is looked at. */
const TIME_SLICE = 20;

/** Options whose robot or cell has been loaded, once for any number of simulations. */
class Recipe {
  readonly #options: SimulationOptions;

  constructor(options: SimulationOptions) {
    this.#options = options;
  }

  create(changes: SimulationOptions = {}): Promise<Simulation> {
    return Simulation.create({ ...this.#options, ...changes });
  }
}

const signals = new WeakMap<Simulation, Map<string, number | boolean>>();

/** Handle 0. */
export const ROOT = {
  create: Simulation.create,
  load: Simulation.load,
  prepare: async (given: SimulationOptions = {}) => new Recipe(withLoaded(given, await loadFor(given))),
  openRecording,
  stepResponse,
  /** A client cannot be asked for a signal within a tick, so its last value is held. */
  setSignal(sim: Simulation, name: string, value: number | boolean): void {
    if (typeof value !== 'number' && typeof value !== 'boolean') throw invalid("A signal's value", 'a number', value);
    const values = signals.get(sim) ?? new Map<string, number | boolean>();
    if (!values.has(name)) sim.addSignal(name, () => values.get(name) ?? value);
    signals.set(sim, values.set(name, value));
  },
  async serveViewer(subject: string | undefined, options: { port?: number; open?: boolean } = {}): Promise<string> {
    checkOptions('serveViewer', options, ['port', 'open']);
    const flags = { port: options.port ?? 0, open: checkBoolean('open', options.open ?? false) };
    if (subject !== undefined) checkName('What to view', subject);
    return (await import('../server/view.ts')).serveViewer(subject, flags);
  },
};

export type Owner = Record<string, unknown>;

/** The object that has the last of these names, found through the others. */
export function ownerOf(target: unknown, names: readonly string[]): Owner {
  let owner = target as Owner;
  for (let i = 0; i < names.length; i++) {
    const name = names[i];
    if (typeof owner !== 'object' || !owner || !(name in owner) || name in Object.prototype || CLOSED.has(name)) {
      const message = `There is no member ${show(names.join('.'))} here. docs/reference.md lists the members.`;
      throw new LinkworkError('UNKNOWN_MEMBER', message);
    }
    if (i < names.length - 1) owner = owner[name] as Owner;
  }
  return owner;
}

/** As `sim.step(count)`, with pauses in which an interrupt or the client's end is noticed. */
export async function stepInSlices(sim: Simulation, count: number, isInterrupted: () => boolean): Promise<void> {
  for (let left = count; left > 0; ) {
    const end = performance.now() + TIME_SLICE;
    for (; left > 0 && performance.now() < end; left--) sim.step();
    if (left === 0) return;
    await setImmediate();
    if (isInterrupted()) throw new LinkworkError('INTERRUPTED', `step was interrupted after ${count - left} ticks.`);
  }
}
