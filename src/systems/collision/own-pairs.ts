import type { Part } from '../../components/bodies.ts';
import { boxesMeet } from './boxes.ts';
import type { ListedPair, PairList } from './pair-list.ts';

interface Candidate {
  readonly a: Part;
  readonly b: Part;
  /** Once they have met. */
  pair: ListedPair | undefined;
}

/** The pairs of one robot's moving links that may collide. It lasts as long as the list's filter. */
export class OwnPairs {
  readonly #list: PairList;
  readonly #candidates: Candidate[] = [];

  constructor(parts: readonly Part[], list: PairList) {
    this.#list = list;
    for (const [i, a] of parts.entries()) {
      for (const b of parts.slice(i + 1)) {
        if (list.filter(a, b)) this.#candidates.push({ a, b, pair: undefined });
      }
    }
  }

  /** Lists those whose boxes meet. */
  find(): void {
    const candidates = this.#candidates;
    for (let i = 0; i < candidates.length; i++) {
      const candidate = candidates[i];
      if (!boxesMeet(candidate.a.box, 0, candidate.b.box)) continue;
      if (candidate.pair) this.#list.keep(candidate.pair);
      else candidate.pair = this.#list.note(candidate.a, candidate.b);
    }
  }
}
