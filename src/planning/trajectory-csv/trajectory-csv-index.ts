// What pandas adds to a table: an index in front, and numbers for the names of columns that have none.
import type { Place, WarningList } from '../../model/diagnostics.ts';
import { isTime } from './trajectory-csv-layout.ts';
import { cellNumber, isClockTime, isMissing, isNumeric, type Row } from './trajectory-csv-table.ts';

/** Saved again, an index comes back as "Unnamed: 0". */
const INDEX = /^(|index|level_0|unnamed: 0(\.\d+)?)$/i;
/** No table has as many rows, so an index that reaches this is a time since 1970. */
const MOST_ROWS = 1e9;

/** Whether the first of `rows` is a header such as "0,1,2,3", ",0,1,2,3" or "time,0,1,2,3". */
export function startsWithNumberedHeader([{ cells }, ...rest]: readonly Row[], jointCount: number): boolean {
  const numbers = cells.filter(isNumeric).map(cellNumber);
  const isRange =
    numbers[0] >= 0 && numbers[0] <= 1 && numbers.every((number, at) => number === Math.round(numbers[0]) + at);
  if (rest.length === 0) return false;
  if (INDEX.test(cells[0]) && rest[0].cells[0] !== '') return numbers.every(Number.isInteger);
  if (numbers.length < cells.length)
    return isRange && numbers.length >= Math.max(2, jointCount) && !cells.some(isMissing);
  // A waypoint might be 0,1,2,3 too, but pandas writes every value with a point.
  const isWhole = (cell: string): boolean => /^-?\d+$/.test(cell);
  return (
    isRange &&
    cells[0] === '0' &&
    cells.length > 3 &&
    cells.every(isWhole) &&
    !rest.some((row) => row.cells.some(isWhole))
  );
}

/** The leading columns that are an index. An empty margin, as a spreadsheet leaves, counts too. */
export function indexColumns({ cells }: Row, first: Row, jointNames: readonly string[]): number[] {
  const isIndex = (cell: string, at: number): boolean =>
    (INDEX.test(cell) || (isClockTime(first.cells[at] ?? '') && !isTime(cell))) && !jointNames.includes(cell);
  return Array.from(
    {
      length: Math.max(
        0,
        cells.findIndex((cell, at) => !isIndex(cell, at)),
      ),
    },
    (_, at) => at,
  );
}

/** For a table with no other time: the index that is one, or −1 where they only count rows. */
export function timeAmong(
  indices: readonly number[],
  data: readonly Row[],
  place: Place,
  warnings: WarningList,
): number {
  const isMoment = (cell = ''): boolean =>
    isClockTime(cell) || cellNumber(cell) >= MOST_ROWS || (/[.,]/.test(cell) && cellNumber(cell) >= 0);
  const time = indices.findLast((at) => data.some(({ cells }) => isMoment(cells[at]))) ?? -1;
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
