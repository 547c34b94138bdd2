import { checkPositive, listNames } from '../../base/checks.ts';
import type { Warning } from '../../base/errors.ts';
import { brief, type Place, refusal, WarningList } from '../../model/diagnostics.ts';
import { checkLimit } from '../../model/limits.ts';
import { findLayout } from './trajectory-csv-columns.ts';
import type { Column, Layout } from './trajectory-csv-layout.ts';
import { spreadLists } from './trajectory-csv-lists.ts';
import { findLog } from './trajectory-csv-logs.ts';
import { resample, type Sample } from './trajectory-csv-resample.ts';
import { isMissing, NumberReader, type Row, readRows } from './trajectory-csv-table.ts';
import { chooseClock, ticksOf } from './trajectory-csv-time.ts';

interface TrajectoryCsvOptions {
  /** For messages. */
  readonly file: string;
  readonly jointNames: readonly string[];
  readonly timeStep: number;
  /** Whether angles are in degrees. */
  readonly degrees?: boolean;
  /** For each joint, whether it turns. By default all do. */
  readonly angular?: readonly boolean[];
  /** For each joint, whether it turns without limit. */
  readonly endless?: readonly boolean[];
}

const DEGREE = Math.PI / 180;
const LARGEST_LIKELY_ANGLE = 4 * Math.PI;

type Units = readonly (readonly [RegExp, number])[];
const ANGLES: Units = [
  [/^rad/, 1],
  [/^(deg|°)/, DEGREE],
];
const LENGTHS: Units = [
  [/^m$/, 1],
  [/^cm$/, 0.01],
  [/^mm$/, 0.001],
];

function factorOf({ unit }: Column, units: Units, label: string, place: Place): number | undefined {
  const factor = units.find(([pattern]) => pattern.test(unit ?? ''))?.[1];
  if (unit === undefined || factor !== undefined) return factor;
  throw refusal('INVALID_TRAJECTORY', place, `the unit "${unit}" does not fit ${label}. Correct the header.`);
}

function jointFactors(
  { joints, header }: Layout,
  { file, jointNames, degrees, angular }: TrajectoryCsvOptions,
): number[] {
  const place = { file, line: header?.line };
  return joints.map((column, joint) => {
    if (angular?.[joint] === false) return factorOf(column, LENGTHS, jointNames[joint], place) ?? 1;
    const stated = factorOf(column, ANGLES, jointNames[joint], place);
    if (!degrees || stated !== 1) return stated ?? (degrees ? DEGREE : 1);
    throw refusal('INVALID_TRAJECTORY', place, `the header has ${jointNames[joint]} in radians. Leave out --degrees.`);
  });
}

function checkWidth({ cells, line, width: written }: Row, { width, isLog, locate }: Layout, file: string): void {
  // A logger writes even its empty cells. In a row without them, the values may have slipped to other columns.
  const isShort = isLog && !locate && written < width;
  if (cells.length <= width && !isShort) return;
  const fault = `this row has ${cells.length} values, where ${width} are expected`;
  const advice = isShort ? 'Complete the row, or remove it' : 'Decimal commas need semicolons between values';
  throw refusal('INVALID_TRAJECTORY', { file, line }, `${fault}. ${advice}.`);
}

function warnOfDegrees(
  samples: readonly Sample[],
  isBare: readonly boolean[],
  file: string,
  warnings: WarningList,
): void {
  const isSuspect = (value: number, joint: number): boolean => isBare[joint] && Math.abs(value) > LARGEST_LIKELY_ANGLE;
  const suspect = samples.find(({ values }) => values.some(isSuspect));
  if (!suspect) return;
  const message = `An angle of ${brief(suspect.values.find(isSuspect) ?? 0)} is read as radians: more than two turns.`;
  warnings.add('LOOKS_LIKE_DEGREES', { file, line: suspect.line }, message, 'If it is in degrees, give --degrees.');
}

/** One waypoint for each tick, in radians and metres, in the order of `jointNames`. */
export function readTrajectoryCsv(
  bytes: Uint8Array,
  options: TrajectoryCsvOptions,
): { waypoints: number[][]; warnings: Warning[] } {
  const { file, jointNames, angular, endless, timeStep } = options;
  checkPositive('timeStep', timeStep);
  checkLimit('fileBytes', bytes.length, { file });
  const warnings = new WarningList();
  const table = spreadLists(readRows(bytes, file), file);
  const layout = findLog(table, jointNames, file, warnings) ?? findLayout(table, jointNames, file, warnings);
  const { data, joints } = layout;
  const fixedColumns = joints.map(({ index }) => index);
  const locate = layout.locate ?? (() => fixedColumns);
  for (const row of data) checkWidth(row, layout, file);
  // A log has rows for its other topics too.
  const isFilled = (row: Row): boolean => locate(row).some((column) => !isMissing(row.cells[column]));
  const rows = layout.isLog && layout.time ? data.filter(isFilled) : data;

  const factors = jointFactors(layout, options);
  const numbers = new NumberReader(file);
  const clock = chooseClock(rows, layout, numbers, file, warnings);
  const isLog = Boolean(layout.isLog || clock?.isWallClock);
  const values = rows.map((row) =>
    locate(row).map((column, joint) =>
      isLog && isMissing(row.cells[column])
        ? Number.NaN
        : numbers.read(row, column, jointNames[joint]) * factors[joint],
    ),
  );
  const unfilled = jointNames.filter((_, joint) => values.every((row) => Number.isNaN(row[joint])));
  if (unfilled.length > 0)
    throw refusal(
      'INVALID_TRAJECTORY',
      { file },
      `no row has a value for ${listNames(unfilled)}. Give each joint one.`,
    );
  const ticks = clock && ticksOf(clock, rows, isLog, file, timeStep);
  const samples = rows.map(({ line }, at): Sample => ({ line, tick: ticks?.[at] ?? at, values: values[at] }));
  const isBare = joints.map(({ unit }, joint) => angular?.[joint] !== false && factors[joint] === 1 && !unit);
  warnOfDegrees(samples, isBare, file, warnings);
  const wraps = jointNames.map((_, joint) => isLog && endless?.[joint] === true);
  const waypoints = clock || isLog ? resample(samples, { file, jointNames, wraps, warnings }) : values;
  return { waypoints, warnings: warnings.all() };
}
