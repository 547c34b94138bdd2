// How two surfaces meet. Between two that come from MJCF, the file's rules hold.
import { GROUND, type Part } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import type { ContactPair, ContactRule } from '../../model/machinery.ts';

export class ContactRules {
  /** Of the pair that was last mixed. */
  friction = 0.5;
  spinning = 0.5;
  rolling = 0.5;
  readonly #world: World;
  readonly #pairs = new Map<string, Map<string, ContactPair>>();
  #revision = -1;

  constructor(world: World) {
    this.#world = world;
  }

  /** What a file says of this very pair. */
  pairOf(a: Part | undefined, b: Part): ContactPair | undefined {
    if (this.#revision !== this.#world.revision) this.#listPairs();
    return this.#pairs.size > 0 ? this.#pairs.get(b.name)?.get(a?.name ?? GROUND) : undefined;
  }

  /** Whether their types and affinities let them collide. */
  allows(a: Part | undefined, b: Part): boolean {
    const other = this.#ruleOf(a);
    return !other || !b.rule || ((other.type & b.rule.affinity) | (b.rule.type & other.affinity)) !== 0;
  }

  mix(a: Part | undefined, b: Part): void {
    const { surface, ground } = this.#world;
    const rule = b.rule && this.#ruleOf(a);
    const stated = rule && this.pairOf(a, b)?.surface;
    if (stated) {
      this.friction = stated.friction;
      this.spinning = stated.spinningFriction;
      this.rolling = stated.rollingFriction;
      return;
    }
    const lead = rule && b.rule ? rule.priority - b.rule.priority : 0;
    const first = lead < 0 ? b.entity : a ? a.entity : ground;
    const second = lead > 0 ? first : b.entity;
    const { friction, spinning, rolling } = surface;
    this.friction = rule ? Math.max(friction[first], friction[second]) : Math.min(friction[first], friction[second]);
    this.spinning = Math.max(spinning[first], spinning[second]);
    this.rolling = Math.max(rolling[first], rolling[second]);
  }

  #ruleOf(part: Part | undefined): ContactRule | undefined {
    return part ? part.rule : this.#world.robots[0].model.scene?.ground;
  }

  #listPairs(): void {
    this.#revision = this.#world.revision;
    this.#pairs.clear();
    for (const { model, index, spec } of this.#world.robots) {
      for (const pair of model.machinery?.pairs ?? []) {
        const [a, b] = [pair.bodyA, pair.bodyB].map((name) =>
          index === 0 || name === GROUND ? name : `${spec.name}/${name}`,
        );
        this.#pairs.set(a, (this.#pairs.get(a) ?? new Map()).set(b, pair));
        this.#pairs.set(b, (this.#pairs.get(b) ?? new Map()).set(a, pair));
      }
    }
  }
}
