import type { Settings } from '../../components/settings.ts';
import type { Engine } from '../../engine/engine.ts';
import { checkSettings } from '../../engine/features/settings/setting-checks.ts';
import { rebuildScene } from '../../engine/snapshot.ts';
import { CONTACT_COUNT, contactsBefore, rowSize, STORED_CONTACT } from '../file/columns.ts';
import type { Block, BlockEntry } from '../file/format.ts';
import { type LoggedInput, readInputs } from '../input-log.ts';
import { layoutOf, showContacts, showRow } from '../rows.ts';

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

  /** Only the bodies' poses and the joints, which is far quicker. */
  pose(block: Block, row: number): void {
    const size = rowSize(block.layout);
    this.#build(block);
    showRow(this.#engine.world, block.states.subarray(size * row, size * (row + 1)));
  }

  #build({ scene, layout }: Block): Settings {
    const { world } = this.#engine;
    if (!this.#built || this.#built.scene !== scene || this.#built.revision !== world.revision) {
      rebuildScene(world, scene);
      if (JSON.stringify(layoutOf(world, layout.signals)) !== JSON.stringify(layout)) {
        throw new Error("a block's rows are not of its scene's bodies");
      }
      this.#built = { scene, revision: world.revision, settings: world.settings };
    }
    return this.#built.settings;
  }
}
