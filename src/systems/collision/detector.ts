import { GROUND, type Pair, type Part } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { CONTACT_SIZE, GAP } from '../../geometry/contact-patch.ts';
import { collideWithGround, lowestOfBounds } from '../../geometry/ground.ts';
import type { Solid } from '../../geometry/piece.ts';
import { SolidPair } from '../../geometry/solid-pair.ts';
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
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
    const { neighbours, spheres } = this.#broadPhase;
    this.#found = 0;
    this.#meetGround();
    for (let i = 0; i < neighbours.length; i++) {
      const pair = neighbours[i];
      if (spheresMeet(spheres, pair.sphereA, pair.sphereB)) {
        this.#meet(pair);
      } else {
        pair.solids = undefined;
        pair.patch.count = 0;
      }
      if (pair.patch.count > 0 || pair.touching) this.#report(pair);
    }
    const { contacts } = this.#world;
    while (contacts.length > this.#found) contacts.pop();
  }

  /** After a teleport: drops what is remembered of the parts that jumped, and finds their contacts at once. */
  restart(jumped: (part: Part) => boolean): void {
    for (const pair of this.pairs) {
      if (!jumped(pair.b) && !(pair.a && jumped(pair.a))) continue;
      pair.patch.count = 0;
      pair.solids = undefined;
    }
    this.detect();
  }

  #meetGround(): void {
    const { groundPairs, groundBounds: bounds } = this.#broadPhase;
    const { transform, velocity, settings, step } = this.#world;
    const { frame } = transform;
    const { twist } = velocity;
    for (let i = 0, at = 0; i < groundPairs.length; i++, at += 4) {
      const pair = groundPairs[i];
      const f = FRAME_SIZE * pair.b.entity;
      const t = 6 * pair.b.entity;
      const x = frame[f] * bounds[at] + frame[f + 1] * bounds[at + 1] + frame[f + 2] * bounds[at + 2];
      const y = frame[f + 3] * bounds[at] + frame[f + 4] * bounds[at + 1] + frame[f + 5] * bounds[at + 2];
      const z = frame[f + 6] * bounds[at] + frame[f + 7] * bounds[at + 1] + frame[f + 8] * bounds[at + 2];
      const sinking = twist[t + 4] * x - twist[t + 3] * y - twist[t + 2];
      const tipping = bounds[at + 3] * Math.sqrt(twist[t + 3] * twist[t + 3] + twist[t + 4] * twist[t + 4]);
      const margin = settings.contactMargin + LOOK_AHEAD * step * Math.max(0, sinking + tipping);
      const solid = pair.b.solid as Solid;
      if (frame[f + 11] + z - bounds[at + 3] < margin && lowestOfBounds(solid.bounds, frame, f) < margin) {
        pair.patch.margin = margin;
        collideWithGround(pair.patch, solid, frame, f);
      } else {
        pair.patch.count = 0;
      }
      if (pair.patch.count > 0 || pair.touching) this.#report(pair);
    }
  }

  #meet(pair: Neighbours): void {
    const { spheres } = this.#broadPhase;
    const { transform, velocity, settings, step, shapes } = this.#world;
    const { frame } = transform;
    const { twist } = velocity;
    const { a, b, sphereB } = pair;
    pair.solids ??= new SolidPair(a.solid as Solid, b.solid as Solid);
    // The relative velocity at b's centre, and the relative spin.
    let vx = 0;
    let vy = 0;
    let vz = 0;
    for (let side = -1; side <= 1; side += 2) {
      const { entity } = side < 0 ? a : b;
      const t = 6 * entity;
      const origin = FRAME_SIZE * entity + FRAME_ORIGIN;
      const x = spheres[sphereB] - frame[origin];
      const y = spheres[sphereB + 1] - frame[origin + 1];
      const z = spheres[sphereB + 2] - frame[origin + 2];
      vx += side * (twist[t] + twist[t + 4] * z - twist[t + 5] * y);
      vy += side * (twist[t + 1] + twist[t + 5] * x - twist[t + 3] * z);
      vz += side * (twist[t + 2] + twist[t + 3] * y - twist[t + 4] * x);
    }
    const wx = twist[6 * b.entity + 3] - twist[6 * a.entity + 3];
    const wy = twist[6 * b.entity + 4] - twist[6 * a.entity + 4];
    const wz = twist[6 * b.entity + 5] - twist[6 * a.entity + 5];
    const turning = pair.solids.b.bounds.radius * Math.sqrt(wx * wx + wy * wy + wz * wz);
    pair.patch.margin = settings.contactMargin + LOOK_AHEAD * step * (Math.sqrt(vx * vx + vy * vy + vz * vz) + turning);
    pair.solids.collide(pair.patch, shapes, frame, FRAME_SIZE * a.entity, FRAME_SIZE * b.entity);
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
