import * as check from '../../../base/checks.ts';
import type { Settings } from '../../../components/settings.ts';
import type { World } from '../../../ecs/world.ts';
import { checkVec3, type Vector } from '../../../math/checks.ts';
import { surfaceNamed } from '../../names.ts';

export interface SettingsOptions extends Partial<Omit<Settings, 'gravity' | 'disablePairs'>> {
  readonly gravity?: Vector;
  readonly disablePairs?: readonly (readonly string[])[];
}

/** Far beyond any use; it keeps a mistaken unit from stalling a tick. */
const LONGEST_TIME_STEP = 10;

const SETTING_CHECKS: { [Name in keyof Settings]: (what: string, value: unknown) => Settings[Name] } = {
  timeStep(what, value) {
    if (check.checkPositive(what, value) <= LONGEST_TIME_STEP) return value as number;
    throw check.invalid(what, `in seconds, and at most ${LONGEST_TIME_STEP}`, value);
  },
  gravity: checkVec3,
  ground: check.checkBoolean,
  enableSelfCollision: check.checkBoolean,
  disablePairs(what, value) {
    const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2;
    if (Array.isArray(value) && value.every(isPair)) return value.map(([a, b]) => [a, b]);
    throw check.invalid(what, 'a list of pairs of names, such as [["link1", "link3"]]', value);
  },
  integrator: (what, value) => check.checkChoice(what, value, ['implicit', 'rk4'] as const),
  solverIterations: (what, value) => check.checkInteger(what, value, 1, 10_000),
  substeps: (what, value) => check.checkInteger(what, value, 1, 10_000),
  contactMargin: check.checkPositive,
};

export const SETTING_OPTIONS = Object.keys(SETTING_CHECKS) as (keyof Settings)[];

export function checkSettings(options: SettingsOptions): Partial<Settings> {
  const given = SETTING_OPTIONS.filter((name) => options[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, SETTING_CHECKS[name](name, options[name])]));
}

export function checkPairs(world: World, { disablePairs = [] }: Partial<Settings>): void {
  for (const name of disablePairs.flat()) surfaceNamed(world, name);
}
