// What xacro adds to Python's names.

import { MATH } from '../../expressions/math.ts';
import { makeDict } from '../../expressions/methods.ts';
import { parseInteger, parseReal } from '../../expressions/numbers.ts';
import { define } from '../../expressions/signature.ts';
import {
  type Builtin,
  copiedOnAccess,
  ExpressionError,
  isTrue,
  itemsOf,
  repr,
  str,
  toText,
  type Value,
} from '../../expressions/values.ts';
import type { WarningList } from '../diagnostics.ts';
import { FIRST_DIALECT } from '../dialect.ts';
import { HOME_PREFIX } from '../files/file-finder.ts';
import { folderOf } from '../files/paths.ts';
import { words } from '../text.ts';
import type { Arguments } from './arguments.ts';
import { literal, type Site } from './scope.ts';

const GLOBALS = words(
  'list dict map len str float int bool min max round sorted range python math xacro load_yaml abs_filename dotify',
);

/** In ROS these count as properties that are already defined. */
export const isGlobalName = (name: string): boolean => GLOBALS.includes(name) || Object.hasOwn(MATH, name);

/** The type that an argument has inside `$(eval …)`, which goes by other rules than a property's. */
export function typedArgument(text: string): Value {
  const number = text.includes('.') ? parseReal(text) : parseInteger(text);
  return number ?? (/^(true|false)$/i.test(text) ? text.length === 4 : text);
}

/** The separators are the inside of a regular expression's brackets. */
function tokenize(text: string, separators: string, skipsEmpty: boolean): string[] {
  try {
    if (!/^\^?([^\\\]]|\\[^\da-zA-Z]|\\[sSdtnr])+$/.test(separators) || separators === '^') throw new SyntaxError();
    return text.split(new RegExp(`[${separators}]`)).filter((token) => token || !skipsEmpty);
  } catch {
    throw new ExpressionError(`${repr(separators)} is not a set of separators`);
  }
}

/** A reference that means the same in any file as `name` does in `file`. */
export function absolute(name: string, file: string): string {
  return /^(\/|[a-z]:[\\/]|\w+:\/\/|\$\(find )/i.test(name)
    ? name
    : HOME_PREFIX + [folderOf(file), name].filter(Boolean).join('/');
}

export interface Context {
  readonly args: Arguments;
  readonly warnings: WarningList;
  readonly dialect: number;
}

/** Packages and folders stay symbolic and the environment unread, so that every machine expands a file alike. */
export function runCommand(
  [command = '', ...rest]: readonly string[],
  { element, file }: Site,
  { args, warnings }: Context,
): string {
  const [name] = rest;
  if (command === 'dirname' && rest.length === 0) return HOME_PREFIX + folderOf(file);
  if (command === 'cwd' && rest.length === 0) return HOME_PREFIX;
  if (rest.length === 1 && (command === 'find' || command === 'find-pkg-share')) return `package://${name}`;
  if (rest.length === 1 && (command === 'arg' || command === 'env')) return args.require(name, element);
  if (!name || command !== 'optenv') {
    const known = '$(find P), $(arg A), $(env V), $(optenv V), $(eval E), $(dirname)';
    throw new ExpressionError(`$(${[command, ...rest].join(' ')}) is not one of ${known}`);
  }
  const [value, fallback] = [args.get(name), rest.slice(1).join(' ')];
  if (value !== undefined) return value;
  const message = `Environment variables are not read, so ${name} has its default, "${fallback}".`;
  warnings.add('ENVIRONMENT_NOT_READ', element, message, `To set it, give --arg ${name}=VALUE.`);
  return fallback;
}

/** The members of the namespace `xacro`, but for `load_yaml`. */
export function xacroFunctions(site: Site, context: Context): Record<string, Builtin> {
  const { element, file } = site;
  const { args, warnings, dialect } = context;
  const said = (values: Value, separator: Value = null): string =>
    itemsOf(values)
      .map(str)
      .join(toText(separator ?? ' '));
  const printing = '*values | sep? end? file? color? alt_text? print_location?';
  const warn = define(printing, ([values, separator]) => {
    warnings.add(
      'XACRO_MESSAGE',
      element,
      `The file reports: ${said(values, separator)}`,
      'See what its author advises.',
    );
    return '';
  });
  const command = (name: string, signature: string): Builtin =>
    define(signature, (values) => runCommand([name, ...values.map(str)], site, context));
  const functions: Record<string, Builtin> = {
    arg: command('arg', 'name'),
    find: command('find', 'pkg'),
    env: command('env', 'name'),
    optenv: command('optenv', 'name default?'),
    dirname: command('dirname', ''),
    dotify: (values, keywords) => copiedOnAccess(makeDict(values, keywords)),
    abs_filename: define('filename_spec', ([name]) => absolute(toText(name), file)),
    tokenize: define('s sep? skip_empty?', ([text, separators = ',; ', skipsEmpty = true]) =>
      tokenize(toText(text), toText(separators), isTrue(skipsEmpty)),
    ),
    message: define(printing, () => ''),
    print_location: define('', () => ''),
    warning: warn,
    error: warn,
    fatal: define('*values', ([values]) => {
      throw args.stopped(element, `the file stops with "${said(values)}".`);
    }),
  };
  if (dialect !== FIRST_DIALECT) return functions;
  return {
    ...functions,
    arg: ([name]) => literal(args.require(toText(name), element)),
    dotify: ([value]) => value,
    abs_filename: ([name]) => name,
    tokenize: ([text]) => tokenize(toText(text), ',; ', true),
  };
}
