// Python's int(), float() and round().
import { divideToEven, powerOfTen, shiftDecimal } from './rounding.ts';
import {
  ExpressionError,
  expected,
  isNumeric,
  toFloat,
  toIndex,
  toInteger,
  toText,
  truncate,
  type Value,
} from './values.ts';

const PREFIX_BASES: Readonly<Record<string, number>> = { '0b': 2, '0o': 8, '0x': 16 };
const MOST_DIGITS = 300;
/** No float has a digit further than this from the point. */
const MOST_PLACES = 1100;

/** What Python's `int` makes of a text, if anything. Base 0 goes by the prefix. */
export function parseInteger(text: string, base = 10): bigint | undefined {
  const [, sign, body] = /^([+-]?)(.*)$/s.exec(text.trim().toLowerCase()) ?? [];
  const stated = Object.hasOwn(PREFIX_BASES, body.slice(0, 2)) ? PREFIX_BASES[body.slice(0, 2)] : undefined;
  const radix = base || stated || 10;
  const digits = stated === radix ? body.slice(2).replace(/^_/, '') : body;
  if (digits.length > MOST_DIGITS || !/^[\da-z]+(_[\da-z]+)*$/.test(digits)) return undefined;
  const values = Array.from(digits.replaceAll('_', ''), (digit) => Number.parseInt(digit, radix));
  if (values.some(Number.isNaN)) return undefined;
  const size = values.reduce((sum, digit) => sum * BigInt(radix) + BigInt(digit), 0n);
  return sign === '-' ? -size : size;
}

/** What Python's `float` makes of a text, if anything. */
export function parseReal(text: string): number | undefined {
  const trimmed = text.trim().replace(/(?<=\d)_(?=\d)/g, '');
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed.startsWith('-') ? -Infinity : Infinity;
  return /^[+-]?(nan|(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?)$/i.test(trimmed) ? Number(trimmed) : undefined;
}

export function makeInteger(value: Value, base: Value | undefined): bigint {
  if (base === undefined && isNumeric(value)) return typeof value === 'number' ? truncate(value) : BigInt(value);
  const radix = base === undefined ? 10 : toIndex(base);
  if (radix < 0 || radix === 1 || radix > 36) throw new ExpressionError('a base is 0, or from 2 to 36');
  const result = parseInteger(toText(value), radix);
  if (result === undefined) throw expected(radix === 10 ? 'a whole number' : `a whole number in base ${radix}`, value);
  return result;
}

export function makeFloat(value: Value): number {
  const result = typeof value === 'string' ? parseReal(value) : toFloat(value);
  if (result === undefined) throw expected('a number', value);
  return result;
}

export function round(value: Value, digits: Value): Value {
  const places = Math.max(-MOST_PLACES, Math.min(MOST_PLACES, toIndex(digits ?? 0n)));
  if (typeof value !== 'number') return divideToEven(toInteger(value), powerOfTen(-places)) * powerOfTen(-places);
  if (!Number.isFinite(value)) return digits === null ? truncate(value) : value;
  const shifted = shiftDecimal(value, places);
  return digits === null ? shifted : shifted === 0n ? 0 * value : Number(`${shifted}e${-places}`);
}
