// The connection to a Redis server, and what the jobs on it look like.
import * as check from '../../base/checks.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { Finished, Job } from '../../batch/job.ts';
import { checkLimits } from '../../batch/plan.ts';
import type { SimulationOptions } from '../../simulation/options.ts';
import { portableOptions } from './subject.ts';

export const DEFAULT_QUEUE = 'linkwork';

export interface QueueFlags {
  redis: string;
  queue?: string;
}

/** Data alone: no code, and no path that a worker would open. Bytes are in base64. */
export interface QueuedJob extends Omit<Job, 'trajectory'> {
  readonly subject: { readonly name: string; readonly fingerprint: string; readonly isLeased?: boolean };
  readonly trajectory?: {
    readonly file: string;
    readonly csv: string;
    readonly degrees?: boolean;
    readonly topic?: string;
  };
}

export type QueuedReply =
  | (Finished & { readonly recording?: string; readonly host: string })
  | { readonly refusal: { code: string; message: string } };

export const toBase64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');
export const fromBase64 = (text: string): Uint8Array => new Uint8Array(Buffer.from(text, 'base64'));

export function packJob(
  { trajectory, ...job }: Job,
  subject: QueuedJob['subject'],
  options: SimulationOptions,
): QueuedJob {
  const packed = trajectory && 'csv' in trajectory ? { ...trajectory, csv: toBase64(trajectory.csv) } : undefined;
  return { ...job, subject, settings: portableOptions(options), trajectory: packed };
}

/** Takes only what a job may hold. The simulation checks the values. */
export function unpackJob({ run, params, seed, trajectory, settings = {}, timeout, recordFailure }: QueuedJob): Job {
  check.checkOptions("A job's settings", settings, Object.keys(portableOptions(settings)));
  return {
    run: check.checkInteger("A job's run", run, 0),
    params,
    seed,
    settings,
    trajectory: trajectory && {
      file: check.checkName("A job's file", trajectory.file),
      csv: fromBase64(String(trajectory.csv)),
      degrees: trajectory.degrees,
      topic: trajectory.topic,
    },
    ...checkLimits({ timeout, recordFailures: recordFailure }),
  };
}

export interface QueueLink {
  readonly bullmq: Pick<typeof import('bullmq'), 'Queue' | 'Worker'>;
  readonly connection: import('ioredis').Redis;
  readonly queue: string;
  readonly address: string;
}

/** Why Redis takes no writes at present, if it does not. */
export function writeFault({ connection, queue }: QueueLink): Promise<Error | undefined> {
  return connection.set(`bull:${queue}:probe`, '', 'PX', 1).then(
    () => undefined,
    (error: Error) => (error.name === 'ReplyError' ? error : undefined),
  );
}

export const isFullError = (message: string): boolean => /\bOOM\b/.test(message);

export function describeFault({ address }: QueueLink, error: unknown): string {
  const message = messageOf(error);
  if (isFullError(message))
    return `Redis at ${address} is full (OOM). Free some of its memory, or raise its maxmemory.`;
  return `Redis at ${address} failed: ${message.replace(/\.? script: .*|\.$/s, '')}.`;
}

async function loadPackages() {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (cause) {
    const message = '--redis needs two optional packages beside Linkwork. Run: npm install bullmq ioredis';
    throw new LinkworkError('PACKAGE_MISSING', message, { cause });
  }
}

/** A server that is not there at first is refused. One that goes away later is waited for. */
export async function connect(
  { redis: url, queue = DEFAULT_QUEUE }: QueueFlags,
  note: (text: string) => void,
): Promise<QueueLink> {
  // The address alone is ever shown, because the URL may hold a password.
  const address = /^rediss?:\/\//.test(url) && URL.canParse(url) && new URL(url).host;
  if (!address) throw new LinkworkError('INVALID_ARGUMENT', '--redis must be a URL such as redis://localhost:6379.');
  if (!/^[\w.-]+$/.test(queue))
    throw check.invalid('--queue', 'made of letters, digits, dots, dashes and underscores', queue);
  const [bullmq, ioredis] = await loadPackages();
  const connection = new ioredis.Redis(url, { lazyConnect: true, maxRetriesPerRequest: null });
  let fault: unknown;
  connection.on('error', (error) => {
    fault ??= error;
  });
  try {
    await connection.connect();
    if (fault) throw fault;
  } catch (error) {
    connection.disconnect();
    const reason = messageOf(fault ?? error) || 'the connection was refused';
    throw new LinkworkError(
      'REDIS_UNREACHABLE',
      `Could not use Redis at ${address}: ${reason}. Check the server and the URL.`,
    );
  }
  let isUp = true;
  connection.on('reconnecting', () => {
    if (isUp) note(`Redis at ${address} went away. Waiting for it.`);
    isUp = false;
  });
  connection.on('ready', () => {
    isUp = true;
  });
  return { bullmq, connection, queue, address };
}
