import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { McapIndexedReader, McapWriter, TempBuffer } from '@mcap/core';
import { decompress } from 'fzstd';
import { LinkworkError, openRecording } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../support/files.ts';
import { cube, expectRefusal, gap } from '../support/worlds.ts';
import { recorded, recordedPendulum, rewrite, tapeIn, wave } from './support.ts';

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
    await refuses(await otherMcap({ format: '2' }), 'NEWER_FORMAT', 'x.mcap has format 2', 'Update');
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

describe("MCAP's own indexed reader", () => {
  async function read(bytes) {
    const decompressHandlers = { zstd: (packed) => decompress(packed) };
    const reader = await McapIndexedReader.Initialize({ readable: new TempBuffer(bytes), decompressHandlers });
    const messages = {};
    for await (const { channelId, logTime, data } of reader.readMessages({ validateCrcs: true })) {
      const { topic, messageEncoding } = reader.channelsById.get(channelId);
      messages[topic] ??= [];
      messages[topic].push({
        logTime,
        value: messageEncoding === 'json' && JSON.parse(new TextDecoder().decode(data)),
      });
    }
    expect(Object.values(messages).flat()).toHaveLength(Number(reader.statistics.messageCount));
    return { reader, messages };
  }

  it("finds transforms and joints in Foxglove's schemas, at the chosen rate, and the robot's files", async () => {
    const sim = await recorded({ record: { displayRate: 4 } });
    sim.addBody(cube('"cube"', [1, 0, 1]));
    wave(sim, 600);
    const { reader, messages } = await read(await sim.recording.toBytes());
    expect([...reader.schemasById.values()].map(({ name, encoding }) => `${name} ${encoding}`)).toEqual([
      'foxglove.FrameTransforms jsonschema',
      'foxglove.JointStates jsonschema',
    ]);
    const quarters = Array.from({ length: 24 }, (_, i) => BigInt(250e6 * (i + 1)));
    expect(messages['/tf'].map(({ logTime }) => logTime)).toEqual([10_000_000n, ...quarters]);
    const { transforms } = messages['/tf'].at(-1).value;
    expect(transforms).toHaveLength(sim.model.links.length + 1);
    for (const { timestamp, parent_frame_id, child_frame_id, translation, rotation } of transforms) {
      const { position, quaternion } = sim.getBodyPose(child_frame_id);
      expect([timestamp, parent_frame_id]).toEqual([{ sec: 6, nsec: 0 }, 'world']);
      expect(gap([Object.values(translation), Object.values(rotation)], [position, quaternion])).toBeLessThan(1e-6);
    }
    const { joints } = messages['/joints'].at(-1).value;
    expect(joints.map(({ name }) => name)).toEqual(sim.jointNames);
    expect(
      gap(
        joints.map(({ position }) => position),
        sim.getJointPositions(),
      ),
    ).toBeLessThan(1e-6);
    for await (const { name, data } of reader.readAttachments({ validateCrcs: true })) {
      expect([name, Buffer.from(data).includes('cobot.urdf')]).toEqual([
        expect.stringMatching(/^robots\/\w+\.zip$/),
        true,
      ]);
    }
    expect(reader.attachmentIndexes).toHaveLength(1);
  });

  it('reads a streamed file, which has no display channels at the rate 0', async () => {
    const { reader, messages } = await read((await smallFiles()).streamed);
    expect([...reader.channelsById.values()].every(({ topic }) => topic.startsWith('/linkwork/'))).toBe(true);
    expect(messages['/linkwork/block'].at(-1).value.lastTick).toBe(6);
  });
});
