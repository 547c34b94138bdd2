import type { Queue } from 'bullmq';
import { batchOf } from './batch-lease.ts';
import { describeFault, type QueueLink, writeFault } from './redis.ts';

/** In milliseconds: workers may still be starting. */
const PATIENCE = 5000;
const START_ONE = 'Start "linkwork worker".';

/** Tells a person why a batch is not moving, once for each cause. */
export class QueueNews {
  readonly #link: QueueLink;
  readonly #queue: Queue;
  readonly #batch: string;
  readonly #note: (text: string) => void;
  readonly #said = new Set<string>();
  #lastSignOfLife = performance.now();
  /** Jobs that had no lock at the last look. One look is not enough, since a job may have just finished. */
  #unlocked: string[] = [];

  constructor(link: QueueLink, queue: Queue, batch: string, note: (text: string) => void) {
    this.#link = link;
    this.#queue = queue;
    this.#batch = batch;
    this.#note = note;
  }

  heardFromWorker(): void {
    this.#lastSignOfLife = performance.now();
    this.#said.delete('idle');
  }

  async look(): Promise<void> {
    const { connection, queue: name } = this.#link;
    const fault = await writeFault(this.#link);
    if (fault) return this.#sayOnce('fault', `${describeFault(this.#link, fault)} Waiting for it.`);
    const active = await this.#queue.getRanges(['active'], 0, -1);
    const locks = await Promise.all(active.map((id) => connection.exists(this.#queue.toKey(`${id}:lock`))));
    const isWorking = locks.includes(1);
    if (isWorking) this.heardFromWorker();

    const unlocked = active.filter((id, at) => !locks[at] && batchOf(id) === this.#batch);
    const lost = unlocked.filter((id) => this.#unlocked.includes(id) && !this.#said.has(id));
    this.#unlocked = unlocked;
    const idle = `No worker is taking jobs from "${name}". ${START_ONE}`;
    if (lost.length > 0) {
      const runs = lost.map((id) => id.slice(this.#batch.length + 1)).join(', ');
      for (const id of [...lost, ...(isWorking ? [] : ['idle'])]) this.#said.add(id);
      this.#note(`A worker died or was lost in run ${runs}. ${isWorking ? 'Another will do it again.' : idle}`);
    }
    if (unlocked.length === 0 && performance.now() - this.#lastSignOfLife > PATIENCE) this.#sayOnce('idle', idle);

    // Oldest first, which is the order in which workers take them.
    const line = [...active, ...(await this.#queue.getRanges(['waiting'], 0, -1, true))];
    const ahead = line.findIndex((id) => batchOf(id) === this.#batch);
    const isBehind = ahead > 0 && !active.some((id) => batchOf(id) === this.#batch);
    if (isBehind) this.#sayOnce('behind', `Waiting behind ${ahead} of another batch's jobs on "${name}".`);
  }

  #sayOnce(cause: string, text: string): void {
    if (!this.#said.has(cause)) this.#note(text);
    this.#said.add(cause);
  }
}
