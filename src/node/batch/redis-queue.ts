import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { LinkworkError } from '../../base/errors.ts';
import { type Executor, type Finished, type Job, type RunResult, resultOf } from '../../batch/job.ts';
import { endLease, jobIdOf, RENEWAL, removeAbandoned, renewLease } from './batch-lease.ts';
import { InputCheck } from './input-check.ts';
import { QueueNews } from './queue-news.ts';
import {
  connect,
  describeFault,
  fromBase64,
  isFullError,
  packJob,
  type QueuedJob,
  type QueuedReply,
  type QueueFlags,
  type QueueLink,
} from './redis.ts';
import type { Subject } from './subject.ts';

/** In milliseconds. */
const POLL = 50;
const AUDIT = 1000;
const LONGEST_CLEAN_UP = 2000;
/** A result that nobody collects or removes goes after a day. */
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
  readonly #inputs: InputCheck;
  readonly #news: QueueNews;
  readonly #note: (text: string) => void;
  readonly #batch = randomUUID();
  readonly #waiting = new Map<string, Waiting>();
  #unsent: string[] = [];
  #closed = false;
  #failure: LinkworkError | undefined;
  readonly #renewal: ReturnType<typeof setInterval>;
  readonly #polling: Promise<void>;

  private constructor(
    link: QueueLink,
    pack: (job: Job) => QueuedJob,
    inputs: InputCheck,
    note: (text: string) => void,
  ) {
    this.#link = link;
    this.#pack = pack;
    this.#inputs = inputs;
    this.#note = note;
    this.#queue = new link.bullmq.Queue(link.queue, { connection: link.connection });
    // The connection reports its own troubles.
    this.#queue.on('error', () => {});
    this.#news = new QueueNews(link, this.#queue, this.#batch, note);
    this.#renewal = setInterval(() => {
      if (link.connection.status === 'ready') renewLease(link, this.#batch).catch(() => {});
    }, RENEWAL);
    this.#polling = this.#poll().catch((error) => {
      this.#failure =
        error instanceof LinkworkError ? error : new LinkworkError('REDIS_FAILED', describeFault(link, error));
      for (const { reject } of this.#waiting.values()) reject(this.#failure);
    });
  }

  static async open(flags: QueueFlags, subject: Subject, note: (text: string) => void): Promise<RedisQueue> {
    const identity = { name: subject.name, fingerprint: await subject.fingerprint(), isLeased: true };
    const pack = (job: Job): QueuedJob => packJob(job, identity, subject.simulation);
    return new RedisQueue(await connect(flags, note), pack, new InputCheck(subject), note);
  }

  run(job: Job): Promise<Finished> {
    if (this.#failure) return Promise.reject(this.#failure);
    const id = jobIdOf(this.#batch, job.run);
    this.#unsent.push(id);
    return new Promise((resolve, reject) => this.#waiting.set(id, { job, resolve, reject }));
  }

  async #poll(): Promise<void> {
    // First, since they may be what fills the server.
    await removeAbandoned(this.#link, this.#queue, this.#note);
    let lastNews = performance.now();
    while (!this.#closed) {
      await this.#send();
      const ids = await this.#queue.getRanges(['completed', 'failed'], 0, -1);
      const ours = [...new Set(ids)].filter((id) => this.#waiting.has(id));
      await Promise.all(ours.map((id) => this.#collect(id)));
      if (ours.length > 0) {
        this.#news.heardFromWorker();
        lastNews = performance.now();
      } else if (performance.now() - lastNews > AUDIT) {
        await this.#audit();
        lastNews = performance.now();
      }
      await sleep(ours.length > 0 ? 0 : POLL);
    }
  }

  /** A server that restarts may come back empty, and a batch that was suspended may find its jobs removed. */
  async #audit(): Promise<void> {
    await removeAbandoned(this.#link, this.#queue, this.#note, this.#batch);
    const known = new Set(await this.#queue.getRanges(['waiting', 'active', 'completed', 'failed'], 0, -1));
    this.#unsent = [...this.#waiting.keys()].filter((id) => !known.has(id));
    if (this.#waiting.size > 0) await this.#news.look();
  }

  async #send(): Promise<void> {
    const jobs = this.#unsent.splice(0).map((jobId) => {
      const data = this.#pack((this.#waiting.get(jobId) as Waiting).job);
      return { name: 'run', data, opts: { jobId, removeOnComplete: KEPT, removeOnFail: KEPT } };
    });
    if (jobs.length === 0) return;
    await renewLease(this.#link, this.#batch);
    await this.#queue.addBulk(jobs);
  }

  async #collect(id: string): Promise<void> {
    const queued = await this.#queue.getJob(id);
    if (!queued) return;
    const { job, resolve } = this.#waiting.get(id) as Waiting;
    const reply = queued.returnvalue;
    if (reply && 'refusal' in reply) throw new LinkworkError(reply.refusal.code, reply.refusal.message);
    if (reply) await this.#checkInputs(job, reply.result, reply.host);
    await this.#queue.remove(id);
    // The server had no room for the result, which is not the run's doing.
    if (!reply && isFullError(queued.failedReason ?? '')) return void this.#unsent.push(id);
    this.#waiting.delete(id);
    if (!reply) {
      const message = `Its workers were lost, one after another: ${queued.failedReason}.`;
      return resolve({ result: resultOf(job, { error: { code: 'WORKER_DIED', message } }), seconds: 0 });
    }
    const recording = reply.recording && { recording: fromBase64(reply.recording) };
    resolve({ result: { ...reply.result, run: job.run, ...recording }, seconds: reply.seconds });
  }

  async #checkInputs(job: Job, { inputs }: RunResult, host: string): Promise<void> {
    const changed = await this.#inputs.firstChanged(job, inputs);
    if (!changed) return;
    const message =
      `The worker on ${host} did run ${job.run} with another ${changed} than this machine has, so its result is ` +
      'refused. Give both the same files, and start the worker again.';
    throw new LinkworkError('WRONG_SCENARIO', message);
  }

  /** Takes back the jobs that no worker has begun. */
  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    clearInterval(this.#renewal);
    const cleanUp = async (): Promise<void> => {
      await this.#polling;
      await endLease(this.#link, this.#batch);
      await Promise.all([...this.#waiting.keys()].map((id) => this.#queue.remove(id)));
      await this.#queue.close();
    };
    await Promise.race([cleanUp().catch(() => {}), sleep(LONGEST_CLEAN_UP, undefined, { ref: false })]);
    this.#link.connection.disconnect();
  }
}
