import { COSINE_SERIES, HALF_PI_PARTS, SINE_SERIES } from '../../math/elementary.ts';

/** `load` reads the memory slot `a`; the others take scalars. */
export type Operation = 'load' | Arithmetic;
export type Arithmetic = 'neg' | 'add' | 'sub' | 'mul' | DoubleOperation;

/** Only code in double precision has these. `less` gives 1 or 0. */
type DoubleOperation = 'div' | 'sqrt' | 'abs' | 'floor' | 'less' | 'min' | 'max';

export const isUnary = (operation: Operation): boolean =>
  operation === 'neg' || operation === 'sqrt' || operation === 'abs' || operation === 'floor';

export interface Term {
  readonly id: number;
  readonly operation: Operation;
  readonly a: Scalar;
  readonly b: Scalar;
}

/** A constant, or a value that is known only when the kernel runs. */
export type Scalar = number | Term;

export interface Store {
  readonly slot: number;
  readonly value: Scalar;
}

/** Straight-line code over one array of numbers. Each term comes after its operands; no stored slot is read. */
export interface Program {
  readonly terms: readonly Term[];
  readonly stores: readonly Store[];
}

const isNegation = (value: Scalar): value is Term & { operation: 'neg' } =>
  typeof value !== 'number' && value.operation === 'neg';
const idOf = (value: Scalar): number => (typeof value === 'number' ? -1 : value.id);

/** Records arithmetic, folding constants and sharing repeated terms. */
export class Trace {
  readonly #terms: Term[] = [];
  /** A repeat is sought among the terms that read the same slot, or whose newest operand is the same. They are few. */
  readonly #readers = new Map<Scalar, Term>();
  readonly #lastUser: (Term | undefined)[] = [];
  readonly #earlier: (Term | undefined)[] = [];
  readonly #stores: Store[] = [];

  #term(operation: Operation, a: Scalar, b: Scalar = 0): Term {
    const newest = Math.max(idOf(a), idOf(b));
    const last = newest < 0 ? this.#readers.get(a) : this.#lastUser[newest];
    for (let known = last; known; known = this.#earlier[known.id]) {
      if (known.operation === operation && known.a === a && known.b === b) return known;
    }
    const term = { id: this.#terms.length, operation, a, b };
    this.#terms.push(term);
    this.#lastUser.push(undefined);
    this.#earlier.push(last);
    if (newest < 0) this.#readers.set(a, term);
    else this.#lastUser[newest] = term;
    return term;
  }

  load(slot: number): Scalar {
    return this.#term('load', slot);
  }

  loadMany(slot: number, count: number): Scalar[] {
    return Array.from({ length: count }, (_, i) => this.load(slot + i));
  }

  /** Horner's rule. The constant comes first. */
  polynomial(coefficients: readonly Scalar[], x: Scalar): Scalar {
    return coefficients.reduceRight((tail, coefficient) => this.add(coefficient, this.mul(x, tail)));
  }

  /** As `sinCosInPlace`, with no branch. */
  sinCos(angle: Scalar): [Scalar, Scalar] {
    const floor = (value: Scalar): Scalar => this.apply('floor', value);
    const quarters = floor(this.add(this.mul(angle, 2 / Math.PI), 0.5));
    const reduced = HALF_PI_PARTS.reduce<Scalar>((rest, part) => this.sub(rest, this.mul(quarters, part)), angle);
    // An angle too large to have a quadrant still gives a rotation.
    const x = this.apply('max', -1, this.apply('min', 1, reduced));
    const z = this.mul(x, x);
    const s = this.add(x, this.mul(this.mul(x, z), this.polynomial(SINE_SERIES, z)));
    const c = this.sub(1, this.sub(this.mul(0.5, z), this.mul(this.mul(z, z), this.polynomial(COSINE_SERIES, z))));
    // The whole quarters have a sine and a cosine of 0 or ±1.
    const halves = floor(this.mul(quarters, 0.5));
    const sign = this.sub(1, this.mul(2, this.sub(halves, this.mul(2, floor(this.mul(halves, 0.5))))));
    const sine = this.mul(sign, this.sub(quarters, this.mul(2, halves)));
    const cosine = this.sub(sign, sine);
    return [this.add(this.mul(s, cosine), this.mul(c, sine)), this.sub(this.mul(c, cosine), this.mul(s, sine))];
  }

  neg(a: Scalar): Scalar {
    if (typeof a === 'number') return 0 - a;
    return a.operation === 'neg' ? a.a : this.#term('neg', a);
  }

  add(a: Scalar, b: Scalar): Scalar {
    if (typeof a === 'number' && typeof b === 'number') return a + b;
    if (a === 0) return b;
    if (b === 0) return a;
    if (isNegation(b)) return this.sub(a, b.a);
    return isNegation(a) ? this.sub(b, a.a) : this.#term('add', a, b);
  }

  sub(a: Scalar, b: Scalar): Scalar {
    if (typeof a === 'number' && typeof b === 'number') return a - b;
    if (a === b) return 0;
    if (b === 0) return a;
    if (a === 0) return this.neg(b);
    if (isNegation(b)) return this.add(a, b.a);
    return isNegation(a) ? this.neg(this.add(a.a, b)) : this.#term('sub', a, b);
  }

  mul(a: Scalar, b: Scalar): Scalar {
    if (typeof b === 'number') return typeof a === 'number' ? a * b + 0 : this.mul(b, a);
    if (a === 0) return 0;
    if (a === 1) return b;
    if (a === -1) return this.neg(b);
    if (isNegation(a)) return this.neg(this.mul(a.a, b));
    if (b.operation === 'neg') return this.neg(this.mul(a, b.a));
    return typeof a !== 'number' && a.id > b.id ? this.#term('mul', b, a) : this.#term('mul', a, b);
  }

  apply(operation: DoubleOperation, a: Scalar, b: Scalar = 0): Scalar {
    return this.#term(operation, a, b);
  }

  store(slot: number, values: readonly Scalar[]): void {
    for (const [i, value] of values.entries()) this.#stores.push({ slot: slot + i, value });
  }

  /** Leaves out every term that no store needs. */
  finish(): Program {
    const terms = this.#terms;
    const needed = new Uint8Array(terms.length);
    const need = (value: Scalar): void => {
      if (typeof value !== 'number') needed[value.id] = 1;
    };
    for (const { value } of this.#stores) need(value);
    for (const term of terms.toReversed()) {
      if (!needed[term.id]) continue;
      need(term.a);
      need(term.b);
    }
    return { terms: terms.filter((term) => needed[term.id]), stores: this.#stores };
  }
}
