import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { McapWriter, TempBuffer } from '@mcap/core';
import { LinkworkError, openRecording } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../support/files.ts';
import { expectRefusal } from '../support/worlds.ts';
import { recordedPendulum, rewrite, tapeIn, wave } from './support.ts';

/** Three short blocks, uncompressed as they are streamed and compressed as they are saved. */
async function smallFiles() {
  const file = join(folderWith({}), 'run.mcap');
  const sim = await recordedPendulum({ record: { file, displayRate: 0 } });
  const hashes = new Map();
  for (let block = 0; block < 3; block++) {
    wave(sim, 2, () => hashes.set(sim.tick, sim.stateHash()));
    await sim.saveRecording(file);
  }
  sim.dispose();
  return { hashes, streamed: new Uint8Array(readFileSync(file)), saved: await sim.recording.toBytes() };
}

function outcomeOf(bytes) {
  try {
    return tapeIn(bytes);
  } catch (error) {
    if (error instanceof LinkworkError) return error.code;
    throw error;
  }
}

describe.each(['streamed', 'saved'])('a %s file', (kind) => {
  it('gives its whole blocks, marked incomplete, when cut at any byte', async () => {
    const { hashes, [kind]: bytes } = await smallFiles();
    const firstCuts = new Map();
    for (let size = 0; size < bytes.length; size++) {
      const outcome = outcomeOf(bytes.subarray(0, size));
      const summary = typeof outcome === 'string' ? outcome : `${outcome.blocks.at(-1).lastTick} ${outcome.complete}`;
      if ([...firstCuts.keys()].at(-1) !== summary) {
        expect(firstCuts.has(summary)).toBe(false);
        firstCuts.set(summary, size);
      }
    }
    const [none, ...some] = firstCuts.keys();
    expect(none).toBe('EMPTY_RECORDING');
    expect(some).toEqual(expect.arrayContaining(['2 false', '4 false', '6 false']));
    for (const summary of some) {
      const recording = await openRecording(bytes.subarray(0, firstCuts.get(summary)));
      expect(recording.complete).toBe(false);
      expect(await recording.verify()).toEqual({ verified: true, stateHash: hashes.get(recording.range.lastTick) });
    }
    expect(outcomeOf(bytes).complete).toBe(true);
  });

  it('is refused when any one byte is changed', async () => {
    const { [kind]: bytes } = await smallFiles();
    const outcomes = new Set();
    for (let at = 0; at < bytes.length; at++) {
      const flip = 1 << (at % 8);
      bytes[at] ^= flip;
      const outcome = outcomeOf(bytes);
      outcomes.add(typeof outcome === 'string' ? outcome : `accepted at ${at}`);
      bytes[at] ^= flip;
    }
    expect([...outcomes].sort()).toEqual(['BAD_RECORDING', 'NOT_A_RECORDING']);
  });
});

describe('opening', () => {
  async function otherMcap(metadata) {
    const buffer = new TempBuffer();
    const writer = new McapWriter({ writable: buffer });
    await writer.start({ profile: '', library: metadata ? 'linkwork' : 'another' });
    if (metadata) await writer.addMetadata({ name: 'linkwork', metadata: new Map(Object.entries(metadata)) });
    const channelId = await writer.registerChannel({
      topic: '/a',
      schemaId: 0,
      messageEncoding: 'x',
      metadata: new Map(),
    });
    await writer.addMessage({ channelId, sequence: 0, logTime: 0n, publishTime: 0n, data: Uint8Array.of(1) });
    await writer.end();
    return buffer.get();
  }
  const refuses = (given, ...expected) => expectRefusal(undefined, () => openRecording(given, 'x.mcap'), ...expected);

  it('refuses a newer format, other files and other arguments, and says why', async () => {
    await refuses(await otherMcap({ format: '3' }), 'NEWER_FORMAT', 'x.mcap has format 3', 'Update');
    await refuses(await otherMcap(undefined), 'NOT_A_RECORDING', 'another program');
    await refuses(new TextEncoder().encode('time,joint1\n0,0\n'), 'NOT_A_RECORDING', 'not an MCAP file');
    await refuses('no such.mcap', 'FILE_NOT_FOUND', 'no such.mcap');
    await refuses(folderWith({}), 'FILE_NOT_FOUND', 'not a file');
    await refuses(7, 'INVALID_ARGUMENT');
  });

  it('takes the zeros that a power cut leaves as the end', async () => {
    const { streamed } = await smallFiles();
    const dataEnd = Buffer.from(streamed).lastIndexOf(Buffer.of(0x0f, 4, 0, 0, 0, 0, 0, 0, 0));
    const recording = await openRecording(streamed.fill(0, dataEnd));
    expect([recording.complete, recording.range.lastTick]).toEqual([false, 6]);
  });

  it.each([
    ['rows that are missing', (block) => ({ ...block, states: block.states.subarray(1) })],
    ['a gap between blocks', (block) => (block.startTick === 2 ? { ...block, startTick: 3 } : block)],
    ['no first snapshot', (block) => ({ ...block, snapshot: undefined })],
    ['a marker that is not text', (block) => ({ ...block, markers: [{ tick: 0, time: 0, kind: 'jump', text: {} }] })],
    [
      'a scene of other bodies',
      (block) => ({ ...block, layout: { ...block.layout, robots: [{ name: 'r', joints: ['k'], freedoms: 0 }] } }),
    ],
    ['a scene with no robot', (block) => ({ ...block, scene: { ...block.scene, robots: [] } })],
    ['a setting out of range', (block) => ({ ...block, scene: { ...block.scene, settings: { substeps: 1e12 } } })],
  ])('refuses a well-formed file with %s', async (_, change) => {
    const bytes = await rewrite((await smallFiles()).saved, change);
    await expectRefusal(
      undefined,
      async () => (await openRecording(bytes, 'x.mcap')).play(),
      'BAD_RECORDING',
      'x.mcap',
    );
  });
});
