// A batch's jobs belong to it only while it renews a key in Redis. Whoever finds them after that removes them.
import type { Queue } from 'bullmq';
import type { QueueLink } from './redis.ts';

/** In milliseconds. A batch that was only held up loses nothing by a lapse: it sends its jobs again. */
const LEASE = 3000;
export const RENEWAL = 500;

const keyOf = ({ queue }: QueueLink, batch: string): string => `bull:${queue}:batch:${batch}`;

export const jobIdOf = (batch: string, run: number): string => `${batch}-${run}`;

/** Nothing for a job that no batch made. */
export const batchOf = (jobId: string): string | undefined => /^([\da-f-]{36})-\d+$/.exec(jobId)?.[1];

export async function renewLease(link: QueueLink, batch: string): Promise<void> {
  const key = keyOf(link, batch);
  // A Redis that is full refuses SET, but not PEXPIRE.
  if (!(await link.connection.pexpire(key, LEASE))) await link.connection.set(key, '', 'PX', LEASE);
}

export async function endLease(link: QueueLink, batch: string): Promise<void> {
  await link.connection.del(keyOf(link, batch));
}

export async function isAlive(link: QueueLink, batch: string): Promise<boolean> {
  return (await link.connection.exists(keyOf(link, batch))) === 1;
}

/** Removes the jobs and results of batches that are gone, but for jobs that a worker holds. Says how many. */
export async function removeAbandoned(
  link: QueueLink,
  queue: Queue,
  note: (text: string) => void,
  own?: string,
): Promise<void> {
  const ids = await queue.getRanges(['waiting', 'active', 'completed', 'failed'], 0, -1);
  const gone = new Set<string | undefined>();
  for (const batch of new Set(ids.map(batchOf))) {
    if (batch && batch !== own && !(await isAlive(link, batch))) gone.add(batch);
  }
  const removed = await Promise.all(ids.filter((id) => gone.has(batchOf(id))).map((id) => queue.remove(id)));
  const count = removed.filter(Boolean).length;
  if (count > 0)
    note(`Removed ${count} job${count > 1 ? 's' : ''} that a batch left on "${link.queue}" when it ended.`);
}
