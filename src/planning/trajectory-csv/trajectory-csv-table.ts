import Papa from 'papaparse';
import { show } from '../../base/checks.ts';
import { refusal } from '../../model/diagnostics.ts';
import { decodeText, parseDecimal, peek } from '../../model/text.ts';

export interface Row {
  readonly line: number;
  /** Trimmed, and without the empty ones at the end. */
  readonly cells: readonly string[];
  /** With the empty ones. */
  readonly width: number;
}

/** As pandas writes a date or a duration: 2024-03-01 12:00:00.25+01:00, or 0 days 00:00:00.25. */
const CLOCK_TIME =
  /(?:(\d{4})[-/](\d\d?)[-/](\d\d?)[T ]|(\d{1,6}) days? )?(\d\d?):(\d\d):(\d\d(?:\.\d+)?)(?:Z|([-+])(\d\d):?(\d\d)?)?/;

/** The parts of a cell that is such a time. A spreadsheet may have made it 01.03.2024 12:00:00,25. */
export function clockParts(cell: string): RegExpExecArray | undefined {
  if (!cell.includes(':')) return undefined;
  const plain = cell.replace(',', '.').replace(/^(\d\d?)\.(\d\d?)\.(\d{4}) /, '$3-$2-$1 ');
  const parts = CLOCK_TIME.exec(plain);
  return parts?.[0] === plain ? parts : undefined;
}

export const isClockTime = (cell: string): boolean => clockParts(cell) !== undefined;

