// A block as a record of Linkwork's own, which other programs skip. Its header can be read without its numbers.
import { checkChoice, checkInteger } from '../../base/checks.ts';
import { withRoom } from '../../math/buffers.ts';
import { blockOf, checkHeader, checkSizeOfStates } from './block-checks.ts';
import type { Block, BlockHeader, BlockOutline } from './format.ts';
import { PREFIX_SIZE, unzstd } from './mcap-records.ts';
import type { Compress } from './zstd.ts';

/** The first of those that MCAP leaves to applications. */
export const BLOCK_OPCODE = 0x80;
/** After the header's length. */
const HEADER_START = PREFIX_SIZE + 4;
const CHECKSUM_SIZE = 4;

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);
const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);

/** Encodes one file's blocks in turn, in one buffer. */
export class BlockRecord {
  #bytes = new Uint8Array(0);
  #previous: Pick<Block, 'scene' | 'layout'> | undefined;

  /** The checksum at its end is left to the caller. */
  encode(block: Block, compress?: Compress): Uint8Array {
    const { snapshot = new Uint8Array(0), inputs, states, contacts, scene, layout, ...rest } = block;
    const parts = [snapshot, inputs, bytesOf(states), bytesOf(contacts)];
    const sizes = parts.map(({ length }) => length);
    const isPacked = compress !== undefined && sum(sizes) > 0;
    const cast = scene === this.#previous?.scene && layout === this.#previous?.layout ? {} : { scene, layout };
    this.#previous = { scene, layout };
    const text = new TextEncoder().encode(
      JSON.stringify({ ...rest, ...cast, sizes, compression: isPacked ? 'zstd' : '' }),
    );
    const start = HEADER_START + text.length;
    let end = start;
    for (const part of parts) end = this.#put(part, end);
    if (isPacked) end = this.#put(compress(this.#bytes.subarray(start, end)), start);
    this.#put(text, HEADER_START);
    const view = new DataView(this.#bytes.buffer);
    view.setUint8(0, BLOCK_OPCODE);
    view.setBigUint64(1, BigInt(end + CHECKSUM_SIZE - PREFIX_SIZE), true);
    view.setUint32(PREFIX_SIZE, text.length, true);
    return this.#bytes.subarray(0, end + CHECKSUM_SIZE);
  }

  #put(bytes: Uint8Array, at: number): number {
    this.#bytes = withRoom(this.#bytes, at + bytes.length + CHECKSUM_SIZE);
    this.#bytes.set(bytes, at);
    return at + bytes.length;
  }
}

export function readBlockHeader(
  bytes: Uint8Array,
  context: BlockOutline | undefined,
): { header: BlockHeader; sizes: number[]; isPacked: boolean; payload: Uint8Array } {
  const start = HEADER_START + new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(PREFIX_SIZE, true);
  const given = JSON.parse(new TextDecoder().decode(bytes.subarray(HEADER_START, start)));
  const header = checkHeader(given, context);
  const sizes = [0, 1, 2, 3].map((part) => checkInteger("the size of a block's part", given.sizes?.[part], 0));
  checkSizeOfStates(header, sizes[2]);
  const isPacked = checkChoice("a block's compression", given.compression, ['', 'zstd']) === 'zstd';
  return { header, sizes, isPacked, payload: bytes.subarray(start, -CHECKSUM_SIZE) };
}

export function decodeBlock(bytes: Uint8Array, context: BlockOutline): Block {
  const { header, sizes, isPacked, payload } = readBlockHeader(bytes, context);
  const numbers = isPacked ? unzstd(payload, sum(sizes)) : payload;
  checkInteger("a block's size", numbers.length, sum(sizes), sum(sizes));
  return blockOf(
    header,
    sizes.map((_, part) => numbers.subarray(sum(sizes.slice(0, part)), sum(sizes.slice(0, part + 1)))),
  );
}
