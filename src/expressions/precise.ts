// Python's C library nearly always rounds its functions correctly, and a file may rely on that: int(8 ** (1/3)) is 2.
// These work in fixed point with bits to spare and round once, which is also the same on every machine.
import { compose, decompose } from './rounding.ts';

const BITS = 256n;
const ONE = 1n << BITS;
/** Below this, f(x) rounds to x for every f that starts with slope 1. */
const TINY = 1e-20;
/** Beyond this, the spare bits do not suffice to reduce an angle. */
const HUGE = 1e30;

const multiply = (a: bigint, b: bigint): bigint => (a * b) / ONE;
const divide = (a: bigint, b: bigint): bigint => (a << BITS) / b;
const toFloat = (fixed: bigint): number => compose(fixed, -BITS);

function toFixed(value: number): bigint {
  const [mantissa, exponent] = decompose(value);
  return mantissa << (exponent + BITS);
}

function wholeRoot(square: bigint): bigint {
  if (square === 0n) return 0n;
  let root = 1n << BigInt(2 * square.toString(16).length);
  for (let next = (root + square / root) / 2n; next < root; next = (root + square / root) / 2n) root = next;
  return root;
}

const squareRoot = (fixed: bigint): bigint => wholeRoot(fixed << BITS);

/** x + sign·x³/3 + x⁵/5 + …: the inverse tangent for −1, and its hyperbolic twin for 1. */
function oddSeries(x: bigint, sign: bigint): bigint {
  const square = sign * multiply(x, x);
  let sum = 0n;
  for (let [power, k] = [x, 1n]; power !== 0n; [power, k] = [multiply(power, square), k + 2n]) sum += power / k;
  return sum;
}

/** The terms xᵏ/k!, summed by k modulo 4. */
function powerSeries(x: bigint): bigint[] {
  const sums = [0n, 0n, 0n, 0n];
  for (let [term, k] = [ONE, 0]; term !== 0n; term = multiply(term, x) / BigInt(++k)) sums[k % 4] += term;
  return sums;
}

const LN2 = 2n * oddSeries(ONE / 3n, 1n);
const PI = 16n * oddSeries(ONE / 5n, -1n) - 4n * oddSeries(ONE / 239n, -1n);

/** Of mantissa · 2^exponent. */
function logOf(mantissa: bigint, exponent = -BITS): bigint {
  const length = BigInt(mantissa.toString(2).length - 1);
  const scaled = mantissa << (BITS - length);
  return 2n * oddSeries(divide(scaled - ONE, scaled + ONE), 1n) + (length + exponent) * LN2;
}

function expOf(x: bigint): [mantissa: bigint, exponent: bigint] {
  const twos = x / LN2;
  return [powerSeries(x - twos * LN2).reduce((a, b) => a + b), twos - BITS];
}

function fixedExp(x: bigint): bigint {
  const [mantissa, exponent] = expOf(x);
  return mantissa << (exponent + BITS);
}

function floatExp(x: bigint): number {
  return x > 800n * ONE ? Infinity : x < -800n * ONE ? 0 : compose(...expOf(x));
}

function sinCos(x: bigint): [bigint, bigint] {
  const [a, b, c, d] = powerSeries(x % (2n * PI));
  return [b - d, a - c];
}

function angleOf(y: bigint, x: bigint): bigint {
  if (y < 0n) return -angleOf(-y, x);
  if (x < 0n) return PI - angleOf(y, -x);
  let tangent = divide(y, x + wholeRoot(x * x + y * y));
  for (let i = 0; i < 2; i++) tangent = divide(tangent, ONE + wholeRoot(ONE * ONE + tangent * tangent));
  return 8n * oddSeries(tangent, -1n);
}

const fixedLog = (x: number): bigint => logOf(...decompose(x));
const otherLeg = (x: bigint): bigint => wholeRoot(ONE * ONE - x * x);
const isMinus = (x: number): boolean => x < 0 || Object.is(x, -0);

/** `compute` where `isWithin` holds, and what `outside` gives elsewhere. For a function with f(0) = 0 and slope 1. */
function fromZero(
  isWithin: (x: number) => boolean,
  compute: (x: bigint) => bigint,
  outside = (_: number) => Number.NaN,
) {
  return (x: number): number => (Math.abs(x) < TINY ? x : isWithin(x) ? toFloat(compute(toFixed(x))) : outside(x));
}

const below = (most: number) => (x: number) => Math.abs(x) < most;

function logarithm(unit: () => bigint): (x: number) => number {
  return (x) => (x === Infinity ? x : x > 0 ? toFloat(divide(fixedLog(x), unit())) : Number.NaN);
}

