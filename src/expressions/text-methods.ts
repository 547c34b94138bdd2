import { pad } from './format.ts';
import type { Method } from './signature.ts';
import {
  ExpressionError,
  expected,
  isSequence,
  isTrue,
  iterate,
  type Meter,
  repr,
  toIndex,
  toText,
  tuple,
  type Value,
} from './values.ts';

type TextMethod = Method<string>;

const reverse = (text: string): string => [...text].reverse().join('');
const lengthOf = (text: string): number => [...text].length;

function stripping(ends: string): TextMethod {
  return [
    'chars?',
    (self, [characters = null]) => {
      const unwanted = characters === null ? undefined : new Set(toText(characters));
      const letters = [...self];
      const isKept = (letter: string): boolean => !(unwanted ? unwanted.has(letter) : /\s/.test(letter));
      if (!letters.some(isKept)) return '';
      return letters
        .slice(
          ends.includes('l') ? letters.findIndex(isKept) : 0,
          ends.includes('r') ? letters.findLastIndex(isKept) + 1 : undefined,
        )
        .join('');
    },
  ];
}

function separatorOf(value: Value): string {
  if (value === '') throw new ExpressionError('the separator is empty');
  return toText(value);
}

/** Joins again what lies beyond the first `most` cuts. */
function limited(pieces: string[], most: number, separator: string): string[] {
  return most < 0 || most >= pieces.length ? pieces : [...pieces.slice(0, most), pieces.slice(most).join(separator)];
}

function split(text: string, separator: Value, most: number): string[] {
  if (separator !== null) return limited(text.split(separatorOf(separator)), most, toText(separator));
  const found = [...text.matchAll(/\S+/g)];
  const pieces = found.slice(0, most < 0 ? undefined : most).map(([word]) => word);
  return pieces.length < found.length ? [...pieces, text.slice(found[most].index)] : pieces;
}

function splitFromEnd(text: string, separator: Value, most: number): string[] {
  return split(reverse(text), separator === null ? null : reverse(toText(separator)), most)
    .map(reverse)
    .reverse();
}

function join(pieces: readonly string[], separator: string, meter: Meter): string {
  meter(pieces.length * separator.length);
  return pieces.join(separator);
}

/** An empty text occurs before and after every character. */
const cut = (text: string, part: string): string[] => (part === '' ? ['', ...text, ''] : text.split(part));

/** A method that looks at text[start:end]. That is undefined where the start lies beyond the end. */
function searching(search: (text: string | undefined, wanted: Value, start: number) => Value): TextMethod {
  return [
    'part start? end?',
    (self, [wanted, from = null, to = null]) => {
      const letters = [...self];
      const [start, end] = [toIndex(from ?? 0n), Math.min(letters.length, to === null ? Infinity : toIndex(to))].map(
        (index) => (index < 0 ? Math.max(0, index + letters.length) : index),
      );
      return search(start > end ? undefined : letters.slice(start, end).join(''), wanted, start);
    },
  ];
}

function finding(isLast: boolean, isRequired: boolean): TextMethod {
  return searching((text, wanted, start) => {
    const at = (isLast ? text?.lastIndexOf(toText(wanted)) : text?.indexOf(toText(wanted))) ?? -1;
    if (at < 0 && isRequired) throw new ExpressionError(`${repr(wanted)} is not in the text`);
    return BigInt(at < 0 ? at : start + lengthOf(text?.slice(0, at) ?? ''));
  });
}

function padding(align: string): TextMethod {
  return [
    'width fillchar?',
    (self, [size, fill = ' '], meter) => {
      const width = toIndex(size);
      meter(Math.max(0, width));
      if (lengthOf(toText(fill)) !== 1) throw expected('one character', fill);
      // Unlike a format, `center` puts an odd one on the left of a text of even length.
      const text =
        align === '^' && width % 2 === 1 && lengthOf(self) % 2 === 0 && width > lengthOf(self) ? fill + self : self;
      return pad(text, width, toText(fill), align);
    },
  ];
}

