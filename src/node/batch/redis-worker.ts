import { once } from 'node:events';
import { hostname } from 'node:os';
import type { Job as QueueEntry } from 'bullmq';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { WorkerPool } from '../../batch/pool.ts';
import { BackOff } from './back-off.ts';
import { batchOf, isAlive, removeAbandoned } from './batch-lease.ts';
import { connect, type QueuedJob, type QueuedReply, type QueueFlags, toBase64, unpackJob } from './redis.ts';
import type { Subject } from './subject.ts';

/** A run that takes a whole process down with it must not go round every machine for ever. */
const MOST_LOSSES = 3;

export interface WorkerSetup extends QueueFlags {
  /** Seconds without a sign of life after which this worker's jobs go to others. */
  lease: number;
  /** Ends it once the runs under way are finished. */
  stop: AbortSignal;
  note(text: string): void;
}

/** Takes jobs from the queue until it is stopped, and gives the number that it ran. */
export async function workOnQueue(subject: Subject, pool: WorkerPool, setup: WorkerSetup): Promise<number> {
  const { lease, note, stop } = setup;
  const fingerprint = await subject.fingerprint();
  const link = await connect(setup, note);
  const { bullmq, connection, queue, address } = link;
  const jobs = new bullmq.Queue(queue, { connection, skipMetasUpdate: true }).on('error', () => {});
  const lockDuration = Math.ceil(1000 * lease);
  let runs = 0;

  async function isAbandoned(jobId = ''): Promise<boolean> {
    const batch = batchOf(jobId);
    if (!batch || (await isAlive(link, batch))) return false;
    await removeAbandoned(link, jobs, note);
    return true;
  }

  async function run(data: QueuedJob): Promise<QueuedReply> {
    if (data?.subject?.fingerprint !== fingerprint) {
      const message =
        `The worker on ${hostname()} has ${subject.name} (${fingerprint}), and refused a job for ` +
        `${data?.subject?.name} (${data?.subject?.fingerprint}). Give both the same scenario, robot and version of ` +
        'Linkwork, or each a --queue of its own.';
      throw new LinkworkError('WRONG_SCENARIO', message);
    }
    const {
      result: { recording, ...result },
      seconds,
    } = await pool.run(unpackJob(data));
    runs++;
    return { result, seconds, host: hostname(), recording: recording && toBase64(recording) };
  }

  let lastRefusal: string | undefined;
  function refuse(error: unknown): QueuedReply {
    const refusal = { code: error instanceof LinkworkError ? error.code : 'INVALID_JOB', message: messageOf(error) };
    if (refusal.message !== lastRefusal) note(`refused ${refusal.code}: ${refusal.message}`);
    lastRefusal = refusal.message;
    return { refusal };
  }

  async function answer(job: QueueEntry<QueuedJob>): Promise<QueuedReply | undefined> {
    // The first release's batches hold no lease, and must hear that they are refused.
    if (job.data?.subject?.isLeased && (await isAbandoned(job.id))) {
      job.opts.removeOnComplete = true;
      return undefined;
    }
    // BullMQ renews a lock with SET, which a full Redis refuses. The run would then count as lost.
    const keepLock = () =>
      connection.status === 'ready' && connection.pexpire(jobs.toKey(`${job.id}:lock`), lockDuration).catch(() => {});
    const keeping = setInterval(keepLock, lockDuration / 3).unref();
    const reply = await run(job.data).catch(refuse);
    await backOff.untilWritable().finally(() => clearInterval(keeping));
    return reply;
  }

  const worker = new bullmq.Worker<QueuedJob, QueuedReply | undefined>(queue, answer, {
    connection,
    concurrency: pool.capacity,
    lockDuration,
    stalledInterval: Math.ceil(500 * lease),
    maxStalledCount: MOST_LOSSES,
  });
  const backOff = new BackOff(link, worker, note, stop);
  worker.on('error', (error) => backOff.hear(error));
  await worker.waitUntilReady();
  note(`Ready for ${subject.name} on the queue "${queue}" at ${address}, ${pool.capacity} at a time.`);
  if (!stop.aborted) await once(stop, 'abort');
  await worker.close(connection.status !== 'ready');
  connection.disconnect();
  return runs;
}
