import type { Crc, GrowingFile } from '../../base/disk.ts';
import { ENGINE_REVISION } from '../../engine/revision.ts';
import type { RobotBundle } from '../../model/robot-model.ts';
import type { Block, BlockEntry } from '../file/format.ts';
import { entryInFile } from '../file/mcap-records.ts';
import { loadCompressor, McapEncoder } from '../file/mcap-writer.ts';

/** Writes each block as it comes, and keeps only where it is. */
export class FileStore {
  readonly file: GrowingFile;
  readonly #encoder: McapEncoder;
  readonly #written = new Set<string>();

  /** The display channels' JSON shrinks tenfold. Doubles hardly do, and compressing them would outlast the ticks. */
  static async prepare(display: boolean, crc: Crc): Promise<(file: GrowingFile) => FileStore> {
    const compress = display ? await loadCompressor() : undefined;
    return (file) => new FileStore(file, new McapEncoder({ engineRevision: ENGINE_REVISION, display, compress, crc }));
  }

  private constructor(file: GrowingFile, encoder: McapEncoder) {
    this.file = file;
    this.#encoder = encoder;
    file.append(encoder.opening());
  }

  addRobots(robots: ReadonlyMap<string, RobotBundle>): void {
    for (const [key, bundle] of robots) {
      if (!this.#written.has(key)) this.file.append(this.#encoder.robot(key, bundle));
      this.#written.add(key);
    }
  }

  add(block: Block): BlockEntry {
    const offset = this.#encoder.size;
    for (const piece of this.#encoder.block(block)) this.file.append(piece);
    return entryInFile(this.file, offset, block, block.markers.length === 0 ? NO_MARKERS : undefined);
  }

  finish(): void {
    this.file.finish(this.#encoder.ending());
  }
}

const NO_MARKERS: BlockEntry['markers'] = [];
