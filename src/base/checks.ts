import { LinkworkError } from './errors.ts';

const MOST_LISTED = 40;

/** A short rendering of a caller's value for an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (!isList(value)) return 'an object';
  if (value.length > 12) return `a list of ${value.length} values`;
  return `[${Array.from(value, (item) => (isList(item) ? '[…]' : show(item))).join(', ')}]`;
}

export function listNames(names: readonly string[]): string {
  if (names.length === 0) return '(none)';
  const rest = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && value !== null && typeof (value as ArrayLike<unknown>).length === 'number';
}

export function invalid(what: string, expected: string, given: unknown): LinkworkError {
  return new LinkworkError('INVALID_ARGUMENT', `${what} must be ${expected}, but got ${show(given)}.`);
}

/** `kind` is a noun such as "link"; the code becomes UNKNOWN_LINK. */
export function unknownName(kind: string, given: unknown, known: readonly string[]): LinkworkError {
  const code = `UNKNOWN_${kind.toUpperCase().replaceAll(' ', '_')}`;
  return new LinkworkError(code, `There is no ${kind} ${show(given)}. Use one of: ${listNames(known)}.`);
}

export function checkFinite(what: string, value: unknown): number {
  if (!Number.isFinite(value)) throw invalid(what, 'a finite number', value);
  return value as number;
}

export function checkPositive(what: string, value: unknown): number {
  if (!Number.isFinite(value) || (value as number) <= 0) throw invalid(what, 'a finite number above 0', value);
  return value as number;
}

export function checkNonNegative(what: string, value: unknown): number {
  if (!Number.isFinite(value) || (value as number) < 0) throw invalid(what, 'a finite number, 0 or more', value);
  return value as number;
}

export function checkInteger(what: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`;
  throw invalid(what, `a whole number, ${range}`, value);
}

export function checkBoolean(what: string, value: unknown): boolean {
  if (typeof value !== 'boolean') throw invalid(what, 'true or false', value);
  return value;
}

export function checkName(what: string, value: unknown): string {
  if (typeof value !== 'string' || value === '') throw invalid(what, 'a non-empty string', value);
  return value;
}

export function checkChoice<T extends string | number>(what: string, value: unknown, choices: readonly T[]): T {
  if (!choices.includes(value as T)) throw invalid(what, `one of ${choices.map(show).join(', ')}`, value);
  return value as T;
}

/** Requires one finite number for each label. Allocates nothing unless it refuses. */
export function checkVector(what: string, value: unknown, labels: readonly string[]): ArrayLike<number> {
  if (!isList(value) || value.length !== labels.length) {
    const given = isList(value) ? `${value.length}: ${show(value)}` : show(value);
    const message = `${what} needs ${labels.length} numbers (${listNames(labels)}), but got ${given}.`;
    throw new LinkworkError('WRONG_LENGTH', message);
  }
  for (let i = 0; i < labels.length; i++) {
    if (Number.isFinite(value[i])) continue;
    const message = `${what}: the value for ${labels[i]} (index ${i}) is ${show(value[i])}; give a finite number.`;
    throw new LinkworkError('NOT_FINITE', message);
  }
  return value as ArrayLike<number>;
}

/** Refuses a misspelt option, which would otherwise be ignored. */
export function checkOptions(what: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalid(what, `an object with any of: ${listNames(known)}`, options);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    throw new LinkworkError('UNKNOWN_OPTION', `${what} has no option ${show(key)}. Use: ${listNames(known)}.`);
  }
}

export function checkFraction(what: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value <= 1) return value;
  throw invalid(what, 'a number from 0 to 1', value);
}

export function checkDistinct(what: string, names: readonly string[]): void {
  if (new Set(names).size < names.length) throw invalid(what, 'all different', names);
}
