import type { Crc, Disk, GrowingFile } from '../../base/disk.ts';
import { platform } from '../../engine/platform.ts';
import { ENGINE_REVISION } from '../../engine/revision.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import type { Display } from '../display/display.ts';
import { entryInFile } from '../file/file-entry.ts';
import type { Block, BlockEntry, DisplayRates } from '../file/format.ts';
import { McapEncoder } from '../file/mcap-writer.ts';
import { type Compress, loadCompressor } from '../file/zstd.ts';

/** Bytes a millisecond, a tenth of what zstd takes in. A run that makes more is not held up to compress them. */
const LEISURELY = 20_000;
const NO_MARKERS: BlockEntry['markers'] = [];

/** Writes each block as it comes, and keeps only where it is. */
export class FileStore {
  readonly file: GrowingFile;
  readonly #crc: Crc;
  readonly #encoder: McapEncoder;
  readonly #written = new Set<string>();
  #display: Display | undefined;
  #compress: Compress | undefined;
  #lastWrite = platform.now();

  static async streaming(disk: Disk, path: string, rates: DisplayRates): Promise<FileStore> {
    const needs = rates.displayRate > 0 && (await Promise.all([import('../display/display.ts'), loadCompressor()]));
    const store = new FileStore(disk.create(path), rates, disk.crc);
    if (!needs) return store;
    const [{ Display }, compress] = needs;
    [store.#display, store.#compress] = [new Display(store.#encoder, rates, { compress }), compress];
    return store;
  }

  /** No other program sees it, and nothing else can change it: it needs no display and no checksums. */
  static scratch(disk: Disk): FileStore {
    return new FileStore(disk.scratch(), { displayRate: 0 }, () => 0);
  }

  private constructor(file: GrowingFile, display: DisplayRates, crc: Crc) {
    this.file = file;
    this.#crc = crc;
    this.#encoder = new McapEncoder({ engineRevision: ENGINE_REVISION, display, crc });
    file.append(this.#encoder.opening());
  }

  addModels(models: ReadonlyMap<string, RobotModel>): void {
    for (const [key, { bundle }] of models) {
      if (!this.#written.has(key)) this.file.append(this.#encoder.robot(key, bundle));
      this.#written.add(key);
    }
    this.#display?.addModels(models);
  }

  add(block: Block): BlockEntry {
    const [source, encoder] = [this.file, this.#encoder];
    const rate = (block.states.byteLength + block.contacts.byteLength) / (platform.now() - this.#lastWrite);
    const compress = rate < LEISURELY ? this.#compress : undefined;
    for (const piece of this.#display?.piecesFor(block, compress) ?? []) source.append(piece);
    const { size: offset, checksum: before } = encoder;
    source.append(encoder.block(block, compress));
    this.#lastWrite = platform.now();
    const place = { source, offset, size: encoder.size - offset, before, after: encoder.checksum, crc: this.#crc };
    const markers = block.markers.length === 0 ? NO_MARKERS : undefined;
    return entryInFile(place, block, { hasSnapshot: block.snapshot !== undefined, markers });
  }

  finish(): void {
    this.file.finish(this.#encoder.ending());
  }

  close(): void {
    this.#display?.dispose();
    this.#display = undefined;
    this.file.close();
  }
}
