// From what the caller asks for to a list of jobs, and the work that they share.

import * as check from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { SourceOptions } from '../engine/features/robots/robot-options.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { resolveParams } from '../scenario/params.ts';
import { robotsOf, type Scenario } from '../scenario/scenario.ts';
import { modelOf } from '../simulation/load-model.ts';
import type { SimulationOptions } from '../simulation/options.ts';
import { checkTools } from '../simulation/tools.ts';
import type { Job, ScenarioSource, Trajectory, Work } from './job.ts';
import { hasFixedRobots } from './job-runner.ts';
import { loadModels } from './models.ts';

const MOST_RUNS = 1_000_000;
export const MOST_WORKERS = 256;
export const DEFAULT_TIMEOUT = 60;
/** In seconds: about the longest that a timer can wait. */
const LONGEST_TIMEOUT = 2_000_000;

export interface RunLimits {
  /** Seconds of wall time after which a run counts as hung. Default: 60. */
  readonly timeout?: number;
  /** Keep a recording of each run that fails a check or throws. */
  readonly recordFailures?: boolean;
}

export interface Sweep {
  /** A value for every run, or a list of values. Every combination is run; the last name changes fastest. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Each combination is run with each seed. A number n stands for 0 to n − 1. */
  readonly seeds?: number | ArrayLike<number>;
}

export function checkLimits({ timeout, recordFailures }: RunLimits): Pick<Job, 'timeout' | 'recordFailure'> {
  return {
    timeout: Math.min(
      timeout === Infinity ? timeout : check.checkPositive('timeout', timeout ?? DEFAULT_TIMEOUT),
      LONGEST_TIMEOUT,
    ),
    recordFailure: check.checkBoolean('recordFailures', recordFailures ?? false),
  };
}

export function checkRunCount(count: number): void {
  if (count <= MOST_RUNS) return;
  throw new LinkworkError('LIMIT_EXCEEDED', `That makes ${count} runs; a batch holds at most ${MOST_RUNS}. Split it.`);
}

function checkFilled<Item>(what: string, list: ArrayLike<Item>): Item[] {
  if (!check.isList(list) || list.length === 0) throw check.invalid(what, 'a list of one or more', list);
  checkRunCount(list.length);
  return Array.from(list);
}

function seedsOf(seeds: Sweep['seeds']): (number | undefined)[] {
  if (seeds === undefined) return [undefined];
  if (typeof seeds === 'number') return [...new Array(check.checkInteger('seeds', seeds, 1, MOST_RUNS)).keys()];
  return checkFilled('seeds', seeds).map((seed) => check.checkInteger('A seed', seed, 0, 0xffffffff));
}

export function sweepJobs(scenario: Scenario, { params = {}, seeds }: Sweep, limits: RunLimits): Job[] {
  check.checkOptions('params', params, Object.keys(params ?? {}));
  const axes = Object.entries(params).map(([name, given]) => {
    return { name, values: check.isList(given) ? checkFilled(`The values of parameter "${name}"`, given) : [given] };
  });
  const [allSeeds, shared] = [seedsOf(seeds), checkLimits(limits)];
  checkRunCount(axes.reduce((count, { values }) => count * values.length, allSeeds.length));
  const grid = axes.reduce<Record<string, unknown>[]>(
    (points, { name, values }) => points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
  return grid.flatMap((point, index) => {
    const resolved = resolveParams(scenario.params, point);
    return allSeeds.map((seed, i) => ({ run: index * allSeeds.length + i, params: resolved, seed, ...shared }));
  });
}

export function trajectoryJobs<Given>(
  given: ArrayLike<Given>,
  read: (item: Given, run: number) => Trajectory,
  limits: RunLimits,
): Job[] {
  const shared = checkLimits(limits);
  return checkFilled('trajectories', given).map((item, run) => ({
    run,
    params: {},
    trajectory: read(item, run),
    ...shared,
  }));
}

/** A URL object cannot be sent to a worker. */
function withoutUrl<Options extends SourceOptions>(options: Options): Options {
  const model = modelOf(options);
  return model instanceof URL ? { ...options, model: model.href, urdf: undefined } : options;
}

/** Loads the robots here, once, where all runs have the same. */
export async function prepareWork(
  scenario: Scenario,
  given: SimulationOptions,
  source?: ScenarioSource,
): Promise<Work> {
  const simulation = { ...withoutUrl(given), ...(given.tools && { tools: checkTools(given.tools).map(withoutUrl) }) };
  const models = new Map<string, RobotModel>();
  if (hasFixedRobots(scenario)) await loadModels(robotsOf(scenario, {}, simulation), models);
  return { source, simulation, models };
}
