import { clamp } from '../../math/elementary.ts';
import { vec3 } from '../../math/vector.ts';
import type { Review } from '../app.ts';
import type { Playback, Simulation } from '../library.ts';
import type { Run } from './runs.ts';

/** Seconds of the tip's path that show behind a replayed arm, and the most points in it. */
const TRAIL_SECONDS = 5;
const TRAIL_POINTS = 500;
/** After a stall, playback leaps no further than this, in seconds of wall time. */
const LONGEST_LEAP = 0.25;

/** Plays a run's stored states against wall time, at its simulation's real-time factor. */
export class Player implements Review {
  readonly run: Run;
  readonly #playback: Playback;
  #paused = true;
  /** It runs on between ticks, so that slow playback gets anywhere. */
  #time: number;

  static async create(run: Run): Promise<Player> {
    return new Player(run, await run.recording.play());
  }

  private constructor(run: Run, playback: Playback) {
    this.run = run;
    this.#playback = playback;
    this.#time = playback.time;
    this.sim.realTimeFactor = 1;
  }

  get sim(): Simulation {
    return this.#playback.sim;
  }

  get name(): string {
    return this.run.name;
  }

  get tick(): number {
    return this.#playback.tick;
  }

  get paused(): boolean {
    return this.#paused;
  }

  /** Playing from the end starts again. */
  set paused(paused: boolean) {
    const { firstTick, lastTick } = this.run.recording.range;
    if (!paused && this.tick >= lastTick) this.seek(firstTick);
    this.#paused = paused;
  }

  step(): void {
    this.seek(this.tick + 1);
  }

  seek(tick: number): void {
    const { recording } = this.run;
    const { firstTick, lastTick } = recording.range;
    this.#playback.seek(clamp(tick, firstTick, lastTick));
    this.#time = this.#playback.time;
    const from = recording.tickAt(this.#time - TRAIL_SECONDS);
    const every = Math.ceil((this.tick - from + 1) / TRAIL_POINTS);
    const [x, y, z] = recording.series(['tip.x', 'tip.y', 'tip.z'], { from, to: this.tick, every });
    this.sim.view.trail.splice(0, Infinity, ...Array.from(x, (_, i) => vec3([x[i], y[i], z[i]])));
  }

  advance(seconds: number): void {
    if (this.#paused) return;
    const { recording } = this.run;
    const { endTime } = recording.range;
    const time = Math.min(endTime, this.#time + (seconds && Math.min(seconds, LONGEST_LEAP) * this.sim.realTimeFactor));
    this.seek(recording.tickAt(time));
    this.#time = time;
    this.#paused = time === endTime;
  }
}
