// A batch as the command line runs it: with a results file, recordings on disk, a progress bar and Ctrl-C.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { countStatuses, execute } from '../../batch/execute.ts';
import type { Executor, Job, RunResult } from '../../batch/job.ts';
import { JobRunner } from '../../batch/job-runner.ts';
import { WorkerPool } from '../../batch/pool.ts';
import { type BatchOutcome, firstWorker, poolSize } from '../../batch/run-batch.ts';
import type { OutputFlags } from '../commands/shared.ts';
import { writeFailure, writeFileWhole } from '../write-file.ts';
import { nodeBatchHost } from './host.ts';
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

export async function runCommandBatch(
  subject: Subject,
  jobs: readonly Job[],
  flags: ExecutionFlags,
): Promise<CommandOutcome> {
  const { out, recordFailures: folder } = flags;
  const progress = new Progress(jobs.length, flags.logLevel === 'silent');
  const executor = await openExecutor(subject, jobs, flags, progress.note);
  let file: ResultFile | undefined;
  try {
    if (folder !== undefined)
      await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(writeFailure(folder, error)));
    if (out !== undefined) file = await ResultFile.open(out, await subject.keysOf(jobs), flags);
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
    return { ...summary, total: jobs.length, ...(file && countStatuses(file.statuses)), resumed, runs };
  } finally {
    await executor.close();
    await file?.close();
  }
}
