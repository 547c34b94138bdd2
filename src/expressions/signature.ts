import { type Builtin, ExpressionError, type Keywords, type Meter, type Value } from './values.ts';

/** An optional parameter that was not given is undefined, so that a default in the pattern applies. */
export type Body = (values: readonly Value[], meter: Meter) => Value | Promise<Value>;

/**
 * Matches arguments to a signature such as "text base? | key?", and refuses any that it has no place for. A question
 * mark makes a parameter optional, those after the bar go by name only, and "*rest" takes a list of the others.
 */
export function bindArguments(signature: string, args: readonly Value[], keywords: Keywords): Value[] {
  const [positional, named = []] = signature.split('|').map((part) => part.split(' ').filter(Boolean));
  const parameters = [...positional, ...named];
  const names = parameters.map((parameter) => parameter.replace('?', ''));
  const takes = `the function takes (${names.join(', ')})`;
  const rest = positional.findIndex((name) => name.startsWith('*'));
  if (rest < 0 && args.length > positional.length) throw new ExpressionError(`${takes}, but got ${args.length} values`);
  const values: Value[] = rest < 0 ? [...args] : args.slice(0, rest);
  if (rest >= 0) values[rest] = args.slice(rest);
  for (const [keyword, value] of keywords) {
    const at = names.indexOf(keyword);
    if (at < 0) throw new ExpressionError(`${takes}, and no "${keyword}"`);
    if (values[at] !== undefined) throw new ExpressionError(`"${keyword}" is given twice`);
    values[at] = value;
  }
  const missing = parameters.find((parameter, at) => values[at] === undefined && !parameter.endsWith('?'));
  if (missing) throw new ExpressionError(`${takes}, but got no "${missing}"`);
  return values;
}

export function define(signature: string, body: Body): Builtin {
  return (args, keywords, meter) => body(bindArguments(signature, args, keywords), meter);
}

/** A signature, and what the method does. */
export type Method<Self> = readonly [
  string,
  (self: Self, values: readonly Value[], meter: Meter) => Value | Promise<Value>,
];
