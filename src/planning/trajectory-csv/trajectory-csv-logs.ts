// Logs of real robots, known by their headers: ROS's joint states, PlotJuggler's export and Universal Robots' RTDE.
import { listNames, show } from '../../base/checks.ts';
import { type Place, refusal, type WarningList } from '../../model/diagnostics.ts';
import {
  fold,
  isTime,
  type Layout,
  nanosecondsAfter,
  numberedColumns,
  type TimeColumn,
  unitOf,
} from './trajectory-csv-layout.ts';
import { cellNumber, isCommentRow, isNumeric, type Row } from './trajectory-csv-table.ts';

/** A header is looked for in this many rows. */
const LEADING_ROWS = 50;
/** How tools spell an array's element: position0, position_0, position.0, position/0, position[0]. */
const element = (name: string): RegExp => new RegExp(`^${name}[._/[]?(\\d+)\\]?$`, 'i');

const NAMES = element('(?:.*[./])?(?:name|joint_names)');
/** The best first: what was measured, then what was asked for. */
const RTDE = [element('(?:.*/)?actual_q'), element('(?:.*/)?target_q')];
const POSITIONS = [
  element('(?:.*/)?joint_states[./]position'),
  element('.*[./](?:actual|feedback)[./]positions'),
  element('(?:.*[./])?position'),
  element('field(?:\\.data|\\.q)?'),
];
const SERIES = /^(.*)\/(?:position|pos)$/i;

interface Reading {
  readonly jointNames: readonly string[];
  readonly place: Place;
  readonly warnings: WarningList;
}

type Joints = Pick<Layout, 'joints' | 'locate'>;

const refuse = ({ place }: Reading, message: string): Error => refusal('INVALID_TRAJECTORY', place, message);

function checkNames(
  found: readonly string[],
  missing: readonly string[],
  unused: readonly string[],
  reading: Reading,
): void {
  if (missing.length > 0) {
    const fault = `the log has no position for ${listNames(missing)}; its joints are ${listNames(found)}`;
    throw refuse(reading, `${fault}. Give a log of all this robot's joints, or rename them in it.`);
  }
  if (unused.length === 0) return;
  const message = `The robot has no joint to command for these of the log, which are ignored: ${listNames(unused)}.`;
  reading.warnings.add('COLUMNS_IGNORED', reading.place, message, 'Nothing is lost if they are mimic joints.');
}

/** Each message names its joints, and those of two publishers differ in order and in number. */
function byMessage(
  data: readonly Row[],
  namesIn: (row: Row) => readonly string[],
  positionsIn: (count: number) => readonly number[],
  reading: Reading,
): Joints {
  const { jointNames } = reading;
  const kinds = new Map<string, number[]>();
  const [found, used] = [new Set<string>(), new Set<string>()];
  const locate = (row: Row): number[] => {
    const names = namesIn(row);
    const key = names.join('\n');
    let columns = kinds.get(key);
    if (columns) return columns;
    const [positions, folded] = [
      positionsIn(names.length),
      names.map((name) => (jointNames.includes(name) ? '' : fold(name))),
    ];
    for (const name of names) found.add(name);
    columns = jointNames.map((name) => {
      const at = names.includes(name) ? names.indexOf(name) : folded.indexOf(fold(name) || name);
      used.add(names[at]);
      return positions[at] ?? -1;
    });
    kinds.set(key, columns);
    return columns;
  };
  for (const row of data) locate(row);
  const missing = jointNames.filter((_, joint) => [...kinds.values()].every((columns) => columns[joint] < 0));
  checkNames(
    [...found],
    missing,
    [...found].filter((name) => !used.has(name)),
    reading,
  );
  return { joints: jointNames.map(() => ({ index: -1 })), locate };
}

/** The names from `first` on, and the positions straight after them, however many a row has. */
function byNamesInRow(data: readonly Row[], first: number, reading: Reading): Joints {
  const isName = (cell = ''): boolean => cell !== '' && (reading.jointNames.includes(cell) || !isNumeric(cell));
  const namesIn = ({ cells }: Row): string[] => {
    let end = first;
    while (isName(cells[end])) end++;
    return cells.slice(first, end);
  };
  return byMessage(data, namesIn, (count) => Array.from({ length: count }, (_, at) => first + count + at), reading);
}

