import { formatValue } from './format.ts';
import { MATH } from './math.ts';
import { makeDict, makeText } from './methods.ts';
import { makeFloat, makeInteger, round } from './numbers.ts';
import { binary, unary } from './operators.ts';
import { define } from './signature.ts';
import { mapAll, sorted } from './sorting.ts';
import {
  type Builtin,
  ExpressionError,
  expected,
  ITEM_COST,
  isSequence,
  isTrue,
  itemsOf,
  iterate,
  iterator,
  Namespace,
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

export function namespaceOf(members: Readonly<Record<string, Value>>): Namespace {
  return new Namespace((name) => (Object.hasOwn(members, name) ? members[name] : undefined));
}

function extreme(isGreatest: boolean): Builtin {
  return define('*values | key? default?', async ([values, key = null, fallback], meter) => {
    const given = itemsOf(values);
    if (given.length !== 1 && fallback !== undefined) throw new ExpressionError('a default goes with one list only');
    const [first = fallback] = await sorted(given.length === 1 ? iterate(given[0]) : given, key, isGreatest, meter);
    if (first === undefined) throw new ExpressionError('an empty list has no least or greatest item');
    return first;
  });
}

const range = define('start stop? step?', (values, meter) => {
  const [start, stop, step = 1n] = Array.from(values.length < 2 ? [0n, values[0]] : values, toInteger);
  if (step === 0n) throw new ExpressionError('a range cannot have a step of zero');
  const length = Math.max(0, Math.ceil(Number(stop - start) / Number(step)));
  meter(length * ITEM_COST);
  const items = Array.from({ length }, (_, at) => start + BigInt(at) * step);
  return view('range', items, `range(${start}, ${stop}${step === 1n ? '' : `, ${step}`})`);
});

function zip(lists: Value, isStrict = false): (readonly Value[])[] {
  const columns = itemsOf(lists).map(iterate);
  const [shortest = []] = columns.toSorted((a, b) => a.length - b.length);
  if (isStrict && columns.some(({ length }) => length > shortest.length))
    throw new ExpressionError('the lists differ in length');
  return shortest.map((_, at) => tuple(columns.map((column) => column[at])));
}

function typeOf(value: Value): Value {
  if (Object.hasOwn(PYTHON, typeName(value))) return PYTHON[typeName(value)];
  if (value === null) return NONE_TYPE;
  throw expected('a number, text, list, tuple or dict', value);
}

function isInstance(value: Value, kind: Value): boolean {
  if (isSequence(kind)) return kind.some((each) => isInstance(value, each));
  if (typeof kind !== 'function') throw expected('a type', kind);
  return (
    kind === (value === null ? NONE_TYPE : PYTHON[typeName(value)]) ||
    (typeof value === 'boolean' && kind === PYTHON.int)
  );
}

const inBase = (letter: string): Builtin => define('x', ([x], meter) => formatValue(toInteger(x), `#${letter}`, meter));
const NONE_TYPE = define('', () => null);

const PYTHON: Readonly<Record<string, Value>> = {
  bool: define('x?', ([value = false]) => isTrue(value)),
  int: define('x? base?', ([value = 0n, base]) => makeInteger(value, base)),
  float: define('x?', ([value = 0]) => makeFloat(value)),
  str: makeText,
  repr: define('object', ([value]) => repr(value)),
  format: define('value format?', ([value, format = ''], meter) => formatValue(value, toText(format), meter)),
  list: define('items?', ([items = []]) => [...iterate(items)]),
  tuple: define('items?', ([items = []]) => tuple([...iterate(items)])),
  dict: makeDict,
  len: define('items', ([items]) => BigInt(itemsOf(items).length)),
  abs: define('x', ([value]) => unary(toFloat(value) < 0 || Object.is(value, -0) ? '-' : '+', value)),
  min: extreme(false),
  max: extreme(true),
  round: define('number ndigits?', ([value, digits = null]) => round(value, digits)),
  range,
  sorted: define('items | key? reverse?', ([items, key = null, reverse = false], meter) =>
    sorted(iterate(items), key, reverse, meter),
  ),
  reversed: define('items', ([items]) => iterator(iterate(items).toReversed())),
  sum: define('items start?', ([items, start = 0n], meter) =>
    iterate(items).reduce((sum, item) => binary('+', sum, item, meter), start),
  ),
  any: define('items', ([items]) => iterate(items).some(isTrue)),
  all: define('items', ([items]) => iterate(items).every(isTrue)),
  map: define('function *lists', async ([target, lists], meter) => iterator(await mapAll(target, zip(lists), meter))),
  filter: define('function items', async ([target, given], meter) => {
    const items = iterate(given);
    const verdicts =
      target === null
        ? items
        : await mapAll(
            target,
            items.map((item) => [item]),
            meter,
          );
    return iterator(items.filter((_, at) => isTrue(verdicts[at])));
  }),
  enumerate: define('iterable start?', ([items, start = 0n]) =>
    iterator(iterate(items).map((item, at) => tuple([toInteger(start) + BigInt(at), item]))),
  ),
  zip: define('*lists | strict?', ([lists, strict = false]) => iterator(zip(lists, isTrue(strict)))),
  divmod: define('a b', ([a, b], meter) => tuple([binary('//', a, b, meter), binary('%', a, b, meter)])),
  ord: define('character', ([text]) => {
    if ([...toText(text)].length !== 1) throw expected('one character', text);
    return BigInt(toText(text).codePointAt(0) ?? 0);
  }),
  chr: define('code', ([code]) => {
    if (toIndex(code) < 0 || toIndex(code) > 0x10ffff)
      throw new ExpressionError(`no character has the code ${repr(code)}`);
    return String.fromCodePoint(toIndex(code));
  }),
  bin: inBase('b'),
  oct: inBase('o'),
  hex: inBase('x'),
  type: define('object', ([value]) => typeOf(value)),
  isinstance: define('object type', ([value, kind]) => isInstance(value, kind)),
};

/** All that an expression can name, besides properties and what xacro adds. */
export const BUILTINS = namespaceOf({ ...PYTHON, ...MATH, math: namespaceOf(MATH), python: namespaceOf(PYTHON) });
