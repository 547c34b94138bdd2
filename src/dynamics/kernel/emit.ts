import type { Program, Scalar, Term } from './trace.ts';
import { type Code, encodeModule, f64, local } from './wasm-encoding.ts';

/** Browsers limit the size of a module that may be compiled at once, and optimise small functions sooner. */
const TERMS_PER_MODULE = 8000;
/** A use within this many terms of the last one should still find the value in a register. */
const NEAR = 32;
/** A term touches three values, so this many locals always leave one free. */
const LOCALS = 3 * (NEAR + 2);
const BYTES = Float64Array.BYTES_PER_ELEMENT;

/** The place in the program at which each term was last made or used. */
class Sightings {
  readonly #places: Int32Array;

  constructor(ids: number) {
    this.#places = new Int32Array(ids).fill(-NEAR - 1);
  }

  note({ id }: Term, place: number): void {
    this.#places[id] = place;
  }

  isNear({ id }: Term, place: number): boolean {
    return place - this.#places[id] <= Math.min(NEAR, place % TERMS_PER_MODULE);
  }
}

/**
 * Modules that, run in turn, do a program's arithmetic. `sources` gives the slots of its loads, sines and cosines.
 * A term stays in a local while its uses follow closely, and otherwise waits in a slot, from `firstSpare` on. These
 * stores also hold V8 to the traced order: left to itself it spills two results in three, at half the speed.
 */
export function emitModules(
  { terms, stores }: Program,
  sources: ReadonlyMap<Term, number>,
  firstSpare: number,
): { modules: Uint8Array<ArrayBuffer>[]; slotCount: number } {
  const ids = (terms.at(-1)?.id ?? 0) + 1;
  const slots = new Int32Array(ids).fill(-1);
  for (const [{ id }, slot] of sources) slots[id] = slot;
  // A term's first store is made where it is computed, and any others at the end.
  const copies = stores.filter(({ slot, value }) => {
    if (typeof value === 'number' || slots[value.id] >= 0) return true;
    slots[value.id] = slot;
    return false;
  });

  let slotCount = firstSpare;
  const planned = new Sightings(ids);
  const plan = (value: Scalar, place: number): void => {
    if (typeof value === 'number') return;
    if (slots[value.id] < 0 && !planned.isNear(value, place)) slots[value.id] = slotCount++;
    planned.note(value, place);
  };
  terms.forEach((term, place) => {
    plan(term.a, place);
    plan(term.b, place);
    planned.note(term, place);
  });

  const writer = new Writer(slots);
  terms.forEach((term, place) => {
    writer.moveTo(place);
    if (!sources.has(term)) writer.compute(term);
  });
  for (const [i, { slot, value }] of copies.entries()) {
    writer.moveTo(terms.length + i);
    writer.store(slot, value);
  }
  writer.endModule();
  return { modules: writer.modules, slotCount };
}

class Writer {
  readonly modules: Uint8Array<ArrayBuffer>[] = [];
  /** By a term's id: its slot, or −1, and its local. */
  readonly #slots: Int32Array;
  readonly #locals: Uint8Array;
  readonly #sightings: Sightings;
  readonly #holders = new Array<Term | undefined>(LOCALS).fill(undefined);
  /** No term takes 48 bytes. */
  readonly #body = new Uint8Array(48 * TERMS_PER_MODULE);
  #length = 0;
  #place = 0;
  #lastLocal = 0;

  constructor(slots: Int32Array) {
    this.#slots = slots;
    this.#locals = new Uint8Array(slots.length);
    this.#sightings = new Sightings(slots.length);
  }

  moveTo(place: number): void {
    this.#place = place;
    if (place > 0 && place % TERMS_PER_MODULE === 0) this.endModule();
  }

  compute(term: Term): void {
    this.#push(term.a);
    if (term.operation !== 'neg') this.#push(term.b);
    this.#write(f64[term.operation as 'neg' | 'add' | 'sub' | 'mul']);
    this.#write(local.set(this.#hold(term)));
    if (this.#slots[term.id] >= 0) this.store(this.#slots[term.id], term);
  }

  store(slot: number, value: Scalar): void {
    this.#write(f64.zeroAddress);
    this.#push(value);
    this.#write(f64.store(BYTES * slot));
  }

  endModule(): void {
    const body = this.#body.subarray(0, this.#length);
    this.modules.push(encodeModule({ parameters: 0, locals: LOCALS, localType: 'f64', body }));
    this.#length = 0;
  }

  #push(value: Scalar): void {
    if (typeof value === 'number') {
      this.#write(f64.const(value));
    } else if (this.#sightings.isNear(value, this.#place)) {
      this.#write(local.get(this.#locals[value.id]));
      this.#sightings.note(value, this.#place);
    } else {
      this.#write(f64.zeroAddress);
      this.#write(f64.load(BYTES * this.#slots[value.id]));
      this.#write(local.tee(this.#hold(value)));
    }
  }

  /** Gives a term the next local whose value is no longer near. */
  #hold(term: Term): number {
    let index = this.#lastLocal;
    do index = (index + 1) % LOCALS;
    while (this.#isTaken(index));
    this.#holders[index] = term;
    this.#locals[term.id] = this.#lastLocal = index;
    this.#sightings.note(term, this.#place);
    return index;
  }

  #isTaken(index: number): boolean {
    const holder = this.#holders[index];
    return holder !== undefined && this.#locals[holder.id] === index && this.#sightings.isNear(holder, this.#place);
  }

  #write(code: Code): void {
    for (let i = 0; i < code.length; i++) this.#body[this.#length++] = code[i];
  }
}