export const PRECISE = {
  sin: fromZero(below(HUGE), (x) => sinCos(x)[0]),
  cos: (x: number) => (Math.abs(x) < HUGE ? toFloat(sinCos(toFixed(x))[1]) : Number.NaN),
  tan: fromZero(below(HUGE), (x) => divide(...sinCos(x))),
  asin: fromZero(below(1 + Number.EPSILON), (x) => angleOf(x, otherLeg(x))),
  acos: (x: number) => (Math.abs(x) <= 1 ? toFloat(angleOf(otherLeg(toFixed(x)), toFixed(x))) : Number.NaN),
  atan: (x: number) => atan2(x, 1),
  sinh: fromZero(
    below(800),
    (x) => (fixedExp(x) - fixedExp(-x)) / 2n,
    (x) => x * Infinity,
  ),
  cosh: (x: number) =>
    Math.abs(x) < 800 ? toFloat((fixedExp(toFixed(x)) + fixedExp(toFixed(-x))) / 2n) : x * x * Infinity,
  tanh: fromZero(below(40), (x) => ONE - divide(2n * ONE, fixedExp(2n * x) + ONE), Math.sign),
  asinh: fromZero(
    Number.isFinite,
    (x) => (x < 0n ? -1n : 1n) * logOf((x < 0n ? -x : x) + wholeRoot(x * x + ONE * ONE)),
    (x) => x,
  ),
  acosh: (x: number) =>
    x >= 1 && x < Infinity
      ? toFloat(logOf(toFixed(x) + squareRoot(multiply(toFixed(x), toFixed(x)) - ONE)))
      : x > 1
        ? x
        : Number.NaN,
  atanh: fromZero(below(1), (x) => (logOf(ONE + x) - logOf(ONE - x)) / 2n),
  exp: (x: number) => (Number.isFinite(x) ? floatExp(toFixed(x)) : Math.max(x, 0)),
  exp2: (x: number) => power(2, x),
  expm1: fromZero(
    below(800),
    (x) => fixedExp(x) - ONE,
    (x) => Math.max(-1, x * Infinity),
  ),
  log: logarithm(() => ONE),
  log2: logarithm(() => LN2),
  log10: logarithm(() => fixedLog(10)),
  log1p: fromZero(
    (x) => x > -1 && x < Infinity,
    (x) => logOf(ONE + x),
    (x) => (x > 0 ? x : Number.NaN),
  ),
  cbrt: (x: number) => (x !== 0 && Number.isFinite(x) ? Math.sign(x) * floatExp(fixedLog(Math.abs(x)) / 3n) : x),
};

export function atan2(y: number, x: number): number {
  if (Number.isNaN(y) || Number.isNaN(x)) return Number.NaN;
  if (isMinus(y)) return -atan2(-y, x);
  if (y === 0) return isMinus(x) ? Math.PI : 0;
  if (y === Infinity || !Number.isFinite(x))
    return atan2(Number(y === Infinity), Number.isFinite(x) ? 0 * x : Math.sign(x));
  if (x > 0 && y / x < TINY) return y / x;
  const [rise, run] = onOneScale([y, x]).values;
  return toFloat(angleOf(rise, run));
}

/** Whole numbers that are each `values[i]` · 2^exponent. */
function onOneScale(floats: readonly number[]): { values: bigint[]; exponent: bigint } {
  const parts = floats.map(decompose);
  const exponent =
    parts.reduce((least, [mantissa, own]) => (mantissa !== 0n && own < least ? own : least), 1024n) - BITS;
  return { values: parts.map(([mantissa, own]) => mantissa << (own - exponent)), exponent };
}

export function hypot(sides: readonly number[]): number {
  if (!sides.every(Number.isFinite)) return sides.some((side) => Math.abs(side) === Infinity) ? Infinity : Number.NaN;
  const { values, exponent } = onOneScale(sides);
  return compose(wholeRoot(values.reduce((sum, value) => sum + value * value, 0n)), exponent);
}

export function exactSum(terms: readonly number[]): number {
  if (!terms.every(Number.isFinite)) return terms.reduce((sum, term) => sum + term);
  const { values, exponent } = onOneScale(terms);
  return compose(
    values.reduce((sum, value) => sum + value, 0n),
    exponent,
  );
}

/** C's `pow`. */
export function power(base: number, exponent: number): number {
  if (exponent === 0 || base === 1) return 1;
  if (exponent === 2) return base * base;
  if (Number.isNaN(base) || Number.isNaN(exponent)) return Number.NaN;
  if (isMinus(base)) {
    if (base !== 0 && Number.isFinite(base + exponent) && !Number.isInteger(exponent)) return Number.NaN;
    return (Math.abs(exponent % 2) === 1 ? -1 : 1) * power(-base, exponent);
  }
  if (base === 0 || !Number.isFinite(base) || !Number.isFinite(exponent))
    return base > 1 === exponent > 0 ? Infinity : 0;
  return floatExp(multiply(toFixed(exponent), fixedLog(base)));
}
