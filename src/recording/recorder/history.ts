import type { Log } from '../../base/log.ts';
import { brief } from '../../model/diagnostics.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { type Block, type BlockEntry, type DisplayRates, entryInMemory } from '../file/format.ts';
import type { FileStore } from './file-store.ts';

/** The share of the memory limit at which the user is told, while there is still time to save. */
const NEARLY_FULL = 0.8;
/** A guess at what a marker costs beside its text. */
const OBJECT_BYTES = 150;

export interface HistoryOptions {
  readonly display: DisplayRates;
  /** Bytes of blocks to keep in memory. */
  readonly memoryLimit: number;
  /** Takes every block. */
  readonly stream?: FileStore;
  /** Takes the blocks that do not fit in memory. Without it the oldest are dropped. */
  readonly overflow?: () => FileStore;
}

export function bytesIn({ snapshot, inputs, states, contacts, markers }: Block): number {
  const numbers = (snapshot?.length ?? 0) + inputs.length + states.byteLength + contacts.byteLength;
  return numbers + OBJECT_BYTES * markers.length;
}

/** A copy that shares no buffer with the recorder. */
export function detach(block: Block): Block {
  const { inputs, states, contacts, checks, markers } = block;
  const arrays = { inputs: inputs.slice(), states: states.slice(), contacts: contacts.slice() };
  return { ...block, ...arrays, checks: [...checks], markers: [...markers] };
}

/** The finished blocks of a recording in progress. */
export class History {
  readonly blocks: BlockEntry[] = [];
  readonly models = new Map<string, RobotModel>();
  readonly options: HistoryOptions;
  readonly #log: Log;
  readonly #sizes = new WeakMap<BlockEntry, number>();
  #bytes = 0;
  #overflow: FileStore | undefined;
  #warned = false;

  constructor(options: HistoryOptions, log: Log) {
    this.options = options;
    this.#log = log;
  }

  add(block: Block): void {
    const { stream, overflow, memoryLimit } = this.options;
    stream?.addModels(this.models);
    if (overflow && this.#bytes > memoryLimit) this.#overflow ??= overflow();
    const store = stream ?? this.#overflow;
    const entry = store ? store.add(block) : entryInMemory(detach(block));
    this.blocks.push(entry);
    if (store) return;
    this.#sizes.set(entry, bytesIn(block));
    this.#bytes += bytesIn(block);
    if (!overflow) this.#keepWithinLimit();
  }

  #keepWithinLimit(): void {
    const { memoryLimit } = this.options;
    if (this.#bytes <= NEARLY_FULL * memoryLimit) return;
    const limit = `${brief(memoryLimit / 1e6)} MB`;
    if (!this.#warned) {
      this.#warned = true;
      const message = `The recording nearly fills its ${limit}, and will then lose its oldest part. Save it now to keep that.`;
      this.#log.warn({ code: 'RECORDING_NEARLY_FULL', message });
      return;
    }
    while (this.#bytes > memoryLimit) {
      // What stays must begin with a snapshot, or it could not be simulated again.
      const count = this.blocks.findIndex((next, i) => i > 0 && next.hasSnapshot && next.lastTick >= next.firstTick);
      if (count < 0) return;
      for (const entry of this.blocks.splice(0, count)) this.#bytes -= this.#sizes.get(entry) ?? 0;
      this.#log.warnOnce('RECORDING_TRIMMED', '', () => `The recording now keeps only its latest ${limit}.`);
    }
  }
}
