import { checkFinite, checkInteger, checkName, checkOptions, invalid, unknownName } from '../base/checks.ts';
import { platform } from '../engine/platform.ts';
import { joinBytes } from '../math/buffers.ts';
import { checkTick, type Marker, type Tape } from './file/format.ts';
import { allColumns, csvPieces, readSeries } from './file/series.ts';
import type { BranchOptions } from './replay/branch.ts';
import type { Playback } from './replay/playback.ts';
import type { Adopt } from './replay/stage.ts';
import type { Verification } from './replay/verify.ts';

export interface SeriesOptions {
  /** Ticks; by default the recording's first and last. */
  readonly from?: number;
  readonly to?: number;
  /** Takes one tick in this many. */
  readonly every?: number;
}

/**
 * A run, opened from a file or still being made. Its ticks and times are the simulation's, except that they go on
 * rising through a reset or a restore.
 */
export class Recording<Sim> {
  readonly #tape: () => Tape;
  readonly #adopt: Adopt<Sim>;
  readonly #flush: () => void;

  /** @internal */
  constructor(tape: () => Tape, adopt: Adopt<Sim>, flush: () => void = () => {}) {
    this.#tape = tape;
    this.#adopt = adopt;
    this.#flush = flush;
  }

  get range(): { firstTick: number; lastTick: number; startTime: number; endTime: number } {
    const { blocks } = this.#tape();
    const [{ firstTick }, { lastTick, endTime }] = [blocks[0], blocks[blocks.length - 1]];
    return { firstTick, lastTick, startTime: this.timeAt(firstTick), endTime };
  }

  /** False for a file that was cut short; it holds the run up to there. */
  get complete(): boolean {
    return this.#tape().complete;
  }

  get engineRevision(): number {
    return this.#tape().engineRevision;
  }

  /** Of the last state. A file that was cut just where bodies came or went has none. */
  get stateHash(): string | undefined {
    return this.#whole().blocks.at(-1)?.stateHash;
  }

  get markers(): Marker[] {
    return this.#tape().blocks.flatMap((entry) => entry.markers ?? entry.load().markers);
  }

  /** Such as "time", "joint1.position", "tip.x", "body.cube.z", "contact.force" and "signal.error". */
  get seriesNames(): string[] {
    return allColumns(this.#tape().blocks).map(({ name }) => name);
  }

  /** One array for each name. It holds NaN while the body or signal does not exist. */
  series(names: readonly string[], options: SeriesOptions = {}): Float64Array[] {
    checkOptions('series', options, ['from', 'to', 'every']);
    if (!Array.isArray(names)) throw invalid('The names of the series', 'a list, such as ["time", "tip.z"]', names);
    const { blocks } = this.#tape();
    const known = allColumns(blocks).map(({ name }) => name);
    for (const name of names) if (!known.includes(name)) throw unknownName('series', name, known);
    return readSeries(blocks, names, {
      from: checkTick(blocks, options.from ?? blocks[0].firstTick),
      to: checkTick(blocks, options.to ?? blocks[blocks.length - 1].lastTick),
      every: checkInteger('every', options.every ?? 1, 1),
    });
  }

  timeAt(tick: number): number {
    const { blocks } = this.#tape();
    return readSeries(blocks, ['time'], { from: checkTick(blocks, tick), to: tick, every: 1 })[0][0];
  }

  /** The last tick at or before this time, or else the first. */
  tickAt(time: number): number {
    const { blocks } = this.#tape();
    const reach = checkFinite('time', time) + 1e-9;
    const entry = blocks.findLast(({ startTime }) => startTime <= reach) ?? blocks[0];
    const [times] = readSeries([entry], ['time'], { from: entry.firstTick, to: entry.lastTick, every: 1 });
    return Math.max(blocks[0].firstTick, entry.firstTick + times.findLastIndex((at) => at <= reach));
  }

  /** A simulation that shows stored states, at the first tick. */
  async play(): Promise<Playback<Sim>> {
    const { Playback } = await import('./replay/playback.ts');
    return Playback.create(this.#tape, this.#adopt);
  }

  /** Simulates again from the inputs, and compares every tick. */
  async verify(): Promise<Verification> {
    const tape = this.#whole();
    return (await import('./replay/verify.ts')).verify(tape);
  }

  /** A new simulation that takes over right after this tick, with the run so far as its own recording. */
  async branch(tick: number, options: BranchOptions = {}): Promise<Sim> {
    const tape = this.#tape();
    checkTick(tape.blocks, tick);
    return (await import('./replay/branch.ts')).branch(tape, tick, options, this.#adopt);
  }

  /** A complete MCAP file of the run so far. */
  async toBytes(): Promise<Uint8Array> {
    return joinBytes([...(await this.#pieces())]);
  }

  async save(file: string): Promise<void> {
    await platform.writeFile(checkName('The file name', file), await this.#pieces());
  }

  /** Time, each joint's position, velocity, torque and target, the tip's pose, and the signals: a row for each tick. */
  async saveCsv(file: string): Promise<void> {
    await platform.writeFile(checkName('The file name', file), csvPieces(this.#tape().blocks));
  }

  #whole(): Tape {
    this.#flush();
    return this.#tape();
  }

  async #pieces(): Promise<Iterable<Uint8Array>> {
    const tape = this.#whole();
    return (await import('./tape-bytes.ts')).encodeTape(tape, platform.disk?.crc);
  }
}
