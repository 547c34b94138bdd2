import * as check from '../base/checks.ts';

export type ParamValue = number | string | boolean;
export type Params = Readonly<Record<string, ParamValue>>;

/** A parameter takes its type from its default. */
export interface ParamSpec {
  readonly default: ParamValue;
  readonly description?: string;
  readonly choices?: readonly (string | number)[];
  readonly min?: number;
  readonly max?: number;
  /** Of the page's control. Other values are accepted too. */
  readonly step?: number;
  readonly integer?: boolean;
}

export type ParamSpecs = Readonly<Record<string, ParamSpec>>;

type Widened<Value> = Value extends number ? number : Value extends string ? string : boolean;

export type ParamsOf<Specs extends ParamSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name] extends { choices: readonly (infer Choice)[] }
    ? Choice
    : Widened<Specs[Name]['default']>;
};

export function checkParamSpec(what: string, spec: ParamSpec): void {
  const isNumber = typeof spec?.default === 'number';
  const own = isNumber ? ['min', 'max', 'step', 'integer'] : [];
  check.checkOptions(what, spec, ['default', 'description', 'choices', ...own]);
  if (!isNumber && !['string', 'boolean'].includes(typeof spec.default)) {
    throw check.invalid(`${what}: its default`, 'a number, a string, true or false', spec.default);
  }
  const isLikeDefault = (choice: unknown): boolean => typeof choice === typeof spec.default;
  if (spec.choices !== undefined && !(Array.isArray(spec.choices) && spec.choices.every(isLikeDefault))) {
    throw check.invalid(`${what}: its choices`, `a list of ${typeof spec.default}s`, spec.choices);
  }
  for (const bound of ['min', 'max'] as const) check.checkFinite(`${what}: its ${bound}`, spec[bound] ?? 0);
  check.checkPositive(`${what}: its step`, spec.step ?? 1);
  checkValue(`${what}: its default`, spec, spec.default);
}

/** A command line gives every value as text. */
function fromText(spec: ParamSpec, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (typeof spec.default === 'number' && value.trim() !== '' && Number.isFinite(Number(value))) return Number(value);
  if (typeof spec.default === 'boolean' && ['true', 'false'].includes(value)) return value === 'true';
  return value;
}

export function checkValue(what: string, spec: ParamSpec, given: unknown): ParamValue {
  const value = fromText(spec, given);
  if (spec.choices) return check.checkChoice(what, value, spec.choices);
  if (typeof spec.default === 'boolean') return check.checkBoolean(what, value);
  if (typeof spec.default === 'string') {
    if (typeof value === 'string') return value;
    throw check.invalid(what, 'a string', value);
  }
  const { min = -Infinity, max = Infinity, integer } = spec;
  const number = check.checkFinite(what, value);
  if (integer && !Number.isInteger(number)) throw check.invalid(what, 'a whole number', number);
  if (number >= min && number <= max) return number;
  const range = max === Infinity ? `${min} or more` : min === -Infinity ? `at most ${max}` : `from ${min} to ${max}`;
  throw check.invalid(what, range, number);
}

/** Every parameter's value: the given one, checked, or else its default. */
export function resolveParams(specs: ParamSpecs = {}, given: Readonly<Record<string, unknown>> = {}): Params {
  if (typeof given !== 'object' || given === null) throw check.invalid('params', 'names and values', given);
  for (const name of Object.keys(given)) {
    if (!Object.hasOwn(specs, name)) throw check.unknownName('parameter', name, Object.keys(specs));
  }
  const values = Object.entries(specs).map(([name, spec]) => {
    return [name, given[name] === undefined ? spec.default : checkValue(`Parameter "${name}"`, spec, given[name])];
  });
  return Object.freeze(Object.fromEntries(values));
}
