import type { Job } from '../../batch/job.ts';
import { loadModels } from '../../batch/models.ts';
import type { RobotOptions } from '../../engine/features/robots/robot-options.ts';
import { remember } from '../../model/remember.ts';
import { robotsOf } from '../../scenario/scenario.ts';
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
    const sources = robots.map(({ urdf = 'cobot', packages, xacroArgs, entry, gltfUp }) => {
      const name = typeof urdf === 'string' || urdf instanceof URL ? `${urdf}` : urdf.bundle.entry;
      return { name, packages, xacroArgs, entry, gltfUp };
    });
    const digest = remember(this.#robots, JSON.stringify(sources), () => digestRobots(loadModels(robots, new Map())));
    return { label: `robot ${sources.map(({ name }) => name).join(' or ')}`, digest: await digest };
  }
}
