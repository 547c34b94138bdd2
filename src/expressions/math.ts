import { binary, MOST_BITS, PRECISE_COST } from './operators.ts';
import { atan2, exactSum, hypot, PRECISE, power } from './precise.ts';
import { compose, decompose } from './rounding.ts';
import { define } from './signature.ts';
import {
  type Builtin,
  ExpressionError,
  iterate,
  type Meter,
  repr,
  toFloat,
  toIndex,
  toInteger,
  truncate,
  tuple,
  type Value,
} from './values.ts';

function checkResult(result: number, given: readonly number[]): number {
  const isFault = Number.isNaN(result)
    ? !given.some(Number.isNaN)
    : !Number.isFinite(result) && given.every(Number.isFinite);
  if (isFault) throw new ExpressionError(`a function has no real, finite value at ${given.map(repr).join(', ')}`);
  return result;
}

function real(signature: string, compute: (...values: number[]) => number, cost = 0): Builtin {
  return define(signature, (values, meter) => {
    meter(cost);
    const given = Array.from(values, toFloat);
    return checkResult(compute(...given), given);
  });
}

function overAll(compute: (values: number[]) => number, items: Value, meter: Meter): number {
  const given = iterate(items).map(toFloat);
  meter(given.length * PRECISE_COST);
  return checkResult(compute(given), given);
}

const whole = (round: (x: number) => number): Builtin =>
  define('x', ([x]) => (typeof x === 'bigint' ? x : truncate(round(toFloat(x)))));
const test = (holds: (x: number) => boolean): Builtin => define('x', ([x]) => holds(toFloat(x)));
const copySign = (x: number, y: number): number => (y < 0 || Object.is(y, -0) ? -Math.abs(x) : Math.abs(x));
const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));

function natural(value: Value): bigint {
  if (toInteger(value) < 0n) throw new ExpressionError(`expected a number of 0 or more, but got ${repr(value)}`);
  return toInteger(value);
}

/** n · (n − 1) · …, with k factors. */
function falling(n: bigint, k: bigint, meter: Meter): bigint {
  let product = k > n ? 0n : 1n;
  for (let i = 0n; i < k && product !== 0n; i++) product = binary('*', product, n - i, meter) as bigint;
  return product;
}

function remainder(x: number, y: number): number {
  const size = Math.abs(y);
  const rest = Math.abs(x) % size;
  const goesUp = 2 * rest > size || (2 * rest === size && Math.abs(x) % (2 * size) > size);
  return copySign(1, x) * (goesUp ? rest - size : rest);
}

function frexp(x: number): Value {
  if (x === 0 || !Number.isFinite(x)) return tuple([x, 0n]);
  const [mantissa, exponent] = decompose(x);
  const length = BigInt(decompose(Math.abs(x))[0].toString(2).length);
  return tuple([compose(mantissa, -length), exponent + length]);
}

const unsupported = (name: string): [string, Builtin] => [
  name,
  () => {
    throw new ExpressionError(`Linkwork does not have math.${name}`);
  },
];

/** Every name of Python's `math`, since even one that is never called counts as a property that is defined. */
export const MATH: Readonly<Record<string, Value>> = {
  ...Object.fromEntries(['erf', 'erfc', 'gamma', 'lgamma', 'nextafter', 'ulp'].map(unsupported)),
  ...Object.fromEntries(Object.entries(PRECISE).map(([name, compute]) => [name, real('x', compute, PRECISE_COST)])),
  pi: Math.PI,
  tau: 2 * Math.PI,
  e: Math.E,
  inf: Infinity,
  nan: Number.NaN,
  log: define('x base?', ([x, base], meter) => {
    meter(2 * PRECISE_COST);
    const [top, bottom] = [x, base ?? Math.E].map((value) =>
      checkResult(PRECISE.log(toFloat(value)), [toFloat(value)]),
    );
    return binary('/', top, bottom, meter);
  }),
  atan2: real('y x', atan2, PRECISE_COST),
  pow: real('x y', power, PRECISE_COST),
  sqrt: real('x', Math.sqrt),
  fabs: real('x', Math.abs),
  fmod: real('x y', (x, y) => x % y),
  remainder: real('x y', remainder),
  copysign: real('x y', copySign),
  radians: real('x', (x) => x * (Math.PI / 180)),
  degrees: real('x', (x) => x * (180 / Math.PI)),
  hypot: define('*sides', ([sides], meter) => overAll(hypot, sides, meter)),
  fsum: define('terms', ([terms], meter) => overAll(exactSum, terms, meter)),
  dist: define('p q', (points, meter) => {
    const [p, q] = points.map((point) => iterate(point).map(toFloat));
    if (p.length !== q.length) throw new ExpressionError('the two points differ in length');
    return overAll(
      hypot,
      p.map((x, at) => x - q[at]),
      meter,
    );
  }),
  prod: define('factors | start?', ([factors, start = 1n], meter) =>
    iterate(factors).reduce((product, factor) => binary('*', product, factor, meter), start),
  ),
  floor: whole(Math.floor),
  ceil: whole(Math.ceil),
  trunc: whole(Math.trunc),
  modf: define('x', ([x]) =>
    tuple([copySign(Math.abs(toFloat(x)) === Infinity ? 0 : toFloat(x) % 1, toFloat(x)), Math.trunc(toFloat(x))]),
  ),
  frexp: define('x', ([x]) => frexp(toFloat(x))),
  ldexp: define('x i', ([value, twos]) => {
    const x = toFloat(value);
    const [mantissa, exponent] = decompose(x);
    const shift = BigInt(Math.max(-4 * MOST_BITS, toIndex(twos)));
    return x === 0 || !Number.isFinite(x) ? x : checkResult(compose(mantissa, exponent + shift), [x]);
  }),
  isnan: test(Number.isNaN),
  isinf: test((x) => Math.abs(x) === Infinity),
  isfinite: test(Number.isFinite),
  isclose: define('a b | rel_tol? abs_tol?', ([first, second, relative = 1e-9, absolute = 0]) => {
    const [a, b] = [toFloat(first), toFloat(second)];
    const tolerance = Math.max(toFloat(relative) * Math.max(Math.abs(a), Math.abs(b)), toFloat(absolute));
    return a === b || (Number.isFinite(a - b) && Math.abs(a - b) <= tolerance);
  }),
  gcd: define('*integers', ([all]) => iterate(all).map(toInteger).reduce(gcd, 0n)),
  lcm: define('*integers', ([all], meter) =>
    iterate(all)
      .map(toInteger)
      .reduce((a, b) => (a * b === 0n ? 0n : gcd(binary('*', a / gcd(a, b), b, meter) as bigint, 0n)), 1n),
  ),
  isqrt: define('n', ([n]) => {
    let root = natural(n);
    while (root * root > natural(n)) root = (root + natural(n) / root) / 2n;
    return root;
  }),
  factorial: define('n', ([n], meter) => falling(natural(n), natural(n), meter)),
  perm: define('n k?', ([n, k], meter) => falling(natural(n), natural(k ?? n), meter)),
  comb: define(
    'n k',
    ([n, k], meter) => falling(natural(n), natural(k), meter) / falling(natural(k), natural(k), meter),
  ),
};
