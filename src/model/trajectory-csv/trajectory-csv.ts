import { checkPositive } from '../../base/checks.ts';
import type { Warning } from '../../base/errors.ts';
import { brief, type Place, refusal, WarningList } from '../diagnostics.ts';
import { checkLimit } from '../limits.ts';
import { type Column, findLayout, type Layout } from './trajectory-csv-columns.ts';
import { NumberReader, readRows } from './trajectory-csv-table.ts';

interface TrajectoryCsvOptions {
  /** For messages. */
  readonly file: string;
  readonly jointNames: readonly string[];
  readonly timeStep: number;
  /** Whether angles are in degrees. */
  readonly degrees?: boolean;
  /** For each joint, whether it turns. By default all do. */
  readonly angular?: readonly boolean[];
}

const DEGREE = Math.PI / 180;
/** In steps: a time this near a tick is that tick. */
const TOLERANCE = 1e-6;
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
const TIMES: Units = [
  [/^s/, 1],
  [/^ms$/, 1e-3],
  [/^[uµ]s$/, 1e-6],
  [/^ns$/, 1e-9],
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

/** The time of each row after the first, in steps. */
function readTicks(
  { data, header }: Layout,
  time: Column,
  numbers: NumberReader,
  { file, timeStep }: TrajectoryCsvOptions,
): number[] {
  const factor = factorOf(time, TIMES, 'a time', { file, line: header?.line }) ?? 1;
  const times = data.map((row) => numbers.read(row, time.index, 'the time'));
  return times.map((value, at) => {
    if (at > 0 && value <= times[at - 1]) {
      const fault = `the time (column ${time.index + 1}) goes from ${times[at - 1]} to ${value}`;
      throw refusal('INVALID_TRAJECTORY', { file, line: data[at].line }, `${fault}. Times must rise from row to row.`);
    }
    const tick = ((value - times[0]) * factor) / timeStep;
    return Math.abs(tick - Math.round(tick)) < TOLERANCE ? Math.round(tick) : tick;
  });
}

/** Linear between rows. The first waypoint is the first row, and the last the last. */
function resample(rows: readonly number[][], ticks: readonly number[], place: Place): number[][] {
  const length = Math.ceil(ticks[ticks.length - 1]) + 1;
  checkLimit('waypoints', length, place);
  let at = 0;
  return Array.from({ length }, (_, tick) => {
    while (ticks[at + 1] <= tick) at++;
    if (at === rows.length - 1) return [...rows[at]];
    const share = (tick - ticks[at]) / (ticks[at + 1] - ticks[at]);
    return rows[at].map((value, joint) => value + share * (rows[at + 1][joint] - value));
  });
}

/** One waypoint for each tick, in radians and metres, in the order of `jointNames`. */
export function readTrajectoryCsv(
  bytes: Uint8Array,
  options: TrajectoryCsvOptions,
): { waypoints: number[][]; warnings: Warning[] } {
  const { file, jointNames, angular } = options;
  checkPositive('timeStep', options.timeStep);
  checkLimit('fileBytes', bytes.length, { file });
  const warnings = new WarningList();
  const layout = findLayout(readRows(bytes, file), jointNames, file, warnings);
  const { data, width, time, joints } = layout;
  const factors = jointFactors(layout, options);
  const numbers = new NumberReader(file);
  const rows = data.map((row) => {
    if (row.cells.length > width) {
      const fault = `this row has ${row.cells.length} values, where ${width} are expected`;
      throw refusal(
        'INVALID_TRAJECTORY',
        { file, line: row.line },
        `${fault}. Decimal commas need semicolons between values.`,
      );
    }
    return joints.map(({ index }, joint) => numbers.read(row, index, jointNames[joint]) * factors[joint]);
  });
  const isSuspect = (value: number, joint: number): boolean =>
    angular?.[joint] !== false && factors[joint] === 1 && !joints[joint].unit && Math.abs(value) > LARGEST_LIKELY_ANGLE;
  const suspect = rows.findIndex((row) => row.some(isSuspect));
  if (suspect >= 0) {
    const message = `An angle of ${brief(rows[suspect].find(isSuspect) ?? 0)} is read as radians: more than two turns.`;
    warnings.add(
      'LOOKS_LIKE_DEGREES',
      { file, line: data[suspect].line },
      message,
      'If it is in degrees, give --degrees.',
    );
  }
  const waypoints = time ? resample(rows, readTicks(layout, time, numbers, options), { file }) : rows;
  return { waypoints, warnings: warnings.all() };
}
