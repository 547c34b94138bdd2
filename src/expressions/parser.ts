import { parseInteger, parseReal } from './numbers.ts';
import { ExpressionError, type Value } from './values.ts';

export interface Loop {
  readonly names: readonly string[];
  readonly over: Expression;
  readonly conditions: readonly Expression[];
}

export type Expression =
  | { readonly kind: 'constant'; readonly value: Value }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'list' | 'tuple'; readonly items: readonly Expression[] }
  | { readonly kind: 'generator' | 'list comprehension'; readonly item: Expression; readonly loops: readonly Loop[] }
  | { readonly kind: 'dict'; readonly pairs: Expression }
  | { readonly kind: 'lambda'; readonly names: readonly string[]; readonly body: Expression }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'comparison'; readonly operators: readonly string[]; readonly operands: readonly Expression[] }
  | { readonly kind: 'choice'; readonly condition: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: 'attribute'; readonly target: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly target: Expression; readonly index: Expression }
  | { readonly kind: 'slice'; readonly target: Expression; readonly bounds: readonly Expression[] }
  | { readonly kind: 'call'; readonly target: Expression; readonly args: readonly Argument[] };

/** `keyword` is '*' or '**' for an argument that is spread. */
type Argument = { readonly keyword?: string; readonly value: Expression };

const TOKEN =
  /0[xob][\da-f_]+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d+)?|[ru]?(?:'{3}.*?'{3}|"{3}.*?"{3}|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")|[\p{L}_][\p{L}\d_]*|\*\*|\/\/|<<|>>|[<>=!]=|\S/gisu;
const NAME = /^[\p{L}_][\p{L}\d_]*$/u;
const TEXT = /^([ru]?)('{3}|"{3}|'|")(.*)\2$/is;
const LONGEST = 20_000;
const MOST_TOKENS = 4000;
const DEEPEST = 100;
const NONE: Expression = { kind: 'constant', value: null };
const CONSTANTS = new Map<string, Value>(Object.entries({ True: true, False: false, None: null }));
const ESCAPES = new Map(
  Object.entries({ n: '\n', t: '\t', r: '\r', a: '\x07', b: '\b', f: '\f', v: '\v', '\\': '\\', "'": "'", '"': '"' }),
);
const KEYWORDS = ['and', 'or', 'not', 'in', 'is', 'if', 'else', 'for', 'lambda'];

/** From the loosest to the tightest. */
const LEVELS = ['or', 'and', '', '< > <= >= == != in not is', '|', '^', '&', '<< >>', '+ -', '* / // %', '', '**'];
const [NOT, COMPARISON, SIGN] = [2, 3, 10];
const LEVEL_OF = new Map(LEVELS.flatMap((level, at) => (level.match(/\S+/g) ?? []).map((name) => [name, at] as const)));

function unescaped(text: string): string {
  return text.replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|[0-7]{1,3}|.)/gs, (all, code: string) => {
    if (/^[xuUN]$/.test(code)) throw new ExpressionError(`the escape ${all} is not supported`);
    if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
    return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES.get(code) ?? all);
  });
}

class Parser {
  readonly #tokens: readonly string[];
  #at = 0;
  #depth = 0;

  constructor(tokens: readonly string[]) {
    this.#tokens = tokens;
  }

