import { listNames } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import type { Place, WarningList } from '../diagnostics.ts';
import { Budget, checkLimit, isLimitError } from '../limits.ts';
import { remember } from '../remember.ts';
import type { Resolution, RobotBundle } from '../robot-model.ts';
import { LEVELS_UP, PackageFinder } from './packages.ts';
import {
  ancestors,
  climbsOut,
  decodeEscapes,
  folderOf,
  isInside,
  joinPath,
  nameOf,
  relativePath,
  segments,
} from './paths.ts';
import { type RobotFile, type RobotSource, walk } from './robot-source.ts';

/** Stands for the robot's folder in xacro's `$(dirname)`, so that no expansion holds a path of one machine. */
export const HOME_PREFIX = 'robot://';
const PACKAGE_REFERENCE = /^(?:package|model):\/\/+([^/]+)(.*)$/is;
const MOST_SHOWN = 4;
const MOST_SEGMENTS = 40;

/**
 * Where a file may lie: only in the robot's folder and packages (xacro, YAML); there or beside the mesh that names it
 * (materials, textures, buffers); or anywhere (a mesh, and a file that the user named).
 */
type Reach = 'robot' | 'beside' | 'anywhere';

interface FinderOptions {
  readonly references?: RobotBundle['references'];
  readonly onFile?: (key: string, filesRead: number) => void;
}

