import type { Pair, Prop, Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { withRoom } from '../../math/buffers.ts';

export const NONE = -1;

/** Groups the robots and props that contacts join. Members and pairs are linked lists, so that nothing is allocated. */
export class Islands {
  movers: readonly (Robot | Prop)[] = [];
  /** Per mover: the lowest index in its island, which stands for the island. */
  roots = new Int32Array(0);
  nextMember = new Int32Array(0);
  firstPair = new Int32Array(0);
  /** Per pair in the world's `contacts`. */
  nextPair = new Int32Array(0);
  #revision = -1;

  build(world: World): void {
    if (this.#revision !== world.revision) {
      this.#revision = world.revision;
      this.movers = world.movers;
      this.roots = new Int32Array(this.movers.length);
      this.nextMember = new Int32Array(this.movers.length);
      this.firstPair = new Int32Array(this.movers.length);
    }
    const { roots, nextMember, firstPair } = this;
    const { contacts } = world;
    for (let i = 0; i < roots.length; i++) {
      roots[i] = i;
      nextMember[i] = firstPair[i] = NONE;
    }
    if (contacts.length === 0) return;

    for (let i = 0; i < contacts.length; i++) {
      const { a, b } = contacts[i];
      if (!a?.moves || !b.moves) continue;
      const first = this.#find(a.owner.index);
      const second = this.#find(b.owner.index);
      roots[Math.max(first, second)] = Math.min(first, second);
    }
    for (let i = roots.length - 1; i >= 0; i--) {
      const root = this.#find(i);
      if (root === i) continue;
      nextMember[i] = nextMember[root];
      nextMember[root] = i;
    }
    this.nextPair = withRoom(this.nextPair, contacts.length);
    for (let i = contacts.length - 1; i >= 0; i--) {
      const root = this.#find(moverOf(contacts[i]));
      this.nextPair[i] = firstPair[root];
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

function moverOf({ a, b }: Pair): number {
  return (b.moves || !a ? b : a).owner.index;
}
