import { refusal, type WarningList } from '../diagnostics.ts';
import { type FileFinder, HOME_PREFIX } from '../files/file-finder.ts';
import { folderOf } from '../files/paths.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { Budget } from '../limits.ts';
import { BUILTINS, namespaceOf } from '../python/builtins.ts';
import { evaluate } from '../python/evaluate.ts';
import { type Expression, parseExpression } from '../python/parser.ts';
import {
  type Builtin,
  charge,
  ExpressionError,
  ITEM_COST,
  type Meter,
  Namespace,
  str,
  toText,
  type Value,
} from '../python/values.ts';
import { remember } from '../remember.ts';
import { words } from '../text.ts';
import type { XmlElement } from '../xml.ts';
import type { Arguments } from './arguments.ts';
import { literal, type Scope } from './scope.ts';
import { readYaml } from './yaml.ts';

const PIECE = /\$\$+[{(]|\$\{[^}]*\}?|\$\([^)]*\)?|\$+|[^$]+/g;
/** Parsing a byte of YAML takes as long as handling this many characters. */
const YAML_COST = 32;

/** Where a text is evaluated. */
export interface Site {
  readonly scope: Scope;
  readonly element: XmlElement;
  /** The file that is being included, which is not `element`'s own inside another file's macro. */
  readonly file: string;
}

/** Evaluates `${…}` and `$(…)`. */
export class Substituter {
  readonly #finder: FileFinder;
  readonly #arguments: Arguments;
  readonly #warnings: WarningList;
  readonly #work = new Budget('xacroWork');
  readonly #parsed = new Map<string, Expression>();

  constructor(finder: FileFinder, args: Arguments, warnings: WarningList) {
    this.#finder = finder;
    this.#arguments = args;
    this.#warnings = warnings;
  }

  meter({ element }: Site): Meter {
    return (units) => this.#work.spend(units, element);
  }

