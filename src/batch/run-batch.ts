import * as check from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { Vector } from '../math/checks.ts';
import { isScenario, type Scenario } from '../scenario/scenario.ts';
import type { SimulationOptions } from '../simulation/options.ts';
import { type BatchSummary, execute, type Watchers } from './execute.ts';
import { batchHost } from './host.ts';
import type { Job, RunResult, ScenarioSource, Work } from './job.ts';
import { MOST_WORKERS, prepareWork, type RunLimits, type Sweep, sweepJobs, trajectoryJobs } from './plan.ts';
import { WorkerPool } from './pool.ts';
import { type Spawn, serve } from './thread.ts';
import { followingScenario } from './trajectory-scenario.ts';

export interface BatchOptions extends Sweep, RunLimits, Watchers {
  /** Lists of waypoints. Each is followed from home, in a simulation of its own. */
  readonly trajectories?: ArrayLike<ArrayLike<Vector>>;
  /** A bundled scene's name, or in Node a file. An object cannot be sent to a worker, and runs on this thread. */
  readonly scenario?: string | URL | Scenario;
  /** As for `Simulation.create`. These win over a scenario's own. */
  readonly simulation?: SimulationOptions;
  /** Default: one, and one for each core once the batch proves long. */
  readonly workers?: number;
  /** In a browser, for a scenario object: makes a Web Worker that calls `serveBatch` with the same scenario. */
  readonly createWorker?: () => object;
}

export interface BatchOutcome extends BatchSummary {
  /** In the order of the trajectories, or of the grid. */
  readonly runs: RunResult[];
}

const OPTIONS: (keyof BatchOptions)[] = [
  'trajectories',
  'scenario',
  'params',
  'seeds',
  'simulation',
  'workers',
  'createWorker',
  'timeout',
  'recordFailures',
  'onResult',
  'signal',
];

const misuse = (message: string): LinkworkError => new LinkworkError('INVALID_ARGUMENT', message);

function checkBatchOptions(options: BatchOptions): void {
  check.checkOptions('runBatch', options, OPTIONS);
  const { trajectories, scenario, params, seeds, simulation = {}, createWorker, signal } = options;
  check.checkOptions('simulation', simulation, Object.keys(simulation ?? {}));
  if ((trajectories === undefined) === (scenario === undefined))
    throw misuse('Give runBatch either trajectories or a scenario.');
  if (scenario === undefined && (params ?? seeds) !== undefined)
    throw misuse('params and seeds need a scenario. Leave them out.');
  if (seeds !== undefined && simulation.seed !== undefined)
    throw misuse('Give seeds or simulation.seed, but not both.');
  if (simulation.record || Number.isFinite(simulation.realTimeFactor)) {
    throw misuse('A batch is not paced, and records only with recordFailures. Leave out realTimeFactor and record.');
  }
  for (const name of ['onResult', 'createWorker'] as const) {
    if (!['function', 'undefined'].includes(typeof options[name]))
      throw check.invalid(name, 'a function', options[name]);
  }
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw check.invalid('signal', 'an AbortSignal', signal);
  if (createWorker && !(batchHost.adopt && isScenario(scenario)))
    throw misuse('createWorker is for a scenario object in a browser. Leave it out.');
}

async function plan(options: BatchOptions): Promise<{ jobs: Job[]; scenario: Scenario; source?: ScenarioSource }> {
  const { trajectories = [], scenario: given } = options;
  if (given === undefined) {
    const read = (waypoints: ArrayLike<Vector>, run: number) => {
      if (check.isList(waypoints) && typeof waypoints[0] !== 'number') return { waypoints };
      throw check.invalid(`trajectories[${run}]`, 'a list of joint vectors', waypoints);
    };
    return { jobs: trajectoryJobs(trajectories, read, options), scenario: followingScenario() };
  }
  const opened = isScenario(given)
    ? { scenario: given }
    : await batchHost.openScenario(
        given instanceof URL ? given.href : check.checkName('scenario (a name or a file)', given),
      );
  return { jobs: sweepJobs(opened.scenario, options, options), ...opened };
}

/** No more workers than there are runs. */
export function poolSize(workers: number | undefined, runs: number): number {
  return Math.min(
    runs,
    check.checkInteger('workers', workers ?? Math.min(batchHost.cores(), MOST_WORKERS), 1, MOST_WORKERS),
  );
}

/**
 * With no count of workers given, a pool begins with this one. Trajectories hold no code that could hang, so a short
 * batch of them can do without the cost of a thread.
 */
export function firstWorker(workers: number | undefined, spawn: Spawn, jobs: readonly Job[]): Spawn | undefined {
  if (workers !== undefined) return undefined;
  return jobs[0].trajectory && batchHost.lendsThread ? (onReply) => serve(async () => undefined, onReply) : spawn;
}

function chooseThreads({ scenario, workers, createWorker }: BatchOptions, runs: number): [number, Spawn] {
  if (createWorker && batchHost.adopt) return [poolSize(workers, runs), batchHost.adopt(createWorker)];
  if (!isScenario(scenario)) return [poolSize(workers, runs), batchHost.spawn];
  if (poolSize(workers ?? 1, Infinity) === 1) return [1, (onReply) => serve(async () => async () => scenario, onReply)];
  const remedy = batchHost.adopt ? 'Give createWorker too' : 'Give the path of a file that exports it';
  throw misuse(`A scenario object holds functions, which cannot be sent to workers. ${remedy}, or leave out workers.`);
}

/** Runs many trajectories, or a scenario over a grid of parameters and seeds. One run's failure stops no other. */
export async function runBatch(options: BatchOptions): Promise<BatchOutcome> {
  checkBatchOptions(options);
  const { jobs, scenario, source } = await plan(options);
  let work: Promise<Work> | undefined;
  const getWork = (): Promise<Work> => {
    work ??= prepareWork(scenario, options.simulation ?? {}, source);
    return work;
  };
  const [size, spawn] = chooseThreads(options, jobs.length);
  const pool = new WorkerPool(size, spawn, getWork, firstWorker(options.workers, spawn, jobs));
  const runs: RunResult[] = [];
  const summary = await execute(pool, jobs, {
    signal: options.signal,
    onResult(result, progress) {
      runs.push(result);
      return options.onResult?.(result, progress);
    },
  });
  return { ...summary, runs: runs.sort((a, b) => a.run - b.run) };
}
