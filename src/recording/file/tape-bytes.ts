import type { Crc } from '../../base/disk.ts';
import type { Tape } from './format.ts';
import { loadCompressor, McapEncoder } from './mcap-writer.ts';

/** The pieces of a complete, compressed file. They are made as they are asked for, so a long run needs little memory. */
export async function encodeTape(tape: Tape, crc: Crc | undefined): Promise<Iterable<Uint8Array>> {
  const { engineRevision, blocks } = tape;
  const compress = await loadCompressor();
  const robots = await Promise.all(Array.from(tape.robots, async ([key, load]) => [key, await load()] as const));
  return (function* () {
    const display = blocks.some((entry) => entry.hasDisplay);
    const encoder = new McapEncoder({ engineRevision, display, compress, crc });
    yield encoder.opening();
    for (const [key, bundle] of robots) yield encoder.robot(key, bundle);
    for (const entry of blocks) yield* encoder.block(entry.load());
    yield encoder.ending();
  })();
}
