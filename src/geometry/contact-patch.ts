import { copyAll, copyValues, withRoom } from '../math/buffers.ts';

// One contact's numbers.
/** In the world, midway between the surfaces. */
export const POINT = 0;
/** In the world, from a to b. */
export const NORMAL = 3;
export const GAP = 6;
/** On b, in the world, over the last step. */
export const IMPULSE = 7;
/** The speed at which the surfaces closed before the last step stopped them. */
export const IMPACT = 10;
/** The surface points and the normal in their own bodies' frames, from which the rest follows while little moves. */
export const ON_A = 11;
export const ON_B = 14;
export const NORMAL_IN_A = 17;
export const CONTACT_SIZE = 20;

/** The contacts that a patch has set aside. One patch is renewed at a time, and sharing this spares the cache. */
let setAside: Float64Array = new Float64Array(0);

/** The contacts between two solids, or a solid and the ground. */
export class ContactPatch {
  count = 0;
  contacts: Float64Array = new Float64Array(0);
  /** The largest gap that the next update looks for. As an argument, V8 would allocate it at every call. */
  margin = 0.5;
  #previousCount = 0;

  /** Sets the present contacts aside, for `inherit`. */
  restart(): void {
    if (setAside.length < this.contacts.length) setAside = new Float64Array(this.contacts.length);
    copyAll(setAside, 0, this.contacts);
    this.#previousCount = this.count;
    this.count = 0;
  }

  /** Returns where in `contacts` the new one starts. */
  add(): number {
    const at = CONTACT_SIZE * this.count++;
    if (at === this.contacts.length) this.contacts = withRoom(this.contacts, at + 4 * CONTACT_SIZE);
    for (let k = at; k < at + CONTACT_SIZE; k++) this.contacts[k] = 0;
    return at;
  }

  /** Hands each earlier contact's impulse to the nearest new one, so that the total is kept. */
  inherit(): void {
    const { contacts, count } = this;
    const previous = setAside;
    for (let from = 0; count > 0 && from < CONTACT_SIZE * this.#previousCount; from += CONTACT_SIZE) {
      if (previous[from + IMPULSE] === 0 && previous[from + IMPULSE + 1] === 0 && previous[from + IMPULSE + 2] === 0)
        continue;
      let nearest = 0;
      let least = Infinity;
      for (let at = 0; at < CONTACT_SIZE * count; at += CONTACT_SIZE) {
        const x = contacts[at + ON_B] - previous[from + ON_B];
        const y = contacts[at + ON_B + 1] - previous[from + ON_B + 1];
        const z = contacts[at + ON_B + 2] - previous[from + ON_B + 2];
        const squared = x * x + y * y + z * z;
        if (squared >= least) continue;
        least = squared;
        nearest = at;
      }
      for (let k = IMPULSE; k < IMPULSE + 3; k++) contacts[nearest + k] += previous[from + k];
      contacts[nearest + IMPACT] = Math.max(contacts[nearest + IMPACT], previous[from + IMPACT]);
    }
  }

  normalImpulse(at: number): number {
    const c = this.contacts;
    const n = at + NORMAL;
    return c[at + IMPULSE] * c[n] + c[at + IMPULSE + 1] * c[n + 1] + c[at + IMPULSE + 2] * c[n + 2];
  }

  save(): Float64Array {
    return this.contacts.slice(0, CONTACT_SIZE * this.count);
  }

  load(saved: Float64Array): void {
    this.count = 0;
    while (CONTACT_SIZE * this.count < saved.length) this.add();
    copyValues(this.contacts, 0, saved, 0, saved.length);
  }
}
