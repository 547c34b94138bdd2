import { headerCell } from '../../base/spreadsheet.ts';

/** One row a tick, as `linkwork run --trajectory` reads it. */
export function trajectoryCsv(jointNames: readonly string[], rows: readonly number[][], timeStep: number): string {
  const lines = rows.map((q, tick) => [Number((tick * timeStep).toPrecision(12)), ...q].join(','));
  return `${['time', ...jointNames].map(headerCell).join(',')}\n${lines.join('\n')}\n`;
}
