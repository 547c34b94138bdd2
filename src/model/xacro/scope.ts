import { parseInteger, parseReal } from '../../expressions/numbers.ts';
import { ExpressionError, type Value } from '../../expressions/values.ts';
import { FIRST_DIALECT } from '../dialect.ts';
import type { XmlElement } from '../xml.ts';

/** A value, or a text that becomes one when it is first needed. */
type Property = { value: Value } | { text: string; place: XmlElement; isResolving?: boolean };

export interface Parameter {
  /** With the one or two stars of a block. */
  readonly name: string;
  /** Whether `^` takes it from the caller's scope. */
  readonly inherits: boolean;
  readonly fallback?: string;
}

export interface Macro {
  readonly parameters: readonly Parameter[];
  readonly body: XmlElement;
}

/** Where a text is evaluated. */
export interface Site {
  readonly scope: Scope;
  readonly element: XmlElement;
  /** The file that is being included, which is not `element`'s own inside another file's macro. */
  readonly file: string;
}

type Table = 'properties' | 'blocks' | 'macros' | 'namespaces';

/** The names of a file, a macro call or a namespace. A macro sees its caller's names, as in xacro. */
export class Scope {
  readonly properties = new Map<string, Property>();
  /** By their names with stars: the elements whose content `insert_block` inserts. */
  readonly blocks = new Map<string, XmlElement>();
  readonly macros = new Map<string, Macro>();
  readonly namespaces = new Map<string, Scope>();
  readonly parent?: Scope;
  readonly #isNamespace: boolean;
  /** For a macro of a namespace, its caller: ROS would not look there. */
  readonly #otherwise?: Scope;

  constructor(parent?: Scope, { isNamespace = false, otherwise }: { isNamespace?: boolean; otherwise?: Scope } = {}) {
    this.parent = parent;
    this.#isNamespace = isNamespace;
    this.#otherwise = otherwise ?? (parent ? parent.#otherwise : undefined);
  }

  /** The nearest scope whose `table` has `name`. */
  owner(table: Table, name: string): Scope | undefined {
    let scope: Scope | undefined = this;
    while (scope && !scope[table].has(name)) scope = scope.parent;
    return scope ?? this.#otherwise?.owner(table, name);
  }

  /** Where `scope="parent"` writes: from a macro, past any namespace. */
  outer(): Scope {
    let scope = this.parent ?? this;
    while (!this.#isNamespace && scope.#isNamespace && scope.parent) scope = scope.parent;
    return scope;
  }

  /** Removes a property from this scope and from all around it. */
  remove(name: string): void {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) scope.properties.delete(name);
  }

  top(): Scope {
    return this.parent?.top() ?? this;
  }
}

/** xacro gives a property's text the type that it looks like; single quotes keep it text. */
export function literal(value: Value): Value {
  if (typeof value !== 'string') return value;
  if (value.length >= 2 && value.startsWith("'") && value.endsWith("'")) return value.slice(1, -1);
  if (value.includes('_')) return value;
  return parseInteger(value) ?? parseReal(value) ?? (/^([Tt]rue|[Ff]alse)$/.test(value) ? value.length === 4 : value);
}

/** In ROS, a default that starts with `${` or `$(` runs on to the first closing bracket that ends a word. */
const PARAMETER =
  /([^\s:=]+)(?:\s*:?=\s*(\^\|?)?(\$\{.*?\}(?=\s|$)|\$\(.*?\)(?=\s|$)|(?:\$\{[^}]*\}|\$\([^)]*\)|'[^']*'|"[^"]*"|[^\s'"])*))?/g;
const FIRST_PARAMETER = /([^\s:=]+)(?:\s*:?=(\^\|?)?((?:\$\{[^}]*\}|\$\([^)]*\)|'[^']*'|"[^"]*"|[^\s'"])*))?/g;
const LONGEST_PARAMETERS = 20_000;

/** As in `params="a b:=1 c:=^ d:=^|'x y' *origin **rest"`. */
export function parseParameters(text: string, dialect: number): Parameter[] {
  if (text.length > LONGEST_PARAMETERS) throw new ExpressionError('the list of parameters is too long');
  return Array.from(
    text.matchAll(dialect === FIRST_DIALECT ? FIRST_PARAMETER : PARAMETER),
    ([, name, caret, fallback]) => ({
      name,
      inherits: caret !== undefined,
      fallback: caret === '^' && !fallback ? undefined : fallback,
    }),
  );
}
