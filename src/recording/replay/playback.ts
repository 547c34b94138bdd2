import type { Engine } from '../../engine/engine.ts';
import { keepPoses } from '../../systems/render.ts';
import { TIME } from '../file/columns.ts';
import { checkTick, entryAt, type Tape } from '../file/format.ts';
import { Projector } from './projector.ts';
import { type Adopt, asDamage, emptyEngine } from './stage.ts';

/** Seeks in a recording. `sim` answers for the chosen tick: poses, joints, contacts, settings and `view`. */
export class Playback<Sim> {
  readonly #tape: () => Tape;
  readonly #engine: Engine;
  readonly #projector: Projector;
  #sim!: Sim;
  #tick = 0;
  #time = 0;

  /** @internal */
  static async create<Sim>(tape: () => Tape, adopt: Adopt<Sim>): Promise<Playback<Sim>> {
    const engine = await emptyEngine(tape(), 'silent');
    const playback = new Playback<Sim>(tape, engine);
    playback.seek(tape().blocks[0].firstTick);
    playback.#sim = await adopt(engine, { realTimeFactor: Infinity, paused: true });
    engine.isPlayback = true;
    return playback;
  }

  private constructor(tape: () => Tape, engine: Engine) {
    this.#tape = tape;
    this.#engine = engine;
    this.#projector = new Projector(engine);
  }

  get sim(): Sim {
    return this.#sim;
  }

  /** The recording's tick and time. After a recorded reset or restore, `sim` has other ones. */
  get tick(): number {
    return this.#tick;
  }

  get time(): number {
    return this.#time;
  }

  seek(tick: number): void {
    const tape = this.#tape();
    const { world } = this.#engine;
    this.#engine.checkAlive();
    checkTick(tape.blocks, tick);
    for (const [key, model] of tape.models ?? []) world.models.set(key, model);
    try {
      this.#time = this.#projector.show(entryAt(tape.blocks, tick), tick)[TIME];
    } catch (error) {
      throw asDamage(tape, error);
    }
    this.#tick = tick;
    keepPoses(world, true);
  }
}
