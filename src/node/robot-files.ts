import { existsSync, realpathSync } from 'node:fs';
import { readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, delimiter, dirname, join, resolve, sep } from 'node:path';
import { checkName, invalid } from '../base/checks.ts';
import { LinkworkError, messageOf } from '../base/errors.ts';
import { joinPath, nameOf } from '../model/files/paths.ts';
import type { RobotSource } from '../model/files/robot-source.ts';
import { checkLimit } from '../model/limits.ts';
import { isMeshFile } from '../model/mesh-model.ts';

const toSourcePath = (path: string): string => joinPath(resolve(path));

function toDiskPath(path: string): string {
  if (process.platform !== 'win32') return `/${path}`;
  // With no drive letter, it is a network share.
  return /^[a-z]:/i.test(path) ? path.replace(/:$/, ':/') : `//${path}`;
}

const statOf = (path: string) => stat(path).catch(() => undefined);

async function read(path: string): Promise<Uint8Array | undefined> {
  const status = await statOf(toDiskPath(path));
  // Devices and pipes have no end.
  if (!status?.isFile()) return undefined;
  checkLimit('fileBytes', status.size, { file: nameOf(path) });
  try {
    const { buffer, byteOffset, length } = await readFile(toDiskPath(path));
    return new Uint8Array(buffer, byteOffset, length);
  } catch (cause) {
    if (nameOf(path) === 'package.xml') return undefined;
    throw new LinkworkError('FILE_UNREADABLE', `${messageOf(cause)}. Make the file readable.`, { cause });
  }
}

async function list(path: string): Promise<string[]> {
  const folder = toDiskPath(path);
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const names = entries.map(async (entry) => {
    const target = entry.isSymbolicLink() ? await statOf(join(folder, entry.name)) : entry;
    return target?.isDirectory() ? `${entry.name}/` : entry.name;
  });
  return (await Promise.all(names)).sort();
}

/** A file that does not exist is placed by the folders above it that do. */
function realPath(path: string): Promise<string> {
  const fromAbove = async (): Promise<string> =>
    path.includes('/') ? joinPath(await realPath(joinPath(path, '..')), nameOf(path)) : path;
  return realpath(toDiskPath(path)).then(toSourcePath, fromAbove);
}

/** As `realPath`, for a path of the disk, with forward slashes. */
export function realPathOf(path: string): string {
  const above = dirname(resolve(path));
  const isKnown = existsSync(path) || above === resolve(path);
  return (isKnown ? realpathSync(path) : join(realPathOf(above), basename(path))).replaceAll(sep, '/');
}

async function packageFolders(packages: Readonly<Record<string, string>>): Promise<Record<string, string>> {
  if (typeof packages !== 'object' || packages === null || Array.isArray(packages)) {
    throw invalid('packages', 'an object of package names and folders', packages);
  }
  const folders = Object.entries(packages).map(async ([name, folder]) => {
    if ((await statOf(checkName(`packages.${name}`, folder)))?.isDirectory()) return [name, toSourcePath(folder)];
    throw new LinkworkError(
      'FILE_NOT_FOUND',
      `There is no folder ${folder}. Give the folder of the package "${name}".`,
    );
  });
  return Object.fromEntries(await Promise.all(folders));
}

function foldersIn(variable: string): string[] {
  return (process.env[variable] ?? '').split(delimiter).filter(Boolean).map(toSourcePath);
}

/** A URDF, xacro, zip or folder on disk. `packages` maps package names to folders. */
export async function openRobotPath(
  path: string,
  packages: Readonly<Record<string, string>> = {},
): Promise<RobotSource> {
  const status = await statOf(checkName("The robot's path", path));
  if (!status) {
    const other = /\.json$/i.test(path) ? 'a cell that exists' : 'a URDF, xacro, MJCF, zip or folder';
    const wanted = isMeshFile(path) ? 'a mesh file that exists' : other;
    const message = `There is no file ${path} (looked for ${resolve(path)}). Give ${wanted}.`;
    throw new LinkworkError('FILE_NOT_FOUND', message);
  }
  return {
    label: path,
    [status.isDirectory() ? 'folder' : 'entry']: toSourcePath(await realpath(path)),
    packages: await packageFolders(packages),
    packagePath: [...foldersIn('ROS_PACKAGE_PATH'), ...foldersIn('AMENT_PREFIX_PATH').map((top) => `${top}/share`)],
    read,
    list,
    realPath,
  };
}