/** The fence around a table that was copied from Markdown counts as a comment too. */
const isComment = (text: string): boolean => /^\s*(#|\/\/|```)/.test(text);

/** Judged by the rows of numbers, since a title may hold any punctuation. */
function delimiterOf(lines: readonly string[]): string {
  const declared = /^"?sep=(.)"?$/i.exec(lines[0])?.[1];
  const sample: string[] = [];
  for (let at = lines.length - 1; at >= 0 && sample.length < 20; at--) {
    if (/\d/.test(lines[at]) && !/[a-df-z#]/i.test(lines[at])) sample.push(lines[at]);
  }
  const unquoted = (sample.length > 0 ? sample : lines.slice(-20)).map((line) =>
    line
      .replace(/"[^"]*"/g, '0')
      .replace(/\d+[-/.]\d+[-/.]\d+ (?=\d\d?:\d\d)/g, '')
      .replace(new RegExp(CLOCK_TIME, 'g'), '0')
      .trim(),
  );
  const found = [';', '|', '\t', ','].find((mark) => unquoted.some((line) => line.includes(mark)));
  const isSpaced = unquoted.some((line) => /\d +[-+.\d]/.test(line));
  const isPadded = found === '\t' && unquoted.some((line) => /,\s/.test(line));
  if (declared ?? isPadded) return declared ?? ',';
  return isSpaced && (found ?? ',') === ',' ? ' ' : (found ?? ';');
}

function cleanCell(cell: string): string {
  return cell
    .replace(/[\u200b\ufeff]/g, '')
    .trim()
    .replace(/^"(.*)"$/, '$1');
}

/** NumPy writes a header as "# time a b". Between spaces that mark would be a cell, and shift each name by one. */
function withMarksJoined(rows: Row[]): Row[] {
  const count = rows.find((row) => !isCommentRow(row))?.cells.length ?? 0;
  return rows.map((row) => {
    if (row.cells.length !== count + 1 || !/^(#|\/\/)$/.test(row.cells[0])) return row;
    const [mark, name, ...rest] = row.cells;
    return { line: row.line, cells: [`${mark} ${name}`, ...rest], width: row.width - 1 };
  });
}

export function readRows(bytes: Uint8Array, file: string): Row[] {
  if (['PK\x03\x04', '\xd0\xcf\x11\xe0'].includes(peek(bytes, 4))) {
    throw refusal('INVALID_TRAJECTORY', { file }, 'this is a workbook or an archive. Save the sheet as CSV.');
  }
  // Some editors end a file with Ctrl-Z.
  const lines = decodeText(bytes)
    .text.replaceAll('\x1a', '')
    .split(/\r\n?|\n/);
  const delimiter = delimiterOf(lines);
  // A quotation mark in a comment opens nothing.
  const text = lines.map((line) => (isComment(line) ? line.replaceAll('"', '') : line)).join('\n');
  const tidy = delimiter === ' ' ? text.replace(/[ \t]+/g, ' ').replace(/^ /gm, '') : text;
  // Most files hold nothing that a cell need be searched for.
  const isPlain = !/["\u200b\ufeff]/.test(tidy);
  let next = 1;
  const rows = Papa.parse<string[]>(tidy, { delimiter, newline: '\n' }).data.map((raw): Row => {
    const line = next;
    next += isPlain ? 1 : raw.join('').split('\n').length;
    const cells = raw.map(isPlain ? (cell) => cell.trim() : cleanCell);
    while (cells.at(-1) === '') cells.pop();
    return { line, cells, width: raw.length };
  });
  // With spaces between the cells, the empty name of pandas' index is one leading space.
  if (delimiter === ' ' && /^ \S/.test(lines[0]) && /^\d/.test(lines[1]) && rows[1]?.width === rows[0].width + 1)
    rows[0] = { line: 1, cells: ['', ...rows[0].cells], width: rows[1].width };
  const filled = rows.filter(({ cells }) => cells.length > 0);
  return delimiter === ' ' ? withMarksJoined(filled) : filled;
}

export function isCommentRow({ cells }: Row): boolean {
  // A spreadsheet's "#N/A" or "#DIV/0!" is a faulty value, and so is the "###" of a column too narrow.
  const isFault = /^#(N\/A|NV|[A-Z/0]+[!?])$/.test(cells[0]) || (/^##+$/.test(cells[0]) && cells.length > 1);
  return isComment(cells[0]) && !isFault;
}

/** Takes a decimal comma, a typeset minus, and the apostrophe that keeps a spreadsheet's cell text. */
export function cellNumber(cell: string): number {
  const plain = parseDecimal(cell);
  return Number.isNaN(plain) ? parseDecimal(cell.replace(/^'/, '').replace(/[−–]/g, '-').replace(',', '.')) : plain;
}

/** A number, or a value that is not finite. */
export const isNumeric = (cell: string): boolean =>
  !Number.isNaN(cellNumber(cell)) || /^[-+]?(nan|inf|infinity)$/i.test(cell);

/** How loggers and pandas write that there is no value. */
export const isMissing = (cell = ''): boolean => /^(|[-+]?nan|<?n\/?a>?|none|null)$/i.test(cell);

/** Reads cells, and refuses a file in which a comma or a point might group thousands. */
export class NumberReader {
  readonly #file: string;
  #firstFraction?: string;

  constructor(file: string) {
    this.#file = file;
  }

  read({ cells, line }: Row, column: number, label: string): number {
    const cell = cells[column] ?? '';
    const value = cellNumber(cell);
    if (!Number.isFinite(value)) {
      const fault = `the value for ${label} (column ${column + 1}) is ${cell ? show(cell) : 'empty'}`;
      throw this.#refuse(line, `${fault}. Give a finite number, with no unit or thousands separator.`);
    }
    const hasComma = cell.includes(',');
    if (!hasComma && !cell.includes('.')) return value;
    this.#firstFraction ??= cell;
    if (hasComma === this.#firstFraction.includes(',')) return value;
    const fault = `${show(cell)} and ${show(this.#firstFraction)} differ in their decimal mark, so one may group thousands`;
    throw this.#refuse(line, `${fault}. Use one mark throughout.`);
  }

  #refuse(line: number, message: string): Error {
    return refusal('INVALID_TRAJECTORY', { file: this.#file, line }, message);
  }
}
