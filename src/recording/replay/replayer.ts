import type { Engine } from '../../engine/engine.ts';
import { checkInput } from '../../engine/inputs.ts';
import type { Block } from '../file/format.ts';
import { type LoggedInput, PLACES, readInputs } from '../input-log.ts';

/** Runs recorded ticks again, with each input at the place in the tick where it was first submitted. */
export class Replayer {
  /** The tick that is being run, or the last one. */
  tick: number;
  readonly #engine: Engine;
  #inputs: readonly LoggedInput[] = [];
  #next = 0;

  /** `first` has a snapshot. */
  constructor(engine: Engine, first: Block) {
    this.#engine = engine;
    this.tick = first.startTick;
    engine.submit({ type: 'restore', snapshot: first.snapshot as Uint8Array });
    for (const [i, after] of PLACES.entries()) {
      const place = i === PLACES.length - 1 ? Infinity : i + 1;
      engine.world.schedule.add({
        name: `replay after ${after}`,
        after,
        run: () => this.#submit(this.tick - 1, place),
      });
    }
  }

  /** Yields after each tick of the block, up to `last`. Inputs that came after the block's last tick are left out. */
  *run(block: Block, last = block.lastTick): Iterable<number> {
    this.#inputs = readInputs(block.inputs, block.startTick);
    this.#next = 0;
    if (last === block.startTick) this.#submit(last, 0);
    while (this.tick < last) {
      this.#submit(this.tick++, 0);
      this.#engine.tick();
      yield this.tick;
    }
  }

  /** The size of the block's inputs that have been submitted. */
  get submittedBytes(): number {
    return this.#inputs[this.#next - 1]?.end ?? 0;
  }

  /** Submits the inputs that came after the block's last tick. */
  finishBlock(): void {
    this.#submit(Infinity, Infinity);
  }

  #submit(tick: number, place: number): void {
    for (
      let next = this.#inputs[this.#next];
      next?.tick <= tick && next.place <= place;
      next = this.#inputs[this.#next]
    ) {
      this.#next++;
      this.#engine.submit(checkInput(this.#engine.world, next.input));
    }
  }
}
