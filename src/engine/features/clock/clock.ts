import * as check from '../../../base/checks.ts';
import type { Feature } from '../../feature.ts';

const CLOCK = ['tick', 'epochTick', 'epochTime'];

/** Time, and the random generator. */
export const clock: Feature<{ type: 'drawRandom' }> = {
  inputs: { drawRandom: { check() {}, apply: ({ world }) => world.random.next() } },
  save: ({ world: { clock, random } }) => [
    { name: 'Clock', keys: [''], rows: [Float64Array.of(clock.tick, clock.epochTick, clock.epochTime)] },
    { name: 'Random', keys: [''], rows: [Float64Array.of(random.state)] },
  ],
  load({ world: { clock, random } }, take) {
    const [tick, epochTick, epochTime] = check.checkVector('The clock', take('Clock')?.rows[0], CLOCK) as number[];
    clock.tick = check.checkInteger("The clock's tick", tick, 0);
    clock.epochTick = check.checkInteger("The clock's epoch", epochTick, 0, tick);
    clock.epochTime = check.checkNonNegative("The clock's time", epochTime);
    random.state = check.checkVector('The random generator', take('Random')?.rows[0], ['state'])[0];
  },
  reset: ({ world }) => world.clock.reset(),
};
