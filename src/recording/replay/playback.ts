import type { Settings } from '../../components/settings.ts';
import type { Engine } from '../../engine/engine.ts';
import { rebuildScene, type Scene } from '../../engine/snapshot.ts';
import { checkSettings } from '../../simulation/options.ts';
import type { Simulation } from '../../simulation/simulation.ts';
import { keepPoses } from '../../systems/render.ts';
import { CONTACT_COUNT, contactsBefore, rowSize, STORED_CONTACT, TIME } from '../file/columns.ts';
import type { Block, BlockEntry, Tape } from '../file/format.ts';
import { type LoggedInput, readInputs } from '../input-log.ts';
import { checkTick } from '../recording.ts';
import { layoutOf, showContacts, showRow } from '../rows.ts';
import { asDamage, emptyEngine, simulationOn } from './stage.ts';

export function entryAt(blocks: readonly BlockEntry[], tick: number): BlockEntry {
  return blocks.find(({ lastTick }) => lastTick >= tick) as BlockEntry;
}

/** Puts stored ticks into a world. It simulates nothing, so it works under any engine revision. */
export class Projector {
  readonly #engine: Engine;
  #loaded: { entry: BlockEntry; block: Block; inputs: LoggedInput[] } | undefined;
  #built: { scene: unknown; revision: number; settings: Settings } | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Returns the row. */
  show(entry: BlockEntry, tick: number): Float64Array {
    const { world, detector } = this.#engine;
    if (this.#loaded?.entry !== entry) {
      const block = entry.load();
      const inputs = readInputs(block.inputs, block.startTick).filter(({ input }) => input.type !== 'drive');
      this.#loaded = { entry, block, inputs };
    }
    const { block, inputs } = this.#loaded;
    const start = this.#build(block);
    let settings = start;
    for (const { input } of inputs.filter((logged) => logged.tick < tick)) {
      if (input.type === 'settings') settings = { ...settings, ...checkSettings(input.changes) };
      if (input.type === 'restore') settings = start;
    }
    world.settings = settings;
    const [size, index] = [rowSize(block.layout), tick - block.firstTick];
    const row = block.states.subarray(size * index, size * (index + 1));
    showRow(world, row);
    detector.refresh();
    world.events.length = 0;
    const from = contactsBefore(block.states, size, index);
    showContacts(world, block.contacts.subarray(from, from + STORED_CONTACT.size * row[CONTACT_COUNT]));
    return row;
  }

  #build({ scene, layout }: Block): Settings {
    const { world } = this.#engine;
    if (!this.#built || this.#built.scene !== scene || this.#built.revision !== world.revision) {
      rebuildScene(world, scene as Scene);
      if (JSON.stringify(layoutOf(world, layout.signals)) !== JSON.stringify(layout)) {
        throw new Error("a block's rows are not of its scene's bodies");
      }
      this.#built = { scene, revision: world.revision, settings: world.settings };
    }
    return this.#built.settings;
  }
}

/** Seeks in a recording. `sim` answers for the chosen tick: poses, joints, contacts, settings and `view`. */
export class Playback {
  readonly sim: Simulation;
  readonly #tape: () => Tape;
  readonly #projector: Projector;
  #tick = 0;
  #time = 0;

  /** @internal */
  static async create(tape: () => Tape): Promise<Playback> {
    return new Playback(tape, await emptyEngine(tape(), 'silent'));
  }

  private constructor(tape: () => Tape, engine: Engine) {
    this.#tape = tape;
    this.#projector = new Projector(engine);
    this.#show(tape(), tape().blocks[0].firstTick, engine);
    this.sim = simulationOn(engine);
    this.sim.paused = true;
    engine.isPlayback = true;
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
    this.sim.context.engine.checkAlive();
    this.#show(tape, checkTick(tape.blocks, tick), this.sim.context.engine);
  }

  #show(tape: Tape, tick: number, { world }: Engine): void {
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
