import type { LinkworkError, Warning } from '../base/errors.ts';
import { platform } from '../engine/platform.ts';
import type { RobotModel } from '../model/robot-model.ts';
import type { Params } from '../scenario/params.ts';
import { located } from '../scenario/place.ts';
import { robotsOf, type Scenario } from '../scenario/scenario.ts';
import { ScenarioRun } from '../scenario/scenario-run.ts';
import { withLoaded } from '../simulation/load-model.ts';
import type { SimulationOptions } from '../simulation/options.ts';
import { Simulation } from '../simulation/simulation.ts';
import { type Finished, type Job, type RunResult, resultOf, type Work } from './job.ts';
import { loadModels } from './models.ts';
import { followingScenario } from './trajectory-scenario.ts';

/** Gives the scenario anew where it can, so that what one run leaves in a variable does not reach the next. */
export type ScenarioFactory = () => Promise<Scenario>;

/** Stands around the loading of a run's robots. They are `isInput` where they depend on its parameters. */
export type WatchRobots = (load: () => Promise<RobotModel[]>, isInput: boolean) => Promise<RobotModel[]>;

/** Whether every run has the same robots, so that a fault in them is the whole batch's. */
export function hasFixedRobots({ simulation, robots }: Scenario): boolean {
  return typeof simulation !== 'function' && typeof robots !== 'function';
}

/** Runs jobs one after another, each in a simulation of its own. */
export class JobRunner {
  readonly #simulation: SimulationOptions;
  readonly #models: Map<string, RobotModel>;
  readonly #scenario: ScenarioFactory;
  readonly #watchRobots: WatchRobots;
  #current: ScenarioRun | undefined;

  constructor(
    work: Work,
    scenario: ScenarioFactory = async () => followingScenario(),
    watchRobots: WatchRobots = (load) => load(),
  ) {
    this.#simulation = work.simulation;
    this.#models = new Map(work.models);
    this.#scenario = scenario;
    this.#watchRobots = watchRobots;
  }

  /** Refuses options that would fail every run. */
  async checkOptions(): Promise<void> {
    const scenario = await this.#scenario();
    if (!hasFixedRobots(scenario)) return;
    const [options] = robotsOf(scenario, {}, this.#simulation);
    const [model] = await loadModels([options], this.#models);
    (await Simulation.create({ ...withLoaded(options, model), logLevel: 'silent' })).dispose();
  }

  async run(job: Job): Promise<Finished> {
    const start = platform.now();
    try {
      this.#current = await this.#prepare(job);
      const outcome = await play(this.#current);
      const { sim } = this.#current;
      const result = resultOf(job, { ...outcome, ...lastState(sim) });
      const seconds = (platform.now() - start) / 1000;
      if (!job.recordFailure || result.status === 'passed') return { result, seconds };
      return { result: { ...result, recording: await sim.recording?.toBytes() }, seconds };
    } catch (error) {
      const { code, message } = located(error, 'SCRIPT_FAILED', 'The run');
      return { result: resultOf(job, { error: { code, message } }), seconds: (platform.now() - start) / 1000 };
    } finally {
      this.stop();
    }
  }

  stop(): void {
    this.#current?.sim.dispose();
    this.#current = undefined;
  }

  async #prepare({ trajectory, params, seed, settings, recordFailure }: Job): Promise<ScenarioRun> {
    const scenario = trajectory ? followingScenario(trajectory) : await this.#scenario();
    const simulation: SimulationOptions = {
      ...this.#simulation,
      ...settings,
      ...(seed !== undefined && { seed }),
      logLevel: this.#simulation.logLevel ?? 'silent',
      realTimeFactor: Infinity,
      record: recordFailure,
    };
    const load = (values: Params) =>
      this.#watchRobots(
        () => loadModels(robotsOf(scenario, values, simulation), this.#models),
        !hasFixedRobots(scenario),
      );
    return ScenarioRun.prepare({ ...scenario, loadModels: load }, { params, simulation });
  }
}

async function play(run: ScenarioRun): Promise<Partial<RunResult>> {
  try {
    const { passed, checks, results } = await run.start();
    return { status: passed ? 'passed' : 'failed', results, checks };
  } catch (error) {
    const { code, message } = error as LinkworkError;
    if (code !== 'TIMED_OUT') return { error: { code, message }, checks: run.checks };
    return { status: 'failed', checks: [...run.checks, { name: 'until', passed: false, detail: message }] };
  }
}

function lastState(sim: Simulation): Partial<RunResult> {
  const warnings = new Map<string, Warning>();
  for (const warning of sim.warnings) if (!warnings.has(warning.code)) warnings.set(warning.code, warning);
  return {
    warnings: [...warnings.values()],
    ticks: sim.tick,
    time: sim.time,
    endEffector: sim.getEndEffectorPosition(),
    jointPositions: sim.getJointPositions(),
    stateHash: sim.stateHash(),
  };
}
