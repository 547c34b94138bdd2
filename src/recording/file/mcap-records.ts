// Reading single records, at any place in a file.
import { McapStreamReader, type TypedMcapRecord } from '@mcap/core';
import { decompress } from 'fzstd';
import { checkInteger } from '../../base/checks.ts';

/** A record's opcode and length. */
export const PREFIX_SIZE = 9;
const LARGEST_CHUNK = 512_000_000;
/** zstd needs at least four bytes for each 128 KiB. */
const BEST_COMPRESSION = 32_768;

export function unzstd(bytes: Uint8Array, size: bigint | number): Uint8Array {
  const most = Math.min(LARGEST_CHUNK, BEST_COMPRESSION * bytes.length);
  return decompress(bytes, new Uint8Array(checkInteger('an unpacked size', Number(size), 1, most)));
}

/** The records in these pieces, chunks unpacked, with their checksums checked. */
export function parse(...pieces: Uint8Array[]): TypedMcapRecord[] {
  const reader = new McapStreamReader({ noMagicPrefix: true, decompressHandlers: { zstd: unzstd } });
  for (const piece of pieces) reader.append(piece);
  const records: TypedMcapRecord[] = [];
  for (let record = reader.nextRecord(); record; record = reader.nextRecord()) records.push(record);
  return records;
}

export function sizeOf(prefix: Uint8Array): number {
  return PREFIX_SIZE + Number(new DataView(prefix.buffer, prefix.byteOffset).getBigUint64(1, true));
}
