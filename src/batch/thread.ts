// The conversation with one worker: first the work, then a job at a time. Each request gets one last reply.
import { initRapier } from '../geometry/rapier.ts';
import { located } from '../scenario/place.ts';
import type { Finished, Job, ScenarioSource, Work } from './job.ts';
import { JobRunner, type ScenarioFactory, type WatchRobots } from './job-runner.ts';

export type Request = { readonly work: Work } | { readonly job: Job };

/** Something that the current run has read. With no digest, it takes back an earlier note. */
export interface InputNote {
  readonly name: string;
  readonly digest?: string;
}

export interface Reply {
  /** A reply with this is not the last. */
  readonly input?: InputNote;
  readonly finished?: Finished;
  readonly refusal?: { readonly code: string; readonly message: string };
}

export interface Thread {
  post(request: Request): void;
  terminate(): void;
}

/** `onDeath` hears why, in words that follow "because". */
export type Spawn = (onReply: (reply: Reply) => void, onDeath: (reason: string) => void) => Thread;

export type FindScenario = (source: ScenarioSource | undefined) => Promise<ScenarioFactory | undefined>;

/** The worker's side. */
export function serve(find: FindScenario, onReply: (reply: Reply) => void, watchRobots?: WatchRobots): Thread {
  // While the work is still being made ready. A failure comes up again in the first run.
  initRapier().catch(() => undefined);
  let runner: JobRunner | undefined;
  const answer = async (request: Request): Promise<Reply> => {
    if ('job' in request) return { finished: await runner?.run(request.job) };
    runner = new JobRunner(request.work, await find(request.work.source), watchRobots);
    await runner.checkOptions();
    return {};
  };
  const refuse = (error: unknown): void => {
    const { code, message } = located(error, 'SCENARIO_UNREADABLE', 'Loading');
    onReply({ refusal: { code, message } });
  };
  return { post: (request) => void answer(request).then(onReply, refuse), terminate: () => runner?.stop() };
}
