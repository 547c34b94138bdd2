import { GROUND, type Pair, type Part } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { CONTACT_SIZE, GAP } from '../../geometry/contact-patch.ts';
import { collideWithGround, lowestOfBounds } from '../../geometry/ground.ts';
import type { Solid } from '../../geometry/piece.ts';
import { SolidPair } from '../../geometry/solid-pair.ts';
import { FRAME_SIZE } from '../../math/frame.ts';
import { BroadPhase, LOOK_AHEAD, type Neighbours, spheresMeet } from './broad-phase.ts';

/** A contact begins at the first gap, or when it carries force, and ends only beyond the second: no flicker. */
export const TOUCH_GAP = 1e-6;
const RELEASE_GAP = 2e-4;

/** Finds the contacts for the next step, and reports those that begin and end. */
export class Detector {
  readonly #world: World;
  readonly #broadPhase: BroadPhase;
  #found = 0;

  constructor(world: World) {
    this.#world = world;
    this.#broadPhase = new BroadPhase(world, (pair) => this.#setTouching(pair, false));
  }

  /** Every pair that might hold state, in a fixed order. */
  get pairs(): Pair[] {
    this.#broadPhase.update();
    return [...this.#broadPhase.groundPairs, ...this.#broadPhase.neighbours];
  }

  /** Catches up with bodies that were added or removed. It leaves all other pairs as they are. */
  refresh(): void {
    if (!this.#broadPhase.isCurrent) this.detect();
  }

  detect(): void {
    this.#broadPhase.update();
    const { groundPairs, neighbours } = this.#broadPhase;
    this.#found = 0;
    for (let i = 0; i < groundPairs.length; i++) this.#meetGround(groundPairs[i]);
    for (let i = 0; i < neighbours.length; i++) this.#meet(neighbours[i]);
    const { contacts } = this.#world;
    while (contacts.length > this.#found) contacts.pop();
  }

  /** Drops what is remembered of parts that have jumped. */
  forget(jumped: (part: Part) => boolean): void {
    for (const pair of this.pairs) {
      if (!jumped(pair.b) && !(pair.a && jumped(pair.a))) continue;
      pair.patch.count = 0;
      pair.solids = undefined;
    }
  }

  #meetGround(pair: Pair): void {
    const { transform, velocity, settings, step } = this.#world;
    const { frame } = transform;
    const { twist } = velocity;
    const solid = pair.b.solid as Solid;
    const { center, radius } = solid.bounds;
    const f = FRAME_SIZE * pair.b.entity;
    const t = 6 * pair.b.entity;
    const x = frame[f] * center[0] + frame[f + 1] * center[1] + frame[f + 2] * center[2];
    const y = frame[f + 3] * center[0] + frame[f + 4] * center[1] + frame[f + 5] * center[2];
    const sinking = twist[t + 4] * x - twist[t + 3] * y - twist[t + 2];
    const tipping = radius * Math.sqrt(twist[t + 3] * twist[t + 3] + twist[t + 4] * twist[t + 4]);
    const margin = settings.contactMargin + LOOK_AHEAD * step * Math.max(0, sinking + tipping);
    if (lowestOfBounds(solid.bounds, frame, f) < margin) collideWithGround(pair.patch, solid, frame, f, margin);
    else pair.patch.count = 0;
    if (pair.patch.count > 0 || pair.touching) this.#report(pair);
  }

  #meet(pair: Neighbours): void {
    const { spheres } = this.#broadPhase;
    if (spheresMeet(spheres, pair.sphereA, pair.sphereB)) {
      const { transform, velocity, settings, step, shapes } = this.#world;
      const { frame } = transform;
      const { twist } = velocity;
      const { a, b, sphereB } = pair;
      pair.solids ??= new SolidPair(a.solid as Solid, b.solid as Solid);
      // The relative velocity at b's centre, and the relative spin.
      let drift = 0;
      let spin = 0;
      for (let i = 0; i < 3; i++) {
        const j = (i + 1) % 3;
        const k = (i + 2) % 3;
        let speed = 0;
        for (let side = -1; side <= 1; side += 2) {
          const { entity } = side < 0 ? a : b;
          const t = 6 * entity;
          const origin = FRAME_SIZE * entity + 9;
          const lever = twist[t + 3 + j] * (spheres[sphereB + k] - frame[origin + k]);
          speed += side * (twist[t + i] + lever - twist[t + 3 + k] * (spheres[sphereB + j] - frame[origin + j]));
        }
        const turn = twist[6 * b.entity + 3 + i] - twist[6 * a.entity + 3 + i];
        drift += speed * speed;
        spin += turn * turn;
      }
      const closing = Math.sqrt(drift) + pair.solids.b.bounds.radius * Math.sqrt(spin);
      const margin = settings.contactMargin + LOOK_AHEAD * step * closing;
      pair.solids.collide(pair.patch, shapes, frame, FRAME_SIZE * a.entity, FRAME_SIZE * b.entity, margin);
    } else {
      pair.solids = undefined;
      pair.patch.count = 0;
    }
    if (pair.patch.count > 0 || pair.touching) this.#report(pair);
  }

  #report(pair: Pair): void {
    const { patch } = pair;
    if (patch.count > 0) this.#world.contacts[this.#found++] = pair;
    const reach = pair.touching ? RELEASE_GAP : TOUCH_GAP;
    let touching = false;
    for (let at = 0; !touching && at < CONTACT_SIZE * patch.count; at += CONTACT_SIZE) {
      touching = patch.contacts[at + GAP] <= reach || patch.normalImpulse(at) > 0;
    }
    this.#setTouching(pair, touching);
  }

  #setTouching(pair: Pair, touching: boolean): void {
    if (pair.touching === touching) return;
    pair.touching = touching;
    const [linkA, linkB] = namesOf(pair);
    const { events, log, time } = this.#world;
    events.push({ type: touching ? 'begin' : 'end', linkA, linkB });
    if (touching && pair.a?.owner === pair.b.owner) {
      log.warn({ code: 'SELF_COLLISION', message: `${linkA} and ${linkB} collide at ${time.toFixed(3)} s.` });
    }
  }
}

/** Whether users see a pair as b, a: links come before props, in their own order, and the ground comes last. */
export function isReversed({ a, b }: Pick<Pair, 'a' | 'b'>): boolean {
  return !a || (a.owner.index - b.owner.index || a.link - b.link) > 0;
}

export function namesOf(pair: Pick<Pair, 'a' | 'b'>): [string, string] {
  const nameA = pair.a?.name ?? GROUND;
  return isReversed(pair) ? [pair.b.name, nameA] : [nameA, pair.b.name];
}