  get #next(): string {
    return this.#tokens[this.#at] ?? '';
  }

  #accept(token: string): boolean {
    if (this.#next !== token) return false;
    this.#at++;
    return true;
  }

  #unexpected(): ExpressionError {
    return new ExpressionError(this.#next ? `unexpected ${this.#next}` : 'the expression is incomplete');
  }

  #name(): string {
    if (!NAME.test(this.#next) || KEYWORDS.includes(this.#next)) throw this.#unexpected();
    return this.#tokens[this.#at++];
  }

  #require(token: string): void {
    if (!this.#accept(token)) throw this.#unexpected();
  }

  #separated<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.#accept(close)) {
      items.push(item());
      if (this.#next !== close) this.#require(',');
    }
    return items;
  }

  /** What stands in round brackets, or in the whole text where `close` is ''. */
  group(close: string): Expression {
    const items = this.#separated(close, () => this.#item());
    return items.length === 1 && this.#tokens[this.#at - 2] !== ',' ? items[0] : { kind: 'tuple', items };
  }

  /** An expression, or a comprehension that starts with one. */
  #item(item = this.#expression()): Expression {
    const loops: Loop[] = [];
    while (this.#accept('for')) {
      const names = this.#accept('(') ? this.#separated(')', () => this.#name()) : [this.#name()];
      while (this.#accept(',')) names.push(this.#name());
      this.#require('in');
      const over = this.#operation(0);
      const conditions: Expression[] = [];
      while (this.#accept('if')) conditions.push(this.#operation(0));
      loops.push({ names, over, conditions });
    }
    return loops.length > 0 ? { kind: 'generator', item, loops } : item;
  }

  #expression(): Expression {
    if (this.#accept('lambda')) {
      return { kind: 'lambda', names: this.#separated(':', () => this.#name()), body: this.#expression() };
    }
    const yes = this.#operation(0);
    if (!this.#accept('if')) return yes;
    const condition = this.#operation(0);
    this.#require('else');
    return { kind: 'choice', condition, yes, no: this.#expression() };
  }

  #operation(least: number): Expression {
    if (++this.#depth > DEEPEST) throw new ExpressionError(`it is nested more than ${DEEPEST} deep`);
    let left = this.#operand();
    for (let level = this.#level(); level >= least; level = this.#level()) {
      if (level === COMPARISON) left = this.#comparison(left);
      else {
        const operator = this.#tokens[this.#at++];
        left = { kind: 'binary', operator, left, right: this.#operation(operator === '**' ? SIGN : level + 1) };
      }
    }
    this.#depth--;
    return left;
  }

  #level(): number {
    return LEVEL_OF.get(this.#next) ?? -1;
  }

  #comparison(first: Expression): Expression {
    const operators: string[] = [];
    const operands = [first];
    while (this.#level() === COMPARISON) {
      const operator = this.#tokens[this.#at++];
      if (operator === 'not') this.#require('in');
      operators.push(operator === 'not' ? 'not in' : operator === 'is' && this.#accept('not') ? 'is not' : operator);
      operands.push(this.#operation(COMPARISON + 1));
    }
    return { kind: 'comparison', operators, operands };
  }

  #operand(): Expression {
    const operator = ['not', '-', '+', '~'].find((token) => this.#accept(token));
    if (operator) return { kind: 'unary', operator, operand: this.#operation(operator === 'not' ? NOT : SIGN) };
    let target = this.#atom();
    for (;;) {
      if (this.#accept('.')) target = { kind: 'attribute', target, name: this.#name() };
      else if (this.#accept('(')) target = { kind: 'call', target, args: this.#separated(')', () => this.#argument()) };
      else if (this.#accept('[')) target = this.#subscript(target);
      else return target;
    }
  }

  #argument(): Argument {
    let keyword = ['*', '**'].find((token) => this.#accept(token));
    if (!keyword && this.#tokens[this.#at + 1] === '=') {
      keyword = this.#name();
      this.#at++;
    }
    return { keyword, value: this.#item() };
  }

  #subscript(target: Expression): Expression {
    const bound = (): Expression => (this.#next === ':' || this.#next === ']' ? NONE : this.#expression());
    const bounds = [bound()];
    while (bounds.length < 3 && this.#accept(':')) bounds.push(bound());
    this.#require(']');
    return bounds.length === 1 ? { kind: 'index', target, index: bounds[0] } : { kind: 'slice', target, bounds };
  }

  #pair(): Expression {
    const key = this.#expression();
    this.#require(':');
    return { kind: 'tuple', items: [key, this.#expression()] };
  }

  #list(close: string, entry: () => Expression): Expression {
    let isComprehension = false;
    const items = this.#separated(close, () => {
      const first = entry();
      isComprehension ||= this.#next === 'for';
      return this.#item(first);
    });
    const [only] = items;
    if (!isComprehension) return { kind: 'list', items };
    if (items.length > 1 || only.kind !== 'generator')
      throw new ExpressionError('a comprehension stands alone in its brackets');
    return { ...only, kind: 'list comprehension' };
  }

  #atom(): Expression {
    if (this.#accept('(')) return this.group(')');
    if (this.#accept('[')) return this.#list(']', () => this.#expression());
    if (this.#accept('{')) return { kind: 'dict', pairs: this.#list('}', () => this.#pair()) };
    const value = this.#literal();
    return value === undefined ? { kind: 'name', name: this.#name() } : { kind: 'constant', value };
  }

  #literal(): Value | undefined {
    let text: string | undefined;
    for (let match = TEXT.exec(this.#next); match; match = TEXT.exec(this.#tokens[++this.#at] ?? '')) {
      text = (text ?? '') + (match[1].toLowerCase() === 'r' ? match[3] : unescaped(match[3]));
    }
    if (text !== undefined) return text;
    const token = this.#next;
    const value = /^\.?\d/.test(token) ? (parseInteger(token, 0) ?? parseReal(token)) : CONSTANTS.get(token);
    if (value !== undefined) this.#at++;
    return value;
  }
}

export function parseExpression(text: string): Expression {
  const tokens = text.length > LONGEST ? undefined : (text.match(TOKEN) ?? []);
  if (!tokens || tokens.length > MOST_TOKENS) throw new ExpressionError('it is too long');
  if (tokens.length === 0) throw new ExpressionError('it is empty');
  return new Parser(tokens).group('');
}
