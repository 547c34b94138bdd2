import { order } from './operators.ts';
import { call, ExpressionError, isTrue, type Meter, type Value } from './values.ts';

export async function mapAll(target: Value, rows: readonly (readonly Value[])[], meter: Meter): Promise<Value[]> {
  const results: Value[] = [];
  for (const row of rows) results.push(await call(target, row, new Map(), meter));
  return results;
}

/** Stable, also in reverse. */
export async function sorted(items: readonly Value[], key: Value, reverse: Value, meter: Meter): Promise<Value[]> {
  const ranks =
    key === null
      ? items
      : await mapAll(
          key,
          items.map((item) => [item]),
          meter,
        );
  const compare = (a: number, b: number): number => {
    const sign = order(ranks[a], ranks[b]);
    if (Number.isNaN(sign)) throw new ExpressionError('nan has no place in an order');
    return isTrue(reverse) ? -sign : sign;
  };
  return [...items.keys()].sort(compare).map((at) => items[at]);
}
