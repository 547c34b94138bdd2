import Papa from 'papaparse';
import { asText } from '../../base/spreadsheet.ts';
import type { RunResult } from '../../batch/job.ts';

/** One run in a results file. `key` tells whether a later batch asks for the same run. */
export type Row = Readonly<Record<string, unknown>>;

export interface Format {
  rowOf(result: RunResult, key: string): Row;
  /** The columns that these rows need, in an order that does not depend on the rows' own. */
  columnsOf(rows: Iterable<Row>): string[];
  /** Throws where they are damaged. */
  inputsOf(row: Row): unknown;
  header(columns: readonly string[]): string;
  line(row: Row, columns: readonly string[]): string;
  /** Leaves out a last row that was cut short. Throws where the text is anything else. */
  parse(text: string): Row[];
}

const wholeLines = (text: string): string => text.slice(0, text.lastIndexOf('\n') + 1);

export const jsonLines: Format = {
  rowOf: (result, key) => ({ ...result, key }),
  columnsOf: () => [],
  inputsOf: (row) => row.inputs,
  header: () => '',
  line: (row) => `${JSON.stringify(row)}\n`,
  parse(text) {
    if (!text.startsWith('{"run":')) throw new Error('it does not begin with a run');
    return wholeLines(text)
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  },
};

/** A column's place, by the part of its name before the dot. */
const ORDER = [
  'run',
  'file',
  'param',
  'seed',
  'status',
  'result',
  'ticks',
  'time',
  'tip',
  'stateHash',
  'failedChecks',
  'warnings',
  'error',
  'inputs',
  'key',
];
const placeOf = (column: string): number => ORDER.indexOf(column.split('.')[0]);

const prefixed = (prefix: string, values: object) =>
  Object.entries(values).map(([name, value]) => [`${prefix}.${name}`, value]);

export const csv: Format = {
  rowOf({ run, file, seed, status, ticks, time, stateHash, ...result }, key) {
    const [x, y, z] = result.endEffector ?? [];
    const cells = [
      ...Object.entries({ run, file, seed }).filter(([, value]) => value !== undefined),
      ...(result.inputs ? [['inputs', JSON.stringify(result.inputs)]] : []),
      ...prefixed('param', result.params),
      ...prefixed('result', result.results).filter(([, value]) => value !== null && value !== ''),
      ...prefixed('tip', { x, y, z }),
      ...Object.entries({ status, ticks, time, stateHash, key }),
      ['failedChecks', result.checks.flatMap(({ name, passed }) => (passed ? [] : [name])).join('; ')],
      ['warnings', result.warnings.map(({ code }) => code).join(' ')],
      ['error', result.error && `${result.error.code}: ${result.error.message}`],
    ];
    return Object.fromEntries(
      cells.map(([name, value]) => [name, typeof value === 'string' ? asText(value) : `${value ?? ''}`]),
    );
  },
  columnsOf(rows) {
    const columns = new Set<string>();
    for (const row of rows) for (const column of Object.keys(row)) columns.add(column);
    return [...columns].sort((a, b) => placeOf(a) - placeOf(b) || (a < b ? -1 : 1));
  },
  inputsOf: (row) => JSON.parse(`${row.inputs || '{}'}`),
  header: (columns) => `${Papa.unparse([columns])}\n`,
  line: (row, columns) => `${Papa.unparse([columns.map((column) => row[column] ?? '')])}\n`,
  parse(text) {
    if (!/^\ufeff?run,.*,key\r?\n/s.test(text)) throw new Error("it does not have a batch's columns");
    const { data, errors } = Papa.parse<Row>(wholeLines(text), { header: true, delimiter: ',', skipEmptyLines: true });
    // The cut may fall in a cell of several lines.
    const isCut = errors.some(({ code }) => code === 'MissingQuotes');
    const fault = errors.find(({ code, row = 0 }) => code !== 'MissingQuotes' && !(isCut && row >= data.length - 1));
    if (fault) throw new Error(`row ${(fault.row ?? 0) + 1} is damaged: ${fault.message}`);
    return isCut ? data.slice(0, -1) : data;
  },
};
