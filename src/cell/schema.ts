// Holds a value to the JSON Schema that the package ships. It knows the keywords that this schema uses, and needs no eval.
import SCHEMA from '../../assets/cell.schema.json' with { type: 'json' };
import { invalid, listNames, show } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { describePath, type JsonPath } from './json.ts';

interface Schema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly minimum?: number;
  readonly exclusiveMinimum?: number;
  readonly maximum?: number;
  readonly minLength?: number;
  readonly items?: Schema;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: Schema | boolean;
}

export interface Mistake {
  readonly path: JsonPath;
  readonly error: LinkworkError;
}

const DEFINITIONS: Readonly<Record<string, Schema>> = SCHEMA.definitions;

function isOfType(value: unknown, type: string, schema: Schema): boolean {
  const { minimum = -Infinity, exclusiveMinimum = -Infinity, maximum = Number.MAX_VALUE } = schema;
  const { minLength = 0, minItems = 0, maxItems = Infinity } = schema;
  if (typeof value === 'number') {
    const isInRange = value >= minimum && value > exclusiveMinimum && value <= maximum;
    return isInRange && (type === 'number' || (type === 'integer' && Number.isInteger(value)));
  }
  if (typeof value === 'string') return type === 'string' && value.length >= minLength;
  if (Array.isArray(value)) return type === 'array' && value.length >= minItems && value.length <= maxItems;
  return type === (value === null ? 'null' : typeof value);
}

function inWords(type: string, { minimum, exclusiveMinimum, maximum, minLength, minItems, maxItems }: Schema): string {
  if (type === 'array') {
    const most = maxItems === minItems ? '' : ` or ${maxItems ?? 'more'}`;
    if (minItems === 0) return `a list of at most ${maxItems} values`;
    return minItems === undefined ? 'a list' : `a list of ${minItems}${most} values`;
  }
  if (type === 'string') return minLength ? 'a non-empty string' : 'a string';
  if (type !== 'number' && type !== 'integer') return { object: 'an object', boolean: 'true or false' }[type] ?? type;
  const noun = type === 'number' ? 'a finite number' : 'a whole number';
  if (exclusiveMinimum !== undefined) return `${noun} above ${exclusiveMinimum}`;
  if (maximum !== undefined) return `${noun} from ${minimum} to ${maximum}`;
  return minimum === undefined ? noun : `${noun}, ${minimum} or more`;
}

const nameOf = (path: JsonPath): string => describePath(path) || 'A cell';

function* mistakesInObject(value: object, schema: Schema, path: JsonPath): Generator<Mistake> {
  const { properties = {}, required = [], additionalProperties } = schema;
  for (const [key, item] of Object.entries(value)) {
    const own = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    if (typeof own === 'object') yield* mistakesIn(item, own, [...path, key]);
    else {
      const message = `${nameOf(path)} has no option ${show(key)}. Use: ${listNames(Object.keys(properties))}.`;
      yield { path: [...path, key], error: new LinkworkError('UNKNOWN_OPTION', message) };
    }
  }
  if (required.every((key) => key in value)) return;
  const missing = required.filter((key) => !(key in value)).map(show);
  yield { path, error: new LinkworkError('INVALID_ARGUMENT', `${nameOf(path)} needs ${missing.join(' and ')}.`) };
}

function* mistakesIn(value: unknown, given: Schema, path: JsonPath): Generator<Mistake> {
  const schema = given.$ref ? DEFINITIONS[given.$ref.slice('#/definitions/'.length)] : given;
  const types = [schema.type ?? []].flat();
  if (!(schema.enum?.includes(value) ?? types.some((type) => isOfType(value, type, schema)))) {
    const expected = schema.enum?.map(show) ?? types.map((type) => inWords(type, schema));
    yield { path, error: invalid(nameOf(path), expected.join(' or '), value) };
  } else if (Array.isArray(value)) {
    const items = schema.items as Schema;
    // A mesh has millions of numbers.
    if (items.type === 'number' && value.every((item) => isOfType(item, 'number', items))) return;
    for (const [index, item] of value.entries()) yield* mistakesIn(item, items, [...path, index]);
  } else if (typeof value === 'object' && value !== null) yield* mistakesInObject(value, schema, path);
}

export function firstMistake(cell: unknown): Mistake | undefined {
  return mistakesIn(cell, SCHEMA, []).next().value;
}

/** Of an entry at the top of a cell that is also given by itself. */
export function firstMistakeIn(key: 'program', entry: unknown): Mistake | undefined {
  return mistakesIn(entry, SCHEMA.properties[key], [key]).next().value;
}
