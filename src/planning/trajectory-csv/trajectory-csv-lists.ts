// A script that logs whole messages writes an array into one cell, as Python prints it: "[0.1, -0.2]".
import { refusal } from '../../model/diagnostics.ts';
import { checkLimit } from '../../model/limits.ts';
import { isNumeric, type Row } from './trajectory-csv-table.ts';

/** A header is looked for in this many rows. */
const LEADING_ROWS = 50;
const LIST = /^(?:array\((?:'[df]', )?(?=\[))?[[(](.*?)[\])]\)?$/s;

const itemsOf = (cell = ''): string[] | undefined => {
  const inside = LIST.exec(cell)?.[1];
  return inside === undefined ? undefined : (inside.match(/[^\s,]+/g) ?? []);
};

/** One number in brackets may be a spreadsheet's negative. */
const isNumberList = (cell: string): boolean => {
  const items = itemsOf(cell) ?? [];
  return items.length > 1 && items.every(isNumeric);
};

/** Gives each item a column of its own, NAME_0, NAME_1, …, as other loggers do. */
export function spreadLists(rows: Row[], file: string): Row[] {
  const first = rows.slice(0, LEADING_ROWS).findIndex(({ cells }) => cells.some(isNumberList));
  if (first < 1 || rows[first - 1].cells.some(isNumeric)) return rows;
  const [header, data] = [rows[first - 1], rows.slice(first)];
  // Two publishers' lists differ in length. A column of anything else has length 0, and stays as it is.
  const lengths = header.cells.map((_, at) =>
    data.some(({ cells }) => isNumberList(cells[at] ?? ''))
      ? data.reduce((most, { cells }) => Math.max(most, itemsOf(cells[at])?.length ?? 0), 0)
      : 0,
  );
  const added = lengths.reduce((sum, length) => sum + Math.max(0, length - 1), 0);
  const spread = ({ line, cells, width }: Row, parts: (cell: string, length: number) => string[]): Row => ({
    line,
    cells: cells.flatMap((cell, at) => (lengths[at] ? parts(cell, lengths[at]) : cell)),
    width: width + added,
  });
  const spreadData = (row: Row): Row =>
    spread(row, (cell, length) => {
      const items = cell === '' ? [] : itemsOf(cell);
      if (items) return Array.from({ length }, (_, at) => items[at] ?? '');
      const message = 'a cell is no whole list, where others of its column are. Complete the row, or remove it.';
      throw refusal('INVALID_TRAJECTORY', { file, line: row.line }, message);
    });
  checkLimit('listValues', added * data.length, { file });
  return [
    ...rows.slice(0, first - 1),
    spread(header, (name, length) => Array.from({ length }, (_, at) => `${name}_${at}`)),
    ...data.map(spreadData),
  ];
}