function byOrder(cells: readonly string[], columns: readonly number[], reading: Reading): Joints {
  const { jointNames } = reading;
  if (columns.length === jointNames.length) return { joints: columns.map((index) => ({ index })) };
  const fault = `the log has ${columns.length} positions (${listNames(columns.map((at) => cells[at]))})`;
  throw refuse(
    reading,
    `${fault}. Give ${jointNames.length} (${listNames(jointNames)}), or name the joints in the header.`,
  );
}

/** PlotJuggler's TOPIC/JOINT/position. */
function bySeries(cells: readonly string[], reading: Reading): Joints {
  const { jointNames } = reading;
  const series = cells.flatMap((cell, at) => {
    const path = SERIES.exec(cell)?.[1];
    if (path === undefined) return [];
    const fitting = jointNames.filter((name) => `/${path}`.endsWith(`/${name}`)).sort((a, b) => b.length - a.length);
    const last = path.slice(path.lastIndexOf('/') + 1);
    const joint = fitting[0] ?? jointNames.find((name) => fold(name) === fold(last));
    const name = fitting[0] ?? last;
    return [{ at, joint, name, isState: /(^|\/)joint_states\/$/.test(path.slice(0, -name.length)) }];
  });
  const matches = jointNames.map((name) => {
    const own = series.filter(({ joint }) => joint === name);
    return own.some(({ isState }) => isState) ? own.filter(({ isState }) => isState) : own;
  });
  const doubled = matches.find((columns) => columns.length > 1);
  if (doubled)
    throw refuse(
      reading,
      `the header is ambiguous at ${listNames(doubled.map(({ at }) => show(cells[at])))}. Export one of these topics.`,
    );
  const namesOf = (some: typeof series): string[] => [...new Set(some.map(({ name }) => name))];
  checkNames(
    namesOf(series),
    jointNames.filter((_, joint) => matches[joint].length === 0),
    namesOf(series.filter(({ joint }) => !joint)),
    reading,
  );
  return { joints: matches.map(([{ at }]) => ({ index: at })) };
}

