import {
  Dict,
  ExpressionError,
  exponential,
  isSequence,
  type Keywords,
  type Meter,
  repr,
  str,
  toFloat,
  truncate,
  typeName,
  type Value,
} from './values.ts';

const SPECIFICATION = /^(?:(.)?([<>^]))?([+ ]?)(0?)(\d{0,3})(?:\.(\d{1,2}))?([sdfeg]?)$/;

/** Like `toFixed`, but an exact tie goes to the even digit. */
export function fixed(value: number, digits: number): string {
  if (!Number.isFinite(value)) return str(value);
  const exact = value.toFixed(100);
  const cut = exact.indexOf('.') + 1 + digits;
  const kept = exact.slice(0, cut).replace(/\.$/, '');
  return /^50*$/.test(exact.slice(cut)) && /[02468]$/.test(kept) ? kept : value.toFixed(digits);
}

function general(value: number, digits: number): string {
  const scientific = exponential(value, digits - 1);
  const exponent = Number(scientific.split('e')[1]);
  const text = exponent >= -4 && exponent < digits ? fixed(value, Math.min(100, digits - 1 - exponent)) : scientific;
  return text.includes('.') ? text.replace(/\.?0*(e|$)/, '$1') : text;
}

function digitsOf(value: Value, type: string, precision: number | undefined): string {
  if (type === 'd') return str(typeof value === 'bigint' ? value : truncate(toFloat(value)));
  if (type === 'f') return fixed(toFloat(value), precision ?? 6);
  if (type === 'e') return exponential(toFloat(value), precision ?? 6);
  const isGeneral = type === 'g' || (type === '' && typeof value === 'number' && precision !== undefined);
  return isGeneral ? general(toFloat(value), Math.max(1, precision ?? 6)) : str(value).slice(0, precision);
}

function formatValue(value: Value, specification: string, meter: Meter): string {
  const match = SPECIFICATION.exec(specification);
  if (!match) throw new ExpressionError(`the format "${specification}" is not supported`);
  const [, fill = ' ', align = typeof value === 'string' ? '<' : '>', plus, zeros, width, precision, type] = match;
  const digits = digitsOf(value, type, precision ? Number(precision) : undefined);
  const text = digits.startsWith('-') ? digits : plus + digits;
  const gap = Math.max(0, Number(width) - text.length);
  meter(text.length + gap);
  if (zeros) return text.replace(/^[-+ ]?/, (sign) => sign + '0'.repeat(gap));
  const before = align === '>' ? gap : align === '^' ? Math.floor(gap / 2) : 0;
  return fill.repeat(before) + text + fill.repeat(gap - before);
}

function present(value: Value | undefined): Value {
  if (value === undefined) throw new ExpressionError('the format asks for a value that is not given');
  return value;
}

/** `template % values` */
export function percentFormat(template: string, values: Value, meter: Meter): string {
  const queue = isSequence(values) && typeName(values) === 'tuple' ? values : [values];
  let used = 0;
  const text = template.replace(/%(?:\((\w+)\))?(-?)([+ \d.]*)(.?)/g, (_, key, left, size, type) => {
    if (type === '%') return '%';
    const value = present(key && values instanceof Dict ? values.get(key) : queue[used++]);
    const letter = type === 'i' ? 'd' : type === 'r' ? 's' : type || '%';
    return formatValue(type === 'r' ? repr(value) : value, `${left ? '<' : '>'}${size}${letter}`, meter);
  });
  if (used < queue.length && !(values instanceof Dict)) throw new ExpressionError('the format leaves values unused');
  return text;
}

/** `template.format(...)` */
export function braceFormat(template: string, args: readonly Value[], keywords: Keywords, meter: Meter): string {
  let used = 0;
  return template.replace(/\{(\w*)(?::([^{}]*))?\}/g, (_, key, specification = '') => {
    return formatValue(present(key ? (keywords.get(key) ?? args[Number(key)]) : args[used++]), specification, meter);
  });
}
