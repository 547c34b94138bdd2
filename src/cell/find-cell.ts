// Tells a cell from a robot, and opens the files that a cell in a zip names.
import { listNames, show } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { LoadQuestionError } from '../model/diagnostics.ts';
import { extensionOf, folderOf, isInside, joinPath, nameOf, relativePath } from '../model/files/paths.ts';
import { type RobotSource, walk } from '../model/files/robot-source.ts';
import { mountZip } from '../model/files/zip.ts';
import { decodeText } from '../model/text.ts';
import { decodeCell } from './cell.ts';
import type { JsonText } from './json.ts';
import { isPackedModel } from './packed-model.ts';

/** Zipping a folder puts it one level down. */
const SEARCH_DEPTH = 2;
/** A robot's zip may hold other JSON. A cell is known by these, so that one with a mistake in it is still found. */
const MARKS = [/"version"\s*:\s*\d/, /"robots"\s*:/, /"model"\s*:/];

export type OpenSource = (reference: string, packages: Readonly<Record<string, string>>) => Promise<RobotSource>;

export interface FoundCell extends JsonText {
  /** Opens a path that the cell gives. Absent for a file by itself, whose paths are the platform's. */
  readonly open?: OpenSource;
}

export const isAbsolute = (reference: string): boolean => /^([a-z][a-z+]*:|[\\/])/i.test(reference);
export const isCellPath = (path = ''): boolean => extensionOf(path) === 'json' && !isPackedModel(path);

/** Nothing outside the source's folder can be named, or read. */
function openerWithin(source: RobotSource, cell: string): OpenSource {
  const locate = async (reference: string): Promise<{ entry: string } | { folder: string }> => {
    const path = joinPath(folderOf(cell), reference);
    if (isAbsolute(reference) || !isInside(source.folder ?? '', path)) {
      const message = `${show(reference)} lies outside ${source.label}. Put it inside, and give its path from the cell.`;
      throw new LinkworkError('UNSAFE_PATH', message);
    }
    if ((await source.list?.(path))?.length) return { folder: path };
    if ((await source.list?.(folderOf(path)))?.includes(nameOf(path))) return { entry: path };
    throw new LinkworkError(
      'FILE_NOT_FOUND',
      `There is no ${reference} in ${source.label}. Add it, or correct the path.`,
    );
  };
  return async (reference, packages) => {
    const folders = Object.entries(packages).map(async ([name, path]) => [name, Object.values(await locate(path))[0]]);
    const own = Object.fromEntries(await Promise.all(folders));
    const { read, list } = source;
    return { label: reference, ...(await locate(reference)), packages: { ...own, ...source.packages }, read, list };
  };
}

async function cellsIn(source: RobotSource): Promise<string[]> {
  const found: string[] = [];
  for (const path of (await walk(source, source.folder ?? '', SEARCH_DEPTH)).filter(isCellPath)) {
    const { text } = decodeText((await source.read(path)) ?? new Uint8Array());
    if (nameOf(path) === 'cell.json' || MARKS.every((mark) => mark.test(text))) found.push(path);
  }
  return found;
}

/** The cell that `given` is or holds, if any. Of a zip's or folder's several, `entry` chooses one. */
export async function findCell(given: RobotSource, entry?: string): Promise<FoundCell | undefined> {
  if (entry !== undefined && !isCellPath(entry)) return undefined;
  // A zip that is dropped on the page comes as a folder with one file.
  const names = given.entry === undefined ? await walk(given, given.folder ?? '', 1) : [given.entry];
  const zip = names.length === 1 && extensionOf(names[0]) === 'zip' ? names[0] : undefined;
  if (given.entry !== undefined && zip === undefined) {
    const bytes = isCellPath(given.entry) ? await given.read(given.entry) : undefined;
    return bytes && decodeCell(given.label, bytes);
  }
  const archive = zip === undefined ? undefined : await given.read(zip);
  const source = archive ? mountZip({ ...given, packagePath: [] }, zip as string, archive) : given;
  const top = source.folder ?? '';
  const paths = entry === undefined ? await cellsIn(source) : [joinPath(top, entry)];
  const candidates = paths.map((path) => relativePath(top, path));
  if (paths.length > 1) {
    const message = `There are several cells in ${given.label}. Choose one as the entry: ${listNames(candidates)}.`;
    throw new LoadQuestionError(message, { kind: 'entry', candidates });
  }
  const bytes = paths.length === 0 ? undefined : await source.read(paths[0]);
  const file = archive ? `${given.label}/${candidates[0]}` : candidates[0];
  return bytes && { ...decodeCell(file, bytes), open: openerWithin(source, paths[0]) };
}
