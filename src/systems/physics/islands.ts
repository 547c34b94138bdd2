import { isMoving, type Pair, type Part, type Prop, type Robot } from '../../components/bodies.ts';
import type { Constraint } from '../../components/constraints.ts';
import type { World } from '../../ecs/world.ts';
import { withRoom } from '../../math/buffers.ts';

export const NONE = -1;

/** Groups the robots and props that contacts and constraints join. Members and pairs are linked lists, so that nothing is allocated. */
export class Islands {
  movers: readonly (Robot | Prop)[] = [];
  pairs: readonly Pair[] = [];
  constraints: readonly Constraint[] = [];
  /** Per mover: the lowest slot in its island, which stands for the island. */
  roots = new Int32Array(0);
  nextMember = new Int32Array(0);
  firstPair = new Int32Array(0);
  nextPair = new Int32Array(0);
  firstConstraint = new Int32Array(0);
  nextConstraint = new Int32Array(0);
  /** A sleeping part that a contact pushes on, if there is one. */
  sleeper: Part | undefined = undefined;

  /** Whether anything but its joints acts within the island. */
  hasRows(root: number): boolean {
    return this.firstPair[root] !== NONE || this.firstConstraint[root] !== NONE;
  }

  build({ awake: movers, constraints, tension }: World, pairs: readonly Pair[]): void {
    if (this.movers !== movers) {
      this.movers = movers;
      this.roots = new Int32Array(movers.length);
      this.nextMember = new Int32Array(movers.length);
      this.firstPair = new Int32Array(movers.length);
      this.firstConstraint = new Int32Array(movers.length);
    }
    this.pairs = pairs;
    this.constraints = constraints;
    this.sleeper = undefined;
    const { roots, nextMember, firstPair, firstConstraint } = this;
    for (let i = 0; i < roots.length; i++) {
      roots[i] = i;
      nextMember[i] = firstPair[i] = firstConstraint[i] = NONE;
    }
    if (pairs.length + constraints.length === 0) return;

    this.nextPair = withRoom(this.nextPair, pairs.length);
    const { nextPair } = this;
    for (let i = 0; i < pairs.length; i++) {
      const { a, b, patch } = pairs[i];
      nextPair[i] = patch.activeCount;
      if (nextPair[i] > 0 && a?.moves && b.moves) this.#join(a, b);
      if (this.sleeper) return;
    }
    for (let i = 0; i < constraints.length; i++) {
      const { a, b, entity } = constraints[i];
      if (tension.broken[entity] === 0) this.#join((a?.moves ? a : b) as Part, (b?.moves ? b : a) as Part);
      if (this.sleeper) return;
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
    this.nextConstraint = withRoom(this.nextConstraint, constraints.length);
    for (let i = constraints.length - 1; i >= 0; i--) {
      const { a, b, entity } = constraints[i];
      if (tension.broken[entity] === 1) continue;
      const root = this.#find(((a?.moves ? a : b) as Part).owner.slot);
      this.nextConstraint[i] = firstConstraint[root];
      firstConstraint[root] = i;
    }
  }

  #join(a: Part, b: Part): void {
    if (a.owner.slot < 0 || b.owner.slot < 0) {
      this.sleeper = a.owner.slot < 0 ? a : b;
      return;
    }
    const first = this.#find(a.owner.slot);
    const second = this.#find(b.owner.slot);
    this.roots[Math.max(first, second)] = Math.min(first, second);
  }

  #find(member: number): number {
    const { roots } = this;
    let root = member;
    while (roots[root] !== root) root = roots[root];
    roots[member] = root;
    return root;
  }
}
