import { LinkworkError } from '../../base/errors.ts';
import { climbsOut, folderOf, joinPath, nameOf } from './paths.ts';

/** Somewhere to read a robot from: a disk, a zip, dropped files or a server. Paths are as in `paths.ts`. */
export interface RobotSource {
  /** What the user gave, for messages. */
  readonly label: string;
  /** The URDF, xacro or zip, where the user named one. */
  readonly entry?: string;
  /** The robot's folder, where the user named one. */
  readonly folder?: string;
  /** Packages that the user named. */
  readonly packages?: Readonly<Record<string, string>>;
  /** Further folders that hold packages. */
  readonly packagePath?: readonly string[];
  /** Nothing, where there is no such file. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** Sorted names, with a slash after each folder's. Absent where folders cannot be listed. */
  list?(folder: string): Promise<readonly string[]>;
  /** The path with symbolic links followed. */
  realPath?(path: string): Promise<string>;
}

export interface RobotFile {
  /** Its name in the bundle and in messages. */
  readonly key: string;
  readonly bytes: Uint8Array;
}

/** A source over a known set of files, which `readers` produce on demand. */
export function indexedSource(label: string, readers: Iterable<[string, () => Uint8Array]>): RobotSource {
  const files = new Map<string, () => Uint8Array>();
  const folders = new Map<string, Set<string>>();
  for (const [name, reader] of readers) {
    const path = joinPath(name);
    if (climbsOut(path)) {
      const message = `${label}: the entry ${JSON.stringify(name)} names a place outside it. Remove that entry.`;
      throw new LinkworkError('UNSAFE_PATH', message);
    }
    files.set(path, reader);
    for (let at = path; at !== ''; at = folderOf(at)) {
      const known = folders.get(folderOf(at));
      folders.set(folderOf(at), (known ?? new Set<string>()).add(at === path ? nameOf(at) : `${nameOf(at)}/`));
      if (known) break;
    }
  }
  return {
    label,
    folder: '',
    read: async (path) => files.get(path)?.(),
    list: async (folder) => [...(folders.get(folder) ?? [])].sort(),
  };
}

/** Files in memory, by relative path. With no `entry`, loading finds the robot or the zip among them. */
export function sourceFromFiles(files: ReadonlyMap<string, Uint8Array>, entry?: string): RobotSource {
  const readers = Array.from(files, ([name, bytes]): [string, () => Uint8Array] => [name, () => bytes]);
  return { ...indexedSource(entry ?? 'the given files', readers), entry: entry && joinPath(entry) };
}

const UNSEARCHED = /^(\.|node_modules\/|__MACOSX\/)/;
const MOST_FOLDERS = 3000;

/** Files and folders below `top`, nearest first, folders with a slash after them. Skips hidden ones. */
export async function walk(source: RobotSource, top: string, depth: number): Promise<string[]> {
  const found: string[] = [];
  const queue = [{ folder: top, level: 1 }];
  for (const { folder, level } of queue) {
    for (const name of (await source.list?.(folder)) ?? []) {
      if (UNSEARCHED.test(name)) continue;
      found.push(folder ? `${folder}/${name}` : name);
      if (!name.endsWith('/') || level === depth || queue.length === MOST_FOLDERS) continue;
      queue.push({ folder: joinPath(folder, name), level: level + 1 });
    }
  }
  return found;
}
