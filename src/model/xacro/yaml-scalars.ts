// YAML 1.1 as PyYAML reads it: "yes" and "on" are true, "010" is 8, and "y", "1e-3" and "-.5" are text.
import { parseInteger, parseReal } from '../../expressions/numbers.ts';
import type { Value } from '../../expressions/values.ts';
import { FIRST_DIALECT } from '../dialect.ts';

const NULL = /^(~|null|Null|NULL|)$/;
const BOOLEAN = /^([Yy]es|YES|[Nn]o|NO|[Tt]rue|TRUE|[Ff]alse|FALSE|[Oo]n|ON|[Oo]ff|OFF)$/;
const INTEGER = /^[-+]?(0b[01_]+|0[0-7_]*|0x[\da-fA-F_]+|[1-9][\d_]*(:[0-5]?\d)*)$/;
const FLOAT =
  /^(([-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)([eE][-+]\d+)?|[-+]?\d[\d_]*(:[0-5]?\d)+\.[\d_]*|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/;

/** Colons separate the digits of base 60. */
const digitsOf = (text: string): string[] => text.replace(/^[-+]|_/g, '').split(':');

function toInteger(text: string): bigint | undefined {
  const digits = digitsOf(text).map((part, at) => parseInteger(part, at === 0 && /^0\d/.test(part) ? 8 : 0));
  if (digits.includes(undefined)) return undefined;
  return (text[0] === '-' ? -1n : 1n) * (digits as bigint[]).reduce((sum, digit) => 60n * sum + digit);
}

function toReal(text: string): number | undefined {
  const digits = digitsOf(text).map((part) => parseReal(part.replace(/^\.(?=[in])/i, '')));
  if (digits.includes(undefined)) return undefined;
  return (text[0] === '-' ? -1 : 1) * (digits as number[]).reduce((sum, digit) => 60 * sum + digit);
}

const toBoolean = (text: string): boolean | undefined => (BOOLEAN.test(text) ? /^(y|t|on)/i.test(text) : undefined);

/** Each gives nothing for a text that does not fit. */
export const STANDARD_TAGS = new Map<string, (text: string) => Value | undefined>([
  ['str', (text) => text],
  ['null', () => null],
  ['bool', toBoolean],
  ['int', toInteger],
  ['float', toReal],
]);

export function plainScalar(text: string, dialect: number): Value {
  if (NULL.test(text)) return null;
  if (INTEGER.test(text)) return toInteger(text) ?? text;
  if (FLOAT.test(text)) return toReal(text) ?? text;
  const isLooseNumber = dialect === FIRST_DIALECT && /^[-+.\d]+([eE][-+]?\d+)?$/.test(text);
  return (isLooseNumber ? (parseInteger(text) ?? parseReal(text)) : toBoolean(text)) ?? text;
}
