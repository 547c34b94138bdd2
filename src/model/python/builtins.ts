import { acos, atan2, cos, exp, log, sin } from '../../math/elementary.ts';
import { parseDecimal } from '../text.ts';
import { fixed } from './format.ts';
import { makeDict } from './methods.ts';
import { binary, floatPower, order, unary } from './operators.ts';
import {
  type Builtin,
  charge,
  ExpressionError,
  expected,
  ITEM_COST,
  isNumeric,
  isSequence,
  isTrue,
  itemsOf,
  type Keywords,
  type Meter,
  Namespace,
  repr,
  str,
  toFloat,
  toIndex,
  truncate,
  tuple,
  typeName,
  type Value,
} from './values.ts';

/** What Python's `int` makes of a text, if anything. */
export function parseInteger(text: string): bigint | undefined {
  return /^[+-]?\d{1,300}$/.test(text.trim()) ? BigInt(text.trim()) : undefined;
}

/** What Python's `float` makes of a text, if anything. */
export function parseReal(text: string): number | undefined {
  const trimmed = text.trim();
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed.startsWith('-') ? -Infinity : Infinity;
  const value = parseDecimal(trimmed);
  return Number.isNaN(value) && trimmed.toLowerCase() !== 'nan' ? undefined : value;
}

export function namespaceOf(members: Record<string, Value>): Namespace {
  return new Namespace((name) => (Object.hasOwn(members, name) ? members[name] : undefined));
}

export async function call(target: Value, args: readonly Value[], keywords: Keywords, meter: Meter): Promise<Value> {
  if (typeof target !== 'function') throw expected('a function', target);
  charge([args, [...keywords.values()]], meter);
  const result = await target(args, keywords, meter);
  charge(result, meter);
  return result;
}

function real(compute: (...values: number[]) => number): Builtin {
  return (args) => {
    if (args.length !== compute.length)
      throw new ExpressionError(`a function of ${compute.length} got ${args.length} values`);
    const result = compute(...args.map(toFloat));
    if (Number.isNaN(result)) throw new ExpressionError(`a function has no real value at ${args.map(repr).join(', ')}`);
    return result;
  };
}

const logarithm = (x: number): number => (x > 0 ? log(x) : Number.NaN);

/** Exact at the powers of `base`. */
function logarithmTo(base: number, x: number): number {
  const estimate = logarithm(x) / logarithm(base);
  return Number.isFinite(estimate) && floatPower(base, Math.round(estimate)) === x ? Math.round(estimate) : estimate;
}

const MATH: Record<string, Value> = {
  pi: Math.PI,
  tau: 2 * Math.PI,
  e: Math.E,
  inf: Infinity,
  nan: Number.NaN,
  sin: real((x) => sin(x)),
  cos: real((x) => cos(x)),
  tan: real((x) => sin(x) / cos(x)),
  asin: real((x) => (Math.abs(x) > 1 ? Number.NaN : atan2(x, Math.sqrt((1 - x) * (1 + x))))),
  acos: real((x) => (Math.abs(x) > 1 ? Number.NaN : acos(x))),
  atan: real((x) => atan2(x, 1)),
  atan2: real((y, x) => atan2(y, x)),
  sinh: real((x) => (exp(x) - exp(-x)) / 2),
  cosh: real((x) => (exp(x) + exp(-x)) / 2),
  tanh: real((x) => 1 - 2 / (exp(2 * x) + 1)),
  exp: real((x) => exp(x)),
  log: (args, ...rest) =>
    (args.length === 2 ? real((x, base) => logarithmTo(base, x)) : real(logarithm))(args, ...rest),
  log2: real((x) => logarithmTo(2, x)),
  log10: real((x) => logarithmTo(10, x)),
  pow: real(floatPower),
  sqrt: real(Math.sqrt),
  fabs: real(Math.abs),
  fmod: real((x, y) => x % y),
  copysign: real((x, y) => (y < 0 || Object.is(y, -0) ? -Math.abs(x) : Math.abs(x))),
  radians: real((x) => x * (Math.PI / 180)),
  degrees: real((x) => x * (180 / Math.PI)),
  hypot: (args) => Math.sqrt(args.map(toFloat).reduce((sum, x) => sum + x * x, 0)),
  floor: ([x]) => truncate(Math.floor(toFloat(x))),
  ceil: ([x]) => truncate(Math.ceil(toFloat(x))),
  trunc: ([x]) => truncate(toFloat(x)),
  isnan: ([x]) => Number.isNaN(toFloat(x)),
  isinf: ([x]) => Math.abs(toFloat(x)) === Infinity,
  isfinite: ([x]) => Number.isFinite(toFloat(x)),
};

