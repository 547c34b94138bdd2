// A batch as the command line runs it: with a results file, recordings on disk, a progress bar and Ctrl-C.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Warning } from '../../base/errors.ts';
import { countStatuses, execute } from '../../batch/execute.ts';
import type { Executor, Job, RunResult } from '../../batch/job.ts';
import { JobRunner } from '../../batch/job-runner.ts';
import { WorkerPool } from '../../batch/pool.ts';
import { type BatchOutcome, firstWorker, poolSize } from '../../batch/run-batch.ts';
import type { OutputFlags } from '../commands/shared.ts';
import { writeFailure, writeFileWhole } from '../write-file.ts';
import { nodeBatchHost } from './host.ts';
import { InputCheck } from './input-check.ts';
import { Progress } from './progress.ts';
import type { QueueFlags } from './redis.ts';
import { RedisQueue } from './redis-queue.ts';
import { ResultFile } from './result-file.ts';
import { stopSignal } from './stop-signal.ts';
import type { Subject } from './subject.ts';

export interface ExecutionFlags extends OutputFlags, Partial<QueueFlags> {
  workers?: number;
  out?: string;
  resume?: boolean;
  overwrite?: boolean;
  recordFailures?: string;
}

/** The counts are of the whole batch; `runs` and the times leave out what was `resumed`. */
interface CommandOutcome extends BatchOutcome {
  readonly resumed: number;
  /** About the batch as a whole. */
  readonly warnings?: readonly Warning[];
}

async function openExecutor(
  subject: Subject,
  jobs: readonly Job[],
  flags: ExecutionFlags,
  note: Progress['note'],
): Promise<Executor> {
  const { redis, queue, workers } = flags;
  if (redis === undefined) {
    const { spawn } = nodeBatchHost;
    return new WorkerPool(poolSize(workers, jobs.length), spawn, subject.work, firstWorker(workers, spawn, jobs));
  }
  await new JobRunner(await subject.work(), async () => subject.scenario).checkOptions();
  return RedisQueue.open({ redis, queue }, subject, note);
}

async function openResults(
  out: string,
  subject: Subject,
  jobs: readonly Job[],
  { resume, overwrite }: ExecutionFlags,
  warn: (warning: Warning) => void,
): Promise<ResultFile> {
  const inputs = new InputCheck(subject);
  const file = await ResultFile.open(out, await subject.keysOf(jobs), {
    resume,
    overwrite,
    firstReleaseKeys: () => subject.firstReleaseKeysOf(jobs),
    firstChanged: (run, read) => inputs.firstChanged(jobs[run], read),
  });
  if (file.unvouched === 0) return file;
  const message =
    `${file.unvouched} of the rows in ${out} come from an earlier release, and are kept. They match this batch's ` +
    'code, settings and default robots, but cannot vouch for any other robot or file that their runs read, and ' +
    "today's engine may give other results. Give --overwrite to do them again.";
  warn({ code: 'ROWS_UNVOUCHED', message });
  return file;
}

export async function runCommandBatch(
  subject: Subject,
  jobs: readonly Job[],
  flags: ExecutionFlags,
): Promise<CommandOutcome> {
  const { out, recordFailures: folder } = flags;
  const progress = new Progress(jobs.length, flags.logLevel === 'silent');
  const executor = await openExecutor(subject, jobs, flags, progress.note);
  let file: ResultFile | undefined;
  const warnings: Warning[] = [];
  const warn = (warning: Warning): void => {
    warnings.push(warning);
    progress.note(`warning ${warning.code}: ${warning.message}`);
  };
  try {
    if (folder !== undefined)
      await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(writeFailure(folder, error)));
    if (out !== undefined) file = await openResults(out, subject, jobs, flags, warn);
    const remaining = jobs.filter(({ run }) => !file?.has(run));
    const resumed = jobs.length - remaining.length;
    const runs: RunResult[] = [];
    progress.begin(resumed);
    const summary = await execute(executor, remaining, {
      signal: stopSignal(),
      async onResult({ recording, ...result }) {
        // The recording comes first: a run that has its row is never done again.
        if (recording) await writeFileWhole(join(folder as string, `run-${result.run}.mcap`), recording);
        await file?.add(result);
        if (flags.json) runs.push(result);
        progress.add(result);
      },
    }).finally(() => progress.end());
    runs.sort((a, b) => a.run - b.run);
    return {
      ...summary,
      total: jobs.length,
      ...(file && countStatuses(file.statuses)),
      resumed,
      runs,
      ...(warnings.length > 0 && { warnings }),
    };
  } finally {
    await executor.close();
    await file?.close();
  }
}
