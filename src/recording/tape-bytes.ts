import type { Crc } from '../base/disk.ts';
import { Display } from './display/display.ts';
import type { Tape } from './file/format.ts';
import { McapEncoder } from './file/mcap-writer.ts';
import { loadCompressor } from './file/zstd.ts';
import { asDamage, loadModels } from './replay/stage.ts';

/** The pieces of a complete, compressed file. They are made as they are asked for, so a long run needs little memory. */
export async function encodeTape(tape: Tape, crc: Crc | undefined): Promise<Iterable<Uint8Array>> {
  const { engineRevision, blocks, display: rates } = tape;
  const compress = await loadCompressor();
  const robots = await Promise.all(Array.from(tape.robots, async ([key, load]) => [key, await load()] as const));
  const models = rates.displayRate > 0 ? await loadModels(tape) : undefined;
  return (function* () {
    const encoder = new McapEncoder({ engineRevision, display: rates, crc });
    const span = blocks[blocks.length - 1].endTime - blocks[0].startTime;
    const display = models && new Display(encoder, rates, { compress, span });
    try {
      display?.addModels(models ?? []);
      yield encoder.opening();
      for (const [key, bundle] of robots) yield encoder.robot(key, bundle);
      for (const entry of blocks) {
        const block = entry.load();
        yield* display?.piecesFor(block, compress) ?? [];
        // The caller may keep it, and the encoder's own is written over.
        yield encoder.block(block, compress).slice();
      }
      yield encoder.ending();
    } catch (error) {
      throw asDamage(tape, error);
    } finally {
      display?.dispose();
    }
  })();
}
