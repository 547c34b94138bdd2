import { words } from '../text.ts';
import { braceFormat } from './format.ts';
import { equals, itemAt } from './operators.ts';
import {
  type Builtin,
  charge,
  Dict,
  ExpressionError,
  isSequence,
  itemsOf,
  type Keywords,
  type Meter,
  Namespace,
  repr,
  toIndex,
  toText,
  typeName,
  type Value,
} from './values.ts';

type Method<T> = (self: T, args: readonly Value[], meter: Meter, keywords: Keywords) => Value;

function strip(text: string, characters: Value | undefined, ends: string): string {
  const unwanted = new Set(toText(characters ?? ' \t\r\n'));
  let [start, end] = [0, text.length];
  while (ends.includes('l') && unwanted.has(text[start])) start++;
  while (ends.includes('r') && end > start && unwanted.has(text[end - 1])) end--;
  return text.slice(start, end);
}

function split(text: string, [separator = null, most = -1n]: readonly Value[]): string[] {
  const pieces = separator === null ? words(text) : text.split(toText(separator));
  const cuts = toIndex(most);
  if (cuts < 0 || cuts >= pieces.length) return pieces;
  return [...pieces.slice(0, cuts), pieces.slice(cuts).join(toText(separator ?? ' '))];
}

function join(pieces: readonly string[], separator: string, meter: Meter): string {
  meter(pieces.length * separator.length);
  return pieces.join(separator);
}

const oneOrMany = (value: Value): string[] => (isSequence(value) ? value : [value]).map(toText);

const TEXT_METHODS: Record<string, Method<string>> = {
  lower: (self) => self.toLowerCase(),
  upper: (self) => self.toUpperCase(),
  capitalize: (self) => self.slice(0, 1).toUpperCase() + self.slice(1).toLowerCase(),
  strip: (self, [characters]) => strip(self, characters, 'lr'),
  lstrip: (self, [characters]) => strip(self, characters, 'l'),
  rstrip: (self, [characters]) => strip(self, characters, 'r'),
  split,
  join: (self, [items], meter) => join(itemsOf(items).map(toText), self, meter),
  replace: (self, [old, fresh, most = -1n], meter) => join(split(self, [toText(old), most]), toText(fresh), meter),
  startswith: (self, [prefix]) => oneOrMany(prefix).some((text) => self.startsWith(text)),
  endswith: (self, [suffix]) => oneOrMany(suffix).some((text) => self.endsWith(text)),
  find: (self, [part, from = 0n]) => BigInt(self.indexOf(toText(part), toIndex(from))),
  count: (self, [part]) => BigInt(self.split(toText(part)).length - 1),
  isdigit: (self) => /^\d+$/.test(self),
  zfill: (self, [width], meter) => braceFormat(`{:0${toIndex(width)}}`, [self], new Map(), meter),
  format: (self, args, meter, keywords) => braceFormat(self, args, keywords, meter),
};

function mutable(list: readonly Value[]): Value[] {
  if (Object.isFrozen(list)) throw new ExpressionError('a tuple cannot change');
  return list as Value[];
}

const LIST_METHODS: Record<string, Method<readonly Value[]>> = {
  count: (self, [wanted]) => BigInt(self.filter((item) => equals(item, wanted)).length),
  copy: (self) => [...self],
  index: (self, [wanted = null]) => {
    const at = self.findIndex((item) => equals(item, wanted));
    if (at < 0) throw new ExpressionError(`${repr(wanted)} is not in the list`);
    return BigInt(at);
  },
  append: (self, [item = null]) => {
    mutable(self).push(item);
    return null;
  },
  pop: (self, [index = -1n]) => {
    const item = itemAt(self, index);
    mutable(self).splice(toIndex(index), 1);
    return item;
  },
};

const DICT_METHODS: Record<string, Method<Dict>> = {
  keys: (self) => itemsOf(self),
  values: (self) => self.items().map(([, value]) => value),
  items: (self) => self.items(),
  copy: (self) => new Dict(self.items()),
  get: (self, [key = null, fallback = null]) => (self.get(key) === undefined ? fallback : itemAt(self, key)),
  update: (self, args, _, keywords) => {
    for (const [key, value] of makeDict(args, keywords).items()) self.set(key, value);
    return null;
  },
};

export function makeDict([from = []]: readonly Value[], keywords: Keywords): Dict {
  const pairs =
    from instanceof Dict ? from.items() : itemsOf(from).map((pair) => [itemAt(pair, 0n), itemAt(pair, 1n)] as const);
  return new Dict([...pairs, ...keywords]);
}

function bind<T extends Value>(methods: Record<string, Method<T>>, self: T, name: string): Builtin | undefined {
  if (!Object.hasOwn(methods, name)) return undefined;
  return (args, keywords, meter) => {
    if (name !== 'get') charge(self, meter);
    if (keywords.size > 0 && name !== 'format' && name !== 'update') {
      throw new ExpressionError(`give the arguments of ${name} by position`);
    }
    return methods[name](self, args, meter, keywords);
  };
}

/** `target.name`. As in xacro, a dict's keys can be written so too. */
export async function attributeOf(target: Value, name: string): Promise<Value> {
  let found: Value | undefined;
  if (target instanceof Dict) return bind(DICT_METHODS, target, name) ?? itemAt(target, name);
  if (target instanceof Namespace) found = await target.lookUp(name);
  else if (typeof target === 'string') found = bind(TEXT_METHODS, target, name);
  else if (isSequence(target)) found = bind(LIST_METHODS, target, name);
  if (found === undefined) throw new ExpressionError(`a ${typeName(target)} has no "${name}"`);
  return found;
}