function findJoints({ cells }: Row, data: readonly Row[], reading: Reading): Joints {
  const { jointNames, place, warnings } = reading;
  const firstOf = (arrays: RegExp[]): number[] =>
    arrays.map((array) => numberedColumns(cells, array)).find(({ length }) => length > 0) ?? [];
  const [names, positions, rtde] = [numberedColumns(cells, NAMES), firstOf(POSITIONS), firstOf(RTDE)];
  // RTDE counts from the base to the wrist, as the robot does.
  if (rtde.length > 0) return byOrder(cells, rtde, reading);
  if (cells.some((cell) => SERIES.test(cell))) return bySeries(cells, reading);
  if (names.length > 0 && positions[0] === names[0] + names.length) return byNamesInRow(data, names[0], reading);
  if (names.length > 0)
    return byMessage(
      data,
      (row) => names.flatMap((at) => row.cells[at] ?? []),
      () => positions,
      reading,
    );
  // A Python list in one cell.
  const list = cells.findIndex((cell) => /(^|[./])name$/.test(cell));
  if (list >= 0)
    return byMessage(
      data,
      (row) => row.cells[list]?.match(/[^\s'",()[\]]+/g) ?? [],
      () => positions,
      reading,
    );
  const joints = byOrder(cells, positions, reading);
  const message = `The log names no joint, so its positions are taken as ${listNames(jointNames)}.`;
  warnings.add('COLUMNS_BY_POSITION', place, message, 'ROS often sorts joints by name: export the names too.');
  return joints;
}

function findTimes({ cells }: Row, data: readonly Row[]): Pick<Layout, 'time' | 'stamp'> {
  // rostopic writes whole nanoseconds. With fractions, they have been converted since.
  const ofRos = (index: number): TimeColumn | undefined => {
    if (index < 0) return undefined;
    return { index, unit: data.some((row) => cellNumber(row.cells[index] ?? '') % 1) ? 's' : 'ns' };
  };
  const stamp = ofRos(cells.indexOf('field.header.stamp'));
  // Some scripts give `stamp` an empty column, in front of those of its parts.
  const isFilledTime = (cell: string, at: number): boolean => isTime(cell) && data.some((row) => row.cells[at]);
  const index =
    [
      cells.indexOf('__time'),
      cells.findIndex(isFilledTime),
      cells.findIndex((_, at) => nanosecondsAfter(cells, at)),
    ].find((at) => at >= 0) ?? -1;
  const named =
    index < 0 ? undefined : { index, unit: unitOf(cells[index]), nanoseconds: nanosecondsAfter(cells, index) };
  const time = ofRos(cells.indexOf('%time')) ?? named;
  return time ? { time, stamp } : { time: stamp };
}

function isLogHeader({ cells }: Row, jointNames: readonly string[]): boolean {
  const folded = new Set(cells.map(fold));
  if (jointNames.every((name) => folded.has(fold(name)))) return false;
  // With no topic or time of their own, position1 or joint/position may as well head a table that was typed.
  const isRos = cells.some((cell) => /^(%time|__time|field\..*|\/.*\/.*|header\.seq)$/i.test(cell));
  const patterns = isRos
    ? [...RTDE, ...POSITIONS, SERIES]
    : cells.some((cell) => cell === 'name' || NAMES.test(cell))
      ? POSITIONS
      : RTDE;
  return cells.some((cell) => patterns.some((pattern) => pattern.test(cell)));
}

/** `ros2 topic echo --csv` has no header: seconds, nanoseconds, the frame, the names, the positions. */
function isRos2Message({ cells }: Row, jointNames: readonly string[]): boolean {
  const isStamp = /^\d+$/.test(cells[0]) && /^\d{1,9}$/.test(cells[1]);
  return (
    isStamp && jointNames.some((name) => !isNumeric(name) && cells.indexOf(name) >= 3) && isNumeric(cells.at(-1) ?? '')
  );
}

/** A logger that is stopped leaves its last row shorter than any like it. */
function withoutCutRow(data: readonly Row[], { place, warnings }: Reading): readonly Row[] {
  const last = data.at(-1);
  if (!last || data.length < 2 || data.some((row) => row !== last && row.width === last.width)) return data;
  if (last.width > data[data.length - 2].width) return data;
  const message = 'The last row is cut short, and is left out.';
  warnings.add('LOG_REPAIRED', { ...place, line: last.line }, message, 'Remove it.');
  return data.slice(0, -1);
}

export function findLog(
  rows: readonly Row[],
  jointNames: readonly string[],
  file: string,
  warnings: WarningList,
): Layout | undefined {
  const leading = rows.slice(0, LEADING_ROWS);
  const header = leading.find((row) => isLogHeader(row, jointNames));
  const first = header ?? leading.find((row) => isRos2Message(row, jointNames));
  if (!first) return undefined;
  const reading = { jointNames, place: { file, line: first.line }, warnings };
  const body = rows.slice(header ? rows.indexOf(header) + 1 : 0).filter((row) => !isCommentRow(row));
  const isData = ({ cells }: Row): boolean => cells.some(isNumeric);
  const remark = body.find((row) => !isData(row));
  if (remark)
    warnings.add('LOG_REPAIRED', { file, line: remark.line }, 'Rows with no number are left out.', 'Remove them.');
  const data = withoutCutRow(body.filter(isData), reading);
  if (data.length === 0) throw refusal('EMPTY_TRAJECTORY', { file }, 'the log has no row of numbers. Record it again.');
  if (!header) {
    const time = { index: 0, unit: 's', nanoseconds: 1 };
    return { data, width: Infinity, time, ...byNamesInRow(data, 3, reading), isLog: true };
  }
  const times = findTimes(header, data);
  // With one column to spare it is an ordinary table, which takes that for its time or its index.
  if (!times.time && header.cells.length === jointNames.length + 1) return undefined;
  if (!times.time)
    warnings.add(
      'TIME_MISSING',
      reading.place,
      'The log has no time, so each row is one tick.',
      'Record "timestamp" too.',
    );
  const joints = findJoints(header, data, reading);
  const width = joints.locate ? Infinity : header.cells.length;
  return { data, width, header, ...times, ...joints, isLog: true };
}
