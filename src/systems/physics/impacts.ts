// Checks a solved motion against the true shapes. What it runs into becomes a contact, and is solved again.

import { isMoving, type Pair, type Part, type Prop, type Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { CONTACT_SIZE, GAP, LEAD_A, LEAD_B, NORMAL, ON_A, ON_B, POINT, WHEN } from '../../geometry/contact-patch.ts';
import { Sweep } from '../../geometry/sweep.ts';
import { ANGLE, END, PATH_SIZE, SHIFT, START, SWING } from '../../geometry/timeline.ts';
import { addCross, copyAll, dot3, withRoom } from '../../math/buffers.ts';
import { FRAME_SIZE, transformByFrame, writeFrame } from '../../math/frame.ts';
import { IDENTITY_POSE } from '../../math/pose.ts';
import type { Detector } from '../collision/detector.ts';
import { addLinkVelocity, measureSurprise, staysClear, staysInBoxes, traceLinks } from './link-paths.ts';

/** How much deeper a held contact may sink in a step before that is worth another solve. */
const ALLOWANCE = 1e-5;
const ALLOWANCE_IN_CROWD = 2e-4;
/** A new contact is worth one for anything more than rounding. */
const ROUNDING = 5e-8;
/** At first, a body's impacts count only this far into the step after its first, which changes its way. */
const WINDOW = 0.02;

/** Harmless impacts of two meshes that one search looks past. */
const MOST_GRAZES = 8;

const STILL = new Float64Array(PATH_SIZE);
for (const frame of [START, END]) writeFrame(STILL, frame, IDENTITY_POSE);

const point = new Float64Array(3);
const velocity = new Float64Array(3);

interface Impact {
  pair: Pair;
  /** Where its new contacts start in the patch. */
  start: number;
  time: number;
  /** How much deeper the motion would take it, and whether another solve can mend that. */
  depth: number;
  isMendable: boolean;
}

export class Impacts {
  /** Of the last search: the deepest that anything would sink. */
  deepest = Number.NaN;
  readonly #world: World;
  readonly #detector: Detector;
  readonly #sweep = new Sweep();
  readonly #found: Impact[] = [];
  #count = 0;
  /** Per awake mover: the time of its first impact. */
  #firsts = new Float64Array(0);

  constructor(world: World, detector: Detector) {
    this.#world = world;
    this.#detector = detector;
  }

  /** Returns whether any mover now needs another solve. While `isCareful`, a body's later impacts are put off. */
  search(isCareful: boolean): boolean {
    const { awake } = this.#world;
    this.deepest = 0;
    let any = false;
    let hasEscaped = false;
    for (let i = 0; i < awake.length; i++) {
      const mover = awake[i];
      mover.needsSweep ||= this.#hasChanged(mover);
      if (mover.needsSweep && mover.kind === 'robot') {
        measureSurprise(this.#world, mover);
        mover.needsSweep = !staysClear(this.#world, mover);
      }
      if (!mover.needsSweep) continue;
      any = true;
      copyAll(mover.sweptPace, 0, mover.pace);
      if (mover.kind === 'robot' && staysInBoxes(mover)) continue;
      if (mover.kind === 'robot' && mover.traced !== mover.solution) traceLinks(mover);
      hasEscaped = mover.swept.widen() || hasEscaped;
    }
    if (!any) return false;
    if (hasEscaped) this.#detector.widen();
    const { live } = this.#detector;
    this.#count = 0;
    for (let i = 0; i < live.length; i++) {
      const { a, b } = live[i];
      if ((isMoving(a) && a.owner.needsSweep) || (isMoving(b) && b.owner.needsSweep)) this.#sweepPair(live[i]);
    }
    for (let i = 0; i < awake.length; i++) awake[i].needsSweep = false;
    return this.#count > 0 && this.#accept(isCareful);
  }

  #hasChanged(mover: Robot | Prop): boolean {
    const { pace, sweptPace } = mover;
    let change = 0;
    for (let i = 0; i < pace.length; i++) {
      const lever = mover.kind === 'robot' ? mover.levers[i] : i < 3 ? (mover.links[0].solid?.bounds.radius ?? 0) : 1;
      change += lever * Math.abs(pace[i] - sweptPace[i]);
    }
    return this.#world.step * change > (mover.isCrowded ? ALLOWANCE_IN_CROWD : ROUNDING);
  }

  #pathOf(part: Part | undefined): Float64Array {
    if (!part) return STILL;
    const { path, owner, entity } = part;
    if (part.moves && owner.slot >= 0) {
      if (owner.kind === 'robot' && owner.traced !== owner.solution) traceLinks(owner);
      return path;
    }
    for (let k = 0; k < FRAME_SIZE; k++)
      path[START + k] = path[END + k] = this.#world.transform.frame[FRAME_SIZE * entity + k];
    path[SHIFT] = path[SHIFT + 1] = path[SHIFT + 2] = path[ANGLE] = path[SWING] = 0;
    return path;
  }

  #sweepPair(pair: Pair): void {
    const { a, b, patch } = pair;
    const sweep = this.#sweep;
    const isCrowded = (isMoving(a) && a.owner.isCrowded) || (isMoving(b) && b.owner.isCrowded);
    const start = patch.end;
    sweep.allowance = isCrowded ? ALLOWANCE_IN_CROWD : ALLOWANCE;
    sweep.earliest = -1;
    sweep.run(pair.solids, patch, this.#world.shapes, this.#pathOf(a), this.#pathOf(b));
    if (patch.end === start) return;
    this.#found[this.#count] ??= { pair, start, time: Number.NaN, depth: Number.NaN, isMendable: false };
    const impact = this.#found[this.#count++];
    impact.pair = pair;
    impact.start = start;
    impact.time = 1;
    impact.depth = 0;
    impact.isMendable = false;
    this.#weigh(impact, start, isCrowded);
    // A mesh's sweep ends at its first impact. If that changes nothing, the rest of the way is still to be seen.
    for (let turn = 0; pair.solids.hasMesh && !impact.isMendable && sweep.limit < 1 && turn < MOST_GRAZES; turn++) {
      const { end } = patch;
      sweep.earliest = sweep.limit;
      sweep.run(pair.solids, patch, this.#world.shapes, this.#pathOf(a), this.#pathOf(b));
      this.#weigh(impact, end, isCrowded);
    }
  }

  /** Takes in the contacts from `start` on. */
  #weigh(impact: Impact, start: number, isCrowded: boolean): void {
    const { pair } = impact;
    const { patch } = pair;
    const sunk = patch.depth;
    for (let at = start; at < patch.end; at += CONTACT_SIZE) {
      const { contacts } = patch;
      const way = this.#takeBack(pair, at);
      const gap = contacts[at + GAP];
      impact.depth = Math.max(impact.depth, -gap - way - sunk, -gap - contacts[at + WHEN] * way - sunk);
      if (Math.max(gap, 0) + way > -(isCrowded ? ALLOWANCE_IN_CROWD : ROUNDING)) continue;
      impact.isMendable = true;
      impact.time = Math.min(impact.time, contacts[at + WHEN]);
    }
  }

  /**
   * Words a contact that is met on the way as one of the step's start: its arms are those of its own time, and its gap
   * is what the present pace would have closed by then. Returns how far that pace opens it over the whole step.
   */
  #takeBack({ a, b, patch: { contacts } }: Pair, at: number): number {
    const time = contacts[at + WHEN];
    velocity[0] = velocity[1] = velocity[2] = 0;
    for (let sign = -1; sign <= 1; sign += 2) {
      const part = sign < 0 ? a : b;
      if (!isMoving(part)) continue;
      const { owner, path } = part;
      const lead = at + (sign < 0 ? LEAD_A : LEAD_B);
      if (owner.kind === 'robot') {
        transformByFrame(point, 0, path, START, contacts, at + (sign < 0 ? ON_A : ON_B));
        for (let k = 0; k < 3; k++) contacts[lead + k] = contacts[at + POINT + k] - point[k];
        addLinkVelocity(velocity, owner, part.link, point, sign);
        continue;
      }
      for (let k = 0; k < 3; k++) {
        // The arm ends on the body's own surface, however wide the gap still is.
        contacts[lead + k] = time * path[SHIFT + k] - (sign * contacts[at + GAP] * contacts[at + NORMAL + k]) / 2;
        point[k] = sign * (contacts[at + POINT + k] - contacts[lead + k] - owner.centre[k]);
        velocity[k] += sign * owner.pace[3 + k];
      }
      addCross(velocity, 0, owner.pace, 0, point, 0);
    }
    const way = this.#world.step * dot3(velocity, 0, contacts, at + NORMAL);
    contacts[at + GAP] -= time * way;
    return way;
  }

  #accept(isCareful: boolean): boolean {
    this.#firsts = withRoom(this.#firsts, this.#world.awake.length).fill(1);
    const firsts = this.#firsts;
    for (let i = 0; i < this.#count; i++) {
      const { pair, time } = this.#found[i];
      if (isMoving(pair.a)) firsts[pair.a.owner.slot] = Math.min(firsts[pair.a.owner.slot], time);
      if (isMoving(pair.b)) firsts[pair.b.owner.slot] = Math.min(firsts[pair.b.owner.slot], time);
    }
    let any = false;
    for (let i = 0; i < this.#count; i++) {
      const { pair, start, depth, isMendable } = this.#found[i];
      const { a, b, patch } = pair;
      const first = Math.min(isMoving(a) ? firsts[a.owner.slot] : 1, isMoving(b) ? firsts[b.owner.slot] : 1);
      const isCrowded = (isMoving(a) && a.owner.isCrowded) || (isMoving(b) && b.owner.isCrowded);
      const end = patch.end;
      for (let at = end - CONTACT_SIZE; isCareful && !isCrowded && at >= start; at -= CONTACT_SIZE) {
        if (
          patch.contacts[at + WHEN] > first + WINDOW &&
          !(pair.solids.hasMesh && this.#found[i].time <= first + WINDOW)
        )
          patch.remove(at);
      }
      this.deepest = Math.max(this.deepest, depth);
      for (let side = 0; side < 2; side++) {
        const part = side ? a : b;
        if (!isMoving(part)) continue;
        part.owner.needsSweep ||= patch.end < end || (isMendable && pair.solids.hasMesh);
        part.owner.needsSolve ||= isMendable && patch.end > start;
      }
      any ||= isMendable;
    }
    return any;
  }
}
