import { percentFormat } from './format.ts';
import { power } from './precise.ts';
import {
  charge,
  copiedOnAccess,
  copiesOnAccess,
  Dict,
  ExpressionError,
  ITEM_COST,
  isNumeric,
  isSequence,
  isTrue,
  itemsOf,
  iterate,
  type Meter,
  repr,
  toFloat,
  toIndex,
  toInteger,
  toText,
  tuple,
  typeName,
  type Value,
  view,
} from './values.ts';

export const MOST_BITS = 1024;
/** What a power or a function such as the sine costs, in characters. */
export const PRECISE_COST = 16 * ITEM_COST;
const LARGEST_INTEGER = 1n << BigInt(MOST_BITS);

const isInteger = (value: Value): value is bigint | boolean => typeof value === 'bigint' || typeof value === 'boolean';

function tooLarge(): never {
  throw new ExpressionError('the number is too large');
}

function floatPower(base: number, exponent: number): number {
  if (base === 0 && exponent < 0 && exponent > -Infinity) throw new ExpressionError('division by zero');
  const result = power(base, exponent);
  if (Number.isFinite(result) || !Number.isFinite(base) || !Number.isFinite(exponent)) return result;
  if (Number.isNaN(result)) throw new ExpressionError('a negative number has no real power of that kind');
  return tooLarge();
}

function floatQuotient(a: number, b: number): number {
  const quotient = (a - (a % b)) / b - (floatModulo(a, b) === a % b || a % b === 0 ? 0 : 1);
  if (quotient === 0) return Math.sign(1 / (a / b)) * 0;
  return Math.floor(quotient) + (quotient - Math.floor(quotient) > 0.5 ? 1 : 0);
}

function wholePower(base: bigint, exponent: bigint): bigint {
  if (base * base <= 1n) return exponent === 0n ? 1n : exponent % 2n === 0n ? base * base : base;
  let product = 1n;
  for (let i = 0n; i < exponent; i++) product = product > LARGEST_INTEGER ? tooLarge() : product * base;
  return product;
}

/** Python's remainder has the sign of the divisor. */
const wholeModulo = (a: bigint, b: bigint): bigint => ((a % b) + b) % b;
const floatModulo = (a: number, b: number): number =>
  a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b === 0 ? Math.sign(b) * 0 : a % b;

const WHOLE = new Map<string, (a: bigint, b: bigint) => bigint>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['//', (a, b) => (a - wholeModulo(a, b)) / b],
  ['%', wholeModulo],
  ['**', wholePower],
  ['&', (a, b) => a & b],
  ['|', (a, b) => a | b],
  ['^', (a, b) => a ^ b],
  ['<<', (a, b) => (b > MOST_BITS ? tooLarge() : a << b)],
  ['>>', (a, b) => (b < -MOST_BITS ? tooLarge() : a >> b)],
]);

const FLOAT = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['//', floatQuotient],
  ['%', floatModulo],
  ['**', floatPower],
]);

function arithmetic(operator: string, a: number | bigint | boolean, b: number | bigint | boolean): Value | undefined {
  if (['/', '//', '%'].includes(operator) && Number(b) === 0) throw new ExpressionError('division by zero');
  const whole = WHOLE.get(operator);
  if (!whole || !isInteger(a) || !isInteger(b) || (operator === '**' && Number(b) < 0)) {
    return FLOAT.get(operator)?.(Number(a), Number(b));
  }
  const result = whole(BigInt(a), BigInt(b));
  if (typeof a === 'boolean' && typeof b === 'boolean' && '&|^'.includes(operator)) return result === 1n;
  return result > LARGEST_INTEGER || result < -LARGEST_INTEGER ? tooLarge() : result;
}

/** A list or a tuple, as `model` is. */
const like = (model: Value, items: Value[]): Value => (typeName(model) === 'tuple' ? tuple(items) : items);

function repeat(value: string | readonly Value[], count: number, meter: Meter): Value {
  const times = value.length > 0 ? Math.max(0, count) : 0;
  meter(times * value.length * (typeof value === 'string' ? 1 : ITEM_COST));
  if (typeof value === 'string') return value.repeat(times);
  return like(
    value,
    Array.from({ length: times * value.length }, (_, at) => value[at % value.length]),
  );
}

