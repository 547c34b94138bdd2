import { listNames } from '../base/checks.ts';
import type { LinkworkError } from '../base/errors.ts';
import { type Vec3, vec3 } from '../math/vector.ts';
import { describePlace, type Place, refusal } from '../model/diagnostics.ts';
import { type Interval, UNBOUNDED } from '../model/machinery.ts';
import { parseDecimal, words } from '../model/text.ts';
import { childrenNamed, type XmlElement } from '../model/xml.ts';

/** No model has a number this large, and products of a few still fit in a double. */
const LARGEST = 1e30;

export const invalidMjcf = (place: Place, message: string): LinkworkError => refusal('INVALID_MJCF', place, message);

/** For what MuJoCo would simulate, and without which the motion would be wrong. */
export const unsupported = (place: Place, what: string, remedy: string): LinkworkError =>
  refusal('UNSUPPORTED_MJCF', place, `Linkwork does not model ${what}, and the motion would be wrong. ${remedy}`);

/** Warns of the first of each kind that is left out or approximated. */
export type NotModelled = (kind: string, place: Place, message: string, remedy: string) => void;

/** What all sections of one kind hold. A model may have each section many times. */
export const entriesOf = (root: XmlElement, section: string): XmlElement[] =>
  childrenNamed(root, section).flatMap(({ children }) => children);

export function numbersOf(element: XmlElement, name: string, least: number, most: number): number[] {
  const text = element.attributes[name] ?? '';
  const values = words(text).map(parseDecimal);
  if (values.length >= least && values.length <= most && values.every((value) => Math.abs(value) < LARGEST))
    return values;
  const count =
    most === Infinity
      ? 'finite numbers'
      : most === 1
        ? 'a finite number'
        : `${least === most ? '' : 'up to '}${most} finite numbers`;
  throw invalidMjcf(element, `${name}="${text.slice(0, 80)}" of <${element.name}> must be ${count}.`);
}

/** Such as "-inf inf", which exporters write for no limit. */
function isEndless(range = ''): boolean {
  const ends = words(range).map((end) => parseDecimal(end.replace(/inf(inity)?$/i, '1e999')));
  return ends.length === 2 && ends[0] <= -LARGEST && ends[1] >= LARGEST;
}

/** An element with what it inherits. Later layers override earlier ones. */
export class Spec {
  readonly layers: readonly XmlElement[];
  readonly element: XmlElement;

  constructor(layers: readonly XmlElement[]) {
    this.layers = layers;
    this.element = layers[layers.length - 1];
  }

  /** The layer whose value counts. */
  source(name: string): XmlElement | undefined {
    return this.layers.findLast(({ attributes }) => attributes[name] !== undefined);
  }

  text(name: string): string | undefined {
    return this.source(name)?.attributes[name] || undefined;
  }

  require(name: string): string {
    const text = this.text(name);
    if (text) return text;
    throw refusal('INVALID_MJCF', this.element, `<${this.element.name}> needs the attribute "${name}".`);
  }

  /** The first choice is the default. */
  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const text = (this.text(name) ?? choices[0]) as Choice;
    if (choices.includes(text)) return text;
    throw invalidMjcf(this.source(name) as XmlElement, `${name}="${text}" must be one of: ${listNames(choices)}.`);
  }

  flag(name: string, fallback = false): boolean {
    return this.choice(name, fallback ? ['true', 'false'] : ['false', 'true']) === 'true';
  }

  /** A layer that gives only the first few numbers leaves the others as they were. */
  numbers(name: string, fallback: readonly number[], least = fallback.length): number[] {
    const values = [...fallback];
    for (const layer of this.layers) {
      if (layer.attributes[name]?.trim()) Object.assign(values, numbersOf(layer, name, least, values.length));
    }
    return values;
  }

  list(name: string): number[] {
    const source = this.source(name);
    return source ? numbersOf(source, name, 0, Infinity) : [];
  }

  number(name: string, fallback = 0): number {
    return this.numbers(name, [fallback])[0];
  }

  nonNegative(name: string, fallback = 0): number {
    const value = this.number(name, fallback);
    if (value >= 0) return value;
    throw invalidMjcf(this.source(name) as XmlElement, `${name}="${value}" must be 0 or more.`);
  }

  /** A stiffness or damping, which may go on with terms of higher order. */
  linear(name: string): number {
    const [first, ...higher] = this.numbers(name, [0, 0, 0], 1);
    if (first >= 0 && !higher.some(Boolean)) return first;
    throw unsupported(
      this.source(name) as XmlElement,
      `a ${name} that is negative or not linear`,
      'Give one number, 0 or more.',
    );
  }

  vector(name: string, fallback: Vec3 = [0, 0, 0]): Vec3 {
    return vec3(this.numbers(name, fallback));
  }

  /** A range applies if its switch is on, or by default if it is given. */
  range(name: string, limited: string): Interval {
    if (isEndless(this.text(name))) return UNBOUNDED;
    const [lower, upper] = this.numbers(name, [0, 0]);
    const choice = this.choice(limited, ['auto', 'true', 'false']);
    if (choice === 'false' || (choice === 'auto' && lower >= upper)) return UNBOUNDED;
    if (lower < upper) return [lower, upper];
    throw invalidMjcf(
      this.source(name) ?? this.element,
      `${name}="${lower} ${upper}" must go from a lower number to a higher.`,
    );
  }
}

/** The things of one kind that have names. */
export class Names<Value> {
  readonly #kind: string;
  readonly #entries = new Map<string, { value: Value; place: Place }>();

  constructor(kind: string) {
    this.#kind = kind;
  }

  add(name: string | undefined, value: Value, place: Place): void {
    if (!name) return;
    const first = this.#entries.get(name);
    if (first) {
      const message = `there is already a ${this.#kind} "${name}", at ${describePlace(first.place)}. Give each its own name.`;
      throw refusal('DUPLICATE_NAME', place, message);
    }
    this.#entries.set(name, { value, place });
  }

  has(name: string): boolean {
    return this.#entries.has(name);
  }

  get(name: string, place: Place): Value {
    const entry = this.#entries.get(name);
    if (entry) return entry.value;
    throw invalidMjcf(
      place,
      `there is no ${this.#kind} "${name}". The file has: ${listNames([...this.#entries.keys()])}.`,
    );
  }

  /** The one that an attribute names. */
  of(spec: Spec, attribute: string): Value {
    return this.get(spec.require(attribute), spec.source(attribute) as XmlElement);
  }
}

/** Hands out names that are not taken yet. */
export class FreeNames {
  readonly #counts = new Map<string, number>();

  constructor(taken: Iterable<string | undefined>) {
    for (const name of taken) if (name) this.#counts.set(name, 1);
  }

  take(wanted: string): string {
    let name = wanted;
    while (this.#counts.has(name)) {
      const count = (this.#counts.get(wanted) as number) + 1;
      this.#counts.set(wanted, count);
      name = `${wanted}_${count}`;
    }
    this.#counts.set(name, 1);
    return name;
  }
}
