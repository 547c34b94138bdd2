import { join } from 'node:path';
import { openRecording } from 'linkwork';
import { joinBytes } from '../../src/math/buffers.ts';
import { entryInMemory } from '../../src/recording/file/format.ts';
import { readTape } from '../../src/recording/file/mcap-reader.ts';
import { InputLog, readInputs } from '../../src/recording/input-log.ts';
import { encodeTape } from '../../src/recording/tape-bytes.ts';
import { pendulum } from '../model/support.ts';
import { ROOT } from '../support/command-line.ts';
import { create, createFrom } from '../support/worlds.ts';

export const LIBRARY = new URL('../../dist/lib/node.js', import.meta.url).href;
export const FIXTURES = join(ROOT, 'test', 'fixtures');

export const recorded = (options = {}) => create({ record: true, ...options });

/** One joint and no mesh: its recordings are small. */
export const recordedPendulum = (options = {}) => createFrom(pendulum(), { record: { displayRate: 0 }, ...options });

/** Sends a new target every tick. */
export function wave(sim, ticks, afterTick = () => {}) {
  const home = sim.homePositions;
  for (let i = 0; i < ticks; i++) {
    sim.setJointPositions(home.map((q, joint) => q - 0.005 * Math.abs(((sim.tick + joint) % 60) - 30)));
    sim.step();
    afterTick();
  }
}

export const reopen = async (sim) => openRecording(await sim.recording.toBytes());

export const tapeIn = (bytes) =>
  readTape({ name: 'run.mcap', size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) });

/** A well-formed file, with valid checksums, in which each block has been through `change`. */
export async function rewrite(bytes, change = (block) => block, more = {}) {
  const tape = tapeIn(bytes);
  const blocks = tape.blocks.map((entry) => entryInMemory(change(entry.load())));
  return joinBytes([...(await encodeTape({ ...tape, blocks, ...more }, undefined))]);
}

/** `change` gets each input with the tick that it acts on, and returns what takes its place, if anything. */
export const rewriteInputs = (bytes, change) =>
  rewrite(bytes, (block) => {
    const log = new InputLog();
    for (const { tick, place, input } of readInputs(block.inputs, block.startTick)) {
      const changed = change(input, tick + 1);
      if (changed) log.add(tick - block.startTick, place, changed);
    }
    return { ...block, inputs: log.first(log.size) };
  });
