import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { Trajectory } from '../../batch/job.ts';
import { checkLimit } from '../../model/limits.ts';
import { isSameFile } from '../same-file.ts';

/** So that 2.csv comes before 10.csv, in any locale. */
function byName(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(20, '0')));
  return first < second ? -1 : first > second ? 1 : a < b ? -1 : 1;
}

function filesAt(path: string): string[] {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status)
    throw new LinkworkError('FILE_NOT_FOUND', `There is no file ${path}. Give CSV files, or a folder of them.`);
  if (!status.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => /^[^.].*\.csv$/i.test(name));
  if (names.length === 0)
    throw new LinkworkError('FILE_NOT_FOUND', `${path} holds no .csv file. Give a folder that does.`);
  return names.sort(byName).map((name) => join(path, name));
}

/** An earlier start of this batch may have put its results among the trajectories. A trajectory is never given up. */
function isResultsFile(file: string, out: string | undefined): boolean {
  if (out === undefined || !isSameFile(file, out)) return false;
  if (/^(run,|$)/.test(readFileSync(file, 'utf8'))) return true;
  throw new LinkworkError('INVALID_ARGUMENT', `Writing ${out} would overwrite a trajectory. Name another file.`);
}

/** The files, and the .csv files in the folders. Each run parses its own. */
export function readTrajectories(
  paths: readonly string[],
  { degrees, topic, out }: { degrees?: boolean; topic?: string; out?: string },
): Trajectory[] {
  try {
    const files = paths.flatMap(filesAt).filter((file) => !isResultsFile(file, out));
    return files.map((file) => {
      checkLimit('fileBytes', statSync(file).size, { file });
      // A copy, because a small Buffer is a view of a pool that would all be sent to the worker.
      return { file, csv: new Uint8Array(readFileSync(file)), degrees, topic };
    });
  } catch (cause) {
    if (cause instanceof LinkworkError) throw cause;
    throw new LinkworkError('FILE_UNREADABLE', `${messageOf(cause)}. Give readable CSV files.`, { cause });
  }
}
