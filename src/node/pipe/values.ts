// The library's values to and from JSON. What JSON cannot say is an object tagged by the key "$".
import { show } from '../../base/checks.ts';
import { type Attachments, badMessage, type Row } from './frames.ts';

const ARRAY_TYPES = { f8: Float64Array, f4: Float32Array, u4: Uint32Array, u2: Uint16Array, u1: Uint8Array };
const TYPE_NAMES = Object.keys(ARRAY_TYPES) as TypeName[];
const CONSTANTS: Readonly<Record<string, number | null>> = {
  NaN,
  Infinity,
  '-Infinity': -Infinity,
  '-0': -0,
  null: null,
};
const MOST_DIMENSIONS = 4;
const MOST_ROWS = 10_000_000;
/** A row of so few doubles is quicker to make as a list. */
const LONGEST_LIST = 256;

type TypeName = keyof typeof ARRAY_TYPES;
type Fields = Record<string, unknown>;

/** What stays in the engine, and is known to the client by a number. */
export interface Referents {
  hold(value: object): number;
  find(id: unknown, path?: unknown): unknown;
  listener(id: unknown): (event: unknown) => void;
}

/** An argument of a call on several objects, with a row for each. */
export class Each {
  readonly rows: ArrayLike<unknown>;

  constructor(rows: ArrayLike<unknown>) {
    this.rows = rows;
  }
}

const isPlain = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
const isNumber = (value: unknown): boolean => typeof value === 'number';
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const typeOf = (value: unknown): TypeName | undefined => TYPE_NAMES.find((name) => value instanceof ARRAY_TYPES[name]);

export function decode(value: unknown, bytes: Buffer, referents: Referents): unknown {
  if (typeof value !== 'object') return value;
  if (value === null) return undefined;
  const fields = value as Fields;
  if (fields.$ === undefined) {
    if (Array.isArray(value)) return value.map((item) => decode(item, bytes, referents));
    return mapFields(fields, (key) => decode(fields[key], bytes, referents));
  }
  if (fields.$ === 'array') return fields.each ? new Each(readArray(fields, bytes)) : readArray(fields, bytes);
  if (fields.$ === 'handle') return referents.find(fields.id, fields.path);
  if (fields.$ === 'listener') return referents.listener(fields.id);
  if (fields.$ === 'entries')
    return Object.fromEntries(decode(fields.entries, bytes, referents) as [string, unknown][]);
  if (Object.hasOwn(CONSTANTS, fields.$ as string)) return CONSTANTS[fields.$ as string];
  throw badMessage(
    `There is no tag ${show(fields.$)}. Use array, entries, handle, listener, ${Object.keys(CONSTANTS)}.`,
  );
}

function readArray(fields: Fields, bytes: Buffer): ArrayLike<unknown> {
  const { type, shape, at } = fields as { type: TypeName; shape: number[]; at: number };
  const isShape = Array.isArray(shape) && shape.length > 0 && shape.length <= MOST_DIMENSIONS && shape.every(isCount);
  if (!isShape || !TYPE_NAMES.includes(type) || !isCount(at) || at % 8 !== 0) {
    throw badMessage(
      `An array needs a type (${TYPE_NAMES}), 1 to ${MOST_DIMENSIONS} sizes, and an offset that 8 divides.`,
    );
  }
  const Type = ARRAY_TYPES[type];
  let [rows, count] = [1, shape[0]];
  for (let i = 1; i < shape.length; i++) [rows, count] = [rows * Math.max(shape[i - 1], 1), count * shape[i]];
  if (rows > MOST_ROWS || at + count * Type.BYTES_PER_ELEMENT > bytes.byteLength) {
    throw badMessage(`An array of shape ${show(shape)} must lie in its frame, and have at most ${MOST_ROWS} rows.`);
  }
  let next = at;
  const read = (depth: number): ArrayLike<unknown> => {
    const size = shape[depth];
    const list: unknown[] = [];
    if (depth < shape.length - 1) {
      for (let i = 0; i < size; i++) list.push(read(depth + 1));
      return list;
    }
    const start = next;
    next += size * Type.BYTES_PER_ELEMENT;
    if (type !== 'f8' || size > LONGEST_LIST) return new Type(new Uint8Array(bytes.subarray(start, next)).buffer);
    const row: number[] = [];
    for (let i = 0; i < size; i++) row.push(bytes.readDoubleLE(start + 8 * i));
    return row;
  };
  return read(0);
}

/** Lists of numbers, and lists of such lists that are equally long, go as bytes. */
export function encode(value: unknown, attachments: Attachments, referents: Referents): unknown {
  if (value === undefined || value === null) return null;
  if (typeof value === 'number') {
    return Object.is(value, -0) ? { $: '-0' } : Number.isFinite(value) ? value : { $: String(value) };
  }
  if (typeof value !== 'object' && typeof value !== 'function') return value;
  if (Array.isArray(value)) {
    return writeList(value, attachments) ?? value.map((item) => encode(item, attachments, referents));
  }
  if (value instanceof Map) return encode(Object.fromEntries(value), attachments, referents);
  if (isPlain(value)) {
    const fields = mapFields(value, (key) => encode(value[key], attachments, referents));
    return '$' in fields ? { $: 'entries', entries: Object.entries(fields) } : fields;
  }
  const type = typeOf(value);
  if (type) return tagArray(type, [(value as Uint8Array).length], [value as Uint8Array], attachments);
  return { $: 'handle', id: referents.hold(value) };
}

function writeList(list: unknown[], attachments: Attachments): Fields | undefined {
  if (list.length === 0) return undefined;
  if (list.every(isNumber)) return tagArray('f8', [list.length], [list as number[]], attachments);
  const rows = list as number[][];
  const width = rows[0]?.length;
  if (!width || !rows.every((row) => row?.length === width)) return undefined;
  const type = typeOf(rows[0]);
  if (type && rows.every((row) => typeOf(row) === type)) {
    return tagArray(type, [rows.length, width], list as Uint8Array[], attachments);
  }
  if (!rows.every((row) => Array.isArray(row) && row.every(isNumber))) return undefined;
  return tagArray('f8', [rows.length, width], rows, attachments);
}

function tagArray(type: TypeName, shape: number[], rows: Row[], attachments: Attachments): Fields {
  return { $: 'array', type, shape, at: attachments.add(rows) };
}

function mapFields(fields: Fields, convert: (key: string) => unknown): Fields {
  return Object.fromEntries(Object.keys(fields).map((key) => [key, convert(key)]));
}

/** The results of one call on several objects as one: a list of objects becomes an object of lists. */
export function stack(results: unknown[]): unknown {
  if (results.every((result) => result === undefined)) return undefined;
  if (!results.every(isPlain)) return results;
  return mapFields(results[0], (key) => stack(results.map((result) => result[key])));
}
