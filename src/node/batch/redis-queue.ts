import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { type Executor, type Finished, type Job, resultOf } from '../../batch/job.ts';
import {
  connect,
  fromBase64,
  packJob,
  type QueuedJob,
  type QueuedReply,
  type QueueFlags,
  type QueueLink,
} from './redis.ts';
import type { Subject } from './subject.ts';

/** In milliseconds. */
const POLL = 50;
const AUDIT = 5000;
const LONGEST_CLEAN_UP = 2000;
/** What a killed batch leaves in Redis goes after a day. */
const KEPT = { age: 86_400 };

interface Waiting {
  readonly job: Job;
  resolve(finished: Finished): void;
  reject(error: unknown): void;
}

/**
 * Hands jobs to `linkwork worker` processes. BullMQ gives a lost worker's job to another; a result counts once, because
 * it is taken by the job's id. Results are fetched and not pushed, so none is missed while the connection is down.
 */
export class RedisQueue implements Executor {
  /** Jobs in Redis at a time. */
  readonly capacity = 1024;
  readonly #link: QueueLink;
  readonly #queue: Queue<QueuedJob, QueuedReply>;
  readonly #pack: (job: Job) => QueuedJob;
  readonly #note: (text: string) => void;
  readonly #batch = randomUUID();
  readonly #waiting = new Map<string, Waiting>();
  #unsent: string[] = [];
  #closed = false;
  readonly #polling: Promise<void>;

  private constructor(link: QueueLink, pack: (job: Job) => QueuedJob, note: (text: string) => void) {
    this.#link = link;
    this.#pack = pack;
    this.#note = note;
    this.#queue = new link.bullmq.Queue(link.queue, { connection: link.connection });
    // The connection reports its own troubles.
    this.#queue.on('error', () => {});
    this.#polling = this.#poll().catch((error) => {
      const failure =
        error instanceof LinkworkError
          ? error
          : new LinkworkError('REDIS_FAILED', `Redis at ${link.address} failed: ${messageOf(error)}`);
      for (const { reject } of this.#waiting.values()) reject(failure);
    });
  }

  static async open(flags: QueueFlags, subject: Subject, note: (text: string) => void): Promise<RedisQueue> {
    const identity = { name: subject.name, fingerprint: await subject.fingerprint() };
    return new RedisQueue(await connect(flags, note), (job) => packJob(job, identity, subject.simulation), note);
  }

  run(job: Job): Promise<Finished> {
    const id = `${this.#batch}-${job.run}`;
    this.#unsent.push(id);
    return new Promise((resolve, reject) => this.#waiting.set(id, { job, resolve, reject }));
  }

  async #poll(): Promise<void> {
    let lastNews = performance.now();
    let hasHinted = false;
    await sleep(0);
    while (!this.#closed) {
      await this.#send();
      const ids = await this.#queue.getRanges(['completed', 'failed'], 0, -1);
      const ours = [...new Set(ids)].filter((id) => this.#waiting.has(id));
      await Promise.all(ours.map((id) => this.#collect(id)));
      if (ours.length > 0) lastNews = performance.now();
      else if (performance.now() - lastNews > AUDIT) {
        await this.#sendLostJobsAgain();
        const isIdle: boolean = (await this.#queue.getActiveCount()) === 0;
        if (isIdle && !hasHinted)
          this.#note(`No worker is taking jobs from "${this.#link.queue}". Start "linkwork worker".`);
        [lastNews, hasHinted] = [performance.now(), isIdle];
      }
      await sleep(ours.length > 0 ? 0 : POLL);
    }
  }

  async #send(): Promise<void> {
    const jobs = this.#unsent.splice(0).map((jobId) => {
      const data = this.#pack((this.#waiting.get(jobId) as Waiting).job);
      return { name: 'run', data, opts: { jobId, removeOnComplete: KEPT, removeOnFail: KEPT } };
    });
    if (jobs.length > 0) await this.#queue.addBulk(jobs);
  }

  /** A server that restarts may come back empty. */
  async #sendLostJobsAgain(): Promise<void> {
    const known = new Set(await this.#queue.getRanges(['waiting', 'active', 'completed', 'failed'], 0, -1));
    this.#unsent = [...this.#waiting.keys()].filter((id) => !known.has(id));
  }

  async #collect(id: string): Promise<void> {
    const queued = await this.#queue.getJob(id);
    if (!queued) return;
    const { job, resolve } = this.#waiting.get(id) as Waiting;
    const reply = queued.returnvalue;
    if (reply && 'refusal' in reply) throw new LinkworkError(reply.refusal.code, reply.refusal.message);
    await this.#queue.remove(id);
    this.#waiting.delete(id);
    if (!reply) {
      const message = `Its workers were lost, one after another: ${queued.failedReason}.`;
      return resolve({ result: resultOf(job, { error: { code: 'WORKER_DIED', message } }), seconds: 0 });
    }
    const recording = reply.recording && { recording: fromBase64(reply.recording) };
    resolve({ result: { ...reply.result, run: job.run, ...recording }, seconds: reply.seconds });
  }

  /** Takes back the jobs that no worker has begun. */
  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    const cleanUp = async (): Promise<void> => {
      await this.#polling;
      await Promise.all([...this.#waiting.keys()].map((id) => this.#queue.remove(id)));
      await this.#queue.close();
    };
    await Promise.race([cleanUp().catch(() => {}), sleep(LONGEST_CLEAN_UP, undefined, { ref: false })]);
    this.#link.connection.disconnect();
  }
}
