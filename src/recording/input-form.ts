// Any input as JSON, with its lists of numbers set apart. A stream of forces or torques then repeats the same text.

export type Fields = Readonly<Record<string, unknown>>;

export interface Form {
  /** JSON, with `{ "$list": length }` in place of each list. */
  readonly text: Uint8Array;
  readonly lists: ReadonlyMap<string, number>;
  readonly others: ReadonlyMap<string, unknown>;
  /** Of the numbers in all lists. */
  readonly count: number;
}

function isNumberList(value: unknown): value is ArrayLike<number> {
  return ArrayBuffer.isView(value) || (Array.isArray(value) && value.every((item) => typeof item === 'number'));
}

function toJson(_: string, value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: `${value}` };
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

export function formOf(input: Fields): Form {
  const [lists, others] = [new Map<string, number>(), new Map<string, unknown>()];
  const outline = { ...input };
  let count = 0;
  for (const [key, value] of Object.entries(input)) {
    if (isNumberList(value)) {
      lists.set(key, value.length);
      outline[key] = { $list: value.length };
      count += value.length;
    } else others.set(key, value);
  }
  return { text: new TextEncoder().encode(JSON.stringify(outline, toJson)), lists, others, count };
}

/** An object might have changed inside, so an input that holds one never has an earlier form. */
export function hasForm(input: Fields, { lists, others }: Form): boolean {
  let fields = 0;
  for (const key in input) {
    const value = input[key];
    const fits = isNumberList(value)
      ? lists.get(key) === value.length
      : typeof value !== 'object' && others.has(key) && others.get(key) === value;
    if (!fits) return false;
    fields++;
  }
  return fields === lists.size + others.size;
}

/** From the text's length (32-bit), the text, and the lists' doubles. */
export function readForm(payload: Uint8Array): unknown {
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  let at = 4 + view.getUint32(0, true);
  return JSON.parse(new TextDecoder().decode(payload.subarray(4, at)), (_, value) => {
    if (typeof value?.$number === 'string') return Number(value.$number);
    if (typeof value?.$list !== 'number') return value;
    const list: number[] = [];
    for (; list.length < value.$list; at += 8) list.push(view.getFloat64(at, true));
    return list;
  });
}
