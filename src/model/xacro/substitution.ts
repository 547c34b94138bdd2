import { BUILTINS, namespaceOf } from '../../expressions/builtins.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import { MATH } from '../../expressions/math.ts';
import { type Expression, parseExpression } from '../../expressions/parser.ts';
import { define } from '../../expressions/signature.ts';
import {
  charge,
  ExpressionError,
  ITEM_COST,
  type Meter,
  Namespace,
  str,
  toText,
  type Value,
} from '../../expressions/values.ts';
import { refusal } from '../diagnostics.ts';
import { FIRST_DIALECT } from '../dialect.ts';
import type { FileFinder } from '../files/file-finder.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { Budget } from '../limits.ts';
import { remember } from '../remember.ts';
import { words } from '../text.ts';
import { absolute, type Context, isGlobalName, runCommand, typedArgument, xacroFunctions } from './functions.ts';
import { literal, type Site } from './scope.ts';
import { readYaml } from './yaml.ts';

const PIECE = /\$\$+[{(]|\$\{[^}]*\}?|\$\([^)]*\)?|\$+|[^$]+/y;
/** Parsing a byte of YAML takes as long as handling this many characters. */
const YAML_COST = 32;

type LookUp = Namespace['lookUp'];

/** Where the `$(eval …)` that starts at `start` ends, however many brackets it holds. */
function endOfEval(text: string, start: number): number | undefined {
  const token = /'[^']*'|"[^"]*"|[()]/g;
  token.lastIndex = start;
  for (let depth = 0, match = token.exec(text); match; match = token.exec(text)) {
    depth += match[0] === '(' ? 1 : match[0] === ')' ? -1 : 0;
    if (depth === 0) return token.lastIndex;
  }
  return undefined;
}

function* piecesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    PIECE.lastIndex = start;
    PIECE.test(text);
    const end = text.startsWith('$(eval ', start) ? (endOfEval(text, start) ?? text.length) : PIECE.lastIndex;
    yield text.slice(start, end);
    start = end;
  }
}

/** Evaluates `${…}` and `$(…)`. */
export class Substituter {
  readonly #finder: FileFinder;
  readonly #context: Context;
  readonly #work = new Budget('xacroWork');
  readonly #parsed = new Map<string, Expression>();

  constructor(finder: FileFinder, context: Context) {
    this.#finder = finder;
    this.#context = context;
  }

  get dialect(): number {
    return this.#context.dialect;
  }

  meter({ element }: Site): Meter {
    return (units) => this.#work.spend(units, element);
  }

  /** A text that is one expression keeps that expression's type. */
  async value(text: string, site: Site): Promise<Value> {
    const meter = this.meter(site);
    meter(text.length + ITEM_COST);
    if (!text.includes('$')) return text;
    const values: Value[] = [];
    for (const piece of piecesOf(text)) values.push(await this.#piece(piece, site));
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

  /** Whether `default` and `^` find the name, as in ROS they find `pi`. */
  isDefined(name: string, { scope }: Site): boolean {
    return scope.owner('properties', name) !== undefined || (this.dialect !== FIRST_DIALECT && isGlobalName(name));
  }

  async defined(name: string, site: Site): Promise<Value | undefined> {
    return this.isDefined(name, site) ? this.#lookUp(name, site) : undefined;
  }

  /** A file that xacro includes or loads. */
  async #find(reference: string, { element, file }: Site): ReturnType<FileFinder['find']> {
    const reach = this.#context.args.isGiven(reference) ? 'anywhere' : 'robot';
    const found = await this.#finder.find(reference, file, reach, element);
    return 'missing' in found && element.file !== file
      ? this.#finder.find(reference, element.file, reach, element)
      : found;
  }

  /** For an optional include, which a file of the same name elsewhere must not stand in for. */
  async exists(reference: string, site: Site): Promise<boolean> {
    if (this.dialect === FIRST_DIALECT) return 'key' in (await this.#find(reference, site));
    const reach = this.#context.args.isGiven(reference) ? 'anywhere' : 'robot';
    const found = await this.#finder.resolve(absolute(reference, site.file), site.file, reach, site.element);
    return 'key' in found && !found.guessed;
  }

  async require(reference: string, site: Site): Promise<RobotFile> {
    const found = await this.#find(reference, site);
    if ('missing' in found)
      throw await this.#context.args.missingFile(reference, found.missing, site.element, this.#finder);
    this.#finder.keep(found);
    return found;
  }

  async #piece(piece: string, site: Site): Promise<Value> {
    if (/^\$\$+[{(]/.test(piece)) return piece.slice(1);
    if (!/^\$[{(]/.test(piece)) return piece;
    const isExpression = piece[1] === '{';
    if (!piece.endsWith(isExpression ? '}' : ')'))
      throw refusal('XACRO_ERROR', site.element, `${piece.slice(0, 60)} is not closed.`);
    // Lets the stack unwind, however deep the brackets go.
    await undefined;
    const inner = await this.text(piece.slice(2, -1), site);
    if (isExpression) return this.#expression(inner, site, (name) => this.#lookUp(name, site));
    if (!inner.startsWith('eval ')) return runCommand(words(inner), site, this.#context);
    const value = await this.#expression(inner.slice(5), site, (name) => this.#lookUpInEval(name, site));
    charge(value, this.meter(site));
    return str(value);
  }

  async #expression(text: string, site: Site, lookUp: LookUp): Promise<Value> {
    try {
      const expression = remember(this.#parsed, text, () => parseExpression(text));
      return await evaluate(expression, { lookUp, meter: this.meter(site) });
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      throw refusal('XACRO_ERROR', site.element, `\${${text.slice(0, 200)}} cannot be evaluated: ${error.message}.`);
    }
  }

  async #lookUp(name: string, site: Site): Promise<Value | undefined> {
    const value = await this.property(name, site);
    return value === undefined ? this.#global(name, site) : value;
  }

  /** Inside `$(eval …)`, arguments stand in for properties. */
  #lookUpInEval(name: string, site: Site): ReturnType<LookUp> {
    const { args } = this.#context;
    const isFirst = this.dialect === FIRST_DIALECT;
    const typed = isFirst ? literal : typedArgument;
    if (name === 'arg') return define('name', ([wanted]) => typed(args.require(toText(wanted), site.element)));
    if (name === 'true' || name === 'false') return name === 'true';
    if (Object.hasOwn(MATH, name) && !isFirst) return MATH[name];
    const argument = args.get(name);
    return argument === undefined ? this.#lookUp(name, site) : typed(argument);
  }

  #global(name: string, site: Site): ReturnType<LookUp> {
    const inner = site.scope.owner('namespaces', name)?.namespaces.get(name);
    if (inner) return new Namespace((member) => this.#lookUp(member, { ...site, scope: inner }));
    const builtin = BUILTINS.lookUp(name);
    if (builtin !== undefined) return builtin;
    const loadYaml = define('filename', async ([reference], meter) => {
      const file = await this.require(toText(reference), site);
      meter(file.bytes.length * YAML_COST);
      // A YAML file sees Python's names before any property: `pi` is always π there.
      const lookUp: LookUp = (inYaml) => BUILTINS.lookUp(inYaml) ?? this.#lookUp(inYaml, site);
      return readYaml(file, { evaluate: (text) => this.#expression(text, site, lookUp), dialect: this.dialect });
    });
    const functions = namespaceOf({ ...xacroFunctions(site, this.#context), load_yaml: loadYaml });
    return name === 'xacro' ? functions : functions.lookUp(name);
  }
}
