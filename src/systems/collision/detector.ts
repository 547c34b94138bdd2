import { GROUND, type Pair, type Part } from '../../components/bodies.ts';
import { Wakeful } from '../../components/state.ts';
import type { World } from '../../ecs/world.ts';
import { CONTACT_SIZE, GAP } from '../../geometry/contact-patch.ts';
import { CLEARANCE } from '../../geometry/solid-pair.ts';
import { updateContacts } from '../../geometry/touching.ts';
import { dot3 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import { boxesMeet, writeBox } from './boxes.ts';
import { BroadPhase, LOOK_AHEAD } from './broad-phase.ts';
import { pairFilter } from './pair-filter.ts';
import { byParts, PairList } from './pair-list.ts';

/** A contact begins at the first gap, or when it carries force, and ends only beyond the second: no flicker. */
export const TOUCH_GAP = 1e-6;
const RELEASE_GAP = 2e-4;

/** Finds the contacts for the next step, and reports those that begin and end. */
export class Detector {
  readonly #world: World;
  readonly #pairs = new PairList((pair) => this.#setTouching(pair, false));
  readonly #broadPhase: BroadPhase;
  /** What the lists were made for. */
  #revision = -1;
  #awake: World['awake'] | undefined = undefined;

  constructor(world: World) {
    this.#world = world;
    this.#broadPhase = new BroadPhase(world, this.#pairs);
  }

  /** Every pair that holds state, in a fixed order. */
  get pairs(): Pair[] {
    return [...this.#pairs.resting, ...this.#pairs.live].sort(byParts);
  }

  /** The pairs that are near each other, and of which a part can move. */
  get live(): readonly Pair[] {
    return this.#pairs.live;
  }

  /** Catches up with bodies that were added, removed or woken. It leaves all other pairs as they are. */
  refresh(): void {
    if (this.#revision !== this.#world.revision || this.#awake !== this.#world.awake) this.detect();
  }

  detect(): void {
    const world = this.#world;
    const pairs = this.#pairs;
    if (this.#revision !== world.revision || this.#awake !== world.awake) this.#regroup();
    else this.#broadPhase.measure();
    pairs.startSearch();
    this.#broadPhase.findPairs();
    pairs.endSearch();
    const { contacts, robots } = world;
    for (let i = 0; i < robots.length; i++) robots[i].nearness = 'clear';
    let found = pairs.resting.length;
    for (let i = 0; i < pairs.live.length; i++) {
      const pair = pairs.live[i];
      this.#meet(pair);
      if (pair.patch.count > 0) contacts[found++] = pair;
      if (pair.patch.count > 0 || pair.touching) this.#report(pair);
    }
    while (contacts.length > found) contacts.pop();
  }

  /** Within a step, once some parts' boxes have been widened: lists the pairs that this adds. */
  widen(): void {
    const { live } = this.#pairs;
    const known = live.length;
    this.#broadPhase.findPairs();
    for (let i = known; i < live.length; i++) this.#meet(live[i]);
    this.#pairs.sort();
  }

  /** After a teleport: drops what is remembered of the parts that jumped, and finds their contacts at once. */
  restart(jumped: (part: Part) => boolean): void {
    this.#catchUp();
    const pairs = this.pairs.filter(({ a, b }) => jumped(b) || (a && jumped(a)));
    const parts = this.#world.parts.filter(jumped);
    this.#wake([...parts, ...pairs.flatMap(({ a, b }) => (a ? [a, b] : [b]))]);
    for (const { patch, solids } of pairs) {
      patch.clear();
      solids.forget();
    }
    if (parts.some(({ owner }) => owner.dofCount === 0)) this.#awake = undefined;
    this.detect();
  }

  /** Wakes a sleeping part with all that lean on it. One that is awake starts its rest anew. */
  wake(part: Part): void {
    this.#catchUp();
    this.#wake([part]);
  }

  /** Wakes those that a fixed part may touch. */
  wakeAround({ solid, entity }: Part): void {
    if (!solid || this.#pairs.resting.length === 0) return;
    const box = new Float64Array(6);
    writeBox(box, solid.bounds, this.#world.transform.frame, FRAME_SIZE * entity);
    for (let k = 0; k < 6; k++) box[k] += (k < 3 ? -1 : 1) * this.#world.settings.contactMargin;
    const sleepers = this.#pairs.resting.flatMap(({ a, b }) => (a ? [a, b] : [b]));
    this.#wake(sleepers.filter((part) => boxesMeet(part.box, 0, box)));
  }

  #wake(parts: readonly Part[], exists: (part: Part) => boolean = () => true): void {
    const woken = new Set(parts.filter(({ moves, owner }) => moves && owner.kind === 'prop'));
    for (let count = -1; count < woken.size && woken.size > 0; ) {
      count = woken.size;
      for (const { a, b } of this.#pairs.resting)
        if (a?.moves && b.moves && (woken.has(a) || woken.has(b))) woken.add(a).add(b);
    }
    for (const part of woken) if (exists(part)) this.#world.entities.add(part.entity, Wakeful);
  }

  /** For a restore, which then adopts the pairs that it has. */
  clear(): void {
    this.#pairs.review(() => false);
    this.#revision = -1;
    this.#catchUp();
  }

  adopt(a: Part | undefined, b: Part): Pair | undefined {
    this.#awake = undefined;
    const pair = b.solid && (!a || a.solid) ? this.#pairs.note(a, b) : undefined;
    return pair?.b === b ? pair : undefined;
  }

  #catchUp(): void {
    if (this.#revision !== this.#world.revision) this.detect();
  }

  #regroup(): void {
    const world = this.#world;
    const pairs = this.#pairs;
    const isNewStructure = this.#revision !== world.revision;
    const exists = (part: Part | undefined): boolean => !part || world.findPart(part.name) === part;
    if (isNewStructure) {
      pairs.filter = pairFilter(world, world.settings.enableSelfCollision);
      const bereft = this.pairs.filter(({ a, b }) => !exists(a) || !exists(b));
      this.#wake(bereft.flatMap(({ a, b }) => (a ? [a, b] : [b])).filter(exists), exists);
    }
    this.#revision = world.revision;
    this.#awake = world.awake;
    pairs.review(({ a, b }) => !isNewStructure || (exists(a) && exists(b) && pairs.filter(a, b)));
    if (isNewStructure) pairs.purge();
    this.#broadPhase.regroup(isNewStructure);
    world.contacts.length = 0;
    for (const pair of pairs.resting) world.contacts.push(pair);
  }

  #meet(pair: Pair): void {
    const { transform, velocity, settings, step, shapes } = this.#world;
    const { frame } = transform;
    const { twist } = velocity;
    const { a, b, patch, solids } = pair;
    const { center, radius } = solids.b.bounds;
    const f = FRAME_SIZE * b.entity;
    const t = 6 * b.entity;
    // The relative velocity at b's centre, and the relative spin.
    let x = dot3(frame, f, center, 0);
    let y = dot3(frame, f + 3, center, 0);
    let z = dot3(frame, f + 6, center, 0);
    let wx = twist[t + 3];
    let wy = twist[t + 4];
    let wz = twist[t + 5];
    let vz = twist[t + 2] + wx * y - wy * x;
    let speed = vz < 0 ? -vz : 0;
    if (a) {
      let vx = twist[t] + wy * z - wz * y;
      let vy = twist[t + 1] + wz * x - wx * z;
      const origin = FRAME_SIZE * a.entity + FRAME_ORIGIN;
      const u = 6 * a.entity;
      const ax = twist[u + 3];
      const ay = twist[u + 4];
      const az = twist[u + 5];
      x += frame[f + FRAME_ORIGIN] - frame[origin];
      y += frame[f + FRAME_ORIGIN + 1] - frame[origin + 1];
      z += frame[f + FRAME_ORIGIN + 2] - frame[origin + 2];
      vx -= twist[u] + ay * z - az * y;
      vy -= twist[u + 1] + az * x - ax * z;
      vz -= twist[u + 2] + ax * y - ay * x;
      wx -= ax;
      wy -= ay;
      wz -= az;
      speed = Math.sqrt(vx * vx + vy * vy + vz * vz);
    }
    const turning = radius * Math.sqrt(wx * wx + wy * wy + wz * wz);
    patch.margin = settings.contactMargin + LOOK_AHEAD * step * (speed + turning);
    const isClose = updateContacts(solids, patch, shapes, frame, a ? FRAME_SIZE * a.entity : -1, FRAME_SIZE * b.entity);
    noteNearness(a, isClose);
    noteNearness(b, isClose);
  }

  #report(pair: Pair): void {
    const { patch } = pair;
    const reach = pair.touching ? RELEASE_GAP : TOUCH_GAP;
    let touching = false;
    for (let at = 0; !touching && at < patch.end; at += CONTACT_SIZE) {
      touching = patch.contacts[at + GAP] <= reach || patch.normalImpulse(at) > 0;
    }
    // A contact that carries nothing is no longer listed, although it may be as near as ever.
    if (pair.touching && patch.count === 0)
      touching = pair.solids.memory[CLEARANCE] < RELEASE_GAP && !pair.solids.hasMesh;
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

function noteNearness(part: Part | undefined, isClose: boolean): void {
  if (part?.moves && part.owner.kind === 'robot' && part.owner.nearness !== 'close')
    part.owner.nearness = isClose ? 'close' : 'near';
}

/** Whether users see a pair as b, a: links come before props, in their own order, and the ground comes last. */
export function isReversed({ a, b }: Pick<Pair, 'a' | 'b'>): boolean {
  return !a || (a.owner.index - b.owner.index || a.link - b.link) > 0;
}

export function namesOf(pair: Pick<Pair, 'a' | 'b'>): [string, string] {
  const nameA = pair.a?.name ?? GROUND;
  return isReversed(pair) ? [pair.b.name, nameA] : [nameA, pair.b.name];
}
