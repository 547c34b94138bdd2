import { appendFileSync } from 'node:fs';
import { access, constants, readFile, stat } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { invalid } from '../../base/checks.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { RunResult } from '../../batch/job.ts';
import { writeFailure, writeFileWhole } from '../write-file.ts';
import { csv, type Format, jsonLines, type Row } from './result-formats.ts';

const FORMATS: Readonly<Record<string, Format>> = { '.csv': csv, '.jsonl': jsonLines, '.ndjson': jsonLines };
const STATUSES: readonly unknown[] = ['passed', 'failed', 'error'] satisfies RunResult['status'][];

export interface OpeningMode {
  readonly resume?: boolean;
  readonly overwrite?: boolean;
  /** The keys that the first release gave the same runs. */
  readonly firstReleaseKeys?: () => Promise<readonly string[]>;
  /** Names the first of a row's inputs that is no longer what its run read. */
  readonly firstChanged?: (run: number, inputs: unknown) => Promise<string | undefined>;
}

/** A row is appended as each run finishes, so a killed batch loses none. Closing puts the rows in order. */
export class ResultFile {
  readonly #path: string;
  readonly #format: Format;
  readonly #keys: readonly string[];
  readonly #rows = new Map<number, Row>();
  /** Unset until the first result, so that a batch which is refused before then leaves an earlier file alone. */
  #columns: string[] | undefined;
  /** How many rows are the first release's, which did not note what their runs read. */
  unvouched = 0;
  #writing: Promise<void> = Promise.resolve();

  private constructor(path: string, keys: readonly string[]) {
    this.#path = path;
    this.#format = FORMATS[extname(path).toLowerCase()];
    if (!this.#format) throw invalid('--out', 'a .csv or .jsonl file', path);
    this.#keys = keys;
  }

  /** `keys` has one entry for each run of the batch. */
  static async open(path: string, keys: readonly string[], mode: OpeningMode): Promise<ResultFile> {
    const file = new ResultFile(path, keys);
    const existing = await stat(path).catch(() => undefined);
    if (existing && !existing.isFile()) throw invalid('--out', 'an ordinary file', path);
    if (existing?.size && mode.resume) await file.#takeUp(mode);
    else if (existing?.size && !mode.overwrite) {
      throw new LinkworkError('OUTPUT_EXISTS', `${path} exists. Give --resume to finish its batch, or --overwrite.`);
    }
    await access(dirname(path), constants.W_OK).catch((error) => Promise.reject(writeFailure(path, error)));
    return file;
  }

  async #takeUp({ firstReleaseKeys, firstChanged }: OpeningMode): Promise<void> {
    const refusal = (reason: string, remedy = 'Repeat the command that began it'): LinkworkError =>
      new LinkworkError('RESUME_MISMATCH', `Cannot resume ${this.#path}: ${reason}. ${remedy}, or name another file.`);
    const rows = await readFile(this.#path, 'utf8')
      .then(this.#format.parse)
      .catch((error) => Promise.reject(refusal(messageOf(error))));
    let oldKeys: readonly string[] | undefined;
    for (const [index, row] of rows.entries()) {
      const run = Number(row?.run);
      if (!Number.isInteger(run) || !STATUSES.includes(row.status))
        throw refusal(`row ${index + 1} is not a batch's result`);
      if (!(run in this.#keys)) throw refusal(`it holds run ${run}, and this batch has only ${this.#keys.length}`);
      if (row.key !== this.#keys[run]) {
        oldKeys ??= (await firstReleaseKeys?.()) ?? [];
        if (!row.key || row.key !== oldKeys[run])
          throw refusal(`its run ${run} had another scenario, robot, setting, parameter or version of Linkwork`);
        this.unvouched++;
      }
      const changed = await firstChanged?.(
        run,
        this.#inputsOf(row, () => refusal(`row ${index + 1} is damaged`)),
      );
      if (changed)
        throw refusal(`${changed} has changed since its run ${run} read it`, 'Restore that, give --overwrite');
      this.#rows.set(run, row);
    }
  }

  #inputsOf(row: Row, damaged: () => LinkworkError): unknown {
    try {
      return this.#format.inputsOf(row);
    } catch {
      throw damaged();
    }
  }

  /** Of the runs that it holds. */
  get statuses(): string[] {
    return Array.from(this.#rows.values(), ({ status }) => status as string);
  }

  has(run: number): boolean {
    return this.#rows.has(run);
  }

  add(result: RunResult): Promise<void> {
    const row = this.#format.rowOf(result, this.#keys[result.run]);
    this.#writing = this.#writing.then(() => {
      this.#rows.set(result.run, row);
      const columns = this.#columns;
      if (!columns || this.#format.columnsOf([row]).some((column) => !columns.includes(column))) return this.#rewrite();
      try {
        appendFileSync(this.#path, this.#format.line(row, columns));
      } catch (error) {
        throw writeFailure(this.#path, error);
      }
    });
    return this.#writing;
  }

  close(): Promise<void> {
    return this.#writing.then(() => (this.#rows.size > 0 ? this.#rewrite() : undefined));
  }

  #rewrite(): Promise<void> {
    const columns = this.#format.columnsOf(this.#rows.values());
    this.#columns = columns;
    const lines = [...this.#rows].sort(([a], [b]) => a - b).map(([, row]) => this.#format.line(row, columns));
    return writeFileWhole(this.#path, this.#format.header(columns) + lines.join(''));
  }
}
