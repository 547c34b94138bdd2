import { isMoving, type Pair, type Part } from '../../components/bodies.ts';
import { ContactPatch } from '../../geometry/contact-patch.ts';
import { GROUND_SOLID, type Solid } from '../../geometry/solid.ts';
import { SolidPair } from '../../geometry/solid-pair.ts';

/** A pair with its standing in the list. */
export interface ListedPair extends Pair {
  mayCollide: boolean;
  isListed: boolean;
  /** The last search in which its boxes met. */
  seen: number;
}

const inOrder = (p: Part | undefined, q: Part | undefined): number =>
  (p?.owner.index ?? -1) - (q?.owner.index ?? -1) || (p?.link ?? 0) - (q?.link ?? 0);

export const byParts = (p: Pair, q: Pair): number => inOrder(p.b, q.b) || inOrder(p.a, q.a);

/** The pairs that hold state. Their order follows from their parts, so the list's history never shows in the results. */
export class PairList {
  /** Those whose boxes meet, and of which a part can move. */
  readonly live: ListedPair[] = [];
  /** Those that had contacts when they fell asleep. */
  resting: ListedPair[] = [];
  filter: (a: Part | undefined, b: Part) => boolean = () => false;
  readonly #pairs = new Map<Part, Map<Part | undefined, ListedPair>>();
  readonly #dropped: (pair: Pair) => void;
  #search = 0;
  #isSorted = true;

  constructor(dropped: (pair: Pair) => void) {
    this.#dropped = dropped;
  }

  startSearch(): void {
    this.#search = (this.#search + 1) & 0x3fffffff;
  }

  /** Lists a pair as live, unless it may not collide. */
  readonly note = (first: Part | undefined, second: Part): ListedPair | undefined => {
    // Motion is measured on b, so the smaller part gives the tighter bound.
    const excess = first ? (first.solid as Solid).bounds.radius - (second.solid as Solid).bounds.radius : 1;
    const isTurned = excess < 0 || (excess === 0 && inOrder(first, second) > 0);
    const a = isTurned ? second : first;
    const b = isTurned ? (first as Part) : second;
    const pair = this.#pairs.get(b)?.get(a) ?? this.#create(a, b);
    if (!pair.mayCollide) return undefined;
    this.keep(pair);
    return pair;
  };

  /** The same, for a pair that `note` has given since the last `purge`. */
  keep(pair: ListedPair): void {
    pair.seen = this.#search;
    if (pair.isListed) return;
    pair.isListed = true;
    this.live.push(pair);
    this.#isSorted = false;
  }

  #create(a: Part | undefined, b: Part): ListedPair {
    const solids = new SolidPair(a?.solid ?? GROUND_SOLID, b.solid as Solid);
    const mayCollide = this.filter(a, b);
    const pair = { a, b, patch: new ContactPatch(), solids, touching: false, mayCollide, isListed: false, seen: -1 };
    this.#pairs.set(b, (this.#pairs.get(b) ?? new Map()).set(a, pair));
    return pair;
  }

  /** Drops the live pairs that this search did not see. */
  endSearch(): void {
    const { live } = this;
    let kept = 0;
    for (let i = 0; i < live.length; i++) {
      // What has rebounded far is kept for a step, since its push must still be reported.
      if (live[i].seen === this.#search || live[i].patch.isLoaded) live[kept++] = live[i];
      else this.#drop(live[i]);
    }
    while (live.length > kept) live.pop();
    this.sort();
  }

  sort(): void {
    if (!this.#isSorted) this.live.sort(byParts);
    this.#isSorted = true;
  }

  /** Sorts the pairs into live and resting ones, and drops those for which `isKept` is false. */
  review(isKept: (pair: Pair) => boolean): void {
    const all = [...this.resting, ...this.live.splice(0)].sort(byParts);
    this.resting = [];
    for (const pair of all) {
      const moves = isMoving(pair.a) || isMoving(pair.b);
      if (!isKept(pair) || !(moves || pair.patch.count > 0)) this.#drop(pair);
      else (moves ? this.live : this.resting).push(pair);
    }
    this.#isSorted = true;
  }

  /** Forgets the pairs that are not listed, which a new filter may judge differently. */
  purge(): void {
    for (const [b, partners] of this.#pairs) {
      for (const [a, pair] of partners) if (!pair.isListed) partners.delete(a);
      if (partners.size === 0) this.#pairs.delete(b);
    }
  }

  #drop(pair: ListedPair): void {
    this.#dropped(pair);
    pair.isListed = false;
    pair.patch.clear();
    pair.solids.forget();
    // A link's pairs come back again and again, and are few.
    if (pair.b.owner.kind === 'prop' && pair.a?.owner.kind === 'prop') this.#pairs.get(pair.b)?.delete(pair.a);
  }
}
