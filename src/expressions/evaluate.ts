import { attributeOf, makeDict } from './methods.ts';
import { binary, compare, itemAt, slice, unary } from './operators.ts';
import type { Expression, Loop } from './parser.ts';
import { define } from './signature.ts';
import {
  call,
  charge,
  Dict,
  ExpressionError,
  expected,
  ITEM_COST,
  isTrue,
  iterate,
  iterator,
  type Meter,
  type Namespace,
  str,
  tuple,
  type Value,
} from './values.ts';

interface Environment {
  readonly lookUp: Namespace['lookUp'];
  readonly meter: Meter;
}

type Node<Kind> = Expression & { kind: Kind };

async function evaluateAll(nodes: readonly Expression[], environment: Environment): Promise<Value[]> {
  const values: Value[] = [];
  for (const node of nodes) values.push(await evaluate(node, environment));
  return values;
}

async function evaluateCall({ target, args }: Node<'call'>, environment: Environment): Promise<Value> {
  const callee = await evaluate(target, environment);
  const positional: Value[] = [];
  const keywords = new Map<string, Value>();
  for (const { keyword, value: node } of args) {
    const value = await evaluate(node, environment);
    if (keyword === undefined) positional.push(value);
    else if (keyword[0] !== '*') keywords.set(keyword, value);
    else if (keyword === '*') for (const item of paidItems(value, environment)) positional.push(item);
    else if (!(value instanceof Dict)) throw expected('a dict', value);
    else for (const key of paidItems(value, environment)) keywords.set(str(key), itemAt(value, key));
  }
  return call(callee, positional, keywords, environment.meter);
}

function paidItems(value: Value, { meter }: Environment): Value[] {
  charge(value, meter);
  return [...iterate(value)];
}

async function evaluateComparison(
  { operators, operands }: Node<'comparison'>,
  environment: Environment,
): Promise<boolean> {
  let left = await evaluate(operands[0], environment);
  for (const [at, operator] of operators.entries()) {
    const right = await evaluate(operands[at + 1], environment);
    if (!compare(operator, left, right, environment.meter)) return false;
    left = right;
  }
  return true;
}

function within({ lookUp, meter }: Environment, names: readonly string[], values: readonly Value[]): Environment {
  return { lookUp: (name) => (names.includes(name) ? values[names.indexOf(name)] : lookUp(name)), meter };
}

async function comprehend(
  item: Expression,
  loops: readonly Loop[],
  outer: Environment,
  results: Value[],
): Promise<Value[]> {
  const [{ names, over, conditions }, ...inner] = loops;
  for (const value of paidItems(await evaluate(over, outer), outer)) {
    const values = names.length === 1 ? [value] : paidItems(value, outer);
    if (values.length !== names.length)
      throw new ExpressionError(`${values.length} values do not fit ${names.join(', ')}`);
    outer.meter(ITEM_COST);
    const environment = within(outer, names, values);
    let isWanted = true;
    for (const condition of conditions) isWanted &&= isTrue(await evaluate(condition, environment));
    if (isWanted && inner.length > 0) await comprehend(item, inner, environment, results);
    else if (isWanted) results.push(await evaluate(item, environment));
  }
  return results;
}

/** Asynchronous because `load_yaml` reads files. */
export async function evaluate(node: Expression, environment: Environment): Promise<Value> {
  const { meter } = environment;
  meter(ITEM_COST);
  switch (node.kind) {
    case 'constant':
      return node.value;
    case 'name': {
      const value = await environment.lookUp(node.name);
      if (value === undefined) throw new ExpressionError(`"${node.name}" is not defined`);
      return value;
    }
    case 'list':
      return evaluateAll(node.items, environment);
    case 'tuple':
      return tuple(await evaluateAll(node.items, environment));
    case 'generator':
      return iterator(await comprehend(node.item, node.loops, environment, []));
    case 'dict': {
      const pairs = await evaluate(node.pairs, environment);
      charge(pairs, meter);
      return makeDict([pairs], new Map());
    }
    case 'lambda':
      return define(node.names.join(' '), async (values) => {
        // Lets the stack unwind, should it call itself.
        await undefined;
        return evaluate(node.body, within(environment, node.names, values));
      });
    case 'list comprehension':
      return comprehend(node.item, node.loops, environment, []);
    case 'unary':
      return unary(node.operator, await evaluate(node.operand, environment));
    case 'binary': {
      const left = await evaluate(node.left, environment);
      const isLogical = node.operator === 'and' || node.operator === 'or';
      if (isLogical && isTrue(left) === (node.operator === 'or')) return left;
      const right = await evaluate(node.right, environment);
      return isLogical ? right : binary(node.operator, left, right, meter);
    }
    case 'comparison':
      return evaluateComparison(node, environment);
    case 'choice':
      return evaluate(isTrue(await evaluate(node.condition, environment)) ? node.yes : node.no, environment);
    case 'attribute':
      return attributeOf(await evaluate(node.target, environment), node.name);
    case 'index': {
      const [target, index] = await evaluateAll([node.target, node.index], environment);
      charge(typeof target === 'string' ? [target, index] : index, meter);
      return itemAt(target, index);
    }
    case 'slice': {
      const [target, ...bounds] = await evaluateAll([node.target, ...node.bounds], environment);
      charge(target, meter);
      return slice(target, bounds);
    }
    case 'call':
      return evaluateCall(node, environment);
  }
}
