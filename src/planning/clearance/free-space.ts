import { type Point, type Segment, writePosition } from '../trajectories/curve.ts';
import { type CollisionChecker, describe, type Proximity } from './collision-checker.ts';
import { leversOf } from './levers.ts';

/** What rests on something, such as a prop about to be lifted, overlaps it by less than this. */
const TOUCH = 1e-4;
/** A sweep stops this far short of a pair's floor. Without that, its steps would shrink for ever. */
const SKIN = 0.002;
const LEAST_SKIN = 5e-4;
const LEAST_STEP = 2e-5;
/** Distances are not worked out beyond this: several cheap steps beat one exact answer. */
const HORIZON = 0.04;

/** The joint vectors at which every pair of bodies keeps its least distance, here called its floor. */
export class FreeSpace {
  readonly #checker: CollisionChecker;
  readonly #required: Float64Array;
  readonly #floors: Float64Array;
  readonly #skins: Float64Array;
  readonly #levers: Float64Array[];
  readonly #rates: Float64Array;
  readonly #due: Float64Array;
  readonly #lastMargins: Float64Array;

  /**
   * The robot keeps `clearance` from other bodies, and may touch but not enter itself and the ground. Sweeps need
   * `extent`: how far from zero each joint goes.
   */
  constructor(checker: CollisionChecker, clearance: number, extent?: Point) {
    const { candidates } = checker;
    this.#checker = checker;
    this.#required = Float64Array.from(candidates, (pair) => (this.#checker.isObstacle(pair) ? clearance : -TOUCH));
    this.#floors = this.#required.slice();
    this.#skins = new Float64Array(candidates.length);
    this.#levers = extent ? leversOf(checker, extent) : [];
    this.#rates = new Float64Array(candidates.length);
    this.#lastMargins = new Float64Array(candidates.length);
    this.#due = new Float64Array(candidates.length);
  }

  /** The pairs that are below their floor at q, nearest first. */
  obstructions(q: Point): Proximity[] {
    const checker = this.#checker;
    checker.moveTo(q);
    const found = checker.candidates.flatMap((pair, i) => {
      const gap = checker.gap(pair, this.#floors[i]);
      return gap < this.#floors[i] ? [describe(pair, gap)] : [];
    });
    return found.sort((a, b) => a.distance - b.distance);
  }

  /**
   * Sets each floor to `clearance`, or for a pair that is closer than that at one of the `ends` to half its gap. No
   * floor goes below what the constructor required.
   */
  prefer(clearance: number, ends: readonly Point[]): void {
    const checker = this.#checker;
    const gaps = checker.candidates.map(() => Infinity);
    for (const q of ends) {
      checker.moveTo(q);
      for (const [i, pair] of checker.candidates.entries()) {
        gaps[i] = Math.min(gaps[i], checker.gap(pair, Math.max(clearance, this.#required[i]) + 2 * SKIN));
      }
    }
    for (const [i, gap] of gaps.entries()) {
      const wanted = gap > clearance + SKIN ? clearance : Math.min(clearance, gap / 2, gap - TOUCH);
      this.#floors[i] = Math.max(this.#required[i], wanted);
      this.#skins[i] = Math.min(SKIN, Math.max(clearance, LEAST_SKIN), (gap - this.#floors[i]) / 2);
    }
  }

  /** For each pair with less than `within` above its floor at q, how much it has. */
  margins(q: Point, within: number): number[] {
    const checker = this.#checker;
    checker.moveTo(q);
    // Links that are always close would drown the obstacles out.
    return checker.candidates
      .map((pair, i) =>
        pair.carrierA === undefined ? checker.gap(pair, this.#floors[i] + within) - this.#floors[i] : within,
      )
      .filter((margin) => margin < within);
  }

  /**
   * The share of a segment that is free, by conservative advancement: a pair is looked at again only where its levers
   * could have used up its margin. So no obstacle is too thin to be seen.
   */
  sweep(segment: Segment): number {
    const checker = this.#checker;
    const { candidates } = checker;
    const [floors, skins, rates, due] = [this.#floors, this.#skins, this.#rates, this.#due.fill(0)];
    const last = this.#lastMargins.fill(-Infinity);
    this.#boundRates(segment);
    const q: number[] = [];
    for (let t = 0; t < 1; ) {
      checker.moveTo(writePosition(q, segment, t));
      let next = 1;
      for (let i = 0; i < candidates.length; i++) {
        if (due[i] <= t) {
          const wanted = Math.max(skins[i], Math.min(HORIZON, (1 - t) * rates[i])) + LEAST_STEP;
          const margin = rates[i] === 0 ? Infinity : checker.gap(candidates[i], floors[i] + wanted) - floors[i];
          // Inside the skin, the only way is out.
          if (margin < 0 || (margin < skins[i] && margin <= last[i])) return t;
          last[i] = margin;
          due[i] = t + Math.max(margin, LEAST_STEP) / rates[i];
        }
        if (due[i] < next) next = due[i];
      }
      t = next;
    }
    return 1;
  }

  /** How fast each pair's distance can change along a segment. */
  #boundRates({ controls: [a, b, c, d] }: Segment): void {
    const rates = this.#rates.fill(0);
    for (let joint = 0; joint < a.length; joint++) {
      const steps = Math.max(
        Math.abs(b[joint] - a[joint]),
        Math.abs(c[joint] - b[joint]),
        Math.abs(d[joint] - c[joint]),
      );
      for (let i = 0; i < rates.length; i++) rates[i] += 3 * steps * this.#levers[i][joint];
    }
  }
}

export function tellProximity({ linkA, linkB, distance }: Proximity): string {
  const millimetres = `${Number((1000 * Math.abs(distance)).toPrecision(3))} mm`;
  return `${linkA} and ${linkB} ${distance < 0 ? `overlap by ${millimetres}` : `are only ${millimetres} apart`}`;
}
