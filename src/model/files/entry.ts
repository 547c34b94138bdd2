import { listNames } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { LoadQuestionError } from '../diagnostics.ts';
import { decodeText } from '../text.ts';
import { robotFolderOf } from './packages.ts';
import { extensionOf, folderOf, joinPath, nameOf, relativePath } from './paths.ts';
import { type RobotSource, walk } from './robot-source.ts';
import { mountZip } from './zip.ts';

const SEARCH_DEPTH = 12;

/** The text without what runs from each `start` to its `end`. */
function without(text: string, start: RegExp, end: string): string {
  const [before, ...rest] = text.split(start);
  return before + rest.map((piece) => (piece.includes(end) ? piece.slice(piece.indexOf(end)) : '')).join('');
}

/** Leaves out the files that others include and those that only define macros, unless nothing would remain. */
async function wholeRobots(source: RobotSource, paths: readonly string[]): Promise<readonly string[]> {
  const included = new Set<string>();
  const whole: string[] = [];
  for (const path of paths) {
    const text = without(decodeText((await source.read(path)) ?? new Uint8Array()).text, /<!--/, '-->');
    for (const [, name] of text.matchAll(/<xacro:include\s[^<>]*?([^/"'<>]{1,200})["']\s*\/?>/g)) {
      if (name !== nameOf(path)) included.add(name);
    }
    const top = without(text, /<xacro:macro\s/, '</xacro:macro');
    if (
      /<link\s|<xacro:(?!include|property|arg|if|unless)/.test(top) ||
      /<robot\s[^<>]*name\s*=[^<>]*>\s*<xacro:include[^<>]*>\s*<\/robot/.test(text)
    )
      whole.push(path);
  }
  const outermost = whole.filter((path) => !included.has(nameOf(path)));
  return [outermost, whole].find((list) => list.length > 0) ?? paths;
}

/** The MJCF files that have bodies and that no other includes. Where one is a scene.xml, it alone. */
async function wholeModels(source: RobotSource, paths: readonly string[]): Promise<readonly string[]> {
  const included = new Set<string>();
  const whole: string[] = [];
  for (const path of paths) {
    const text = without(decodeText((await source.read(path)) ?? new Uint8Array()).text, /<!--/, '-->');
    if (!/<mujoco[\s>]/.test(text)) continue;
    for (const [, name] of text.matchAll(/<include\s+file\s*=\s*["']([^"'<>]{1,500})["']/g)) {
      if (joinPath(folderOf(path), name) !== path) included.add(joinPath(folderOf(path), name));
    }
    if (/<(worldbody|include)[\s>]/.test(text)) whole.push(path);
  }
  const outermost = whole.filter((path) => !included.has(path));
  const scenes = outermost.filter((path) => nameOf(path) === 'scene.xml');
  return [scenes, outermost].find((list) => list.length > 0) ?? whole;
}

/** The one URDF or xacro in `folder`, or failing that the one zip, or the one MJCF model. */
async function findEntry(source: RobotSource, folder: string): Promise<string> {
  const paths = await walk(source, folder, SEARCH_DEPTH);
  const having = (...extensions: string[]): string[] => paths.filter((path) => extensions.includes(extensionOf(path)));
  const descriptions = having('urdf', 'xacro');
  const found = descriptions.length > 1 ? await wholeRobots(source, descriptions) : descriptions;
  const choices =
    [found, having('zip')].find((list) => list.length > 0) ?? (await wholeModels(source, having('xml', 'mjcf')));
  if (choices.length === 1) return choices[0];
  if (choices.length === 0) {
    const held = listNames(paths.slice(0, 8).map((path) => relativePath(folder, path)));
    const message = `There is no .urdf, .xacro or MJCF file in ${source.label} (found: ${held}). Give a robot's description.`;
    throw new LinkworkError('NO_ROBOT', message);
  }
  const candidates = choices.map((path) => relativePath(folder, path));
  const message = `There are several robots in ${source.label}. Choose one as the entry: ${listNames(candidates)}.`;
  throw new LoadQuestionError(message, { kind: 'entry', candidates });
}

/** The description to load, the robot's folder, and the source that holds them: a zip's, where one was given. */
export async function locateEntry(
  given: RobotSource,
  chosen: string | undefined,
): Promise<{ source: RobotSource; entry: string; home: string }> {
  const within = async (source: RobotSource, name?: string): Promise<string> =>
    name ? joinPath(source.folder ?? '', name) : findEntry(source, source.folder ?? '');
  const isZip = (path = ''): boolean => extensionOf(path) === 'zip';
  const isHere = chosen !== undefined && given.entry === undefined && (await given.read(await within(given, chosen)));
  // A choice that is not here may be a file in the zip that is.
  const zips = async (): Promise<string> => (await walk(given, given.folder ?? '', SEARCH_DEPTH)).find(isZip) ?? '';
  const entry = given.entry ?? (await (chosen === undefined || isHere ? within(given, chosen) : zips()));
  if (chosen !== undefined && !isHere && !isZip(entry)) {
    throw new LinkworkError(
      'FILE_NOT_FOUND',
      `There is no entry "${chosen}" in ${given.label}. Name a URDF, xacro or MJCF in a folder or zip.`,
    );
  }
  const archive = isZip(entry) ? await given.read(entry) : undefined;
  if (!archive) return { source: given, entry, home: given.folder ?? (await robotFolderOf(given, entry)) };
  const source = mountZip(given, entry, archive);
  return { source, entry: await within(source, isHere ? undefined : chosen), home: entry };
}
