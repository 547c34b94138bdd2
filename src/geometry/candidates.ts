import { withRoom } from '../math/buffers.ts';

/** A point that stands this much higher per unit of width is no better a support than the deepest point itself. */
const TILT = 0.05;
const MOST_POINTS = 4;

/** Possible contact points of two pieces, each as x, y, z and gap. */
export class Candidates {
  count = 0;
  /** Points this far behind the nearest are of no use. */
  depth = 0.5;
  values = new Float64Array(4 * 32);

  /** Returns where in `values` the caller writes the point. */
  add(): number {
    if (4 * this.count === this.values.length) this.values = withRoom(this.values, 8 * this.count);
    return 4 * this.count++;
  }

  /** Keeps four at most: the deepest, then each time the one that best widens the support. */
  reduce(): void {
    const { values, count } = this;
    for (let kept = 0; kept < (count > MOST_POINTS ? MOST_POINTS : 1); kept++) {
      let best = kept;
      let bestScore = -Infinity;
      for (let i = kept; i < count; i++) {
        const score = TILT * this.#widening(kept, 4 * i) - values[4 * i + 3];
        if (score <= bestScore) continue;
        bestScore = score;
        best = i;
      }
      for (let k = 0; k < 4; k++) {
        const displaced = values[4 * kept + k];
        values[4 * kept + k] = values[4 * best + k];
        values[4 * best + k] = displaced;
      }
    }
    this.count = Math.min(count, MOST_POINTS);
  }

  /** A point's distance from the first kept, from the line of the first two, or from the nearest of three. */
  #widening(kept: number, at: number): number {
    const v = this.values;
    let squared = kept === 0 ? 0 : Infinity;
    for (let other = 0; other < 4 * kept; other += 4) {
      const x = v[at] - v[other];
      const y = v[at + 1] - v[other + 1];
      const z = v[at + 2] - v[other + 2];
      squared = Math.min(squared, x * x + y * y + z * z);
      if (kept !== 2) continue;
      const dx = v[4] - v[0];
      const dy = v[5] - v[1];
      const dz = v[6] - v[2];
      const along = x * dx + y * dy + z * dz;
      squared -= (along * along) / (dx * dx + dy * dy + dz * dz || 1);
      break;
    }
    return Math.sqrt(Math.max(0, squared));
  }
}
