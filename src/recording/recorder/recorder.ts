import { invalid } from '../../base/checks.ts';
import type { Warning } from '../../base/errors.ts';
import type { Logger } from '../../components/loggers.ts';
import type { Settings } from '../../components/settings.ts';
import { checksumOf, encodeSnapshot } from '../../ecs/snapshot-format.ts';
import type { World } from '../../ecs/world.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Input } from '../../engine/inputs.ts';
import { platform } from '../../engine/platform.ts';
import { describeScene, pluginTypes, takeSnapshot } from '../../engine/snapshot.ts';
import { digestsOf, stateOf } from '../digests.ts';
import type { Block, Digests, Marker } from '../file/format.ts';
import { InputLog, PLACES } from '../input-log.ts';
import { layoutOf, RowBuffer } from '../rows.ts';
import { bytesIn, type History } from './history.ts';

export interface Signal {
  readonly name: string;
  read(): number | boolean;
}

/** Hashing the state at a block's end costs as much as a hundred ticks of a free arm. */
const BLOCK_SECONDS = 10;
const BLOCK_TICKS = 5000;
const BLOCK_BYTES = 2_000_000;
/** A branch simulates at most about this many ticks again. */
const SNAPSHOT_TICKS = 3000;
/** With the timer's period, this keeps the loss in a crash below a second. */
const FLUSH_MILLISECONDS = 500;

/** The logger entity that gathers inputs and rows into blocks. Its ticks and time only rise, whatever the clock does. */
export class Recorder implements Logger {
  readonly name = 'recorder';
  /** Called when a block could not be stored. The recorder has stopped by then. */
  onFailure: () => void = () => {};
  readonly #engine: Engine;
  readonly #world: World;
  readonly #history: History;
  readonly #blockBytes: number;
  readonly #inputs = new InputLog();
  readonly #rows: RowBuffer;
  /** The last tick in which each type of input came. */
  readonly #lastInput = new Map<string, number>();
  #signals: readonly Signal[] = [];
  #signalValues = new Float64Array(0);

  #tick: number;
  #time: number;
  #clockTick: number;
  #timeOffset: number;
  /** Until the first tick, the first row follows the scene as it is set up. */
  #opening: boolean;
  #revision = -1;
  #settings: Settings | undefined;
  #cast!: Pick<Block, 'layout' | 'scene'>;

  #start!: Pick<Block, 'startTick' | 'firstTick' | 'startTime' | 'snapshot'>;
  #checks: Block['checks'][number][] = [];
  #markers: Marker[] = [];
  /** The size of the inputs that led to the last row. */
  #settled = 0;
  #wantsCheck = false;
  #due = { time: 0, tick: 0, wall: 0, snapshotTick: 0, snapshotBytes: 0 };

