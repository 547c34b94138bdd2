import { LinkworkError, messageOf } from '../base/errors.ts';
import { platform } from '../engine/platform.ts';
import { type Executor, type Finished, type Job, resultOf, type Work } from './job.ts';
import type { InputNote, Reply, Request, Spawn, Thread } from './thread.ts';

/** In seconds. Starting may be slow on a busy machine, whatever the runs' own timeout. */
const LONGEST_START = 120;
/** In seconds: about what it costs to start a worker and warm it up. */
const SHORT_BATCH = 1;

/** A worker that was lost, and why. */
interface Loss {
  readonly code: 'WORKER_DIED' | 'RUN_TIMED_OUT';
  readonly message: string;
}

class PoolWorker {
  loss: Loss | undefined;
  hasWork = false;
  runs = 0;
  readonly #inputs = new Map<string, string>();
  readonly #thread: Thread;
  #settle: ((answer: Reply | Loss) => void) | undefined;

  constructor(spawn: Spawn) {
    this.#thread = spawn(
      (reply) => (reply.input ? this.#noteInput(reply.input) : this.#settle?.(reply)),
      (reason) => this.end({ code: 'WORKER_DIED', message: `The worker ended because ${reason}.` }),
    );
  }

  #noteInput({ name, digest }: InputNote): void {
    if (digest === undefined) this.#inputs.delete(name);
    else this.#inputs.set(name, digest);
  }

  /** Adds what the last run read, in an order that does not depend on which file came first. */
  withInputs({ result, seconds }: Finished): Finished {
    if (this.#inputs.size === 0) return { result, seconds };
    const inputs = Object.fromEntries([...this.#inputs].sort(([a], [b]) => (a < b ? -1 : 1)));
    return { result: { ...result, inputs }, seconds };
  }

  async ask(request: Request, seconds: number): Promise<Reply | Loss> {
    this.#inputs.clear();
    if (this.loss) return this.loss;
    const message = `It took more than ${seconds} s of wall time, and was stopped. If it was not stuck, raise the timeout.`;
    const timer = setTimeout(() => this.end({ code: 'RUN_TIMED_OUT', message }), 1000 * seconds);
    try {
      return await new Promise((resolve) => {
        this.#settle = resolve;
        this.#thread.post(request);
      });
    } catch (cause) {
      const message = `Only plain data can go to a worker (${messageOf(cause)}). Give numbers, text, lists and objects.`;
      throw new LinkworkError('INVALID_ARGUMENT', message, { cause });
    } finally {
      clearTimeout(timer);
    }
  }

  end(loss: Loss): void {
    if (this.loss) return;
    this.loss = loss;
    this.#thread.terminate();
    this.#settle?.(loss);
  }
}

/** Workers that each take one job at a time. One that hangs or dies is replaced. */
export class WorkerPool implements Executor {
  readonly capacity: number;
  readonly #spawn: Spawn;
  readonly #work: () => Promise<Work>;
  readonly #idle: PoolWorker[];
  readonly #all = new Set<PoolWorker>();
  /** Runs that wait for a worker, while the pool still has only its first. */
  #waiting: ((worker?: PoolWorker) => void)[] | undefined;
  /** A first worker of another kind, which takes no more runs once the pool has grown. */
  readonly #standIn: PoolWorker | undefined;
  #growth: ReturnType<typeof setTimeout> | undefined;
  #closed = false;

  /**
   * The workers start at once, and so load while the caller is still getting the work ready. With a `first`, only that
   * one does: the others would only slow a short batch, so they join once it has proved long.
   */
  constructor(capacity: number, spawn: Spawn, work: () => Promise<Work>, first?: Spawn) {
    this.capacity = capacity;
    this.#spawn = spawn;
    this.#work = work;
    this.#idle = Array.from({ length: first ? 1 : capacity }, () => this.#start(first));
    if (first) this.#waiting = [];
    if (first && first !== spawn) this.#standIn = this.#idle[0];
  }

  #start(spawn = this.#spawn): PoolWorker {
    if (this.#closed) throw new LinkworkError('INTERRUPTED', 'The batch has ended.');
    for (const worker of this.#all) if (worker.loss) this.#all.delete(worker);
    const worker = new PoolWorker(spawn);
    this.#all.add(worker);
    return worker;
  }

  async run(job: Job): Promise<Finished> {
    const waiting = this.#waiting;
    const free = this.#idle.pop() ?? (waiting && (await new Promise<PoolWorker | undefined>((go) => waiting.push(go))));
    return this.#runOn(free ?? this.#start(), job);
  }

  #grow(): void {
    for (const go of this.#waiting ?? []) go();
    this.#waiting = undefined;
  }

  async #runOn(worker: PoolWorker, job: Job): Promise<Finished> {
    if (!worker.hasWork) await this.#brief(worker);
    if (this.#waiting) this.#growth ??= setTimeout(() => this.#grow(), 1000 * SHORT_BATCH);
    const start = platform.now();
    const answer = await worker.ask({ job }, job.timeout);
    if (!('code' in answer)) {
      const finished = worker.withInputs(answer.finished as Finished);
      worker.runs++;
      const next = this.#waiting?.shift();
      if (next) next(worker);
      else if (this.#waiting || worker !== this.#standIn) this.#idle.push(worker);
      return finished;
    }
    // An earlier run may have left behind what killed the worker. Only a death on a fresh one is this run's doing.
    if (this.#closed || (answer.code === 'WORKER_DIED' && worker.runs > 0)) return this.#runOn(this.#start(), job);
    return worker.withInputs({ result: resultOf(job, { error: answer }), seconds: (platform.now() - start) / 1000 });
  }

  async #brief(worker: PoolWorker): Promise<void> {
    const answer = await worker.ask({ work: await this.#work() }, LONGEST_START);
    if ('code' in answer) {
      const reason = answer.code === 'WORKER_DIED' ? answer.message : `It gave no answer in ${LONGEST_START} s.`;
      throw new LinkworkError('WORKER_NOT_STARTED', `A worker could not start. ${reason}`);
    }
    if (answer.refusal) throw new LinkworkError(answer.refusal.code, answer.refusal.message);
    worker.hasWork = true;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#growth);
    this.#grow();
    for (const worker of this.#all) worker.end({ code: 'WORKER_DIED', message: 'The batch has ended.' });
  }
}
