// The writers follow rostopic's _str_plot, the RTDE client's CSVWriter, PlotJuggler's generateRangeCSV and pandas' to_csv.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readTrajectoryCsv } from '../../src/planning/trajectory-csv/trajectory-csv.ts';
import { bytesOf, codesOf, near } from '../model/support.ts';

const JOINTS = ['pan', 'lift', 'elbow', 'wrist'];
const read = (text, options = {}) =>
  readTrajectoryCsv(bytesOf(text), { file: 'log.csv', jointNames: JOINTS, timeStep: 0.01, ...options });

/** Each joint moves at a speed of its own, so any mistake in a name, an order or a unit shows. */
const angle = (name, ms) => (1 + JOINTS.indexOf(name)) * (0.1 + ms / 2000);
const float = (value) => value.toFixed(9);
const nanoseconds = (ms) => 1_700_000_000_123_456_789n + BigInt(ms) * 1_000_000n;
const each = (names, prefix) => names.map((_, at) => `${prefix}${at}`);
const table = (rows, separator = ',') => `${rows.map((row) => row.flat().join(separator)).join('\n')}\n`;
const anglesAt = (names, ms) => names.map((name) => float(angle(name, ms)));

const rostopic = (messages, stampOf = nanoseconds, arrivalOf = nanoseconds) =>
  table([
    [
      ['%time', 'field.header.seq', 'field.header.stamp', 'field.header.frame_id'],
      ...['name', 'position', 'velocity'].map((field) => each(messages[0][1], `field.${field}`)),
    ],
    ...messages.map(([ms, names], seq) => [
      arrivalOf(ms, seq),
      seq,
      stampOf(ms),
      '',
      names,
      anglesAt(names, ms),
      names.map(() => '9.0'),
    ]),
  ]);
const alike = (times, names) => times.map((ms) => [ms, names]);
const pandas = (header, indexOf) => (times, order) =>
  table([[header, order], ...times.map((ms, at) => [indexOf(ms, at), anglesAt(order, ms)])]);

const WRITERS = {
  rostopic: (times, order) => rostopic(alike(times, order)),
  'rostopic from a bag, which arrived in bursts': (times, order) =>
    rostopic(alike(times, order), nanoseconds, (ms) => nanoseconds(50 * Math.ceil(ms / 50))),
  'rostopic with no stamps': (times, order) => rostopic(alike(times, order), () => 0),
  'rostopic in simulated time': (times, order) =>
    rostopic(
      alike(times, order),
      (ms) => ms * 1e6,
      (ms) => ms * 1e6,
    ),
  'rostopic with several publishers': (times, order) =>
    rostopic(
      times.flatMap((ms) => [
        [ms, ['wheel']],
        [ms, order.slice(1)],
        [ms, order.slice(0, 1)],
      ]),
    ),
  "rostopic of a controller's state": (times, order) =>
    table([
      [
        '%time',
        ...['joint_names', 'desired.positions', 'actual.positions'].map((field) => each(order, `field.${field}`)),
      ],
      ...times.map((ms) => [nanoseconds(ms), order, anglesAt(order, 7), anglesAt(order, ms)]),
    ]),
  'ros2 topic echo --csv': (times, order) =>
    table(
      times.map((ms) => [
        nanoseconds(ms) / 1_000_000_000n,
        nanoseconds(ms) % 1_000_000_000n,
        'base',
        order,
        anglesAt(order, ms),
        'nan',
      ]),
    ),
  RTDE: (times) =>
    table(
      [
        ['timestamp', ...['target_q_', 'actual_qd_', 'actual_q_'].map((field) => each(JOINTS, field)), 'robot_mode'],
        ...times.map((ms) => [5231.5 + ms / 1000, anglesAt(JOINTS, 7), anglesAt(JOINTS, 9), anglesAt(JOINTS, ms), 7]),
      ],
      ' ',
    ).replaceAll('\n', '\r\r\n'),
  PlotJuggler: (times, order) =>
    table([
      [
        '__time',
        order.flatMap((name) => [`/ur/commands/${name}/position`, `/ur/joint_states/${name}/position`]),
        '/wrench/z',
      ],
      ...times.flatMap((ms) => [
        [(1_700_000_000 + ms / 1000 - 0.003).toFixed(6), order.flatMap(() => ['9.0', '']), '4.5'],
        [(1_700_000_000 + ms / 1000).toFixed(6), anglesAt(order, ms).flatMap((value) => ['', value]), ''],
      ]),
    ]),
  'pandas with a counting index': pandas(['', 'time'], (ms, at) => [at, float(ms / 1000)]),
  'pandas, saved twice': pandas(['', 'Unnamed: 0', 'time_ms'], (ms, at) => [at, 3 * at, ms]),
  'pandas with seconds for an index': pandas('', (ms) => float(ms / 1000)),
  'pandas with dates over a leap day': pandas('', (ms) =>
    new Date(Date.UTC(2024, 1, 29, 23, 59, 59, 900) + ms).toISOString().replace('T', ' ').replace('Z', '+00:00'),
  ),
  'pandas with durations': pandas('time', (ms) => `0 days 00:00:${(ms / 1000).toFixed(6).padStart(9, '0')}`),
  'pandas with a stamp in two columns': pandas(['', 'sec', 'nanosec'], (ms, at) => [
    at,
    nanoseconds(ms + 800) / 1_000_000_000n,
    nanoseconds(ms + 800) % 1_000_000_000n,
  ]),
  'nanoseconds since 1970': pandas('timestamp', nanoseconds),
  'milliseconds since 1970': pandas('timestamp', (ms) => 1_700_000_000_000 + ms),
};

