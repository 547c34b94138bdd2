import { copyValues, dot3, squaredDistance, withRoom } from '../math/buffers.ts';

// One contact's numbers.
/** In the world, midway between the surfaces. */
export const POINT = 0;
/** In the world, from a to b. */
export const NORMAL = 3;
export const GAP = 6;
/** On b, in the world, over the last step; then the angular impulse of rolling and spinning friction. */
export const IMPULSE = 7;
export const TORQUE = 10;
/** The surface points and the normal in their own bodies' frames, from which the rest follows while little moves. */
export const ON_A = 13;
export const ON_B = 16;
export const NORMAL_IN_A = 19;
/** The numbers of the two primitives. */
export const PRIMITIVES = 22;
/** 1 if the solver gets it. Otherwise it is only reported, until the bodies' motion shows that it is needed. */
export const ACTIVE = 24;
export const SAVED_SIZE = 25;
/** For a contact that is met on the way: the share of the step, and how far each body has come by then. */
export const WHEN = 25;
export const LEAD_A = 26;
export const LEAD_B = 29;
export const CONTACT_SIZE = 32;

/** A mesh's contacts are thinned to this many, and to fewer on one plane. */
const MOST_ON_MESH = 20;
const MOST_ON_PLANE = 6;
/** A point that stands this much higher per unit of distance is no better a support than a nearer one. */
const TILT = 0.05;
/** Contacts that are nearer than this share of the smaller solid are one. */
const SPACING = 0.02;

/** The cosine of normals that oppose each other, and the overlap in metres that they must share to be a tangle. */
const OPPOSED = -0.3;
const TANGLE = 3e-5;

/** The contacts that a patch has set aside. One patch is renewed at a time, and sharing this spares the cache. */
export const earlier = { contacts: new Float64Array(0), end: 0 };
let spreads = new Float64Array(0);

export const isLoaded = (contacts: Float64Array, at: number): boolean =>
  dot3(contacts, at + IMPULSE, contacts, at + IMPULSE) > 0;

/** The contacts between two solids, or a solid and the ground. */
export class ContactPatch {
  count = 0;
  /** Those after this many were met on the way, in the step that is being taken. */
  standing = 0;
  contacts: Float64Array = new Float64Array(0);
  /** How near the solids may come within a step. As an argument, V8 would allocate it at every call. */
  margin = 0.5;

  get end(): number {
    return CONTACT_SIZE * this.count;
  }

  get activeCount(): number {
    let count = 0;
    for (let at = ACTIVE; at < this.end; at += CONTACT_SIZE) if (this.contacts[at] === 1) count++;
    return count;
  }

  get isLoaded(): boolean {
    for (let at = 0; at < this.end; at += CONTACT_SIZE) if (isLoaded(this.contacts, at)) return true;
    return false;
  }

  /** The deepest overlap of the standing contacts, or 0. */
  get depth(): number {
    let depth = 0;
    for (let at = GAP; at < CONTACT_SIZE * this.standing; at += CONTACT_SIZE)
      depth = Math.max(depth, -this.contacts[at]);
    return depth;
  }

  /** Whether two of its contacts overlap against each other, so that no motion can undo both. */
  get isTangled(): boolean {
    const { contacts, end } = this;
    for (let at = 0; at < end; at += CONTACT_SIZE) {
      for (let other = 0; contacts[at + GAP] < 0 && other < end; other += CONTACT_SIZE) {
        const opposes = dot3(contacts, at + NORMAL, contacts, other + NORMAL) < OPPOSED;
        if (opposes && contacts[at + GAP] + contacts[other + GAP] < -TANGLE) return true;
      }
    }
    return false;
  }

  clear(): void {
    this.count = this.standing = 0;
  }

  /** Moves the present contacts to `earlier`. */
  restart(): void {
    earlier.contacts = withRoom(earlier.contacts, this.end);
    earlier.end = this.end;
    copyValues(earlier.contacts, 0, this.contacts, 0, this.end);
    this.clear();
  }

  /** Returns where in `contacts` the new one starts. */
  add(): number {
    const at = CONTACT_SIZE * this.count++;
    if (at === this.contacts.length) this.contacts = withRoom(this.contacts, at + 4 * CONTACT_SIZE);
    for (let k = at; k < at + CONTACT_SIZE; k++) this.contacts[k] = 0;
    return at;
  }

