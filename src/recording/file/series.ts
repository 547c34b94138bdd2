// Columns of a recording over time, for plots and CSV.
import { headerCell } from '../../base/spreadsheet.ts';
import { type Column, columnsOf, rowSize } from './columns.ts';
import type { Block, BlockEntry } from './format.ts';

/** Every column that any block has, in the order in which they first appear. */
export function allColumns(blocks: readonly BlockEntry[]): Column[] {
  const layouts = new Set(blocks.map(({ layout }) => layout));
  const columns = [...layouts].flatMap((layout) => columnsOf(layout));
  return [...new Map(columns.map((column) => [column.name, column])).values()];
}

/** Each name's place in the block's rows, or −1. */
function placesOf({ layout }: Block, names: readonly string[]): number[] {
  const places = new Map(columnsOf(layout).map(({ name }, place) => [name, place]));
  return names.map((name) => places.get(name) ?? -1);
}

/** The named columns at the ticks `from`, `from + every` and so on up to `to`; NaN where there is no such column. */
export function readSeries(
  blocks: readonly BlockEntry[],
  names: readonly string[],
  { from, to, every }: { from: number; to: number; every: number },
): Float64Array[] {
  const count = Math.max(0, Math.floor((to - from) / every) + 1);
  const series = names.map(() => new Float64Array(count).fill(Number.NaN));
  for (const entry of blocks) {
    const first = Math.max(0, Math.ceil((entry.firstTick - from) / every));
    const last = Math.min(count - 1, Math.floor((entry.lastTick - from) / every));
    if (first > last) continue;
    const block = entry.load();
    const size = rowSize(block.layout);
    for (const [column, place] of placesOf(block, names).entries()) {
      if (place < 0) continue;
      for (let i = first; i <= last; i++) {
        series[column][i] = block.states[size * (from + i * every - block.firstTick) + place];
      }
    }
  }
  return series;
}

const cell = (value: number): number | string => (Number.isNaN(value) ? '' : value);

/** The header, then the rows of one block at a time. A cell is empty while its robot or signal does not exist. */
export function* csvPieces(blocks: readonly BlockEntry[]): Iterable<string> {
  const names = allColumns(blocks).flatMap(({ name, exported }) => (exported ? [name] : []));
  yield `${names.map(headerCell).join(',')}\n`;
  for (const entry of blocks) {
    const block = entry.load();
    const [places, size] = [placesOf(block, names), rowSize(block.layout)];
    let text = '';
    for (let at = 0; at < block.states.length; at += size) {
      text += `${places.map((place) => cell(place < 0 ? Number.NaN : block.states[at + place])).join(',')}\n`;
    }
    yield text;
  }
}
