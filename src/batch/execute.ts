import { platform } from '../engine/platform.ts';
import type { Executor, Job, RunResult } from './job.ts';

export interface BatchProgress {
  readonly done: number;
  readonly total: number;
  /** Of the run that has just finished. */
  readonly seconds: number;
}

export interface BatchSummary {
  readonly total: number;
  readonly passed: number;
  readonly failed: number;
  readonly errors: number;
  /** False if it was stopped with runs left to do. */
  readonly complete: boolean;
  /** Wall time of the whole batch. */
  readonly seconds: number;
  /** Wall time of one run, in seconds; the spread is the standard deviation. */
  readonly runTime: { readonly mean: number; readonly spread: number; readonly min: number; readonly max: number };
  readonly runsPerMinute: number;
}

export interface Watchers {
  /** Hears of each run as it finishes, in no fixed order. The worker's next run waits for it. */
  readonly onResult?: (result: RunResult, progress: BatchProgress) => void | Promise<void>;
  /** Stops the batch, which then resolves with the runs that had finished. */
  readonly signal?: AbortSignal;
}

export function countStatuses(statuses: readonly string[]): Pick<BatchSummary, 'passed' | 'failed' | 'errors'> {
  const count = (status: RunResult['status']): number => statuses.filter((other) => other === status).length;
  return { passed: count('passed'), failed: count('failed'), errors: count('error') };
}

function describeTimes(times: readonly number[]): BatchSummary['runTime'] {
  if (times.length === 0) return { mean: 0, spread: 0, min: 0, max: 0 };
  const mean = times.reduce((sum, time) => sum + time) / times.length;
  const squares = times.reduce((sum, time) => sum + (time - mean) * (time - mean), 0);
  const [min, max] = [Math.min, Math.max].map((pick) => times.reduce((a, b) => pick(a, b)));
  return { mean, spread: Math.sqrt(squares / Math.max(1, times.length - 1)), min, max };
}

/** Keeps the executor full until the jobs are done, and closes it however that ends. */
export async function execute(executor: Executor, jobs: readonly Job[], watchers: Watchers): Promise<BatchSummary> {
  const { onResult, signal } = watchers;
  const start = platform.now();
  const statuses: string[] = [];
  const times: number[] = [];
  const reports = new Set<Promise<void>>();
  let next = 0;
  let ended = false;

  async function lane(): Promise<void> {
    while (next < jobs.length && !ended && !signal?.aborted) {
      const { result, seconds } = await executor.run(jobs[next++]);
      if (ended || signal?.aborted) return;
      statuses.push(result.status);
      times.push(seconds);
      const report = Promise.resolve(onResult?.(result, { done: times.length, total: jobs.length, seconds }));
      reports.add(report);
      await report;
      reports.delete(report);
    }
  }

  const listening = new AbortController();
  const aborted = new Promise((resolve) => signal?.addEventListener('abort', resolve, { signal: listening.signal }));
  try {
    await Promise.race([Promise.all(Array.from({ length: executor.capacity }, lane)), aborted]);
    await Promise.all(reports);
  } finally {
    ended = true;
    listening.abort();
    await executor.close();
  }
  const seconds = (platform.now() - start) / 1000;
  return {
    total: jobs.length,
    ...countStatuses(statuses),
    complete: times.length === jobs.length,
    seconds,
    runTime: describeTimes(times),
    runsPerMinute: seconds > 0 ? (60 * times.length) / seconds : 0,
  };
}
