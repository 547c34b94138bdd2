import { braceFormat } from './format.ts';
import { equals, itemAt } from './operators.ts';
import { bindArguments, define, type Method } from './signature.ts';
import { sorted } from './sorting.ts';
import { TEXT_METHODS } from './text-methods.ts';
import {
  type Builtin,
  call,
  charge,
  Dict,
  ExpressionError,
  expected,
  isNumeric,
  isSequence,
  itemsOf,
  iterate,
  type Keywords,
  Namespace,
  repr,
  str,
  toIndex,
  toText,
  tuple,
  typeName,
  type Value,
  view,
} from './values.ts';

type List = readonly Value[];

function mutable(list: List): Value[] {
  if (Object.isFrozen(list)) throw new ExpressionError(`a ${typeName(list)} cannot change`);
  return list as Value[];
}

/** A method that gives the list the items that `change` returns, and itself returns None. */
function changing(
  signature: string,
  change: (...given: Parameters<Method<List>[1]>) => List | Promise<List>,
): Method<List> {
  return [
    signature,
    async (self, values, meter) => {
      const items = await change(mutable(self), values, meter);
      mutable(self).length = 0;
      for (const item of items) mutable(self).push(item);
      return null;
    },
  ];
}

function indexIn(list: List, wanted: Value, start = 0, end = list.length): number {
  const at = [...list.keys()].slice(start, end).find((index) => equals(list[index], wanted));
  if (at === undefined) throw new ExpressionError(`${repr(wanted)} is not in the list`);
  return at;
}

const LIST_METHODS: Readonly<Record<string, Method<List>>> = {
  count: ['item', (self, [wanted]) => BigInt(self.filter((item) => equals(item, wanted)).length)],
  copy: ['', (self) => [...self]],
  index: [
    'item start? stop?',
    (self, [wanted, start = 0n, stop = BigInt(self.length)]) =>
      BigInt(indexIn(self, wanted, toIndex(start), toIndex(stop))),
  ],
  pop: [
    'index?',
    (self, [index = -1n]) => {
      itemAt(self, index);
      return mutable(self).splice(toIndex(index), 1)[0];
    },
  ],
  append: changing('item', (self, [item]) => [...self, item]),
  extend: changing('items', (self, [items]) => [...self, ...iterate(items)]),
  insert: changing('index item', (self, [index, item]) => self.toSpliced(toIndex(index), 0, item)),
  remove: changing('item', (self, [item]) => self.toSpliced(indexIn(self, item), 1)),
  reverse: changing('', (self) => self.toReversed()),
  clear: changing('', () => []),
  sort: changing('| key? reverse?', (self, [key = null, reverse = false], meter) => sorted(self, key, reverse, meter)),
};

const DICT_METHODS: Readonly<Record<string, Method<Dict>>> = {
  keys: ['', (self) => view('dict_keys', [...itemsOf(self)])],
  values: [
    '',
    (self) =>
      view(
        'dict_values',
        self.items().map(([, value]) => value),
      ),
  ],
  items: ['', (self) => view('dict_items', self.items())],
  copy: ['', (self) => new Dict(self.items())],
  get: ['key default?', (self, [key, fallback = null]) => (self.has(key) ? (self.get(key) ?? null) : fallback)],
  setdefault: [
    'key default?',
    (self, [key, fallback = null]) => {
      if (!self.has(key)) self.set(key, fallback);
      return self.get(key) ?? null;
    },
  ],
  pop: [
    'key default?',
    (self, [key, fallback]) => (self.has(key) ? self.take(key) : fallback === undefined ? itemAt(self, key) : fallback),
  ],
  popitem: [
    '',
    (self) => {
      const key = itemAt(itemsOf(self), -1n);
      return tuple([key, self.take(key)]);
    },
  ],
  clear: [
    '',
    (self) => {
      for (const key of itemsOf(self)) self.take(key);
      return null;
    },
  ],
};

const NUMBER_METHODS: Readonly<Record<string, Method<boolean | bigint | number>>> = {
  is_integer: ['', (self) => typeof self !== 'number' || Number.isInteger(self)],
};

export const makeText = define('object?', ([value = '']) => str(value));

export function makeDict(args: readonly Value[], keywords: Keywords): Dict {
  const [from = []] = bindArguments('items?', args, new Map());
  const toPair = (item: Value): [Value, Value] => {
    const pair = iterate(item);
    if (pair.length !== 2) throw expected('a key and a value', item);
    return [pair[0], pair[1]];
  };
  return new Dict([...(from instanceof Dict ? from.items() : iterate(from).map(toPair)), ...keywords]);
}

function bind<Self extends Value>(
  methods: Readonly<Record<string, Method<Self>>>,
  self: Self,
  name: string,
): Builtin | undefined {
  if (!Object.hasOwn(methods, name)) return undefined;
  const [signature, body] = methods[name];
  return (args, keywords, meter) => {
    if (name !== 'get') charge(self, meter);
    return body(self, bindArguments(signature, args, keywords), meter);
  };
}

/** `format` and `update` take any keyword, so no signature describes them. */
function methodOf(target: Value, name: string): Builtin | undefined {
  if (typeof target === 'string' && name === 'format') {
    return (args, keywords, meter) => {
      charge(target, meter);
      return braceFormat(target, args, keywords, meter);
    };
  }
  if (target instanceof Dict && name === 'update') {
    return (args, keywords) => {
      for (const [key, value] of makeDict(args, keywords).items()) target.set(key, value);
      return null;
    };
  }
  if ((target instanceof Dict || target === makeDict) && name === 'fromkeys') {
    return define('keys value?', ([keys, value = null]) => new Dict(iterate(keys).map((key) => [key, value])));
  }
  if (target === makeText && Object.hasOwn(TEXT_METHODS, name)) {
    return ([self, ...args], keywords, meter) => call(methodOf(toText(self), name) ?? null, args, keywords, meter);
  }
  if (target instanceof Dict) return bind(DICT_METHODS, target, name);
  if (typeof target === 'string') return bind(TEXT_METHODS, target, name);
  if (isNumeric(target)) return bind(NUMBER_METHODS, target, name);
  return isSequence(target) ? bind(LIST_METHODS, target, name) : undefined;
}

/** `target.name`. As in xacro, a dict's keys can be written so too. */
export async function attributeOf(target: Value, name: string): Promise<Value> {
  const found = target instanceof Namespace ? await target.lookUp(name) : methodOf(target, name);
  if (found !== undefined) return found;
  if (target instanceof Dict) return itemAt(target, name);
  throw new ExpressionError(`a ${typeName(target)} has no "${name}"`);
}
