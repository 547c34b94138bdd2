import { parseInteger, parseReal } from '../python/builtins.ts';
import { ExpressionError, type Value } from '../python/values.ts';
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

/** The names of a file, a macro call or a namespace. A macro sees its caller's names, as in xacro. */
export class Scope {
  readonly properties = new Map<string, Property>();
  /** What `insert_block` inserts. */
  readonly blocks = new Map<string, readonly XmlElement[]>();
  readonly macros = new Map<string, Macro>();
  readonly namespaces = new Map<string, Scope>();
  readonly parent?: Scope;
  /** Where `scope="parent"` writes: the caller's scope, past any namespace. */
  readonly caller?: Scope;

  constructor(parent?: Scope, caller = parent) {
    this.parent = parent;
    this.caller = caller;
  }

  /** The nearest scope whose `table` has `name`. */
  owner(table: 'properties' | 'blocks' | 'macros' | 'namespaces', name: string): Scope | undefined {
    let scope: Scope | undefined = this;
    while (scope && !scope[table].has(name)) scope = scope.parent;
    return scope;
  }

  /** This namespace's names, in front of those of `caller`. */
  seenFrom(caller: Scope): Scope {
    const { properties, blocks, macros, namespaces } = this;
    return Object.assign(new Scope(caller), { properties, blocks, macros, namespaces });
  }

  top(): Scope {
    return this.parent?.top() ?? this;
  }
}

/** xacro gives a property's text the type that it looks like; single quotes keep it text. */
export function literal(value: Value): Value {
  if (typeof value !== 'string') return value;
  if (value.length >= 2 && value.startsWith("'") && value.endsWith("'")) return value.slice(1, -1);
  return parseInteger(value) ?? parseReal(value) ?? (/^([Tt]rue|[Ff]alse)$/.test(value) ? value.length === 4 : value);
}

const PARAMETER = /([^\s:=]+)(?:\s*:?=(\^\|?)?((?:\$\{[^}]*\}|\$\([^)]*\)|'[^']*'|"[^"]*"|[^\s'"])*))?/g;
const LONGEST_PARAMETERS = 20_000;

/** As in `params="a b:=1 c:=^ d:=^|'x y' *origin **rest"`. */
export function parseParameters(text: string): Parameter[] {
  if (text.length > LONGEST_PARAMETERS) throw new ExpressionError('the list of parameters is too long');
  return Array.from(text.matchAll(PARAMETER), ([, name, caret, fallback]) => ({
    name,
    inherits: caret !== undefined,
    fallback: caret === '^' && !fallback ? undefined : fallback,
  }));
}
