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
    if (isNumeric(key)) return String(typeof key === 'number' && !Number.isInteger(key) ? key : BigInt(key));
    return isSequence(key) ? `(${key.map(Dict.#hash)})` : repr(key);
  }

  has(key: Value): boolean {
    return this.#entries.has(Dict.#hash(key));
  }

  get(key: Value): Value | undefined {
    return this.#entries.get(Dict.#hash(key))?.[1];
  }

  set(key: Value, value: Value): void {
    const hash = Dict.#hash(key);
    this.#entries.set(hash, tuple([this.#entries.get(hash)?.[0] ?? key, value]));
  }

  /** Removes a key, and returns its value. */
  take(key: Value): Value {
    const value = this.get(key) ?? null;
    this.#entries.delete(Dict.#hash(key));
    return value;
  }

  items(): (readonly [Value, Value])[] {
    return [...this.#entries.values()];
  }
}

export function tuple<const T extends readonly Value[]>(items: T): T {
  return Object.freeze(items);
}

/** Ranges, a dict's views and iterators are held as tuples, but do not print, compare or repeat like them. */
const lazyKinds = new WeakMap<readonly Value[], { kind: string; text?: string; isSpent?: boolean }>();
const copiers = new WeakSet<object>();

export function view(kind: string, items: Value[], text?: string): Value {
  lazyKinds.set(items, { kind, text });
  return tuple(items);
}

export const iterator = (items: Value[]): Value => view('iterator', items);

/** As xacro wraps what it reads from YAML: each list or dict that is taken out of `value` is a copy, wrapped in turn. */
export function copiedOnAccess(value: Value): Value {
  const copy = value instanceof Dict ? new Dict(value.items()) : typeName(value) === 'list' && [...itemsOf(value)];
  if (copy) copiers.add(copy);
  return copy || value;
}

export const copiesOnAccess = (value: Value): boolean => copiers.has(value as object);

export function isSequence(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

export function isNumeric(value: Value | undefined): value is boolean | bigint | number {
  return typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
}

export function typeName(value: Value | undefined): string {
  if (value === null || value === undefined) return 'None';
  if (isSequence(value)) return lazyKinds.get(value)?.kind ?? (Object.isFrozen(value) ? 'tuple' : 'list');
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

export function toInteger(value: Value | undefined): bigint {
  if (typeof value !== 'bigint' && typeof value !== 'boolean') throw expected('a whole number', value);
  return BigInt(value);
}

export function toIndex(value: Value | undefined): number {
  return Number(toInteger(value));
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

/** The items, for a pass over them. In Python a second pass over an iterator finds only what the first left. */
export function iterate(value: Value): readonly Value[] {
  const lazy = isSequence(value) ? lazyKinds.get(value) : undefined;
  if (lazy?.isSpent) throw new ExpressionError('an iterator is used twice; keep its items with list(…)');
  if (lazy?.kind === 'iterator') lazy.isSpent = true;
  return isSequence(value) && copiesOnAccess(value) ? value.map(copiedOnAccess) : itemsOf(value);
}

export function isTrue(value: Value): boolean {
  if (typeName(value) === 'iterator') return true;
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

export async function call(target: Value, args: readonly Value[], keywords: Keywords, meter: Meter): Promise<Value> {
  if (typeof target !== 'function') throw expected('a function', target);
  charge([args, [...keywords.values()]], meter);
  const result = await target(args, keywords, meter);
  charge(result, meter);
  return result;
}

function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  // Python writes at least two digits in an exponent.
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e16) return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

export function repr(value: Value): string {
  if (typeof value !== 'string') return str(value);
  const quote = value.includes("'") && !value.includes('"') ? '"' : "'";
  const escaped = value.replace(/[\\'\p{C}]|(?! )\p{Z}/gu, (letter) => {
    if (letter === "'") return quote === letter ? "\\'" : letter;
    if ('\\\n\r\t'.includes(letter)) return JSON.stringify(letter).slice(1, -1);
    const hex = (letter.codePointAt(0) ?? 0).toString(16);
    return hex.length > 4
      ? `\\U${hex.padStart(8, '0')}`
      : hex.length > 2
        ? `\\u${hex.padStart(4, '0')}`
        : `\\x${hex.padStart(2, '0')}`;
  });
  return quote + escaped + quote;
}

export function str(value: Value): string {
  if (typeof value === 'string' || typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return floatText(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (value instanceof Dict) {
    const pairs = value.items().map(([key, item]) => `${repr(key)}: ${repr(item)}`);
    return `{${pairs.join(', ')}}`;
  }
  if (value === null) return 'None';
  // Python would print an address in its memory.
  if (!isSequence(value) || typeName(value) === 'iterator') throw expected('a value that can be written', value);
  const items = value.map(repr).join(', ');
  const lazy = lazyKinds.get(value);
  if (lazy?.kind === 'range' && !lazy.text) throw new ExpressionError('put list(…) around a slice of a range');
  if (lazy) return lazy.text ?? `${lazy.kind}([${items}])`;
  return Object.isFrozen(value) ? `(${items}${value.length === 1 ? ',' : ''})` : `[${items}]`;
}
