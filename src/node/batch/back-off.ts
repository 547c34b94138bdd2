import { setTimeout as sleep } from 'node:timers/promises';
import type { Worker } from 'bullmq';
import { describeFault, type QueueLink, writeFault } from './redis.ts';

/** In milliseconds. */
const [FIRST_WAIT, LONGEST_WAIT] = [250, 4000];
/** A trouble that comes again within this time is the same one. */
const CALM = 60_000;

/** BullMQ asks again at once when Redis refuses a command. This pauses a worker until Redis takes writes again. */
export class BackOff {
  readonly #link: QueueLink;
  readonly #worker: Pick<Worker, 'pause' | 'resume'>;
  readonly #note: (text: string) => void;
  readonly #stop: AbortSignal;
  readonly #lastSeen = new Map<string, number>();
  #waiting: Promise<void> | undefined;
  #wait = FIRST_WAIT;

  constructor(
    link: QueueLink,
    worker: Pick<Worker, 'pause' | 'resume'>,
    note: (text: string) => void,
    stop: AbortSignal,
  ) {
    this.#link = link;
    this.#worker = worker;
    this.#note = note;
    this.#stop = stop;
  }

  hear(error: Error): void {
    if (this.#waiting || this.#link.connection.status !== 'ready' || !error.message) return;
    if (error.name !== 'ReplyError') {
      if (this.#isNews(error.message)) this.#note(error.message);
      return;
    }
    this.#waiting = this.#sitOut(error).finally(() => {
      this.#waiting = undefined;
    });
  }

  /** A finished run's result is held until Redis can take it. */
  async untilWritable(): Promise<void> {
    const fault = this.#waiting ? undefined : await writeFault(this.#link);
    if (fault) this.hear(fault);
    await this.#waiting;
  }

  async #sitOut(error: Error): Promise<void> {
    const text = `${describeFault(this.#link, error)} This worker waits, and goes on by itself.`;
    const isNews = this.#isNews(text);
    if (isNews) this.#note(text);
    if (isNews) this.#wait = FIRST_WAIT;
    await this.#worker.pause(true);
    do {
      await sleep(this.#wait, undefined, { signal: this.#stop }).catch(() => {});
      if (this.#stop.aborted) return;
      this.#wait = Math.min(2 * this.#wait, LONGEST_WAIT);
    } while (await writeFault(this.#link));
    this.#isNews(text);
    if (isNews) this.#note('Redis takes writes again.');
    await this.#worker.resume();
  }

  #isNews(text: string): boolean {
    const now = performance.now();
    for (const [other, time] of this.#lastSeen) if (now - time > CALM) this.#lastSeen.delete(other);
    const isNews = !this.#lastSeen.has(text);
    this.#lastSeen.set(text, now);
    return isNews;
  }
}