async function mapAll(target: Value, items: readonly Value[], meter: Meter): Promise<Value[]> {
  const results: Value[] = [];
  for (const item of items) results.push(await call(target, [item], new Map(), meter));
  return results;
}

async function sorted(items: readonly Value[], keywords: Keywords, meter: Meter, direction: number): Promise<Value[]> {
  const key = keywords.get('key');
  const ranks = key ? await mapAll(key, items, meter) : items;
  return [...items.keys()].sort((a, b) => direction * order(ranks[a], ranks[b])).map((at) => items[at]);
}

function extreme(direction: number): Builtin {
  return async (args, keywords, meter) => {
    const [first = keywords.get('default')] = await sorted(
      args.length === 1 ? itemsOf(args[0]) : args,
      keywords,
      meter,
      direction,
    );
    if (first === undefined) throw new ExpressionError('an empty list has no least or greatest item');
    return first;
  };
}

const range: Builtin = (args, _, meter) => {
  const [start, stop, step = 1] = (args.length < 2 ? [0n, args[0]] : args).map(toIndex);
  if (step === 0) throw new ExpressionError('a range cannot have a step of zero');
  const length = Math.max(0, Math.ceil((stop - start) / step));
  meter(length * ITEM_COST);
  return Array.from({ length }, (_, at) => truncate(start + at * step));
};

const round: Builtin = ([value, digits], keywords) => {
  const places = digits ?? keywords.get('ndigits') ?? null;
  const count = Math.min(99, toIndex(places ?? 0n));
  const unit = floatPower(10, Math.max(0, -count));
  const rounded = Number(fixed(toFloat(value) / unit, Math.max(0, count))) * unit;
  return places === null || typeof value !== 'number' ? truncate(rounded) : rounded;
};

function convert(value: Value, parse: (text: string) => Value | undefined, change: (x: number) => Value): Value {
  const result = typeof value === 'string' ? parse(value) : isNumeric(value) ? change(Number(value)) : undefined;
  if (result === undefined) throw expected('a number', value);
  return result;
}

const PYTHON: Record<string, Value> = {
  bool: ([value = false]) => isTrue(value),
  int: ([value = 0n]) => (typeof value === 'bigint' ? value : convert(value, parseInteger, truncate)),
  float: ([value = 0]) => convert(value, parseReal, Number),
  str: ([value = '']) => str(value),
  repr: ([value = null]) => repr(value),
  list: ([items = []]) => [...itemsOf(items)],
  tuple: ([items = []]) => tuple([...itemsOf(items)]),
  dict: makeDict,
  len: ([items]) => BigInt(itemsOf(items).length),
  abs: ([value]) => unary(toFloat(value) < 0 || Object.is(value, -0) ? '-' : '+', value),
  min: extreme(1),
  max: extreme(-1),
  round,
  range,
  sorted: ([items], keywords, meter) => sorted(itemsOf(items), keywords, meter, keywords.get('reverse') ? -1 : 1),
  reversed: ([items]) => itemsOf(items).toReversed(),
  sum: ([items, start = 0n], _, meter) => itemsOf(items).reduce((sum, item) => binary('+', sum, item, meter), start),
  any: ([items]) => itemsOf(items).some(isTrue),
  all: ([items]) => itemsOf(items).every(isTrue),
  map: ([target, items], _, meter) => mapAll(target, itemsOf(items), meter),
  filter: async ([target, items], _, meter) => {
    const verdicts = target === null ? itemsOf(items) : await mapAll(target, itemsOf(items), meter);
    return itemsOf(items).filter((_, at) => isTrue(verdicts[at]));
  },
  enumerate: ([items, start = 0n]) => itemsOf(items).map((item, at) => tuple([truncate(toIndex(start) + at), item])),
  zip: (args) => {
    const lists = args.map(itemsOf);
    const [shortest = []] = lists.toSorted((a, b) => a.length - b.length);
    return shortest.map((_, at) => tuple(lists.map((list) => list[at])));
  },
  divmod: ([a = null, b = null], _, meter) => tuple([binary('//', a, b, meter), binary('%', a, b, meter)]),
  type: ([value]) => PYTHON[typeName(value)] ?? null,
  isinstance: ([value, kind]) => (isSequence(kind) ? kind : [kind]).includes(PYTHON[typeName(value)]),
};

/** All that an expression can name, besides properties and what xacro adds. */
export const BUILTINS = namespaceOf({ ...PYTHON, ...MATH, math: namespaceOf(MATH), python: namespaceOf(PYTHON) });