/** From 0 to 200 ms, with jittery times between that repeat and come out of order. */
const anyTimes = fc.array(fc.integer({ min: 0, max: 200 }), { maxLength: 12 }).map((times) => [0, ...times, 200]);

it.each(Object.entries(WRITERS))('follows the motion in a log from %s', (_, write) => {
  const expected = Array.from({ length: 21 }, (_, tick) => JOINTS.map((name) => angle(name, 10 * tick)));
  fc.assert(
    fc.property(anyTimes, fc.shuffledSubarray(JOINTS, { minLength: 4 }), (times, order) => {
      expect(read(write(times, order)).waypoints.flat()).toEqual(near(expected.flat(), 5));
    }),
    { seed: 12, numRuns: 15 },
  );
});

it.each(['rostopic', 'RTDE', 'PlotJuggler', 'pandas with a counting index'])(
  'has no warning for a clean log from %s',
  (name) => {
    expect(read(WRITERS[name]([0, 8, 16], JOINTS)).warnings).toEqual([]);
  },
);

describe('what a log leaves open', () => {
  const two = { jointNames: ['a', 'b'] };

  it.each([
    [',0,1\n0,0.1,0.2\n1,0.3,0.4', ['COLUMNS_BY_POSITION']],
    [',0,1,2\n0,5.0,0.1,0.2\n1,5.01,0.3,0.4', ['COLUMNS_BY_POSITION', 'TIME_COLUMN_ASSUMED']],
    [' 0 1\n0 0.1 0.2\n1 0.3 0.4', ['COLUMNS_BY_POSITION']],
    ['step,0,1\n0,0.1,0.2\n1,0.3,0.4', ['COLUMNS_BY_POSITION']],
    [',0,1,time\n0,0.1,0.2,5.0\n1,0.3,0.4,5.01', ['COLUMNS_BY_POSITION']],
    ['when,a,b\n2023-12-31T23:59:59.99Z,0.1,0.2\n2024-01-01T01:00:00+01:00,0.3,0.4', []],
    ['actual_q_0 actual_q_1\n0.1 0.2\n0.3 0.4', ['TIME_MISSING']],
    [',x,y\n0,0.1,0.2\n1,0.3,0.4', ['COLUMNS_BY_POSITION']],
    [',q0,q1,dq0,dq1\n0,0.1,0.2,9,9\n1,0.3,0.4,9,9', ['COLUMNS_BY_POSITION']],
    [',a,b\n0,0.1,0.2\n10,0.3,0.4', ['COLUMNS_IGNORED']],
    ['%time,field0,field1\n0,0.1,0.2\n10000000,0.3,0.4', ['COLUMNS_BY_POSITION']],
    ['__time,/joint_states/position[1],/joint_states/position[0]\n1,0.2,0.1\n1.01,0.4,0.3', ['COLUMNS_BY_POSITION']],
    ["Time,header.seq,name,position_0,position_1\n1,0,\"['b', 'a']\",0.2,0.1\n1.01,1,\"['a', 'b']\",0.3,0.4", []],
    ['timestamp target_q_0 target_q_1\n1 0.1 0.2\n1.01 0.3 0.4\n1.02 0.', ['LOG_REPAIRED']],
    ['__time,/j/a/pos,/j/b/pos,/j/c/pos\n1,0.1,0.2,9\n1.01,9,9,9\n1.01,0.3,0.4,9', ['COLUMNS_IGNORED', 'LOG_REPAIRED']],
  ])('is said for %j', (text, codes) => {
    const result = read(text, two);
    expect([result.waypoints.flat(), codesOf(result)]).toEqual([near([0.1, 0.2, 0.3, 0.4], 9), codes]);
  });

  it("takes pandas' numbered header for no waypoint, but keeps a waypoint that only looks like one", () => {
    expect(read('0,1,2,3\n0.5,0.0,1e-05,1.0').waypoints).toEqual([[0.5, 0, 1e-5, 1]]);
    expect(read('0,1,2,3\n0.5,1,2,3').waypoints).toHaveLength(2);
  });

  it("bridges a joint's empty cells, and holds it beyond its first and last value", () => {
    const { waypoints, warnings } = read(',a,b\n0,0.0,\n1,nan,5.0\n2,4.0,7.0\n3,6.0,', two);
    expect(waypoints.flat()).toEqual([0, 5, 2, 5, 4, 7, 6, 7]);
    expect(warnings).toMatchObject([{ code: 'LOG_REPAIRED', line: 2 }]);
  });

  it('takes an endless joint the short way where its angle wraps, and no other', () => {
    const { waypoints } = read('__time,a,b\n0,3,3\n0.02,-3,-3', { ...two, endless: [true, false] });
    expect(waypoints.flat()).toEqual(near([3, 3, Math.PI, 0, 2 * Math.PI - 3, -3], 12));
  });

  it.each([
    [rostopic(alike([0, 10], ['a', 'c'])), /no position for b; its joints are a, c/],
    [
      rostopic(
        alike([0, 10], ['a', 'b']),
        () => '1.7E+18',
        () => '1.7E+18',
      ),
      /log.csv:3: .*never changes/,
    ],
    [rostopic(alike([0, 900, 10], ['a', 'b'])), /log.csv:4: .*back by 0.89 s/],
    ['timestamp actual_q_0 actual_q_1 actual_q_2\n1 0 0 0', /3 positions.*Give 2/],
    ['timestamp actual_q_0 actual_q_1\n1 0 0\n2 0\n3 0 0', /log.csv:3: .*2 values, where 3/],
    ['timestamp actual_q_0 actual_q_1\n1 0 0\n2 0 inf', /log.csv:3: .*"inf"/],
    [',0,\n0,0.1,\n1,0.3,', /1 columns.*Give 2/],
    ['timestamp actual_q_0 actual_q_1\n', /no row of numbers/],
    ['__time,/l/joint_states/a/position,/r/joint_states/a/position,/b/position\n0,0,0,0', /ambiguous/],
    ['__time,/j/a/position,/j/b/position\n0,1,\n1,2,', /no row has a value for b/],
  ])('is refused for %j', (text, message) => {
    expect(() => read(text, two)).toThrow(message);
  });
});
