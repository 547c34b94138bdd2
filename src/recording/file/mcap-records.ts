// Reading single records, at any place in a file.

import { McapRecordBuilder, McapStreamReader, type TypedMcapRecord } from '@mcap/core';
import { decompress } from 'fzstd';
import { checkInteger } from '../../base/checks.ts';
import type { ByteSource } from '../../base/disk.ts';
import { LinkworkError } from '../../base/errors.ts';
import { blockOf } from './block-messages.ts';
import { writeChannels } from './channels.ts';
import * as format from './format.ts';

/** A record's opcode and length. */
export const PREFIX_SIZE = 9;
const LARGEST_CHUNK = 512_000_000;
/** zstd needs at least four bytes for each 128 KiB. */
const BEST_COMPRESSION = 32_768;

const CHANNELS = new McapRecordBuilder();
writeChannels(CHANNELS, format.TOPICS);

function unzstd(bytes: Uint8Array, size: bigint): Uint8Array {
  const most = Math.min(LARGEST_CHUNK, BEST_COMPRESSION * bytes.length);
  return decompress(bytes, new Uint8Array(checkInteger("a chunk's size", Number(size), 1, most)));
}

/** One record, or a chunk's records, with their checksums checked. */
export function parse(bytes: Uint8Array): TypedMcapRecord[] {
  const reader = new McapStreamReader({ noMagicPrefix: true, decompressHandlers: { zstd: unzstd } });
  reader.append(CHANNELS.buffer);
  reader.append(bytes);
  const records: TypedMcapRecord[] = [];
  for (let record = reader.nextRecord(); record; record = reader.nextRecord()) records.push(record);
  return records.slice(format.TOPICS.length);
}

export function sizeOf(prefix: Uint8Array): number {
  return PREFIX_SIZE + Number(new DataView(prefix.buffer, prefix.byteOffset).getBigUint64(1, true));
}

export function decodeChunk(bytes: Uint8Array, context: format.BlockOutline | undefined): format.Block {
  const messages = parse(bytes)
    .filter((record) => record.type === 'Message')
    .map(({ channelId, logTime, data }) => ({
      topic: format.TOPICS[channelId - 1],
      time: Number(logTime) / 1e9,
      data,
    }));
  return blockOf(messages, context);
}

const recordAt = (source: ByteSource, offset: number): Uint8Array =>
  source.read(offset, sizeOf(source.read(offset, PREFIX_SIZE)));

/** A plot asks for the same few blocks at every frame. */
const CACHED_BLOCKS = 16;
const recent = new WeakMap<ByteSource, Map<number, format.Block>>();

/** An entry that reads its block from the chunk at `offset` whenever it is needed. */
export function entryInFile(
  source: ByteSource,
  offset: number,
  block: format.Block,
  markers: format.BlockEntry['markers'],
): format.BlockEntry {
  const entry: format.BlockEntry = format.entryFor(block, markers, () => {
    const cache = recent.get(source) ?? new Map<number, format.Block>();
    const loaded = cache.get(offset) ?? loadAgain(source, offset, entry);
    cache.delete(offset);
    if (cache.size === CACHED_BLOCKS) cache.delete(cache.keys().next().value as number);
    recent.set(source, cache.set(offset, loaded));
    return loaded;
  });
  return entry;
}

function loadAgain(source: ByteSource, offset: number, entry: format.BlockEntry): format.Block {
  try {
    const block = decodeChunk(recordAt(source, offset), entry);
    if (block.startTick !== entry.startTick || block.stateHash !== entry.stateHash) throw new Error('another block');
    return { ...block, scene: entry.scene, layout: entry.layout };
  } catch (error) {
    const message = `${source.name} has changed or gone since it was opened. Open it again.`;
    throw new LinkworkError('RECORDING_CHANGED', message, { cause: error });
  }
}
