import { isMoving, type Pair, type Part, type Prop, type Robot } from '../../components/bodies.ts';
import { withRoom } from '../../math/buffers.ts';

export const NONE = -1;

/** Groups the robots and props that contacts join. Members and pairs are linked lists, so that nothing is allocated. */
export class Islands {
  movers: readonly (Robot | Prop)[] = [];
  pairs: readonly Pair[] = [];
  /** Per mover: the lowest slot in its island, which stands for the island. */
  roots = new Int32Array(0);
  nextMember = new Int32Array(0);
  firstPair = new Int32Array(0);
  nextPair = new Int32Array(0);
  /** A sleeping part that a contact pushes on, if there is one. */
  sleeper: Part | undefined = undefined;

  build(movers: readonly (Robot | Prop)[], pairs: readonly Pair[]): void {
    if (this.movers !== movers) {
      this.movers = movers;
      this.roots = new Int32Array(movers.length);
      this.nextMember = new Int32Array(movers.length);
      this.firstPair = new Int32Array(movers.length);
    }
    this.pairs = pairs;
    this.sleeper = undefined;
    const { roots, nextMember, firstPair } = this;
    for (let i = 0; i < roots.length; i++) {
      roots[i] = i;
      nextMember[i] = firstPair[i] = NONE;
    }
    if (pairs.length === 0) return;

    this.nextPair = withRoom(this.nextPair, pairs.length);
    const { nextPair } = this;
    for (let i = 0; i < pairs.length; i++) {
      const { a, b, patch } = pairs[i];
      nextPair[i] = patch.activeCount;
      if (nextPair[i] === 0 || !a?.moves || !b.moves) continue;
      if (a.owner.slot < 0 || b.owner.slot < 0) {
        this.sleeper = a.owner.slot < 0 ? a : b;
        return;
      }
      const first = this.#find(a.owner.slot);
      const second = this.#find(b.owner.slot);
      roots[Math.max(first, second)] = Math.min(first, second);
    }
    for (let i = roots.length - 1; i >= 0; i--) {
      const root = this.#find(i);
      if (root === i) continue;
      nextMember[i] = nextMember[root];
      nextMember[root] = i;
    }
    for (let i = pairs.length - 1; i >= 0; i--) {
      if (nextPair[i] === 0) continue;
      const { a, b } = pairs[i];
      const root = this.#find((isMoving(a) ? a : b).owner.slot);
      nextPair[i] = firstPair[root];
      firstPair[root] = i;
    }
  }

  #find(member: number): number {
    const { roots } = this;
    let root = member;
    while (roots[root] !== root) root = roots[root];
    roots[member] = root;
    return root;
  }
}
