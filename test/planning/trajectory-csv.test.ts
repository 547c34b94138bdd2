import { describe, expect, it } from 'vitest';
import { readTrajectoryCsv } from '../../src/planning/trajectory-csv/trajectory-csv.ts';
import { bytesOf, codesOf, near } from '../model/support.ts';

const read = (content, options = {}) =>
  readTrajectoryCsv(bytesOf(content), {
    file: 't.csv',
    jointNames: ['pan', 'Lift_1', '=é'],
    timeStep: 0.01,
    ...options,
  });

const ROWS = '0.1,-0.2,3\n0.4,0.5,-0.6\n';
const CLEAN = `pan,Lift_1,=é\n${ROWS}`;
const WAYPOINTS = [
  [0.1, -0.2, 3],
  [0.4, 0.5, -0.6],
];

describe('files as people save them', () => {
  it.each(
    Object.entries({
      clean: CLEAN,
      'no header': ROWS,
      'another order and case': '=É,PAN,lift 1\n3,0.1,-0.2\n-0.6,0.4,0.5',
      'semicolons and decimal commas': CLEAN.replaceAll(',', ';').replaceAll('.', ','),
      'quoted decimal commas': '"0,1","-0,2",3\n"0,4","0,5","-0,6"',
      'a declared separator': `sep=;\n${CLEAN.replaceAll(',', ';')}`,
      tabs: CLEAN.replaceAll(',', '\t'),
      spaces: `# pan and the rest\n ${ROWS.replaceAll(',', '  ')}`.replace('pan', 'one'),
      'blank rows and CRLF': `\n${CLEAN.replaceAll('\n', '\r\n,,\r\n\r\n')}`,
      'a title row': `Pick; take 2, 2024\n\n${CLEAN}`,
      'a title and no header': `Pick and place\n${ROWS}`,
      'a header in a comment': `# ${CLEAN}# end`,
      'a Markdown fence': ['```csv', CLEAN, '```'].join('\n'),
      'trailing commas': CLEAN.replaceAll('\n', ',\n'),
      'a typeset minus': CLEAN.replaceAll('-', '−'),
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'Latin-1': Buffer.from(CLEAN, 'latin1'),
      'times at the step': 'Time (s),pan,Lift_1,=é\n7.01,0.1,-0.2,3\n7.02,0.4,0.5,-0.6',
      "Linkwork's export": `time,pan.target,pan.position,pan.velocity,Lift_1.position,'=é.position,'=é.torque,tip.x
        0,9,0.1,9,-0.2,3,9,9\n0.01,,0.4,9,0.5,-0.6,9,9`,
    }),
  )('reads %s', (_, content) => {
    expect(read(content)).toEqual({ waypoints: WAYPOINTS, warnings: [] });
  });

  it.each([
    ['COLUMNS_BY_POSITION', `a,b,c\n${ROWS}`],
    ['TIME_COLUMN_ASSUMED', '0,0.1,-0.2,3\n0.01,0.4,0.5,-0.6'],
    ['COLUMNS_IGNORED', 'note,pan,Lift_1,=é\nup,0.1,-0.2,3\n,0.4,0.5,-0.6'],
  ])('says what it assumed: %s', (code, content) => {
    const result = read(content);
    expect([result.waypoints, codesOf(result)]).toEqual([WAYPOINTS, [code]]);
  });

  it('tells a header from data where joints have numbers for names', () => {
    expect(read('2,1\n0.5,0.25', { jointNames: ['1', '2'] }).waypoints).toEqual([[0.25, 0.5]]);
  });
});

describe('units and time', () => {
  it('resamples to the step, and ends on the last row', () => {
    const { waypoints } = read('t_ms,x\n0,0\n20,1\n35,-2', { jointNames: ['x'] });
    expect(waypoints.flat()).toEqual(near([0, 0.5, 1, -1, -2], 12));
  });

  it('turns degrees into radians, and leaves lengths alone', () => {
    const { waypoints } = read('180,90,0.5', { degrees: true, angular: [true, true, false] });
    expect(waypoints).toEqual([[Math.PI, Math.PI / 2, 0.5]]);
  });

  it.each(['pan (deg),Lift_1 [rad],=é_mm', 'pan,Lift_1,=é\n°,rad,mm'])('follows the units in %j', (header) => {
    expect(read(`${header}\n180,1,500`, { angular: [true, true, false] }).waypoints).toEqual([[Math.PI, 1, 0.5]]);
  });

  it('warns of angles that look like degrees', () => {
    expect(read('0,0,0\n0,90,0').warnings).toMatchObject([{ code: 'LOOKS_LIKE_DEGREES', line: 2 }]);
  });
});

it.each([
  ['', /no row of numbers/],
  ['pan,Lift_1,=é\n', /no row of numbers/],
  ['1,2\n', /2 columns.*Give 3/],
  [`pan,Lift_1,x\n${ROWS}`, /t.csv:1: .*no column for =é/],
  ['pan,pan,Lift_1,=é\n1,2,3,4', /ambiguous/],
  [`${CLEAN}1,,3`, /t.csv:4: the value for Lift_1 .* is empty/],
  [`1,x,3\n${ROWS}`, /t.csv:1: .*"x"/],
  [`NaN,NaN,NaN\n${ROWS}`, /t.csv:1: .*"NaN"/],
  [`${CLEAN}0,1,0,2,0,3`, /t.csv:4: .*Decimal commas/],
  [`#DIV/0!,1,2\n${ROWS}`, /t.csv:1: .*"#DIV\/0!"/],
  ['0.5;1,234;0', /decimal mark/],
  ['1,0,0,0\n1,0,0,0', /t.csv:2: .*must rise/],
  ['0,0,0,0\n1e9,0,0,0', /2,000,000 waypoints/],
  ['pan (mm),Lift_1,=é\n1,2,3', /"mm" does not fit pan/],
  ['PK\x03\x04', /workbook/],
])('refuses %j', (content, message) => {
  expect(() => read(content)).toThrow(message);
});
