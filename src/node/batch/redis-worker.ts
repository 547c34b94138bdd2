import { hostname } from 'node:os';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { WorkerPool } from '../../batch/pool.ts';
import { connect, type QueuedJob, type QueuedReply, type QueueFlags, toBase64, unpackJob } from './redis.ts';
import type { Subject } from './subject.ts';

/** A run that takes a whole process down with it must not go round every machine for ever. */
const MOST_LOSSES = 3;

export interface WorkerSetup extends QueueFlags {
  /** Seconds without a sign of life after which this worker's jobs go to others. */
  lease: number;
  /** Ends it once the runs under way are finished. */
  stopped: Promise<unknown>;
  note(text: string): void;
}

/** Takes jobs from the queue until it is stopped, and gives the number that it ran. */
export async function workOnQueue(subject: Subject, pool: WorkerPool, setup: WorkerSetup): Promise<number> {
  const { lease, note } = setup;
  const fingerprint = await subject.fingerprint();
  const { bullmq, connection, queue, address } = await connect(setup, note);
  let runs = 0;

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
    return { result, seconds, recording: recording && toBase64(recording) };
  }

  let lastRefusal: string | undefined;
  function refuse(error: unknown): QueuedReply {
    const refusal = { code: error instanceof LinkworkError ? error.code : 'INVALID_JOB', message: messageOf(error) };
    if (refusal.message !== lastRefusal) note(`refused ${refusal.code}: ${refusal.message}`);
    lastRefusal = refusal.message;
    return { refusal };
  }

  const worker = new bullmq.Worker<QueuedJob, QueuedReply>(queue, ({ data }) => run(data).catch(refuse), {
    connection,
    concurrency: pool.capacity,
    lockDuration: Math.ceil(1000 * lease),
    stalledInterval: Math.ceil(500 * lease),
    maxStalledCount: MOST_LOSSES,
  });
  worker.on('error', (error) => connection.status === 'ready' && error.message && note(error.message));
  await worker.waitUntilReady();
  note(`Ready for ${subject.name} on the queue "${queue}" at ${address}, ${pool.capacity} at a time.`);
  await setup.stopped;
  await worker.close(connection.status !== 'ready');
  connection.disconnect();
  return runs;
}
