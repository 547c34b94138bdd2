import { cos, log } from '../math/elementary.ts';
import { hashBytes } from '../math/hash.ts';
import { Random } from '../math/random.ts';

let table: Float32Array | undefined;

/** Normal deviates by Box and Muller's method, each beside its negative so that their mean is 0. */
function makeTable(): Float32Array {
  const random = new Random(0);
  const values = new Float32Array(0x10000);
  for (let i = 0; i < values.length; i += 2) {
    values[i] = Math.sqrt(-2 * log(1 - random.next())) * cos(2 * Math.PI * random.next());
    values[i + 1] = -values[i];
  }
  return values;
}

/** Gaussian noise that depends on its key alone. */
export class Noise {
  readonly #random: Random;
  readonly #table: Float32Array;

  constructor(...key: (string | number)[]) {
    this.#random = new Random(Number.parseInt(hashBytes(new TextEncoder().encode(JSON.stringify(key))).slice(-8), 16));
    table ??= makeTable();
    this.#table = table;
  }

  #next(): number {
    return this.#table[(this.#random.next() * this.#table.length) | 0];
  }

  /** Each pixel draws its noise, whatever it sees. A distance stays within the sensor's range, or infinite. */
  addToDistances(distances: Float32Array, deviation: number, { near, far }: { near: number; far: number }): void {
    for (let i = 0; i < distances.length && deviation > 0; i++) {
      const noisy = distances[i] + deviation * this.#next();
      if (noisy < Infinity) distances[i] = Math.max(near, Math.min(far, noisy));
    }
  }

  addToColors(colors: Uint8Array, deviation: number): void {
    for (let i = 0; i < colors.length && deviation > 0; i++) {
      if (i % 4 < 3) colors[i] = Math.max(0, Math.min(255, colors[i] + 255 * deviation * this.#next() + 0.5));
    }
  }
}
