import { show } from '../../base/checks.ts';
import { brief, type Place, refusal, type WarningList } from '../../model/diagnostics.ts';
import type { Layout, TimeColumn } from './trajectory-csv-layout.ts';
import { clockParts, isClockTime, type NumberReader, type Row } from './trajectory-csv-table.ts';

/** In steps: a time this near a tick is that tick. */
const TOLERANCE = 1e-6;
/** In seconds. A log's rows may be this far out of order; beyond it, its clock was reset. */
const MOST_JITTER = 0.5;
const SECONDS = { s: 1, ms: 1e-3, us: 1e-6, µs: 1e-6, ns: 1e-9, min: 60 };
/** Seconds from 1970 to 2001 and to 2096. */
const [EARLIEST, LATEST] = [1e9, 4e9];

/** Counted in the file's own unit, so that subtracting two loses nothing more. */
export interface Clock {
  readonly column: number;
  readonly values: readonly number[];
  /** Seconds in that unit. */
  readonly factor: number;
  /** Whether it tells the time of day, as only a logger does. */
  readonly isWallClock: boolean;
}

/** From a fixed day. The year begins in March here, so that a leap day is its last. */
function dayNumber(year: number, month: number, day: number): number {
  const [years, months] = month > 2 ? [year, month - 3] : [year - 1, month + 9];
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return 365 * (years - 1970) + leapDays + Math.floor((153 * months + 2) / 5) + day;
}

function clockSeconds(cell: string): number {
  const [, year, month, day, days, hours, minutes, seconds, sign, zoneHours, zoneMinutes] = clockParts(cell) ?? [];
  const date = year ? dayNumber(+year, +month, +day) : +(days ?? 0);
  const zone = sign ? +`${sign}60` * (60 * +zoneHours + +(zoneMinutes ?? 0)) : 0;
  return 86_400 * date + 3600 * +hours + 60 * +minutes - zone + +seconds;
}

function readClock(
  rows: readonly Row[],
  { index, unit, nanoseconds }: TimeColumn,
  numbers: NumberReader,
  place: Place,
  warnings: WarningList,
): Clock {
  if (rows.every(({ cells }) => isClockTime(cells[index] ?? '')))
    return { column: index, values: rows.map(({ cells }) => clockSeconds(cells[index])), factor: 1, isWallClock: true };
  if (/\d:\d\d/.test(rows[0]?.cells[index] ?? '')) {
    const { cells, line } = rows.find(({ cells }) => !isClockTime(cells[index] ?? '')) as Row;
    const message = `the time (column ${index + 1}) is ${show(cells[index] ?? '')}. Write each as 2024-03-01 12:00:00.25, or in seconds.`;
    throw refusal('INVALID_TRAJECTORY', { ...place, line }, message);
  }
  const values = rows.map((row) => {
    const value = numbers.read(row, index, 'the time');
    return nanoseconds === undefined ? value : value + 1e-9 * numbers.read(row, nanoseconds, 'the time');
  });
  const units = Object.entries(SECONDS);
  const since1970 = units.find(
    ([, factor]) => factor <= 1 && values[0] * factor >= EARLIEST && values[0] * factor < LATEST,
  );
  if (unit === undefined && since1970 && since1970[1] < 1) {
    const message = `The times are taken as ${since1970[0]} since 1970, by their size.`;
    warnings.add('TIME_UNIT_ASSUMED', place, message, `Put the unit in the header: "time (${since1970[0]})".`);
  }
  const [, factor] =
    (unit === undefined ? (since1970 ?? units[0]) : units.find(([name]) => name === unit.replace(/^sec.*/, 's'))) ?? [];
  if (factor) return { column: index, values, factor, isWallClock: factor === since1970?.[1] };
  throw refusal('INVALID_TRAJECTORY', place, `the unit "${unit}" does not fit a time. Correct the header.`);
}

/** Some drivers leave their stamps at zero, and two may stamp by different clocks. */
function isSound(stamp: Clock, arrival: Clock): boolean {
  const stepOf = ({ values, factor }: Clock, at: number): number => at && (values[at] - values[at - 1]) * factor;
  const keepsPace = (_: number, at: number): boolean =>
    stepOf(stamp, at) >= -MOST_JITTER && stepOf(stamp, at) < 10 + 100 * Math.abs(stepOf(arrival, at));
  return stamp.values.some((value) => value !== stamp.values[0]) && stamp.values.every(keepsPace);
}

export function chooseClock(
  rows: readonly Row[],
  { time, stamp, header }: Layout,
  numbers: NumberReader,
  file: string,
  warnings: WarningList,
): Clock | undefined {
  const [arrival, measured] = [time, stamp].map(
    (column) => column && readClock(rows, column, numbers, { file, line: header?.line }, warnings),
  );
  return arrival && measured && isSound(measured, arrival) ? measured : arrival;
}

/** The time of each row after the earliest, in steps. Only a log's may repeat, or be a little out of order. */
export function ticksOf(
  { column, values, factor }: Clock,
  rows: readonly Row[],
  isLog: boolean,
  file: string,
  timeStep: number,
): number[] {
  const refuse = (at: number, fault: string): Error =>
    refusal('INVALID_TRAJECTORY', { file, line: rows[at].line }, `the time (column ${column + 1}) ${fault}.`);
  let [earliest, latest] = [values[0], values[0]];
  for (let at = 1; at < values.length; at++) {
    const back = (latest - values[at]) * factor;
    if (!isLog && back >= 0) throw refuse(at, `goes from ${latest} to ${values[at]}. Times must rise from row to row`);
    if (back > MOST_JITTER)
      throw refuse(at, `goes back by ${brief(back)} s, as if the clock was reset. Split the log here`);
    [earliest, latest] = [Math.min(earliest, values[at]), Math.max(latest, values[at])];
  }
  if (values.length > 1 && earliest === latest)
    throw refuse(1, 'never changes, perhaps because a spreadsheet rounded it. Give the log as it was written');
  // A time since 1970 has only a fraction of a microsecond left in a double.
  const tolerance = Math.max(TOLERANCE, (2 * Number.EPSILON * Math.abs(latest) * factor) / timeStep);
  return values.map((value) => {
    const tick = ((value - earliest) * factor) / timeStep;
    return Math.abs(tick - Math.round(tick)) < tolerance ? Math.round(tick) : tick;
  });
}
