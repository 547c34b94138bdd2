import { invalid } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { Engine } from './engine.ts';
import { platform } from './platform.ts';

export function checkRealTimeFactor(value: number): number {
  if (typeof value === 'number' && value > 0) return value;
  throw invalid('realTimeFactor', 'a number above 0, or Infinity for no pacing', value);
}

/** Something that takes simulated time. */
interface Task {
  /** The robot that it commands. */
  readonly mover?: object;
  beforeTick?(): void;
  /** Asked after each tick. */
  isDone(): boolean;
}

interface Pending {
  readonly task: Task;
  resolve(): void;
  reject(error: unknown): void;
}

/** After a stall, at most this much wall time is made up for, in seconds. */
const LONGEST_CATCH_UP = 0.25;
/** Milliseconds of ticking before a frame, or the event loop, gets its turn. */
const TIME_SLICE = 12;
const TICKS_PER_CLOCK_READING = 16;

/**
 * Turns wall time into ticks, and runs tasks on them. When a task ends, no tick follows until the code that awaited it
 * has run, so a script sees the same ticks at any frame rate.
 */
export class Runner {
  realTimeFactor: number;
  paused = false;
  /** Whether a viewport calls `advance`. Otherwise pending tasks bring on the ticks themselves. */
  driven = false;
  /** While above zero, `advance` ticks only for tasks: a script that awaits a file loses no time to it. */
  holds = 0;
  /** What to throw for an error in a tick. A scenario adds the user's file and line. */
  explain: (error: unknown) => unknown = (error) => error;
  readonly #engine: Engine;
  #pending: Pending[] = [];
  #owed = 0;
  #catchingUp = false;
  #pumping = false;
  /** The error that paused the run, until it is resumed. */
  #halted: Error | undefined;

  constructor(engine: Engine, realTimeFactor: number) {
    this.#engine = engine;
    this.realTimeFactor = realTimeFactor;
  }

  get isBusy(): boolean {
    return this.#pending.length > 0;
  }

  isMoving(mover: object): boolean {
    return this.#pending.some(({ task }) => task.mover === mover);
  }

  /** How far wall time has got from the last tick to the next, from 0 to 1. */
  get fraction(): number {
    return this.#isIdle() ? 1 : Math.min(1, this.#owed / this.#engine.world.settings.timeStep);
  }

  run(task: Task): Promise<void> {
    this.#engine.checkChangeable();
    if (this.paused && this.#halted) return Promise.reject(this.#halted);
    const ended = new Promise<void>((resolve, reject) => this.#pending.push({ task, resolve, reject }));
    if (!this.driven && !this.#pumping) void this.#pump();
    return ended;
  }

  /** Rejects every pending task. */
  interrupt(cause: string): void {
    if (this.isBusy) this.#fail(new LinkworkError('INTERRUPTED', `The run was interrupted by ${cause}.`));
  }

  /** Pauses and rejects every pending task. A tick under way is finished first, so that it is recorded whole. */
  halt(error: Error): void {
    this.paused = true;
    this.#halted = error;
    this.#fail(error);
  }

  /** Drops the pending tasks, which nothing awaits any more. */
  abandon(): void {
    this.#pending = [];
  }

  /** One tick, with the pending tasks. Returns whether one of them ended. */
  step(): boolean {
    this.#halted = undefined;
    if (this.#pending.length === 0) {
      this.#tick();
      return false;
    }
    this.#engine.checkBetweenTicks('step');
    const started = this.#pending.length;
    try {
      for (let i = 0; i < this.#pending.length; i++) this.#pending[i].task.beforeTick?.();
      this.#tick();
      let ended = false;
      for (let i = Math.min(started, this.#pending.length) - 1; i >= 0; i--) {
        if (!this.#pending[i].task.isDone()) continue;
        this.#pending.splice(i, 1)[0].resolve();
        ended = true;
      }
      return ended || this.#pending.length < started;
    } catch (error) {
      this.#fail(error);
      throw error;
    }
  }

  /** Runs the ticks that `seconds` of wall time are worth, as far as a time slice allows. */
  async advance(seconds: number): Promise<void> {
    const { world } = this.#engine;
    if (this.#isIdle()) return;
    const most = LONGEST_CATCH_UP * this.realTimeFactor + world.settings.timeStep;
    const earned = seconds > 0 ? Math.min(seconds, LONGEST_CATCH_UP) * this.realTimeFactor : 0;
    this.#owed = Math.min(this.#owed + earned, most, Number.MAX_SAFE_INTEGER);
    if (this.#catchingUp) return;
    this.#catchingUp = true;
    try {
      // Where frames are slow anyway, the ticks may take half of each.
      const end =
        platform.now() + Math.max(TIME_SLICE, this.driven ? 500 * Math.min(seconds || 0, LONGEST_CATCH_UP) : 0);
      for (let count = 1; this.#owed >= world.settings.timeStep - 1e-12 && !this.#isIdle(); count++) {
        this.#owed -= world.settings.timeStep;
        if (this.step()) await platform.pause(0);
        // A page must answer between two heavy ticks. Elsewhere the clock would cost more than it gives.
        if ((this.driven || count % TICKS_PER_CLOCK_READING === 0) && platform.now() > end) break;
      }
    } finally {
      this.#catchingUp = false;
    }
  }

  #tick(): void {
    try {
      this.#engine.tick();
    } catch (error) {
      throw this.explain(error);
    }
    if (this.#halted) throw this.#halted;
  }

  #isIdle(): boolean {
    return this.paused || (!this.isBusy && (this.holds > 0 || !this.driven));
  }

  async #pump(): Promise<void> {
    this.#pumping = true;
    let last = platform.now();
    this.#owed = 0;
    // Waiting first lets tasks that are started together begin on the same tick.
    await platform.pause(0);
    while (this.isBusy && !this.driven) {
      const now = platform.now();
      // A failed tick has already rejected the tasks, which is where its error is awaited.
      await this.advance((now - last) / 1000).catch(() => undefined);
      last = now;
      const wait = (1000 * (this.#engine.world.settings.timeStep - this.#owed)) / this.realTimeFactor;
      if (this.isBusy) await platform.pause(this.paused ? TIME_SLICE : Math.max(0, wait));
    }
    this.#pumping = false;
  }

  #fail(error: unknown): void {
    const pending = this.#pending;
    this.#pending = [];
    for (const { reject } of pending) reject(error);
  }
}
