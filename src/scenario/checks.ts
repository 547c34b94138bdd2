import { checkBoolean, checkName, checkNonNegative, invalid, isList } from '../base/checks.ts';
import type { Vector } from '../math/checks.ts';

export interface CheckResult {
  readonly name: string;
  readonly passed: boolean;
  /** What was measured and what was wanted. */
  readonly detail?: string;
}

/** Each form notes its outcome and returns it; the run goes on. A name that has failed once stays failed. */
export interface Check {
  (name: string, passed: boolean, detail?: string): boolean;
  below(name: string, value: number, limit: number): boolean;
  above(name: string, value: number, limit: number): boolean;
  /** Numbers, or vectors by the distance between them. */
  near(name: string, value: number | Vector, expected: number | Vector, tolerance: number): boolean;
}

const short = (value: number): string =>
  value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(1) : String(Number(value.toPrecision(4)));

/** NaN is let through: it fails the check. */
function checkNumber(name: string, value: unknown): number {
  if (typeof value !== 'number') throw invalid(`A value in check "${name}"`, 'a number', value);
  return value;
}

function numbersOf(name: string, value: number | Vector): number[] {
  return Array.from(isList(value) ? value : [value], (item) => checkNumber(name, item));
}

export function createCheck(outcomes: Map<string, CheckResult>): Check {
  const check = (name: string, passed: boolean, detail?: string): boolean => {
    checkName("A check's name", name);
    checkBoolean(`The outcome of check "${name}"`, passed);
    if (outcomes.get(name)?.passed === false) return passed;
    outcomes.set(name, detail === undefined ? { name, passed } : { name, passed, detail: String(detail) });
    return passed;
  };
  const compare = (side: 'below' | 'above') => (name: string, value: number, limit: number) => {
    const excess = checkNumber(name, value) - checkNumber(name, limit);
    return check(name, side === 'below' ? excess < 0 : excess > 0, `${short(value)}, wanted ${side} ${short(limit)}`);
  };
  const near: Check['near'] = (name, value, expected, tolerance) => {
    const [got, wanted] = [numbersOf(name, value), numbersOf(name, expected)];
    if (got.length !== wanted.length) throw invalid(`The value of check "${name}"`, `${wanted.length} numbers`, value);
    checkNonNegative(`The tolerance of check "${name}"`, tolerance);
    const distance = Math.sqrt(got.reduce((sum, item, i) => sum + (item - wanted[i]) * (item - wanted[i]), 0));
    const target = isList(expected) ? `[${wanted.map(short).join(', ')}]` : short(expected);
    return check(name, distance <= tolerance, `${short(distance)} from ${target}, wanted within ${short(tolerance)}`);
  };
  return Object.assign(check, { below: compare('below'), above: compare('above'), near });
}