  /** The last contact takes its place. */
  remove(at: number): void {
    this.count--;
    copyValues(this.contacts, at, this.contacts, this.end, CONTACT_SIZE);
  }

  /** Hands each earlier contact's impulse to the nearest new one, so that the total is kept. */
  inherit(): void {
    const { contacts, end } = this;
    this.standing = this.count;
    for (let at = 0; at < end; at += CONTACT_SIZE) for (let k = IMPULSE; k < IMPULSE + 6; k++) contacts[at + k] = 0;
    for (let from = 0; end > 0 && from < earlier.end; from += CONTACT_SIZE) {
      if (!isLoaded(earlier.contacts, from)) continue;
      let nearest = 0;
      let least = Infinity;
      for (let at = 0; at < end; at += CONTACT_SIZE) {
        // Of two that are as near, one that the solver gets and that pushes the same way is the better heir.
        const unlike =
          2 - contacts[at + ACTIVE] - dot3(contacts, at + NORMAL_IN_A, earlier.contacts, from + NORMAL_IN_A);
        const squared = squaredDistance(contacts, at + ON_B, earlier.contacts, from + ON_B) + 1e-6 * unlike;
        if (squared >= least) continue;
        least = squared;
        nearest = at;
      }
      for (let k = IMPULSE; k < IMPULSE + 6; k++) contacts[nearest + k] += earlier.contacts[from + k];
    }
  }

  /**
   * Of the contacts from `start` on, keeps the deepest, then each time the one most unlike those that are kept. Those
   * that bear a load come first: a body whose supports were traded for wider ones would sink onto them again, for ever.
   */
  thin(start: number, size: number): void {
    const { contacts } = this;
    spreads = withRoom(spreads, 2 * this.count).fill(0, 0, 2 * this.count);
    const slot = (at: number): number => (2 * at) / CONTACT_SIZE;
    let kept = start;
    for (; kept < this.end && kept < start + MOST_ON_MESH * CONTACT_SIZE; kept += CONTACT_SIZE) {
      let best = -1;
      let bestScore = -Infinity;
      for (let at = kept; at < this.end; at += CONTACT_SIZE) {
        const i = slot(at);
        if (kept > start) {
          const last = kept - CONTACT_SIZE;
          const turn = Math.sqrt(squaredDistance(contacts, at + NORMAL_IN_A, contacts, last + NORMAL_IN_A));
          const spread = Math.sqrt(squaredDistance(contacts, at + ON_B, contacts, last + ON_B)) + 0.2 * size * turn;
          spreads[i] = last === start ? spread : Math.min(spreads[i], spread);
          if (turn < 0.01 && contacts[last + ACTIVE] === 1) spreads[i + 1]++;
          if (spreads[i] < SPACING * size || spreads[i + 1] >= MOST_ON_PLANE) continue;
        }
        const bears = kept > start && isLoaded(contacts, at) ? 1 : 0;
        const score = TILT * spreads[i] - contacts[at + GAP] + contacts[at + ACTIVE] + bears;
        if (score <= bestScore) continue;
        bestScore = score;
        best = at;
      }
      if (best < 0) break;
      swap(contacts, kept, best, CONTACT_SIZE);
      swap(spreads, slot(kept), slot(best), 2);
    }
    this.count = kept / CONTACT_SIZE;
  }

  normalImpulse(at: number): number {
    return dot3(this.contacts, at + IMPULSE, this.contacts, at + NORMAL);
  }

  save(): Float64Array {
    const saved = new Float64Array(SAVED_SIZE * this.count);
    for (let i = 0; i < this.count; i++) copyValues(saved, SAVED_SIZE * i, this.contacts, CONTACT_SIZE * i, SAVED_SIZE);
    return saved;
  }

  load(saved: Float64Array): void {
    this.clear();
    for (let from = 0; from < saved.length; from += SAVED_SIZE) {
      const at = this.add();
      copyValues(this.contacts, at, saved, from, SAVED_SIZE);
    }
    this.standing = this.count;
  }
}

function swap(values: Float64Array, i: number, j: number, count: number): void {
  for (let k = 0; k < count; k++) {
    const value = values[i + k];
    values[i + k] = values[j + k];
    values[j + k] = value;
  }
}
