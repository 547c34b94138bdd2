// In a worker thread: notes what each run reads. Each note leaves at once, so a run that hangs or dies has them too.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { InputNote } from '../../batch/thread.ts';
import type { RobotOptions } from '../../engine/features/robots/robot-options.ts';
import { remember } from '../../model/remember.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { digestFile, digestRobots, InputNames, OWN_ROBOTS } from './inputs.ts';

type Use = 'read' | 'write';
type Exports = Record<string, unknown>;

const opening = ([, flags]: unknown[]): Use[] => [typeof flags === 'string' && flags !== 'r' ? 'write' : 'read'];

/** What each function of node:fs, or its Sync twin, does with its leading arguments. */
const USES: Readonly<Record<string, (args: unknown[]) => Use[]>> = {
  readFile: () => ['read'],
  createReadStream: () => ['read'],
  openAsBlob: () => ['read'],
  open: opening,
  writeFile: () => ['write'],
  appendFile: () => ['write'],
  createWriteStream: () => ['write'],
  copyFile: () => ['read', 'write'],
  rename: () => ['write', 'write'],
  rm: () => ['write'],
  unlink: () => ['write'],
};

function pathOf(argument: unknown): string | undefined {
  if (argument instanceof URL) return argument.protocol === 'file:' ? fileURLToPath(argument) : undefined;
  return typeof argument === 'string' || Buffer.isBuffer(argument) ? String(argument) : undefined;
}

function wasMadeSince(path: string, time: number): boolean {
  try {
    return statSync(path).birthtimeMs > time;
  } catch {
    return false;
  }
}

export class InputWatch {
  readonly #names: InputNames;
  readonly #post: (note: InputNote) => void;
  /** As each was when this thread first imported it, since it is not read again. */
  readonly #imports = new Map<string, string | undefined>();
  /** This run's files, by absolute path: the name of one that it read, or nothing for one that it wrote. */
  readonly #files = new Map<string, string | undefined>();
  #start = Infinity;
  #isLoadingOwnRobots = false;

  constructor(scenarioFile: string, post: (note: InputNote) => void) {
    this.#names = new InputNames(scenarioFile);
    this.#post = post;
  }

  beginRun(): void {
    this.#files.clear();
    // The clock is rounded down, and a file made just before the run is an input.
    this.#start = Date.now() + 1;
  }

  /** Noted by their place in the scenario and not by path, which --robot and --package change from machine to machine. */
  async ownRobots(load: () => Promise<RobotModel[]>, isInput: boolean): Promise<RobotModel[]> {
    this.#isLoadingOwnRobots = true;
    const loading = load();
    const digest = isInput ? await digestRobots(loading) : await loading.catch(() => {});
    this.#isLoadingOwnRobots = false;
    if (typeof digest === 'string') this.#post({ name: OWN_ROBOTS, digest });
    return loading;
  }

  async robot(options: RobotOptions, loading: Promise<RobotModel>): Promise<void> {
    if (this.#isLoadingOwnRobots) return;
    const digest = await digestRobots(loading.then((model) => [model]));
    const urdf = String(options.urdf);
    const isOutput = this.#files.has(resolve(urdf)) ? !this.#files.get(resolve(urdf)) : wasMadeSince(urdf, this.#start);
    if (!isOutput) this.#post({ name: this.#names.ofRobot(options), digest });
  }

  cell(reference: string): void {
    if (this.#isLoadingOwnRobots || /^https?:/i.test(reference)) return;
    this.use(reference.startsWith('file:') ? fileURLToPath(reference) : reference, 'read');
  }

  imported(file: string): void {
    this.#post({ name: this.#names.ofFile(file), digest: remember(this.#imports, file, () => digestFile(file)) });
  }

  /** A file that the run itself makes or changes is its output, and is not vouched for. */
  use(path: string, use: Use): void {
    const absolute = resolve(path);
    if (use === 'write') {
      const name = this.#files.get(absolute);
      if (name) this.#post({ name });
      this.#files.set(absolute, undefined);
    } else if (!this.#files.has(absolute) && !wasMadeSince(path, this.#start)) {
      const name = this.#names.ofFile(path);
      this.#files.set(absolute, name);
      this.#post({ name, digest: digestFile(path) });
    }
  }

  /** node:fs or node:fs/promises, as the scenario's own files get it. */
  fileSystem(exports: Exports): Exports {
    const entries = Object.entries(exports).map(([name, value]) => {
      if (name === 'default' || name === 'promises') return [name, this.fileSystem(value as Exports)];
      const usesOf = USES[name.replace(/Sync$/, '')];
      if (!usesOf) return [name, value];
      const watched = (...args: unknown[]): unknown => {
        for (const [at, use] of usesOf(args).entries()) {
          const path = pathOf(args[at]);
          if (path) this.use(path, use);
        }
        return (value as (...args: unknown[]) => unknown)(...args);
      };
      return [name, watched];
    });
    return Object.fromEntries(entries);
  }
}
