import { LinkworkError, Simulation } from 'linkwork';
import { expect } from 'vitest';
import { link, loadBody, pendulum } from '../model/support.ts';

export const G = 9.81;

export const create = (options = {}) => Simulation.create({ logLevel: 'silent', ...options });

/** A robot written in a test. */
export const createFrom = async (body, options = {}) => create({ urdf: await loadBody(body), ...options });

/** A world for props alone: its robot has no shape. */
export const emptyWorld = (options = {}) => createFrom(link('base', ''), options);

/** One joint about X, whose link has the inertia 0.1 about it and no weight to lift. */
export const flywheel = (hinge, options = {}) => createFrom(pendulum({ hinge }), options);

export const cube = (name, position, more = {}, side = 0.04) => ({
  name,
  shape: { type: 'box', size: [side, side, side] },
  mass: 0.2,
  position,
  ...more,
});

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const minus = (a, b) => Array.from(a, (value: number, i) => value - b[i]);
export const largest = (values) => Math.max(0, ...[values].flat(2).map(Math.abs));
export const gap = (a, b) => largest(minus([a].flat(2), [b].flat(2)));
export const distance = (a, b) => Math.hypot(...minus(a, b));
export const dot = (a, b) => sum(a.map((value, i) => value * b[i]));

export const codesOf = (sim) => sim.warnings.map(({ code }) => code);

/** Runs ticks and gives what `read` saw after each. */
export function watch(sim, ticks, read) {
  return Array.from({ length: ticks }, () => {
    sim.step();
    return read();
  });
}

export const SHARES = [1, 0.8, 0.6, 0.4, 0.2, 0.1];
export const SINUSOID = Array.from({ length: 300 }, (_, i) =>
  SHARES.map((share) => 0.5 * Math.sin((0.5 * 4 * Math.PI * i) / 299) * share),
);

/** The action must be refused with this code and these words, and leave the state alone. */
export async function expectRefusal(sim, action, code, ...words) {
  const before = sim?.stateHash();
  const error = await (async () => action())().catch((caught) => caught);
  expect(error).toBeInstanceOf(LinkworkError);
  expect(error.code).toBe(code);
  for (const word of words) expect(error.message).toContain(word);
  expect(sim?.stateHash()).toBe(before);
}
