// What passes between a batch and its workers. All of it is plain data.
import type { Warning } from '../base/errors.ts';
import type { Vector } from '../math/checks.ts';
import type { Vec3 } from '../math/vector.ts';
import type { RobotModel } from '../model/robot-model.ts';
import type { CheckResult } from '../scenario/checks.ts';
import type { Params } from '../scenario/params.ts';
import type { Results } from '../scenario/scenario.ts';
import type { SimulationOptions } from '../simulation/options.ts';

/** A bundled scene's name, or a file with the compiled code of it and of its imports. */
export interface ScenarioSource {
  readonly reference: string;
  readonly compiled?: Readonly<Record<string, string>>;
}

/** What every run of a batch has in common. A worker gets it once. */
export interface Work {
  /** Absent for trajectories, and where the worker has the scenario already. */
  readonly source?: ScenarioSource;
  readonly simulation: SimulationOptions;
  /** Robots that are loaded already, by the options that name them. */
  readonly models: ReadonlyMap<string, RobotModel>;
}

export type Trajectory =
  | { readonly waypoints: ArrayLike<Vector> }
  | { readonly file: string; readonly csv: Uint8Array; readonly degrees?: boolean; readonly topic?: string };

export interface Job {
  readonly run: number;
  readonly params: Params;
  readonly seed?: number;
  readonly trajectory?: Trajectory;
  /** Over the work's own options. */
  readonly settings?: SimulationOptions;
  /** Seconds of wall time. */
  readonly timeout: number;
  readonly recordFailure: boolean;
}

/** The same for any number of workers, so it holds no wall time. */
export interface RunResult {
  /** Its place in the batch, from 0. */
  readonly run: number;
  /** The trajectory's file. */
  readonly file?: string;
  readonly params: Params;
  readonly seed?: number;
  /** "failed" is a failed check; "error" a run that threw, hung or killed its worker. */
  readonly status: 'passed' | 'failed' | 'error';
  readonly error?: { readonly code: string; readonly message: string };
  readonly results: Results;
  readonly checks: readonly CheckResult[];
  /** The first of each code. */
  readonly warnings: readonly Warning[];
  /** The last state. Absent where the run never began, or its worker was lost. */
  readonly ticks?: number;
  readonly time?: number;
  readonly endEffector?: Vec3;
  readonly jointPositions?: readonly number[];
  readonly stateHash?: string;
  /** A digest of each robot and file that a scenario's file read, beyond its own code and fixed robots. */
  readonly inputs?: Readonly<Record<string, string>>;
  /** An MCAP file, with `recordFailures`. */
  readonly recording?: Uint8Array;
}

export interface Finished {
  readonly result: RunResult;
  readonly seconds: number;
}

/** Runs jobs: a pool of workers, or a queue to other machines. */
export interface Executor {
  /** How many jobs it should be given at once. */
  readonly capacity: number;
  /** A run's own failure is a result. This rejects only where the batch cannot go on. */
  run(job: Job): Promise<Finished>;
  close(): Promise<void>;
}

export function resultOf({ run, trajectory, params, seed }: Job, outcome: Partial<RunResult>): RunResult {
  const file = trajectory && 'file' in trajectory ? trajectory.file : undefined;
  const blank = { status: 'error', error: undefined, results: {}, checks: [], warnings: [] };
  // As JSON has it, so that a result from another machine is the same. JSON has no NaN or Infinity but as text.
  const keep = (_: string, value: unknown) =>
    typeof value === 'number' && !Number.isFinite(value) ? `${value}` : value;
  return JSON.parse(JSON.stringify({ run, file, params, seed, ...blank, ...outcome }, keep));
}