const oneOrMany = (value: Value): string[] => (isSequence(value) ? value : [value]).map(toText);
const plain = (change: (self: string) => Value): TextMethod => ['', change];
const fitting = (pattern: RegExp): TextMethod => plain((self) => pattern.test(self));
const capitalize = (text: string): string => text.toLowerCase().replace(/^./u, (first) => first.toUpperCase());
const title = (text: string): string => text.replace(/\p{Cased}+/gu, capitalize);
const hasCase = (text: string): boolean => /\p{Cased}/u.test(text);

export const TEXT_METHODS: Readonly<Record<string, TextMethod>> = {
  lower: plain((self) => self.toLowerCase()),
  upper: plain((self) => self.toUpperCase()),
  casefold: plain((self) => self.toUpperCase().toLowerCase()),
  capitalize: plain(capitalize),
  title: plain(title),
  swapcase: plain((self) =>
    self.replace(/./gsu, (letter) => (letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase())),
  ),
  strip: stripping('lr'),
  lstrip: stripping('l'),
  rstrip: stripping('r'),
  removeprefix: [
    'prefix',
    (self, [prefix]) => (self.startsWith(toText(prefix)) ? self.slice(toText(prefix).length) : self),
  ],
  removesuffix: [
    'suffix',
    (self, [suffix]) => (self.endsWith(toText(suffix)) ? self.slice(0, self.length - toText(suffix).length) : self),
  ],
  split: ['sep? maxsplit?', (self, [separator = null, most = -1n]) => split(self, separator, toIndex(most))],
  rsplit: ['sep? maxsplit?', (self, [separator = null, most = -1n]) => splitFromEnd(self, separator, toIndex(most))],
  splitlines: [
    'keepends?',
    (self, [keep = false]) =>
      Array.from(self.matchAll(/(?!$)([^\n\r\v\f\x85\u2028\u2029]*)(?:\r\n|.|$)/gs), ([whole, line]) =>
        isTrue(keep) ? whole : line,
      ),
  ],
  partition: [
    'sep',
    (self, [separator]) => {
      const [before, after] = split(self, separatorOf(separator), 1);
      return tuple(after === undefined ? [self, '', ''] : [before, separator, after]);
    },
  ],
  rpartition: [
    'sep',
    (self, [separator]) => {
      const [before, after] = splitFromEnd(self, separatorOf(separator), 1);
      return tuple(after === undefined ? ['', '', self] : [before, separator, after]);
    },
  ],
  join: ['items', (self, [items], meter) => join(iterate(items).map(toText), self, meter)],
  replace: [
    'old new count?',
    (self, [old, fresh, most = -1n], meter) =>
      join(limited(cut(self, toText(old)), toIndex(most), toText(old)), toText(fresh), meter),
  ],
  startswith: searching((text, prefixes) => oneOrMany(prefixes).some((prefix) => text?.startsWith(prefix))),
  endswith: searching((text, suffixes) => oneOrMany(suffixes).some((suffix) => text?.endsWith(suffix))),
  count: searching((text, part) => BigInt(text === undefined ? 0 : cut(text, toText(part)).length - 1)),
  find: finding(false, false),
  rfind: finding(true, false),
  index: finding(false, true),
  rindex: finding(true, true),
  ljust: padding('<'),
  rjust: padding('>'),
  center: padding('^'),
  zfill: [
    'width',
    (self, [width], meter) => {
      meter(Math.max(0, toIndex(width)));
      return self.replace(/^[+-]?/, (sign) => sign + '0'.repeat(Math.max(0, toIndex(width) - lengthOf(self))));
    },
  ],
  isdigit: fitting(/^[\p{Nd}²³¹]+$/u),
  isdecimal: fitting(/^\p{Nd}+$/u),
  isnumeric: fitting(/^\p{N}+$/u),
  isalpha: fitting(/^\p{L}+$/u),
  isalnum: fitting(/^[\p{L}\p{N}]+$/u),
  isspace: fitting(/^\s+$/),
  isascii: fitting(/^\p{ASCII}*$/u),
  isidentifier: fitting(/^[\p{XID_Start}_]\p{XID_Continue}*$/u),
  islower: plain((self) => hasCase(self) && self === self.toLowerCase()),
  isupper: plain((self) => hasCase(self) && self === self.toUpperCase()),
  istitle: plain((self) => hasCase(self) && self === title(self)),
};
