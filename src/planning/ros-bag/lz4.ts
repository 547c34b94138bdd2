// LZ4 frames, which MCAP chunks may be. The packages for it are native, or run on for minutes in a damaged frame.

const MAGIC = 0x184d2204;
const [HAS_BLOCK_SUMS, HAS_SIZE, HAS_DICTIONARY] = [0x10, 0x08, 0x01];
const IS_STORED = 0x8000_0000;
const SHORTEST_MATCH = 4;

/** Returns where its output ends. */
function unpackBlock(block: Uint8Array, out: Uint8Array, start: number): number {
  let [from, to] = [0, start];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    if (nibble < 15) return length;
    do length += block[from];
    while (block[from++] === 255);
    return length;
  };
  while (from < block.length) {
    const token = block[from++];
    const literals = lengthFrom(token >> 4);
    if (!(from + literals <= block.length && to + literals <= out.length)) throw new Error('an LZ4 block is too long');
    for (const end = to + literals; to < end; ) out[to++] = block[from++];
    if (from === block.length) break;
    const back = block[from++] | (block[from++] << 8);
    const end = to + lengthFrom(token & 15) + SHORTEST_MATCH;
    if (!(back > 0 && back <= to && end <= out.length)) throw new Error('an LZ4 match is out of range');
    for (; to < end; to++) out[to] = out[to - back];
  }
  return to;
}

export function unlz4(frame: Uint8Array, size: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const flags = view.getUint8(4);
  if (view.getUint32(0, true) !== MAGIC || flags & HAS_DICTIONARY) throw new Error('a chunk is no plain LZ4 frame');
  const out = new Uint8Array(size);
  let [at, filled] = [flags & HAS_SIZE ? 15 : 7, 0];
  for (let head = view.getUint32(at, true); head !== 0; head = view.getUint32(at, true)) {
    const block = frame.subarray(at + 4, at + 4 + (head % IS_STORED));
    if (head >= IS_STORED) out.set(block, filled);
    filled = head >= IS_STORED ? filled + block.length : unpackBlock(block, out, filled);
    at += 4 + block.length + (flags & HAS_BLOCK_SUMS ? 4 : 0);
  }
  if (filled !== size) throw new Error('a chunk is shorter than it says');
  return out;
}
