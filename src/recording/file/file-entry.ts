// A block that stays in its file until it is needed.
import type { ByteSource, Crc } from '../../base/disk.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { BLOCK_OPCODE, decodeBlock } from './block-record.ts';
import { decodeChunk } from './first-format.ts';
import { type Block, type BlockEntry, type BlockOutline, damaged, entryFor } from './format.ts';

interface Place {
  readonly source: ByteSource;
  readonly offset: number;
  readonly size: number;
  /** The file's checksum up to the record's start and up to its end, by `crc`. */
  readonly before: number;
  readonly after: number;
  readonly crc: Crc;
}

/** A plot asks for the same few blocks at every frame. */
const CACHED_BLOCKS = 16;
const recent = new WeakMap<ByteSource, Map<number, Block>>();

export function entryInFile(
  place: Place,
  outline: BlockOutline,
  about: Pick<BlockEntry, 'hasSnapshot' | 'markers'>,
): BlockEntry {
  const { source, offset } = place;
  const load = (): Block => {
    const cache = recent.get(source) ?? new Map<number, Block>();
    const loaded = cache.get(offset) ?? decode(place, entry);
    cache.delete(offset);
    if (cache.size === CACHED_BLOCKS) cache.delete(cache.keys().next().value as number);
    recent.set(source, cache.set(offset, loaded));
    return loaded;
  };
  const entry = entryFor(outline, { ...about, load });
  return entry;
}

function changed({ name }: ByteSource, cause?: unknown): LinkworkError {
  const message = `${name} has changed or gone since it was opened. Open it again.`;
  return new LinkworkError('RECORDING_CHANGED', message, { cause });
}

function readAgain({ source, offset, size, before, after, crc }: Place): Uint8Array {
  try {
    const bytes = source.read(offset, size);
    if (bytes.length < size || crc(bytes, before) !== after) throw new Error('other bytes');
    return bytes;
  } catch (error) {
    throw changed(source, error);
  }
}

function decode(place: Place, entry: BlockEntry): Block {
  const bytes = readAgain(place);
  let block: Block;
  try {
    block = (bytes[0] === BLOCK_OPCODE ? decodeBlock : decodeChunk)(bytes, entry);
  } catch (error) {
    throw damaged(place.source.name, `at byte ${place.offset}, ${messageOf(error).replace(/\.$/, '')}`, error);
  }
  if (block.startTick !== entry.startTick || block.stateHash !== entry.stateHash) throw changed(place.source);
  return { ...block, scene: entry.scene, layout: entry.layout };
}
