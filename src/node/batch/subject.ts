import { readFile } from 'node:fs/promises';
import manifest from '../../../package.json' with { type: 'json' };
import type { Job, ScenarioSource, Work } from '../../batch/job.ts';
import { hasFixedRobots } from '../../batch/job-runner.ts';
import { loadModels } from '../../batch/models.ts';
import { prepareWork } from '../../batch/plan.ts';
import { followingScenario } from '../../batch/trajectory-scenario.ts';
import { firstReleaseFingerprintOf } from '../../engine/features/robots/robot-spec.ts';
import { ENGINE_REVISION } from '../../engine/revision.ts';
import { resolveParams } from '../../scenario/params.ts';
import { robotsOf, type Scenario } from '../../scenario/scenario.ts';
import { contentFingerprintOf } from '../../simulation/cells/load-cell.ts';
import type { SimulationOptions } from '../../simulation/options.ts';
import { nodeBatchHost } from './host.ts';
import { digest } from './inputs.ts';

/** The options that name no file, and so may travel in a job. */
const PORTABLE = [
  'timeStep',
  'gravity',
  'ground',
  'enableSelfCollision',
  'disablePairs',
  'integrator',
  'substeps',
  'solverIterations',
  'contactMargin',
  'floatingBase',
  'initialPositions',
  'keyframe',
  'endEffector',
  'seed',
] as const satisfies (keyof SimulationOptions)[];

export function portableOptions(options: SimulationOptions): SimulationOptions {
  return Object.fromEntries(PORTABLE.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])));
}

const FIRST_RELEASE = '0.1.0';

/** What a command runs again and again: a scenario, or a robot that follows trajectories. */
export class Subject {
  readonly name: string;
  readonly scenario: Scenario;
  readonly simulation: SimulationOptions;
  readonly #source: ScenarioSource | undefined;
  #work: Promise<Work> | undefined;

  private constructor(name: string, simulation: SimulationOptions, scenario: Scenario, source?: ScenarioSource) {
    this.name = name;
    this.simulation = simulation;
    this.scenario = scenario;
    this.#source = source;
  }

  static ofRobot(model: string, simulation: SimulationOptions): Subject {
    return new Subject(model, { ...simulation, model }, followingScenario());
  }

  static async ofScenario(reference: string, simulation: SimulationOptions): Promise<Subject> {
    const { scenario, source } = await nodeBatchHost.openScenario(reference);
    return new Subject(reference, simulation, scenario, source);
  }

  readonly work = (): Promise<Work> => {
    this.#work ??= prepareWork(this.scenario, this.simulation, this.#source);
    return this.#work;
  };

  /** The scenario's file, or else its name. */
  get file(): string {
    return this.#source?.reference ?? this.name;
  }

  async #code(): Promise<unknown> {
    const { reference, compiled } = this.#source ?? {};
    const files = await Promise.all(Object.keys(compiled ?? {}).map((file) => readFile(file, 'utf8')));
    return compiled ? files.map((text) => text.replaceAll('\r\n', '\n')) : reference;
  }

  async #defaultRobots(fingerprintOf = contentFingerprintOf): Promise<string[]> {
    const kept = new Map((await this.work()).models);
    const load = async () =>
      loadModels(robotsOf(this.scenario, resolveParams(this.scenario.params), this.simulation), kept);
    // Where robots depend on parameters, the defaults need not name one.
    return (await load().catch(() => [])).map((model) => fingerprintOf(model));
  }

  /**
   * Of what all runs share: Linkwork's version, the scenario's files, and robots that no parameter chooses. It is the
   * same on any machine and in any folder. Whatever else a run reads is in its result's `inputs`.
   */
  async fingerprint(): Promise<string> {
    const robots = hasFixedRobots(this.scenario) ? await this.#defaultRobots() : [];
    return digest([manifest.version, ENGINE_REVISION, await this.#code(), robots]);
  }

  /** For each job, a fingerprint of all that is known to decide its result before it runs. */
  async keysOf(jobs: readonly Job[]): Promise<string[]> {
    return this.#keysUnder(await this.fingerprint(), jobs);
  }

  /** As the first release made them. Its rows have no `inputs`. */
  async firstReleaseKeysOf(jobs: readonly Job[]): Promise<string[]> {
    return this.#keysUnder(
      digest([FIRST_RELEASE, await this.#code(), await this.#defaultRobots(firstReleaseFingerprintOf)]),
      jobs,
    );
  }

  #keysUnder(fingerprint: string, jobs: readonly Job[]): string[] {
    const shared = digest([fingerprint, portableOptions(this.simulation)]);
    return jobs.map(({ params, seed, trajectory }) => {
      const file = trajectory && 'csv' in trajectory ? trajectory : undefined;
      return digest([shared, params, seed, file?.degrees, ...(file?.topic ? [file.topic] : [])], file?.csv);
    });
  }
}
