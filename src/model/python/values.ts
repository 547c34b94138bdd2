// Python's values: an int is a bigint, a float a number, None is null, a list an array and a tuple a frozen array.

export type Value = null | boolean | bigint | number | string | readonly Value[] | Dict | Namespace | Builtin;

export type Keywords = ReadonlyMap<string, Value>;

/** Charges work against the limits of an expansion, and throws beyond them. */
export type Meter = (units: number) => void;

export type Builtin = (args: readonly Value[], keywords: Keywords, meter: Meter) => Value | Promise<Value>;

/** What one item of a list costs, in characters. */
export const ITEM_COST = 32;
const DEEPEST = 100;

/** Says what is wrong with an expression; the expander adds which one and where. */
export class ExpressionError extends Error {}

/** Names behind a dot. Expressions see only what `lookUp` returns, never a JavaScript property. */
export class Namespace {
  readonly lookUp: (name: string) => Value | undefined | Promise<Value | undefined>;

  constructor(lookUp: Namespace['lookUp']) {
    this.lookUp = lookUp;
  }
}

export class Dict {
  readonly #entries = new Map<string, readonly [Value, Value]>();

  constructor(entries: Iterable<readonly [Value, Value]> = []) {
    for (const [key, value] of entries) this.set(key, value);
  }

  /** 1, 1.0 and True are one key. */
  static #hash(key: Value): string {
    return isNumeric(key) ? String(Number(key)) : repr(key);
  }

  get(key: Value): Value | undefined {
    return this.#entries.get(Dict.#hash(key))?.[1];
  }

  set(key: Value, value: Value): void {
    this.#entries.set(Dict.#hash(key), tuple([key, value]));
  }

  items(): (readonly [Value, Value])[] {
    return [...this.#entries.values()];
  }
}

export function tuple<const T extends readonly Value[]>(items: T): T {
  return Object.freeze(items);
}

export function isSequence(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

export function isNumeric(value: Value | undefined): value is boolean | bigint | number {
  return typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
}

export function typeName(value: Value | undefined): string {
  if (value === null || value === undefined) return 'None';
  if (isSequence(value)) return Object.isFrozen(value) ? 'tuple' : 'list';
  if (typeof value === 'object') return value instanceof Dict ? 'dict' : 'namespace';
  if (isNumeric(value)) return typeof value === 'boolean' ? 'bool' : typeof value === 'bigint' ? 'int' : 'float';
  return typeof value === 'string' ? 'str' : 'function';
}

export function expected(what: string, given: Value | undefined): ExpressionError {
  const shown = typeof given === 'string' ? `the text ${repr(given.slice(0, 60))}` : typeName(given);
  return new ExpressionError(`expected ${what}, but got ${shown}`);
}

export function toFloat(value: Value | undefined): number {
  if (!isNumeric(value)) throw expected('a number', value);
  return Number(value);
}

export function toIndex(value: Value | undefined): number {
  if (typeof value !== 'bigint' && typeof value !== 'boolean') throw expected('a whole number', value);
  return Number(value);
}

export function toText(value: Value | undefined): string {
  if (typeof value !== 'string') throw expected('text', value);
  return value;
}

export function truncate(value: number): bigint {
  if (!Number.isFinite(value)) throw new ExpressionError(`${repr(value)} is not a whole number`);
  return BigInt(Math.trunc(value));
}

export function itemsOf(value: Value | undefined): readonly Value[] {
  if (isSequence(value)) return value;
  if (typeof value === 'string') return [...value];
  if (value instanceof Dict) return value.items().map(([key]) => key);
  throw expected('a list, text or dict', value);
}

export function isTrue(value: Value): boolean {
  if (isSequence(value) || value instanceof Dict) return itemsOf(value).length > 0;
  return Boolean(value) || Number.isNaN(value);
}

/** Pays for a pass over `value`, however its lists share or contain each other. */
export function charge(value: Value, meter: Meter, depth = 0): void {
  if (typeof value === 'string') meter(value.length);
  if (!isSequence(value) && !(value instanceof Dict)) return;
  if (depth > DEEPEST) throw new ExpressionError(`lists are nested more than ${DEEPEST} deep`);
  const items = isSequence(value) ? value : value.items();
  meter(ITEM_COST * items.length);
  for (const item of items) charge(item, meter, depth + 1);
}

/** Python writes at least two digits in an exponent. */
export function exponential(value: number, digits?: number): string {
  return value.toExponential(digits).replace(/e([+-])(\d)$/, 'e$10$2');
}

function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e16) return exponential(value);
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

export function repr(value: Value): string {
  return typeof value === 'string' ? `'${value}'` : str(value);
}

export function str(value: Value): string {
  if (typeof value === 'string' || typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return floatText(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (value instanceof Dict) {
    const pairs = value.items().map(([key, item]) => `${repr(key)}: ${repr(item)}`);
    return `{${pairs.join(', ')}}`;
  }
  if (!isSequence(value)) return value === null ? 'None' : `<${typeName(value)}>`;
  const items = value.map(repr).join(', ');
  return Object.isFrozen(value) ? `(${items}${value.length === 1 ? ',' : ''})` : `[${items}]`;
}
