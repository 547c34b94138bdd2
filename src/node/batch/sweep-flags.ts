// How a command line spells lists of values.
import { InvalidArgumentError } from 'commander';
import { invalid } from '../../base/checks.ts';
import { checkRunCount, type Sweep } from '../../batch/plan.ts';
import type { ParamSpecs } from '../../scenario/params.ts';
import { assignment } from '../commands/shared.ts';

/** Collects a repeated NAME=VALUES flag. */
export function parameterValues(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name] = Object.keys(assignment(text));
  if (Object.hasOwn(earlier, name))
    throw new InvalidArgumentError(`Give all values of ${name} in one flag, with commas.`);
  return assignment(text, earlier);
}

/** FIRST:LAST or FIRST:LAST:STEP, with both ends. */
function expandRange(what: string, text: string): number[] {
  const [first, last, step = 1, ...extra] = text
    .split(':')
    .map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
  const steps = (last - first) / step;
  if (extra.length > 0 || ![step, steps].every(Number.isFinite) || steps < 0) {
    throw invalid(
      what,
      'a range FIRST:LAST:STEP whose step leads from the first to the last, such as 0.5:2:0.25',
      text,
    );
  }
  const count = Math.floor(steps + 1e-9) + 1;
  checkRunCount(count);
  // Rounded to the digits of the ends, so that 0.1:0.5:0.1 holds 0.3 and not 0.30000000000000004.
  const scale = Math.max(Math.abs(first), Math.abs(last), Math.abs(step));
  const decimals = Math.min(100, Math.max(0, 13 - Math.floor(Math.log10(scale))));
  return Array.from({ length: count }, (_, i) => Number((first + i * step).toFixed(decimals)) + 0);
}

function expand(what: string, text: string, isNumeric: boolean): unknown[] {
  const items = text.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ','));
  return items.flatMap<unknown>((item) => (isNumeric && item.includes(':') ? expandRange(what, item) : [item]));
}

export function sweepOf(specs: ParamSpecs = {}, params: Record<string, string> = {}, seeds?: string): Sweep {
  const lists = Object.entries(params).map(([name, text]) => {
    return [name, expand(`--param ${name}`, text, typeof specs[name]?.default === 'number')];
  });
  if (seeds === undefined) return { params: Object.fromEntries(lists) };
  if (!/^\d+([,:]\d+)*$/.test(seeds))
    throw invalid('--seeds', 'a count such as 20, a list 3,5,8 or a range 100:119', seeds);
  const isCount = /^\d+$/.test(seeds);
  return {
    params: Object.fromEntries(lists),
    seeds: isCount ? Number(seeds) : expand('--seeds', seeds, true).map(Number),
  };
}
