import type { Job } from '../../batch/job.ts';
import { loadModels } from '../../batch/models.ts';
import type { RobotOptions } from '../../engine/features/robots/robot-options.ts';
import { remember } from '../../model/remember.ts';
import { robotsOf } from '../../scenario/scenario.ts';
import { loadKeyOf, modelOf } from '../../simulation/load-model.ts';
import { digestFile, digestRobots, InputNames, OWN_ROBOTS } from './inputs.ts';
import type { Subject } from './subject.ts';

/** Compares what a run read, on another machine or on an earlier day, with what it would read here and now. */
export class InputCheck {
  readonly #subject: Subject;
  readonly #names: InputNames;
  readonly #robots = new Map<string, Promise<string>>();

  constructor(subject: Subject) {
    this.#subject = subject;
    this.#names = new InputNames(subject.file);
  }

  /** The first that differs, in words. */
  async firstChanged(job: Job, inputs: unknown = {}): Promise<string | undefined> {
    for (const [name, digest] of Object.entries(inputs ?? {})) {
      const here = await this.#find(name, job).catch(() => ({ label: name, digest: 'unreadable' }));
      if (here.digest !== digest) return here.label;
    }
    return undefined;
  }

  async #find(name: string, { params }: Job): Promise<{ label: string; digest?: string }> {
    if (name === OWN_ROBOTS) return this.#load(robotsOf(this.#subject.scenario, params, this.#subject.simulation));
    const found = this.#names.find(name);
    return 'file' in found ? { label: found.file, digest: digestFile(found.file) } : this.#load([found.robot]);
  }

  async #load(robots: readonly RobotOptions[]): Promise<{ label: string; digest: string }> {
    const names = robots
      .flatMap((robot) => [robot, ...(robot.tools ?? [])])
      .map((source) => modelOf(source) ?? 'cobot')
      .map((model) => (typeof model === 'string' || model instanceof URL ? `${model}` : model.bundle.entry));
    const key = JSON.stringify([names, robots.map(loadKeyOf)]);
    const digest = remember(this.#robots, key, () => digestRobots(loadModels(robots, new Map())));
    return { label: `robot ${names.join(' or ')}`, digest: await digest };
  }
}
