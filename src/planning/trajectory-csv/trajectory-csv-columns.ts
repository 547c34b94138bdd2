import { listNames, show } from '../../base/checks.ts';
import { type Place, refusal, type WarningList } from '../../model/diagnostics.ts';
import { affixedColumns } from './trajectory-csv-affixes.ts';
import { indexColumns, startsWithNumberedHeader, timeAmong } from './trajectory-csv-index.ts';
import {
  type Column,
  fold,
  isTime,
  type Layout,
  nanosecondsAfter,
  numberedColumns,
  unitOf,
  withoutUnit,
} from './trajectory-csv-layout.ts';
import { cellNumber, isClockTime, isCommentRow, type Row } from './trajectory-csv-table.ts';

/** The columns that Linkwork's own export has beside time and positions. */
const EXPORTED = /\.(velocity|torque|target)$|^(tip|signal)\./;

/** Taken where no column is called just "time". */
const OTHER_TIME = /^(sim|simulation|ros|wall|robot|rel|relative)time$/;

/** For each joint, the columns that name it in the closest way that any does. */
function matchJoints(cells: readonly string[], jointNames: readonly string[]): number[][] {
  const plain = cells.map((cell) => cell.replace(/^'/, ''));
  const [folded, bare] = [plain.map(fold), plain.map((cell) => fold(withoutUnit(cell)))];
  return jointNames.map((name) => {
    // A column that has another joint's exact name is that joint's.
    const free = [...plain.keys()].filter(
      (at) => plain[at] !== '' && (plain[at] === name || !jointNames.includes(plain[at])),
    );
    const spelt = (names: readonly string[], wanted: string): number[] | undefined => {
      const columns = free.filter((at) => names[at] === wanted);
      return columns.length > 0 ? columns : undefined;
    };
    for (const suffix of ['', 'position', 'pos', 'target']) {
      const exact = spelt(plain, suffix ? `${name}.${suffix}` : name);
      const columns = exact ?? spelt(folded, fold(name) + suffix) ?? spelt(bare, fold(name) + suffix);
      if (columns) return columns;
    }
    return [];
  });
}

/** Rows before the data are titles and headers. One that is mostly numbers is data, however faulty. */
function isData(row: Row, jointNames: readonly string[]): boolean {
  const filled = row.cells.filter(Boolean);
  const numbers = filled.filter(
    (cell) =>
      !Number.isNaN(cellNumber(cell)) || (filled.length > 1 && isClockTime(cell)) || /^[-+]?(nan|inf)/i.test(cell),
  ).length;
  if (isCommentRow(row) || numbers === 0 || jointNames.every((name) => filled.includes(name))) return false;
  return 2 * numbers > filled.length || filled.length >= jointNames.length;
}

function byName(
  header: Row,
  indices: readonly number[],
  jointNames: readonly string[],
  place: Place,
  warnings: WarningList,
): { time: number; joints: number[] } {
  const { cells } = header;
  const matches = matchJoints(cells, jointNames);
  const missing = jointNames.filter((_, joint) => matches[joint].length === 0);
  if (missing.length > 0) {
    const message = `the header (${listNames(cells)}) has no column for ${listNames(missing)}. Give one for each joint.`;
    throw refusal('INVALID_TRAJECTORY', place, message);
  }
  const joints = matches.flat();
  const others = [...cells.keys()].filter((at) => !joints.includes(at));
  const plainTimes = others.filter((at) => isTime(cells[at]));
  const times =
    plainTimes.length > 0
      ? plainTimes
      : others.filter((at) => OTHER_TIME.test(fold(withoutUnit(cells[at])))).slice(0, 1);
  const doubled =
    [...matches, times].find((columns) => columns.length > 1) ??
    joints.filter((at, joint) => joints.indexOf(at) < joint);
  if (doubled.length > 0) {
    const names = listNames(doubled.map((at) => show(cells[at])));
    throw refusal(
      'INVALID_TRAJECTORY',
      place,
      `the header is ambiguous at ${names}. Give each joint and the time once.`,
    );
  }
  const unused = cells.filter(
    (cell, at) =>
      cell &&
      ![...joints, ...indices, times[0], nanosecondsAfter(cells, times[0])].includes(at) &&
      !EXPORTED.test(cell),
  );
  if (unused.length > 0) {
    const message = `These columns name no joint, and are ignored: ${listNames(unused)}.`;
    warnings.add('COLUMNS_IGNORED', place, message, 'Remove them, or call the column of times "time".');
  }
  return { time: times[0] ?? -1, joints };
}

function byPosition(
  header: Row | undefined,
  width: number,
  indices: readonly number[],
  jointNames: readonly string[],
  place: Place,
  warnings: WarningList,
): { time: number; joints: number[] } {
  const named = header?.cells.findIndex(isTime) ?? -1;
  const columns = Array.from({ length: width }, (_, at) => at).slice(indices.length);
  // In "step,0,1,2", the first column is an index that has a name.
  const hasNumbers = numberedColumns(header?.cells ?? [], /^(\d+)$/).length === jointNames.length;
  const time = named < 0 && !hasNumbers && columns.length === jointNames.length + 1 ? columns[0] : named;
  const others = columns.filter((at) => at !== time);
  const numbered = numberedColumns(header?.cells ?? [], /^(?:(?:q|pos|position)_?)?(\d+)$/i);
  const affixed = header && affixedColumns(header.cells, jointNames);
  // A column of times that has no such name is the first, and no joint's.
  const isAffixed = affixed && !affixed.includes(time);
  const joints = isAffixed
    ? affixed
    : others.length > jointNames.length && numbered.length === jointNames.length
      ? numbered
      : others;
  const order = listNames(jointNames);
  if (joints.length !== jointNames.length) {
    const fault = `there are ${columns.length} columns${named < 0 ? '' : ' with the time'}, and no header that names the joints`;
    const advice = `Give ${jointNames.length} (${order}), after a time if you like. Decimal commas need semicolons.`;
    throw refusal('INVALID_TRAJECTORY', place, `${fault}. ${advice}`);
  }
  if (header) {
    warnings.add(
      'COLUMNS_BY_POSITION',
      place,
      `The header names no joint${isAffixed ? ' exactly' : ''}, so ${joints === others ? 'the columns' : listNames(joints.map((at) => header.cells[at]))} are taken as ${order}.`,
      'Name the joints.',
    );
  }
  if (time !== named) {
    const message = 'There is one column more than there are joints, so the first is taken as the time in seconds.';
    warnings.add('TIME_COLUMN_ASSUMED', place, message, 'Add a header that starts with "time".');
  }
  return { time, joints };
}

/** Finds the header among the leading rows, and what each column holds. */
export function findLayout(
  rows: readonly Row[],
  jointNames: readonly string[],
  file: string,
  warnings: WarningList,
): Layout {
  const first = rows.findIndex((row) => isData(row, jointNames));
  if (first < 0) {
    const message = `there is no row of numbers. Give one row for each waypoint, with: ${listNames(jointNames)}.`;
    throw refusal('EMPTY_TRAJECTORY', { file }, message);
  }
  const isNumbered =
    startsWithNumberedHeader(rows.slice(first), jointNames.length) &&
    !rows.slice(0, first).some(({ cells }) => cells.length === rows[first].cells.length);
  const start = isNumbered ? first + 1 : first;
  const leading = rows.slice(0, start);
  const data = rows.slice(start).filter((row) => !isCommentRow(row));
  const named = ({ cells }: Row): number =>
    matchJoints(cells, jointNames).filter((columns) => columns.length > 0).length;
  const [best] = isNumbered ? [] : leading.filter(named).sort((a, b) => named(b) - named(a));
  const fits = (row: Row): boolean =>
    row.cells.length === data[0].cells.length || (row.cells[0] === '' && row.width === data[0].width);
  const header = isNumbered ? rows[first] : (best ?? leading.find((row) => fits(row) && !isCommentRow(row)));
  const width = (header ?? data[0]).cells.length;
  const place = { file, line: (header ?? data[0]).line };
  const leadingIndices = header ? indexColumns(header, data[0], jointNames) : [];
  // A header may just have left its first joint unnamed.
  const indices = best || isNumbered || width - leadingIndices.length >= jointNames.length ? leadingIndices : [];
  const { time: ownTime, joints } = best
    ? byName(best, indices, jointNames, place, warnings)
    : byPosition(header, width, indices, jointNames, place, warnings);
  const time = ownTime < 0 ? timeAmong(indices, data, place, warnings) : ownTime;
  const isLog = indices.some((at) => data[0].cells[at]) || header?.cells[time] === '__time';
  const below = header && leading[leading.indexOf(header) + 1];
  const column = (index: number): Column => {
    const cell = header?.cells[index] ?? '';
    return { index, unit: (jointNames.includes(cell) ? undefined : unitOf(cell)) ?? unitOf(below?.cells[index]) };
  };
  return {
    data,
    width,
    header,
    time: time < 0 ? undefined : { ...column(time), nanoseconds: nanosecondsAfter(header?.cells ?? [], time) },
    joints: joints.map(column),
    isLog,
  };
}
