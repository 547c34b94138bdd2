import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Simulation } from 'linkwork';
import { afterAll } from 'vitest';

/** Gives paths in a folder that is removed after the file's tests. */
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'linkwork-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '') => join(folder, name);
}

export const create = (options = {}) => Simulation.create({ record: true, logLevel: 'silent', ...options });

export const cube = (name = 'cube', position = [0.6, 0.3, 0.1]) => ({
  name,
  shape: { type: 'box', size: [0.05, 0.05, 0.05] },
  mass: 0.2,
  position,
});

/** Sends a new target every tick. */
export function wave(sim, ticks, afterTick = () => {}) {
  for (let i = 0; i < ticks; i++) {
    sim.setJointPositions(
      sim.homePositions.map((home, joint) => home + 0.01 * Math.abs(((sim.tick + joint) % 60) - 30)),
    );
    sim.step();
    afterTick();
  }
}

export const codeOf = (promise) =>
  promise.then(
    () => 'accepted',
    (error) => error.code ?? error,
  );
