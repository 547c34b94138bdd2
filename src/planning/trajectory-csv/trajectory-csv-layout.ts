// What a file's columns hold, and how their names are compared.
import type { Row } from './trajectory-csv-table.ts';

export interface Column {
  readonly index: number;
  /** As the header states it, in lower case. */
  readonly unit?: string;
}

export interface TimeColumn extends Column {
  /** The column of a stamp's nanoseconds, where this one has whole seconds. */
  readonly nanoseconds?: number;
}

export interface Layout {
  readonly data: readonly Row[];
  /** The most cells that a row may have. */
  readonly width: number;
  readonly time?: TimeColumn;
  /** When each row was measured, where `time` is when it arrived. It is used if it makes sense. */
  readonly stamp?: TimeColumn;
  readonly joints: readonly Column[];
  /** Where each row names its own joints: the column of each joint in this one, or −1. */
  readonly locate?: (row: Row) => readonly number[];
  readonly header?: Row;
  /** A program wrote it as things happened, so it may have gaps, and times that repeat or are out of order. */
  readonly isLog?: boolean;
}

const UNIT =
  /(?:^|[\s_/]|(?=[([°]))[([]?(rad|radians?|deg|degrees?|°|mm|cm|m|s|secs?|seconds|ms|us|µs|ns|(?<=[([])min)[)\]]?$/i;
const TIME = /^(t|time|times|timestamp|stamp|timefromstart|elapsed|elapsedtime|s|secs?|seconds)$/;

/** Names compare without case, spacing or punctuation. */
export const fold = (name: string): string =>
  name
    .normalize()
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** These count only in brackets, since `stamp_nsec` and `elbow_min` are other things. */
const LONG_UNITS = [
  [/[([](msecs?|milliseconds?)[)\]]$/i, '(ms)'],
  [/[([]([uµ]secs?|microseconds?)[)\]]$/i, '(us)'],
  [/[([](nsecs?|nanoseconds?)[)\]]$/i, '(ns)'],
  [/[([](mins|minutes?)[)\]]$/i, '(min)'],
] as const;
const shortened = (cell: string): string => LONG_UNITS.reduce((text, [long, short]) => text.replace(long, short), cell);

export const withoutUnit = (cell: string): string => shortened(cell).replace(UNIT, '');

export const unitOf = (cell = ''): string | undefined => UNIT.exec(shortened(cell))?.[1].toLowerCase();

export const isTime = (cell: string): boolean => TIME.test(fold(cell)) || TIME.test(fold(withoutUnit(cell)));

/** ROS keeps a stamp in two numbers. This gives the column of the second, if it follows that of the seconds. */
export const nanosecondsAfter = (cells: readonly string[], seconds: number): number | undefined =>
  /secs?$/i.test(cells[seconds] ?? '') && /(^|[._/])n(ano)?secs?$/i.test(cells[seconds + 1] ?? '')
    ? seconds + 1
    : undefined;

/** The columns of an array, such as q0, q1, …, in the order of their numbers. `pattern` captures the number. */
export function numberedColumns(cells: readonly string[], pattern: RegExp): number[] {
  const numbered = cells.flatMap((cell, at) => {
    const digits = pattern.exec(cell)?.[1];
    return digits === undefined ? [] : [{ at, number: Number(digits) }];
  });
  return numbered.sort((a, b) => a.number - b.number).map(({ at }) => at);
}