  /** It goes on from the history's last block, if there is one. */
  constructor(engine: Engine, history: History, signals: readonly Signal[]) {
    const { world } = engine;
    const last = history.blocks.at(-1);
    this.#engine = engine;
    this.#world = world;
    this.#history = history;
    this.#rows = new RowBuffer(world);
    this.#blockBytes = Math.min(BLOCK_BYTES, history.options.memoryLimit / 32);
    this.#clockTick = world.clock.tick;
    this.#tick = last?.lastTick ?? world.clock.tick;
    this.#time = last?.endTime ?? world.time;
    this.#timeOffset = this.#time - world.time;
    this.#opening = !last;
    this.#beginBlock(takeSnapshot(engine));
    this.setSignals(signals);
    if (!last) for (const warning of world.log.warnings) this.#onWarning(warning);
    world.addLogger(this);
    world.log.listeners.add(this.#onWarning);
    engine.inputListeners.push(this.#onInput);
  }

  setSignals(signals: readonly Signal[]): void {
    this.#signals = signals;
    this.#signalValues = new Float64Array(signals.length).fill(Number.NaN);
    this.#revision = -1;
    if (this.#opening) this.#redoOpeningRow();
    else if (this.#rows.stateCount === 0) this.#fit();
  }

  sample(): void {
    const world = this.#world;
    if (this.#signals.length > 0) this.#readSignals();
    if (world.clock.tick !== this.#clockTick + 1) this.#catchUp(PLACES.length);
    this.#opening = false;
    if (world.revision !== this.#revision) this.#changeCast();
    this.#clockTick = world.clock.tick;
    this.#tick++;
    this.#time = world.time + this.#timeOffset;
    this.#rows.add(this.#timeOffset, this.#signalValues, world.contacts);
    this.#settled = this.#inputs.size;
    for (let i = 0; i < world.events.length; i++) {
      const { type, linkA, linkB } = world.events[i];
      this.#mark(type === 'begin' ? 'contact' : 'release', `${linkA} and ${linkB}`);
    }
    for (let i = 0; i < world.breaks.length; i++) this.#mark('release', `${world.breaks[i].name} breaks`);
    if (this.#wantsCheck) this.#checks.push({ tick: this.#tick, digests: digestsOf(stateOf(this.#engine)) });
    this.#wantsCheck = false;
    const due = this.#due;
    if (this.#time >= due.time || this.#tick >= due.tick || this.#isFull() || this.#isLate()) this.#seal(false);
  }

  /** Ends the block, so that the history holds the run up to now. */
  flush(): void {
    if (this.#engine.running !== undefined) {
      this.#storeRows();
      return;
    }
    if (this.#world.clock.tick !== this.#clockTick) this.#catchUp(0);
    if (this.#rows.stateCount + this.#inputs.size + this.#markers.length > 0) this.#seal(true);
  }

  flushIfLate(): void {
    if (!this.#opening && this.#isLate()) this.flush();
  }

  /** The block in progress, as far as its last row. It shares the recorder's buffers. */
  peek(): Block {
    return this.#block(this.#settled, undefined, undefined);
  }

  stop(): void {
    const { inputListeners } = this.#engine;
    this.#world.removeLogger(this);
    this.#world.log.listeners.delete(this.#onWarning);
    if (inputListeners.includes(this.#onInput)) inputListeners.splice(inputListeners.indexOf(this.#onInput), 1);
  }

  readonly #onInput = (input: Input): void => {
    const { clock } = this.#world;
    const betweenTicks = this.#engine.running === undefined;
    const place = betweenTicks || clock.tick === this.#clockTick ? 0 : this.#place();
    this.#inputs.add(this.#tick - this.#start.startTick, place, input);
    if (input.type !== 'drive') this.#noteRareInput(input.type);
    if (!betweenTicks) return;
    if (clock.tick !== this.#clockTick) this.#catchUp(0);
    if (this.#opening) this.#redoOpeningRow();
    else if (this.#inputs.size > this.#blockBytes) this.#seal(false);
  };

  readonly #onWarning = ({ code, message }: Warning): void => this.#mark('warning', `${code}: ${message}`);

  #noteRareInput(type: Input['type']): void {
    // Some inputs show in the rows only much later. A stream of them is checked at its start alone, for speed.
    if ((this.#lastInput.get(type) ?? -Infinity) < this.#tick - 1) this.#wantsCheck = true;
    this.#lastInput.set(type, this.#tick);
    if (type !== 'reset' && type !== 'restore') return;
    this.#clockTick = this.#world.clock.tick;
    this.#timeOffset = this.#time - this.#world.time;
    this.#mark('jump', type);
  }

  #place(): number {
    const names = this.#world.schedule.systems.map(({ name }) => name);
    const done = names.slice(0, names.indexOf(this.#engine.running as string) + 1);
    return PLACES.findLastIndex((stage) => done.includes(stage)) + 1;
  }

  /** A logger or a signal threw, so a tick went unrecorded. A snapshot stands in for it. */
  #catchUp(place: number): void {
    const snapshot = takeSnapshot(this.#engine);
    this.#inputs.add(this.#tick - this.#start.startTick, place, { type: 'restore', snapshot });
    this.#clockTick = this.#world.clock.tick;
    this.#opening = false;
    this.#mark('jump', 'a tick that did not end');
  }

  #readSignals(): void {
    const [signals, values] = [this.#signals, this.#signalValues];
    for (let i = 0; i < signals.length; i++) {
      const value = signals[i].read();
      if (typeof value === 'number' || typeof value === 'boolean') values[i] = Number(value);
      else throw invalid(`The value of signal "${signals[i].name}"`, 'a number or a boolean', value);
    }
  }

  #mark(kind: Marker['kind'], text: string): void {
    this.#markers.push({ tick: this.#tick, time: this.#time, kind, text });
  }

  #isFull(): boolean {
    return 8 * this.#rows.stateCount + 4 * this.#rows.contactCount + this.#inputs.size > this.#blockBytes;
  }

  #isLate(): boolean {
    return this.#history.options.stream !== undefined && platform.now() > this.#due.wall;
  }

  #fit(): void {
    const world = this.#world;
    if (world.revision === this.#revision && world.settings === this.#settings) return;
    const names = this.#signals.map(({ name }) => name);
    this.#revision = world.revision;
    this.#settings = world.settings;
    this.#cast = { layout: layoutOf(world, names), scene: describeScene(world) };
    this.#rows.fit(this.#cast.layout);
    for (const [key, model] of world.models) this.#history.models.set(key, model);
  }

  #redoOpeningRow(): void {
    this.#fit();
    this.#rows.clear();
    this.#rows.add(this.#timeOffset, this.#signalValues, []);
    this.#settled = this.#inputs.size;
  }

  /** In mid-tick the state that ended the block is gone, so the block has no hash. */
  #storeRows(): void {
    if (this.#rows.stateCount === 0) return;
    this.#opening = false;
    this.#store(this.peek());
    this.#start = { startTick: this.#tick, firstTick: this.#tick + 1, startTime: this.#time, snapshot: undefined };
  }

  /** A block's rows are all of the same bodies. */
  #changeCast(): void {
    this.#storeRows();
    this.#fit();
    // A plugin may have added a body after the collision system ran.
    this.#engine.detector.refresh();
  }

  #seal(withDigests: boolean): void {
    const state = stateOf(this.#engine);
    const digests = withDigests ? digestsOf(state) : undefined;
    this.#opening = false;
    const encoded = encodeSnapshot(state);
    this.#store(this.#block(this.#inputs.size, checksumOf(encoded), digests));
    const wantsSnapshot = this.#tick >= this.#due.snapshotTick || this.#due.snapshotBytes <= 0;
    // Only plugins' components set a snapshot apart from what is hashed.
    if (wantsSnapshot && pluginTypes(this.#world).length > 0) this.#beginBlock(takeSnapshot(this.#engine));
    else this.#beginBlock(wantsSnapshot ? encoded : undefined);
    this.#fit();
  }

  #block(inputBytes: number, stateHash: string | undefined, digests: Digests | undefined): Block {
    const rows = this.#rows;
    return {
      ...this.#start,
      ...this.#cast,
      lastTick: this.#tick,
      endTime: this.#time,
      stateHash,
      digests,
      inputs: this.#inputs.first(inputBytes),
      states: rows.states.subarray(0, rows.stateCount),
      contacts: rows.contacts.subarray(0, rows.contactCount),
      checks: this.#checks,
      markers: this.#markers,
    };
  }

  #store(block: Block): void {
    [this.#checks, this.#markers] = [[], []];
    for (const [key, model] of this.#world.models) this.#history.models.set(key, model);
    try {
      this.#history.add(block);
    } catch (error) {
      this.stop();
      this.onFailure();
      throw error;
    }
    this.#due.snapshotBytes -= bytesIn(block);
    this.#inputs.drop(block.inputs.length);
    this.#rows.clear();
    this.#settled = 0;
  }

  #beginBlock(snapshot: Uint8Array | undefined): void {
    const [startTick, startTime, due] = [this.#tick, this.#time, this.#due];
    this.#start = { startTick, firstTick: startTick + (this.#opening ? 0 : 1), startTime, snapshot };
    due.time = startTime + BLOCK_SECONDS - 1e-9;
    due.tick = startTick + BLOCK_TICKS;
    due.wall = platform.now() + FLUSH_MILLISECONDS;
    if (!snapshot) return;
    due.snapshotTick = startTick + SNAPSHOT_TICKS;
    due.snapshotBytes = 4 * this.#blockBytes;
  }
}
