import { shiftDecimal } from './rounding.ts';
import {
  Dict,
  ExpressionError,
  expected,
  isNumeric,
  isSequence,
  type Keywords,
  type Meter,
  repr,
  str,
  toFloat,
  toInteger,
  truncate,
  typeName,
  type Value,
} from './values.ts';

const SPECIFICATION = /^(?:(.)?([<>^=]))?([-+ ]?)(#?)(0?)(\d{0,3})([,_]?)(?:\.(\d{1,2}))?([sdbxXofFeEgG%]?)$/su;
const RADIX: Readonly<Record<string, number>> = { '': 10, d: 10, b: 2, o: 8, x: 16, X: 16 };

const unsupported = (format: string): Error => new ExpressionError(`the format "${format}" is not supported here`);

function withPoint(digits: bigint, places: number): string {
  const text = String(digits).padStart(places + 1, '0');
  return places === 0 ? text : `${text.slice(0, -places)}.${text.slice(-places)}`;
}

function scientific(size: number, places: number): string {
  let exponent = Number(size.toExponential(60).split('e')[1]);
  if (String(shiftDecimal(size, places - exponent)).length > places + 1) exponent++;
  const mantissa = withPoint(shiftDecimal(size, places - exponent), places);
  return `${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

/** Of a number that is not negative. With no `type`, as with "g" but with a digit after the point. */
function floatDigits(size: number, type: string, precision: number | undefined): string {
  if (type === '%') return `${floatDigits(100 * size, 'f', precision)}%`;
  if (!Number.isFinite(size) || (type === '' && precision === undefined)) return str(size);
  const places = precision ?? 6;
  if (type === 'f') return withPoint(shiftDecimal(size, places), places);
  if (type === 'e') return scientific(size, places);
  const significant = Math.max(1, places);
  const exponent = Number(scientific(size, significant - 1).split('e')[1]);
  const isPlain = exponent >= -4 && exponent < significant - (type === '' ? 1 : 0);
  const full = isPlain ? floatDigits(size, 'f', significant - 1 - exponent) : scientific(size, significant - 1);
  const text = full.includes('.') ? full.replace(/\.?0*(e|$)/, '$1') : full;
  return type === '' && /^\d+$/.test(text) ? `${text}.0` : text;
}

export function pad(text: string, width: number, fill: string, align: string): string {
  const gap = Math.max(0, width - [...text].length);
  const before = align === '<' ? 0 : align === '^' ? Math.floor(gap / 2) : gap;
  return fill.repeat(before) + text + fill.repeat(gap - before);
}

/** Python's `format`. */
export function formatValue(value: Value, specification: string, meter: Meter): string {
  if (specification === '') return str(value);
  const match = SPECIFICATION.exec(specification);
  if (!match) throw unsupported(specification);
  const [, given, align, plus, prefixed, zeros, width, grouping, places, type] = match;
  const [fill, precision] = [given ?? (zeros || ' '), places === undefined ? undefined : Number(places)];
  meter(Number(width) + (precision ?? 0));
  if (typeof value === 'string') {
    if (plus || prefixed || grouping || align === '=' || !/^s?$/.test(type)) throw expected('a number', value);
    return pad([...value].slice(0, precision).join(''), Number(width), fill, align ?? '<');
  }
  const number = toFloat(value);
  const isWhole = Object.hasOwn(RADIX, type) && (type !== '' || typeof value !== 'number');
  const isUnusual = isWhole ? precision !== undefined : prefixed || type === 's';
  if (isUnusual || (grouping && (fill === '0' || /[boxX]/.test(type)))) throw unsupported(specification);
  let digits = isWhole
    ? toInteger(value).toString(RADIX[type]).replace('-', '')
    : floatDigits(Math.abs(number), type.toLowerCase(), precision);
  if (grouping) digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, grouping));
  if (/[XFEG]/.test(type)) digits = digits.toUpperCase();
  const sign = number < 0 || Object.is(number, -0) ? '-' : plus.replace('-', '');
  const lead = prefixed && RADIX[type] !== 10 ? `${sign}0${type}` : sign;
  if ((align ?? (zeros && '=')) === '=') return lead + pad(digits, Number(width) - lead.length, fill, '>');
  return pad(lead + digits, Number(width), fill, align ?? '>');
}

function present(value: Value | undefined): Value {
  if (value === undefined) throw new ExpressionError('the format asks for a value that is not given');
  return value;
}

function percentField(
  value: Value,
  flags: string,
  width: string,
  places: string | undefined,
  type: string,
  meter: Meter,
): string {
  const align = flags.includes('-') ? '<' : '>';
  const precision = places === undefined ? '' : `.${Number(places)}`;
  if (type === 's' || type === 'r') {
    return formatValue(type === 'r' ? repr(value) : str(value), align + width + precision, meter);
  }
  if (!/^[diuoxXfFeEgG]$/.test(type)) throw unsupported(`%${type}`);
  if (!isNumeric(value)) throw expected('a number', value);
  const [plus, prefixed] = [flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '', flags.includes('#') ? '#' : ''];
  const isZeroed = flags.includes('0') && align === '>';
  const start = isZeroed ? `${plus}${prefixed}0${width}` : `${align}${plus}${prefixed}${width}`;
  if (/[fFeEgG]/.test(type)) return formatValue(value, start + precision + type, meter);
  const letter = type.replace(/[iu]/, 'd');
  const whole = letter === 'd' && typeof value === 'number' ? truncate(value) : toInteger(value);
  // A precision is the least number of digits.
  const lead =
    formatValue(whole, plus + prefixed + letter, meter).length -
    formatValue(whole < 0n ? -whole : whole, letter, meter).length;
  const least = Math.max(lead + Number(places ?? 0), isZeroed ? Number(width) : 0);
  return formatValue(formatValue(whole, `${plus}${prefixed}0${least}${letter}`, meter), align + width, meter);
}

/** `template % values` */
export function percentFormat(template: string, values: Value, meter: Meter): string {
  const queue = isSequence(values) && typeName(values) === 'tuple' ? values : [values];
  let used = 0;
  const text = template.replace(
    /%(?:\(([^()]*)\))?([-+ #0]*)(\d*)(?:\.(\d*))?(.?)/gs,
    (all, key, flags, width, places, type) => {
      if (all === '%%') return '%';
      if (key !== undefined && !(values instanceof Dict)) throw expected('a dict', values);
      const value = present(key !== undefined && values instanceof Dict ? values.get(key) : queue[used++]);
      return percentField(value, flags, width, places, type, meter);
    },
  );
  if (used < queue.length && !(values instanceof Dict)) throw new ExpressionError('the format leaves values unused');
  return text;
}

/** `template.format(...)` */
export function braceFormat(template: string, args: readonly Value[], keywords: Keywords, meter: Meter): string {
  let used = 0;
  return template.replace(
    /\{\{|\}\}|\{(\w*)(?:!([rs]))?(?::([^{}]*))?\}|[{}]/g,
    (all, key, conversion, specification = '') => {
      if (all === '{{' || all === '}}') return all[0];
      if (key === undefined) throw unsupported(template.slice(0, 60));
      const value = present(key ? (keywords.get(key) ?? args[Number(key)]) : args[used++]);
      return formatValue(conversion ? (conversion === 'r' ? repr : str)(value) : value, specification, meter);
    },
  );
}