/** With forward slashes, no "file://", and ROS's `$(find name)` as a package. */
function plainReference(reference: string): string {
  const forward = reference.trim().replaceAll('\\', '/');
  return forward.replace(/^file:\/\//i, '').replace(/^\$\(find +([^)]+)\)/, 'package://$1');
}

/** Turns the references in a robot's files into files, and keeps those that were of use as the robot's bundle. */
export class FileFinder {
  readonly #source: RobotSource;
  readonly #home: string;
  readonly #entry: string;
  readonly #options: FinderOptions;
  readonly #packageFinder: PackageFinder;
  readonly #packages = new Map<string, string>();
  readonly #references: Map<string, Resolution>;
  readonly #files = new Map<string, RobotFile & { path: string }>();
  readonly #keys = new Map<string, string>();
  readonly #listings = new Map<string, Promise<readonly string[]>>();
  readonly #bytes = new Budget('robotBytes');
  readonly #guesses = new Map<string, Place>();
  readonly #kept: string[] = [];
  #homeFiles?: string[];

  constructor(source: RobotSource, home: string, entry: string, options: FinderOptions) {
    this.#source = source;
    this.#home = home;
    this.#entry = entry;
    this.#options = options;
    this.#packageFinder = new PackageFinder(source, home, entry);
    this.#references = new Map(Object.entries(options.references ?? {}));
  }

  async read(path: string): Promise<RobotFile | undefined> {
    const known = this.#keys.get(path);
    if (known !== undefined) return this.#files.get(known);
    const bytes = climbsOut(path) ? undefined : await this.#source.read(path);
    if (!bytes) return undefined;
    const key = this.#newKey(path);
    checkLimit('fileBytes', bytes.length, { file: key });
    this.#bytes.spend(bytes.length, { file: key });
    this.#keys.set(path, key);
    this.#files.set(key, { key, bytes, path });
    this.#options.onFile?.(key, this.#files.size);
    return this.#files.get(key);
  }

  async resolve(reference: string, from: string, reach: Reach, place: Place): Promise<Resolution> {
    const id = `${from}|${reach}|${reference}`;
    const found = this.#references.get(id) ?? (await this.#search(plainReference(reference), from, reach));
    checkLimit('references', this.#references.set(id, found).size, place);
    return found;
  }

  /** The file that `reference`, written in the file `from`, means; or the rest of a sentence on why there is none. */
  async find(reference: string, from: string, reach: Reach, place: Place): Promise<RobotFile | { missing: string }> {
    const found = await this.resolve(reference, from, reach, place);
    if ('missing' in found) return found;
    if (!('key' in found)) return { missing: 'is not in the bundle' };
    const { key, withheld } = found;
    const file = withheld ? { key, bytes: new Uint8Array() } : (this.#files.get(key) ?? (await this.read(key)));
    if (!file) return { missing: 'is not in the bundle' };
    if (found.guessed) this.#guesses.set(`"${reference}" as ${file.key}`, place);
    return file;
  }

  /** Only such files are bundled, and so recorded and served: a reference may name any file at all. */
  keep({ key }: RobotFile): void {
    this.#kept.push(key);
  }

  /**
   * Reads `file` as a `kind` of thing, and keeps it. If that fails, neither it nor the files that it led to are kept,
   * but the error is, so that loading the bundle goes the same way.
   */
  async use<T>(file: RobotFile, kind: string, read: () => T | Promise<T>): Promise<T> {
    const id = `${file.key}|${kind}`;
    const known = this.#references.get(id);
    if (known && 'code' in known) throw new LinkworkError(known.code, known.message);
    const count = this.#kept.length;
    try {
      this.keep(file);
      return await read();
    } catch (error) {
      this.#kept.length = count;
      if (error instanceof LinkworkError && !isLimitError(error)) {
        this.#references.set(id, { code: error.code, message: error.message });
      }
      throw error;
    }
  }

  /** One warning for them all: where a folder was renamed, every path in the file is off. */
  reportGuesses(warnings: WarningList): void {
    const [place] = this.#guesses.values();
    if (!place) return;
    const [guesses, rest] = [[...this.#guesses.keys()].slice(0, MOST_SHOWN), this.#guesses.size - MOST_SHOWN];
    const message = `Not every file is where its path says. Read ${guesses.join('; ')}${rest > 0 ? `; and ${rest} more` : ''}.`;
    warnings.add(
      'PATH_GUESSED',
      place,
      message,
      'Correct the paths and their letter case, or give --package NAME=DIR.',
    );
  }

  /** The names in the folder that `reference` means. */
  async list(reference: string, from: string): Promise<readonly string[]> {
    const id = `${from}|list|${reference}`;
    const found = this.#references.get(id) ?? { names: await this.#searchFolder(plainReference(reference), from) };
    this.#references.set(id, found);
    return 'names' in found ? found.names : [];
  }

  async #searchFolder(reference: string, from: string): Promise<readonly string[]> {
    for await (const path of this.#stated(reference, from, 'robot')) {
      const names = (await this.#mayRead(path, from, 'robot')) ? await this.#listing(path) : [];
      if (names.length > 0) return names;
    }
    return [];
  }

  /** The files that were kept, and how they were found. */
  bundle(): Pick<RobotBundle, 'files' | 'packages' | 'references'> {
    const packages = Array.from(this.#packages, ([name, folder]) => [
      name,
      isInside(this.#home, folder) ? relativePath(this.#home, folder) : `packages/${name}`,
    ]);
    const kept = new Set(this.#kept);
    const references = Array.from(this.#references, ([id, found]) => [
      id,
      'key' in found && !kept.has(found.key) ? { ...found, withheld: true } : found,
    ]);
    return {
      files: new Map([...this.#files].flatMap(([key, { bytes }]) => (kept.has(key) ? [[key, bytes]] : []))),
      packages: Object.fromEntries(packages),
      references: Object.fromEntries(references),
    };
  }

  #newKey(path: string): string {
    const owner = [...this.#packages].find(([, folder]) => isInside(folder, path));
    let key = owner ? `packages/${owner[0]}/${relativePath(owner[1], path)}` : `outside/${nameOf(path)}`;
    if (isInside(this.#home, path)) key = relativePath(this.#home, path);
    return this.#files.has(key) ? `${this.#files.size}/${key}` : key;
  }

  #folderOfKey(key: string): string {
    return folderOf(this.#files.get(key)?.path ?? this.#entry);
  }

  /** Where a path in the terms of the bundle lies: another package's files have keys that are not their paths. */
  #pathOfKey(wanted: string): string {
    for (const { key, path } of this.#files.values()) {
      const folder = folderOf(key);
      if (isInside(this.#home, path) || !`${wanted}/`.startsWith(`${folder}/`)) continue;
      return joinPath(folderOf(path), wanted.slice(folder.length + 1));
    }
    return joinPath(this.#home, wanted);
  }

  async #search(reference: string, from: string, reach: Reach): Promise<Resolution> {
    const tried = new Set<string>();
    let barred = false;
    const stated = this.#stated(reference, from, reach);
    for (const candidates of [stated, this.#guessed(reference, from, reach)]) {
      for await (const path of candidates) {
        if (tried.has(path)) continue;
        if (!(await this.#mayRead(path, from, reach))) {
          barred ||= tried.size === 0;
          continue;
        }
        tried.add(path);
        const exact = await this.read(path);
        const file = exact ?? (await this.#readInAnyCase(path, from, reach));
        if (file) return exact && candidates === stated ? { key: file.key } : { key: file.key, guessed: true };
      }
    }
    if (barred) return { missing: "lies outside the robot's folder and packages, so it is not read" };
    const name = PACKAGE_REFERENCE.exec(reference)?.[1];
    const unknown = name && !this.#packages.has(name) ? `no package "${name}" was found; ` : '';
    const places = [...tried].slice(0, MOST_SHOWN).map((path) => relativePath(this.#home, path));
    const more = tried.size > MOST_SHOWN ? ' and nearby' : '';
    return { missing: `was not found (${unknown}looked for ${listNames(places)}${more})` };
  }

  /** The places that the reference itself names. */
  async *#stated(reference: string, from: string, reach: Reach): AsyncGenerator<string> {
    const [, name, rest] = PACKAGE_REFERENCE.exec(reference) ?? [];
    for (const path of new Set([rest ?? reference, decodeEscapes(rest ?? reference)])) {
      if (name) {
        for await (const { folder, trusted } of this.#packageFinder.candidates(name)) {
          if (trusted) this.#packages.set(name, folder);
          if (trusted || reach !== 'robot') yield joinPath(folder, path);
        }
      } else if (path.startsWith(HOME_PREFIX)) yield this.#pathOfKey(path.slice(HOME_PREFIX.length));
      else if (/^\/|^[a-z]:\//i.test(path)) yield joinPath(path);
      else if (!/^\w+:\/\//.test(path)) {
        yield joinPath(this.#folderOfKey(from), path);
        yield joinPath(folderOf(this.#entry), path);
      }
    }
  }

  /** For a renamed package or another machine's path: ever shorter ends of the reference, near the entry file. */
  async *#guessed(reference: string, from: string, reach: Reach): AsyncGenerator<string> {
    const name = PACKAGE_REFERENCE.exec(reference)?.[1];
    // Where the package is known, a file of the same name elsewhere belongs to something else.
    if (name && this.#packages.has(name)) return;
    const parts = segments(decodeEscapes(reference).replace(/^(\w+:\/\/)+/, '')).slice(-MOST_SEGMENTS);
    const near = ancestors(folderOf(this.#entry), this.#source.list ? LEVELS_UP : 1);
    const ends = parts.map((_, at) => parts.slice(at).join('/')).filter((end) => !end.includes('../'));
    for (const end of name ? ends.slice(1) : ends) {
      const isBareName = !end.includes('/') && ends.length > (name ? 2 : 1);
      if (isBareName && reach === 'robot') return;
      yield joinPath(this.#folderOfKey(from), end);
      if (!isBareName) yield* near.map((folder) => joinPath(folder, end));
    }
    if (reach === 'robot') return;
    // Files dropped together lose their folders. A name is enough where only one file has it.
    this.#homeFiles ??= await walk(this.#source, this.#home, 1);
    yield* this.#homeFiles.filter((path) => nameOf(path).toLowerCase() === parts.at(-1)?.toLowerCase());
  }

  async #mayRead(path: string, from: string, reach: Reach): Promise<boolean> {
    if (reach === 'anywhere') return true;
    const folders = [this.#home, ...this.#packages.values()];
    if (reach === 'beside') folders.push(this.#folderOfKey(from));
    if (!folders.some((folder) => isInside(folder, path))) return false;
    const { realPath } = this.#source;
    if (!realPath) return true;
    const real = await realPath(path);
    for (const folder of folders) if (isInside(await realPath(folder), real)) return true;
    // An installed package may consist of links into its source, which declares the same package.
    for (const folder of this.#packages.values()) {
      const manifest = await realPath(joinPath(folder, 'package.xml'));
      if (nameOf(manifest) === 'package.xml' && isInside(folderOf(manifest), real)) return true;
    }
    return false;
  }

  #listing(folder: string): Promise<readonly string[]> {
    return remember(this.#listings, folder, async () => (await this.#source.list?.(folder)) ?? []);
  }

  async #readInAnyCase(path: string, from: string, reach: Reach): Promise<RobotFile | undefined> {
    const fold = (name: string): string => name.replace(/\/$/, '').normalize().toLowerCase();
    let found = '';
    for (const segment of segments(path)) {
      const names = await this.#listing(found);
      const isExact = names.length === 0 || names.includes(`${segment}/`);
      const name = isExact ? segment : names.find((candidate) => fold(candidate) === fold(segment));
      if (name === undefined) return undefined;
      found = joinPath(found, name);
    }
    return found !== path && (await this.#mayRead(found, from, reach)) ? this.read(found) : undefined;
  }
}
