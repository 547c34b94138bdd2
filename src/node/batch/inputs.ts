// What a run read beyond its scenario's code: how each thing is named and digested, in a worker and in a batch alike.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { RobotOptions } from '../../engine/features/robots/robot-options.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { contentFingerprintOf } from '../../simulation/cells/load-cell.ts';

/** The name of the robots that a scenario makes of its parameters. */
export const OWN_ROBOTS = 'robots';
const UNREADABLE = 'unreadable';
/** A path from the scenario's folder starts so. Any other relative path is from the working folder. */
const BESIDE = '<scenario>/';
const CHUNK = 1 << 20;

export const digest = (value: unknown, bytes: Uint8Array | string = ''): string =>
  createHash('sha256').update(JSON.stringify(value)).update(bytes).digest('hex').slice(0, 16);

export const digestRobots = (loading: Promise<RobotModel[]>): Promise<string> =>
  loading.then(
    (models) => digest(models.map(contentFingerprintOf)),
    () => UNREADABLE,
  );

const fileDigests = new Map<string, { version: string; digest: string }>();

function hashFile(path: string, size: number): string {
  const hash = createHash('sha256');
  const chunk = new Uint8Array(Math.min(size, CHUNK));
  const descriptor = openSync(path, 'r');
  try {
    for (let at = 0; at < size; at += CHUNK) hash.update(chunk.subarray(0, readSync(descriptor, chunk)));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex').slice(0, 16);
}

/** A file is read again only when it has changed. Nothing for a folder, a device or a pipe. */
export function digestFile(path: string): string | undefined {
  try {
    const status = statSync(path);
    if (!status.isFile()) return undefined;
    const version = [status.ino, status.size, status.mtimeMs, status.ctimeMs].join();
    if (fileDigests.get(path)?.version !== version)
      fileDigests.set(path, { version, digest: hashFile(path, status.size) });
    return fileDigests.get(path)?.digest;
  } catch {
    return UNREADABLE;
  }
}

function withPaths({ urdf, packages, xacroArgs, entry, gltfUp }: RobotOptions, convert: (path: string) => string) {
  const folders = packages && Object.entries(packages).map(([name, folder]) => [name, convert(String(folder))]);
  return { urdf: convert(String(urdf)), packages: folders && Object.fromEntries(folders), xacroArgs, entry, gltfUp };
}

/** Names that stay the same when the scenario's folder is moved, or copied to another machine. */
export class InputNames {
  readonly #folder: string;

  constructor(scenarioFile: string) {
    this.#folder = dirname(resolve(scenarioFile));
  }

  ofFile(path: string): string {
    return `file ${this.#shorten(path)}`;
  }

  ofRobot(options: RobotOptions): string {
    return `robot ${JSON.stringify(withPaths(options, this.#shorten))}`;
  }

  /** What a name stands for on this machine. Throws where it is no such name. */
  find(name: string): { file: string } | { robot: RobotOptions } {
    if (name.startsWith('file ')) return { file: this.#expand(name.slice('file '.length)) };
    return { robot: withPaths(JSON.parse(name.slice('robot '.length)), this.#expand) };
  }

  readonly #shorten = (given: string): string => {
    const path = given.startsWith('file:') ? fileURLToPath(given) : given;
    if (!isAbsolute(path)) return path;
    const steps = relative(this.#folder, path).split(sep);
    const shared = join(this.#folder, ...steps.filter((step) => step === '..'));
    // A path that shares only the root with the scenario's, such as /data/gains.json, does not move with it.
    const isApart = isAbsolute(steps.join(sep)) || (steps[0] === '..' && shared === parse(shared).root);
    return isApart ? path : BESIDE + steps.join('/');
  };

  readonly #expand = (path: string): string =>
    path.startsWith(BESIDE) ? join(this.#folder, path.slice(BESIDE.length)) : path;
}
