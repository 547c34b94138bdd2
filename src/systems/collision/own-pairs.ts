import type { Part } from '../../components/bodies.ts';
import { placeOf } from '../../dynamics/kernel/workspace.ts';
import type { ListedPair, PairList } from './pair-list.ts';

interface Candidate {
  readonly a: Part;
  readonly b: Part;
  /** Of their boxes. */
  readonly first: number;
  readonly second: number;
  /** Once they have met. */
  pair: ListedPair | undefined;
}

/** The pairs of one robot's moving links that may collide. It lasts as long as the list's filter. */
export class OwnPairs {
  readonly #list: PairList;
  readonly #candidates: Candidate[] = [];
  /** The workspace that has all their boxes. V8 reads one array faster than many. */
  readonly #values: Float64Array;

  constructor(parts: readonly Part[], list: PairList) {
    this.#list = list;
    this.#values = new Float64Array(parts[0].box.buffer);
    for (const [i, a] of parts.entries()) {
      for (const b of parts.slice(i + 1)) {
        if (list.filter(a, b))
          this.#candidates.push({ a, b, first: placeOf(a.box), second: placeOf(b.box), pair: undefined });
      }
    }
  }

  /** Lists those whose boxes meet. */
  find(): void {
    const values = this.#values;
    const candidates = this.#candidates;
    for (let i = 0; i < candidates.length; i++) {
      const candidate = candidates[i];
      const { first: a, second: b } = candidate;
      if (values[a + 2] > values[b + 5] || values[b + 2] > values[a + 5]) continue;
      if (values[a] > values[b + 3] || values[b] > values[a + 3]) continue;
      if (values[a + 1] > values[b + 4] || values[b + 1] > values[a + 4]) continue;
      if (candidate.pair) this.#list.keep(candidate.pair);
      else candidate.pair = this.#list.note(candidate.a, candidate.b);
    }
  }
}