  /** A text that is one expression keeps that expression's type. */
  async value(text: string, site: Site): Promise<Value> {
    const meter = this.meter(site);
    meter(text.length + ITEM_COST);
    if (!text.includes('$')) return text;
    if (text.startsWith('$(eval ') && text.endsWith(')'))
      return str(await this.#expression(text.slice(7, -1), site, true));
    const values: Value[] = [];
    for (const piece of text.match(PIECE) ?? []) values.push(await this.#piece(piece, site));
    if (values.length === 1) return values[0];
    charge(values, meter);
    return values.map(str).join('');
  }

  async text(text: string, site: Site): Promise<string> {
    const value = await this.value(text, site);
    charge(value, this.meter(site));
    return str(value);
  }

  async property(name: string, site: Site): Promise<Value | undefined> {
    const scope = site.scope.owner('properties', name);
    const property = scope?.properties.get(name);
    if (!scope || !property) return undefined;
    if ('value' in property) return property.value;
    if (property.isResolving) throw new ExpressionError(`the property "${name}" is defined in terms of itself`);
    property.isResolving = true;
    const value = literal(await this.value(property.text, { scope, element: property.place, file: site.file }));
    scope.properties.set(name, { value });
    return value;
  }

  /** A file that xacro includes or loads. */
  async find(reference: string, { element, file }: Site): ReturnType<FileFinder['find']> {
    const reach = this.#arguments.isGiven(reference) ? 'anywhere' : 'robot';
    const found = await this.#finder.find(reference, file, reach, element);
    return 'missing' in found && element.file !== file
      ? this.#finder.find(reference, element.file, reach, element)
      : found;
  }

  async require(reference: string, site: Site): Promise<RobotFile> {
    const found = await this.find(reference, site);
    if ('key' in found) return found;
    throw await this.#arguments.missingFile(reference, found.missing, site.element, this.#finder);
  }

  async #piece(piece: string, site: Site): Promise<Value> {
    if (/^\$\$+[{(]/.test(piece)) return piece.slice(1);
    if (!/^\$[{(]/.test(piece)) return piece;
    const isExpression = piece[1] === '{';
    if (!piece.endsWith(isExpression ? '}' : ')'))
      throw refusal('XACRO_ERROR', site.element, `${piece.slice(0, 60)} is not closed.`);
    const inner = await this.text(piece.slice(2, -1), site);
    return isExpression ? this.#expression(inner, site) : this.#command(words(inner), site);
  }

  /** Inside `$(eval …)`, arguments stand in for properties. */
  async #expression(text: string, site: Site, seesArguments = false): Promise<Value> {
    const lookUp = async (name: string): Promise<Value | undefined> => {
      const argument = seesArguments ? this.#arguments.get(name) : undefined;
      const value = argument === undefined ? await this.property(name, site) : literal(argument);
      return value === undefined ? this.#global(name, site) : value;
    };
    try {
      const expression = remember(this.#parsed, text, () => parseExpression(text));
      return await evaluate(expression, { lookUp, meter: this.meter(site) });
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      throw refusal('XACRO_ERROR', site.element, `\${${text.slice(0, 200)}} cannot be evaluated: ${error.message}.`);
    }
  }

  #global(name: string, site: Site): ReturnType<Namespace['lookUp']> {
    const inner = site.scope.owner('namespaces', name)?.namespaces.get(name);
    if (inner) {
      const within = { ...site, scope: inner };
      return new Namespace((member) =>
        inner.namespaces.has(member) ? this.#global(member, within) : this.property(member, within),
      );
    }
    const builtin = BUILTINS.lookUp(name);
    if (builtin !== undefined) return builtin;
    const functions = this.#functions(site);
    return name === 'xacro' ? functions : functions.lookUp(name);
  }

  #functions(site: Site): Namespace {
    const { element } = site;
    const said = (args: readonly Value[]): string => args.map(str).join(' ');
    const warn: Builtin = (args) => {
      this.#warnings.add('XACRO_MESSAGE', element, `The file reports: ${said(args)}`, 'See what its author advises.');
      return '';
    };
    const command =
      (name: string): Builtin =>
      (args) =>
        this.#command([name, ...args.map(str)], site);
    return namespaceOf({
      load_yaml: async ([reference], _, meter) => {
        const file = await this.require(toText(reference), site);
        meter(file.bytes.length * YAML_COST);
        return readYaml(file, (text) => this.#expression(text, site));
      },
      arg: ([name]) => literal(this.#arguments.require(toText(name), element)),
      find: command('find'),
      env: command('env'),
      optenv: command('optenv'),
      dotify: ([value = null]) => value,
      abs_filename: ([name]) => toText(name),
      tokenize: ([text]) => toText(text).split(/[,; ]/).filter(Boolean),
      message: () => '',
      print_location: () => '',
      warning: warn,
      error: warn,
      fatal: (args) => {
        throw this.#arguments.stopped(element, `the file stops with "${said(args)}".`);
      },
    });
  }

  /** Packages and folders stay symbolic and the environment unread, so that every machine expands a file alike. */
  #command([command, name, ...rest]: string[], { element, file }: Site): string {
    if (command === 'dirname') return HOME_PREFIX + folderOf(file);
    if (command === 'cwd') return HOME_PREFIX;
    if (name && (command === 'find' || command === 'find-pkg-share')) return `package://${name}`;
    if (name && (command === 'arg' || command === 'env')) return this.#arguments.require(name, element);
    if (!name || command !== 'optenv') {
      const known = '$(find P), $(arg A), $(env V), $(optenv V), $(eval E), $(dirname)';
      throw refusal('XACRO_ERROR', element, `$(${command ?? ''}) is not one of ${known}.`);
    }
    const value = this.#arguments.get(name);
    if (value !== undefined) return value;
    const message = `Environment variables are not read, so ${name} has its default, "${rest.join(' ')}".`;
    this.#warnings.add('ENVIRONMENT_NOT_READ', element, message, `To set it, give --arg ${name}=VALUE.`);
    return rest.join(' ');
  }
}
