// Headers such as q_elbow, elbow_angle or /joint_states/position/elbow, which put the same words around each joint's name.
import { fold, withoutUnit } from './trajectory-csv-layout.ts';

/** The best first: what was measured, then any position. */
const POSITION_WORDS = [/(actual|meas|state).*(pos|angle)|(pos|angle).*(actual|meas)/, /pos|angle|theta|^q$/];

/** The column of each joint, where one such pattern fits them all, or one alone speaks of positions. */
export function affixedColumns(cells: readonly string[], jointNames: readonly string[]): number[] | undefined {
  const [names, folded] = [jointNames.map(fold), cells.map((cell) => fold(withoutUnit(cell)))];
  // A bare number is found in any numbered column, which may count from 0 or from 1.
  if (!names.every((name) => /\p{L}/u.test(name)) || new Set(names).size < names.length) return undefined;
  const patterns = folded.flatMap((cell) => {
    const at = cell.lastIndexOf(names[0]);
    const [before, after] = [cell.slice(0, at), cell.slice(at + names[0].length)];
    if (at < 0) return [];
    const columns = names.map((name) => folded.indexOf(before + name + after));
    return columns.includes(-1) ? [] : { words: before + after, columns };
  });
  const choices = [patterns, ...POSITION_WORDS.map((wanted) => patterns.filter(({ words }) => wanted.test(words)))];
  return choices.find(({ length }) => length === 1)?.[0].columns;
}
