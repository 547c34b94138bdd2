import { openRecording } from 'linkwork';
import { expect } from 'vitest';
import { Random } from '../../src/math/random.ts';

const FACES = ['1 3 4 2', '5 6 8 7', '1 2 6 5', '3 7 8 4', '1 5 7 3', '2 4 8 6'];

/** A box from the corner `low`, as OBJ text. `faces` picks from −z, +z, −y, +y, −x, +x. */
export function boxObj(size, low = [0, 0, 0], faces = [0, 1, 2, 3, 4, 5]) {
  const corners = Array.from(
    { length: 8 },
    (_, i) => `v ${size.map((side, k) => low[k] + side * ((i >> k) & 1)).join(' ')}`,
  );
  const fromEnd = (face) => FACES[face].replace(/\d/g, (index) => `${Number(index) - 9}`);
  return `${[...corners, ...faces.map((face) => `f ${fromEnd(face)}`)].join('\n')}\n`;
}

export function seeded(seed) {
  const random = new Random(seed);
  const between = (low, high) => random.between(low, high);
  return { between, vector: (length, low = -1, high = 1) => Array.from({ length }, () => between(low, high)) };
}

/** From its bytes alone, the run verifies, and a branch from `tick` ends as it did. No input may come after that tick. */
export async function expectReplays(sim, tick) {
  const bytes = await sim.recording.toBytes();
  const recording = await openRecording(bytes);
  expect(await recording.verify()).toMatchObject({ verified: true, stateHash: sim.stateHash() });
  const branch = await recording.branch(tick, { logLevel: 'silent' });
  branch.step(sim.tick - tick);
  expect(branch.stateHash()).toBe(sim.stateHash());
  expect(await (await openRecording(await branch.recording.toBytes())).verify()).toMatchObject({ verified: true });
  return { bytes, branch };
}
