import { remember } from '../remember.ts';
import { decodeText } from '../text.ts';
import { ancestors, folderOf, isInside, joinPath, nameOf } from './paths.ts';
import { type RobotSource, walk } from './robot-source.ts';

/** How far above the entry file a robot's other files are looked for. */
export const LEVELS_UP = 4;
const SEARCH_DEPTH = 6;
const DESCRIPTION_FOLDER = /^(urdfs?|xacros?|robots?|models?|description)$/i;

interface PackageFolder {
  readonly folder: string;
  /** False for a folder outside the robot's that merely has the right name: xacro may not read from it. */
  readonly trusted: boolean;
}

async function declaredName(source: RobotSource, folder: string): Promise<string | undefined> {
  const bytes = await source.read(joinPath(folder, 'package.xml'));
  return bytes && /<name>\s*([^<\s]+)\s*<\/name>/.exec(decodeText(bytes).text)?.[1];
}

/** The package that holds `entry`; else its folder, or the one above where that is called "urdf" or the like. */
export async function robotFolderOf(source: RobotSource, entry: string): Promise<string> {
  const above = ancestors(folderOf(entry), LEVELS_UP);
  for (const folder of source.list ? above : []) if (await declaredName(source, folder)) return folder;
  return DESCRIPTION_FOLDER.test(nameOf(above[0])) && folderOf(above[0]) !== '' ? above[1] : above[0];
}

/** Finds packages as ROS would, and as a person would where there is no ROS. */
export class PackageFinder {
  readonly #source: RobotSource;
  readonly #home: string;
  readonly #above: readonly string[];
  readonly #names = new Map<string, Promise<string | undefined>>();
  readonly #walks = new Map<string, Promise<string[]>>();

  constructor(source: RobotSource, home: string, entry: string) {
    this.#source = source;
    this.#home = home;
    this.#above = ancestors(folderOf(entry), LEVELS_UP);
  }

  /** The folders that may be the package `name`, likeliest first. */
  async *candidates(name: string): AsyncGenerator<PackageFolder> {
    const { packages = {}, packagePath = [], list } = this.#source;
    if (Object.hasOwn(packages, name)) {
      yield { folder: packages[name], trusted: true };
      return;
    }
    const nearby = this.#above.flatMap((folder) => [folder, joinPath(folder, name)]);
    // Each miss on a server is a failed request, so there a matching name is tried before any package.xml.
    if (!list) yield* this.#matching(name, this.#above, false);
    yield* this.#matching(name, nearby, true);
    for (const top of [this.#home, ...packagePath]) {
      const paths = await this.#below(top, SEARCH_DEPTH);
      yield* this.#matching(name, paths.filter((path) => nameOf(path) === 'package.xml').map(folderOf), true);
      yield* this.#matching(name, [top, ...paths.filter((path) => path.endsWith('/')).map(folderOf)], false);
    }
    // A workspace keeps repositories side by side, each with its packages one level down.
    for (const top of ancestors(folderOf(this.#home), 1)) {
      const beside = (await this.#below(top, 1)).filter((path) => path.endsWith('/')).map(folderOf);
      yield* this.#matching(name, [...beside, ...beside.map((folder) => joinPath(folder, name))], true);
    }
    yield* this.#matching(name, nearby, false);
  }

  #below(top: string, depth: number): Promise<string[]> {
    return remember(this.#walks, `${depth}:${top}`, () => walk(this.#source, top, depth));
  }

  async *#matching(name: string, folders: readonly string[], byManifest: boolean): AsyncGenerator<PackageFolder> {
    const { list, packagePath = [] } = this.#source;
    for (const folder of folders) {
      if (byManifest) {
        const declared = await remember(this.#names, folder, () => declaredName(this.#source, folder));
        if (declared === name) yield { folder, trusted: true };
      } else if (nameOf(folder).toLowerCase() === name.toLowerCase() && (await list?.(folder))?.length !== 0) {
        yield { folder, trusted: !list || [this.#home, ...packagePath].some((top) => isInside(top, folder)) };
      }
    }
  }
}
