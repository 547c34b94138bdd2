import { type Code, encodeModule, f64, i32, local } from '../../wasm/encoding.ts';
import { type Arithmetic, isUnary, type Program, type Scalar, type Term } from './trace.ts';

/** Browsers limit the size of a module that may be compiled at once, and optimise small functions sooner. */
const TERMS_PER_MODULE = 8000;
/** A use within this many terms of the last one should still find the value in a register. */
const NEAR = 32;
/** A term touches three values, so this many locals always leave one free. */
const LOCALS = 3 * (NEAR + 2);
const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** Slots from this one on stand for the workspace's scratch. */
const SCRATCH = 1 << 28;
/** The parameter is the first local. It comes as a place, and is made an address. */
const BASE = 0;
const PROLOGUE = [local.get(BASE), i32.const(3), i32.shiftLeft, local.set(BASE)].flat();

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
 * Modules that, run in turn, do a program's arithmetic.
 * A term stays in a local while its uses follow closely, and otherwise waits in a slot of the scratch. These
 * stores also hold V8 to the traced order: left to itself it spills two results in three, at half the speed.
 */
export function emitModules({ terms, stores }: Program): { modules: Uint8Array<ArrayBuffer>[]; scratch: number } {
  const ids = (terms.at(-1)?.id ?? 0) + 1;
  const slots = new Int32Array(ids).fill(-1);
  for (const { id, operation, a } of terms) if (operation === 'load') slots[id] = a as number;
  // A term's first store is made where it is computed, and any others at the end.
  const copies = stores.filter(({ slot, value }) => {
    if (typeof value === 'number' || slots[value.id] >= 0) return true;
    slots[value.id] = slot;
    return false;
  });

  let scratch = 0;
  const planned = new Sightings(ids);
  const plan = (value: Scalar, place: number): void => {
    if (typeof value === 'number') return;
    if (slots[value.id] < 0 && !planned.isNear(value, place)) slots[value.id] = SCRATCH + scratch++;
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
    if (term.operation !== 'load') writer.compute(term);
  });
  for (const [i, { slot, value }] of copies.entries()) {
    writer.moveTo(terms.length + i);
    writer.store(slot, value);
  }
  writer.endModule();
  return { modules: writer.modules, scratch };
}

const FROM_BASE = local.get(BASE);
const addressOf = (slot: number): Code => (slot < SCRATCH ? FROM_BASE : f64.zeroAddress);

class Writer {
  readonly modules: Uint8Array<ArrayBuffer>[] = [];
  /** By a term's id: its slot, or −1, and its local. */
  readonly #slots: Int32Array;
  readonly #locals: Uint8Array;
  readonly #sightings: Sightings;
  readonly #holders = new Array<Term | undefined>(LOCALS).fill(undefined);
  /** No term takes 48 bytes. */
  readonly #body = new Uint8Array(48 * TERMS_PER_MODULE);
  #length = PROLOGUE.length;
  #place = 0;
  #lastLocal = 0;

  constructor(slots: Int32Array) {
    this.#body.set(PROLOGUE);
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
    if (!isUnary(term.operation)) this.#push(term.b);
    this.#write(f64[term.operation as Arithmetic]);
    this.#write(local.set(this.#hold(term)));
    if (this.#slots[term.id] >= 0) this.store(this.#slots[term.id], term);
  }

  store(slot: number, value: Scalar): void {
    this.#write(addressOf(slot));
    this.#push(value);
    this.#write(f64.store(BYTES * (slot % SCRATCH)));
  }

  endModule(): void {
    const body = this.#body.subarray(0, this.#length);
    this.modules.push(encodeModule({ parameters: 1, locals: LOCALS, localType: 'f64', body }));
    this.#length = PROLOGUE.length;
  }

  #push(value: Scalar): void {
    if (typeof value === 'number') {
      this.#write(f64.const(value));
    } else if (this.#sightings.isNear(value, this.#place)) {
      this.#write(local.get(1 + this.#locals[value.id]));
      this.#sightings.note(value, this.#place);
    } else {
      const slot = this.#slots[value.id];
      this.#write(addressOf(slot));
      this.#write(f64.load(BYTES * (slot % SCRATCH)));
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
    return 1 + index;
  }

  #isTaken(index: number): boolean {
    const holder = this.#holders[index];
    return holder !== undefined && this.#locals[holder.id] === index && this.#sightings.isNear(holder, this.#place);
  }

  #write(code: Code): void {
    for (let i = 0; i < code.length; i++) this.#body[this.#length++] = code[i];
  }
}
