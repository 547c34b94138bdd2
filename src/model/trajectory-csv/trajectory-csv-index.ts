// What pandas adds to a table: an index in front, and numbers for the names of columns that have none.
import type { Place, WarningList } from '../diagnostics.ts';
import { cellNumber, isClockTime, type Row } from './trajectory-csv-table.ts';

/** Saved again, an index comes back as "Unnamed: 0". */
const INDEX = /^(|index|level_0|unnamed: 0(\.\d+)?)$/i;
/** No table has as many rows, so an index that reaches this is a time since 1970. */
const MOST_ROWS = 1e9;

/** Whether the first of `rows` is the header "0,1,2,…", with or without an index before it. */
export function startsWithNumberedHeader([first, ...rest]: readonly Row[]): boolean {
  const start = first.cells.findIndex((cell) => !INDEX.test(cell));
  const names = first.cells.slice(start);
  if (rest.length === 0 || start < 0) return false;
  if (start > 0) return names.every((cell) => /^\d+$/.test(cell)) && rest[0].cells[0] !== '';
  // A waypoint might be 0,1,2,3 too, but pandas writes every value with a point.
  const isRange = names.length > 3 && names.every((cell, at) => cell === `${at}`);
  return isRange && rest.every(({ cells }) => cells.every((cell) => !/^-?\d+$/.test(cell)));
}

/** The leading columns that are an index. An empty margin, as a spreadsheet leaves, counts too. */
export function indexColumns({ cells }: Row, jointNames: readonly string[]): number[] {
  const count = cells.findIndex((cell) => !INDEX.test(cell) || jointNames.includes(cell));
  return Array.from({ length: Math.max(0, count) }, (_, at) => at);
}

/** For a table with no other time: the index that is one, or −1 where they only count rows. */
export function timeAmong(
  indices: readonly number[],
  data: readonly Row[],
  place: Place,
  warnings: WarningList,
): number {
  const isTime = (cell = ''): boolean =>
    isClockTime(cell) || cellNumber(cell) >= MOST_ROWS || (/[.,]/.test(cell) && cellNumber(cell) >= 0);
  const time = indices.findLast((at) => data.some(({ cells }) => isTime(cells[at]))) ?? -1;
  const [first, last] = [data[0], data[data.length - 1]].map(({ cells }) => cells[Math.max(time, 0)] ?? '');
  if (time >= 0 && !isClockTime(first)) {
    warnings.add('TIME_COLUMN_ASSUMED', place, 'The index is taken as the time.', 'Call that column "time".');
  } else if (
    time < 0 &&
    indices.length > 0 &&
    first !== '' &&
    cellNumber(last) - cellNumber(first) !== data.length - 1
  ) {
    const message = 'The index does not count the rows one by one. It is ignored, and each row is one tick.';
    warnings.add('COLUMNS_IGNORED', place, message, 'If it is a time, call it "time" or "time (ms)".');
  }
  return time;
}