export function binary(operator: string, a: Value, b: Value, meter: Meter): Value {
  if (operator === '**' && b !== 2n) meter(PRECISE_COST);
  const result = isNumeric(a) && isNumeric(b) ? arithmetic(operator, a, b) : undefined;
  if (result !== undefined) return result;
  charge([a, b], meter);
  if (operator === '%' && typeof a === 'string') return percentFormat(a, b, meter);
  if (operator === '+' && typeof a === 'string' && typeof b === 'string') return a + b;
  if (operator === '+' && isSequence(a) && isSequence(b) && typeName(a) === typeName(b)) return like(a, [...a, ...b]);
  if (operator === '|' && a instanceof Dict && b instanceof Dict) return new Dict([...a.items(), ...b.items()]);
  const [repeated, count] = isInteger(a) ? [b, a] : [a, b];
  if (operator === '*' && isInteger(count) && (typeof repeated === 'string' || isSequence(repeated))) {
    return repeat(repeated, Number(count), meter);
  }
  const shown = [a, b].map((value) =>
    typeof value === 'string' ? `the text ${repr(value.slice(0, 60))}` : typeName(value),
  );
  throw new ExpressionError(`${operator} does not apply to ${shown.join(' and ')}`);
}

export function unary(operator: string, value: Value): Value {
  if (operator === 'not') return !isTrue(value);
  if (operator === '~') return ~toInteger(value);
  const number = isInteger(value) ? BigInt(value) : toFloat(value);
  return operator === '-' ? -number : number;
}

export function equals(a: Value, b: Value | undefined): boolean {
  if (isNumeric(a) && isNumeric(b)) return a <= b && a >= b;
  if (a instanceof Dict && b instanceof Dict) {
    return a.items().length === b.items().length && a.items().every(([key, value]) => equals(value, b.get(key)));
  }
  if (!isSequence(a) || !isSequence(b)) return a === b;
  const isSetLike = (value: Value): boolean => /^dict_(keys|items)$/.test(typeName(value));
  const asSet = (items: readonly Value[]): Dict => new Dict(items.map((item) => [item, null]));
  if (isSetLike(a) && isSetLike(b)) return equals(asSet(a), asSet(b));
  if (typeName(a) !== typeName(b) || /^(iterator|dict_values)$/.test(typeName(a))) return a === b;
  return a.length === b.length && a.every((item, at) => equals(item, b[at]));
}

/** Negative, zero or positive; NaN where a number is. */
export function order(a: Value, b: Value): number {
  if (isSequence(a) && isSequence(b) && typeName(a) === typeName(b) && /^(list|tuple)$/.test(typeName(a))) {
    const at = a.findIndex((item, index) => !equals(item, b[index]));
    return at < 0 || at >= b.length ? a.length - b.length : order(a[at], b[at]);
  }
  if ((isNumeric(a) && isNumeric(b)) || (typeof a === 'string' && typeof b === 'string')) {
    return a < b ? -1 : a > b ? 1 : equals(a, b) ? 0 : Number.NaN;
  }
  throw new ExpressionError(`${typeName(a)} and ${typeName(b)} have no order`);
}

function contains(whole: Value, part: Value): boolean {
  return typeof whole === 'string' ? whole.includes(toText(part)) : iterate(whole).some((item) => equals(item, part));
}

export function compare(operator: string, a: Value, b: Value, meter: Meter): boolean {
  if (b instanceof Dict && operator.endsWith('in')) {
    charge(a, meter);
    return (b.get(a) !== undefined) === (operator === 'in');
  }
  for (const operand of [a, b]) charge(operand, meter);
  if (operator.startsWith('is')) return (a === b) === (operator === 'is');
  if (operator.endsWith('in')) return contains(b, a) === (operator === 'in');
  if (operator === '==' || operator === '!=') return equals(a, b) === (operator === '==');
  const sign = order(a, b);
  return (operator[0] === '<' ? sign < 0 : sign > 0) || (operator[1] === '=' && sign === 0);
}

export function itemAt(target: Value, index: Value): Value {
  const item = target instanceof Dict ? target.get(index) : itemsOf(target).at(toIndex(index));
  if (item !== undefined) return copiesOnAccess(target) ? copiedOnAccess(item) : item;
  if (!(target instanceof Dict))
    throw new ExpressionError(`there is no item ${repr(index)} in ${itemsOf(target).length}`);
  throw new ExpressionError(`there is no key ${repr(index)} among ${repr(itemsOf(target).slice(0, 40))}`);
}

export function slice(target: Value, [start, stop, stride = null]: readonly Value[]): Value {
  const items = itemsOf(target);
  const step = stride === null ? 1 : toIndex(stride);
  if (step === 0) throw new ExpressionError('a slice cannot have a step of zero');
  const [low, high] = step > 0 ? [0, items.length] : [-1, items.length - 1];
  const bound = (value: Value, fallback: number): number => {
    if (value === null) return fallback;
    const index = toIndex(value);
    return Math.min(high, Math.max(low, index < 0 ? index + items.length : index));
  };
  const end = bound(stop, step > 0 ? high : low);
  const picked: Value[] = [];
  for (let at = bound(start, step > 0 ? low : high); step > 0 ? at < end : at > end; at += step) picked.push(items[at]);
  if (typeof target === 'string') return picked.join('');
  if (typeName(target) === 'range') return view('range', picked);
  return copiesOnAccess(target) ? copiedOnAccess(picked) : like(target, picked);
}
