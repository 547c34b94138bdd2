import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import manifest from '../../../package.json' with { type: 'json' };
import type { Job, ScenarioSource, Work } from '../../batch/job.ts';
import { loadModels } from '../../batch/models.ts';
import { prepareWork } from '../../batch/plan.ts';
import { followingScenario } from '../../batch/trajectory-scenario.ts';
import { fingerprintOf } from '../../engine/features/robots/robot-spec.ts';
import { resolveParams } from '../../scenario/params.ts';
import { robotsOf, type Scenario } from '../../scenario/scenario.ts';
import type { SimulationOptions } from '../../simulation/options.ts';
import { nodeBatchHost } from './host.ts';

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
  'endEffector',
  'seed',
] as const satisfies (keyof SimulationOptions)[];

export function portableOptions(options: SimulationOptions): SimulationOptions {
  return Object.fromEntries(PORTABLE.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])));
}

const digest = (value: unknown, bytes: Uint8Array | string = ''): string =>
  createHash('sha256').update(JSON.stringify(value)).update(bytes).digest('hex').slice(0, 16);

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

  static ofRobot(urdf: string, simulation: SimulationOptions): Subject {
    return new Subject(urdf, { ...simulation, urdf }, followingScenario());
  }

  static async ofScenario(reference: string, simulation: SimulationOptions): Promise<Subject> {
    const { scenario, source } = await nodeBatchHost.openScenario(reference);
    return new Subject(reference, simulation, scenario, source);
  }

  readonly work = (): Promise<Work> => {
    this.#work ??= prepareWork(this.scenario, this.simulation, this.#source);
    return this.#work;
  };

  /** Of Linkwork's version, the scenario's files and its robots: the same on any machine and in any folder. */
  async fingerprint(): Promise<string> {
    const { reference, compiled } = this.#source ?? {};
    const files = await Promise.all(Object.keys(compiled ?? {}).map((file) => readFile(file, 'utf8')));
    const kept = new Map((await this.work()).models);
    const atDefaults = async () =>
      loadModels(robotsOf(this.scenario, resolveParams(this.scenario.params), this.simulation), kept);
    // Where robots depend on parameters, the defaults need not name one. That is for the runs to report.
    const models = await atDefaults().catch(() => []);
    const code = compiled ? files.map((text) => text.replaceAll('\r\n', '\n')) : reference;
    return digest([manifest.version, code, models.map(fingerprintOf)]);
  }

  /** For each job, a fingerprint of all that decides its result. */
  async keysOf(jobs: readonly Job[]): Promise<string[]> {
    const shared = digest([await this.fingerprint(), portableOptions(this.simulation)]);
    return jobs.map(({ params, seed, trajectory }) => {
      const file = trajectory && 'csv' in trajectory ? trajectory : undefined;
      return digest([shared, params, seed, file?.degrees], file?.csv);
    });
  }
}
