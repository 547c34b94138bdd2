import { LinkworkError } from '../../base/errors.ts';
import { decodeCell, parseCell } from '../../cell/cell.ts';
import { type FoundCell, findCell } from '../../cell/find-cell.ts';
import { platform } from '../../engine/platform.ts';
import {
  type LoadOptions,
  LoadQuestionError,
  loadBundle,
  loadRobot,
  type RobotSource,
} from '../../model/load-robot.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { decodeText } from '../../model/text.ts';
import { BUNDLED_ROBOTS, loadBundledRobot } from '../../simulation/bundled-robots.ts';
import { asModel, cellOf, loadCell } from '../../simulation/cells/load-cell.ts';
import { type Contents, contentsOfCell, contentsOfRobot, SCRIPT_FILE } from '../document/contents.ts';
import type { CellDocument, Provenance } from '../document/document.ts';
import { Shelf } from '../document/shelf.ts';
import { stemOf } from '../editing/items.ts';
import type { CellFileStamp, ServedRobot } from '../launch.ts';
import { notify } from '../ui/notices.ts';

export interface Loaded {
  readonly model: RobotModel;
  /** What the user gave. */
  readonly label: string;
  readonly script?: string;
  /** Loads are numbered as they begin. */
  readonly ticket: number;
}

let [latestBegun, latestOpened] = [0, 0];

export async function whileBusy<Result>(
  label: string,
  load: (onProgress: LoadOptions['onProgress']) => Promise<Result>,
): Promise<Result> {
  const notice = notify('busy', `Opening ${label}…`);
  try {
    return await load(({ file, filesRead }) => notice.update(`Opening ${label}: file ${filesRead}, ${file}`));
  } finally {
    notice.close();
  }
}

/** The running scene stays until the new cell is ready, and for good if that fails or a later load has overtaken it. */
function open(doc: CellDocument, contents: Contents, provenance: Provenance, ticket: number): Promise<void> {
  return doc.open(contents, provenance, () => {
    latestOpened = Math.max(latestOpened, ticket);
    return latestOpened === ticket;
  });
}

/** As a new cell. `address` is the URL or the bundled name that it came by. */
export function openLoaded(
  doc: CellDocument,
  { model, label, script, ticket }: Loaded,
  address?: string,
): Promise<void> {
  const [cell, bundled] = [cellOf(model), BUNDLED_ROBOTS.find((name) => name === address)];
  const contents = cell ? contentsOfCell(cell, stemOf(label), script) : contentsOfRobot(model, bundled);
  return open(doc, contents, address === undefined ? {} : { address: { query: { robot: address } } }, ticket);
}

async function scriptBeside({ open }: FoundCell): Promise<string | undefined> {
  const source = await open?.(SCRIPT_FILE, {}).catch(() => undefined);
  const bytes = source?.entry === undefined ? undefined : await source.read(source.entry);
  return bytes && decodeText(bytes).text;
}

/** A robot, a mesh or a cell. Nothing, if the person cancels a question. */
export function loadAsking(label: string, find: () => Promise<RobotSource>): Promise<Loaded | undefined> {
  const ticket = ++latestBegun;
  const load = async (source: RobotSource, options: LoadOptions): Promise<Loaded | undefined> => {
    try {
      const cell = await findCell(source, options.entry);
      const model = await (cell ? loadCell(cell) : loadRobot(source, options));
      return { model, label, script: cell && (await scriptBeside(cell)), ticket };
    } catch (error) {
      if (!(error instanceof LoadQuestionError)) throw error;
      const answered = await (await import('./questions.ts')).answer(error, options);
      return answered && load(source, answered);
    }
  };
  return whileBusy(label, async (onProgress) => load(await find(), { onProgress }));
}

/** A URL, or the name of a bundled robot. */
export async function openRobotAddress(doc: CellDocument, address: string): Promise<void> {
  const loaded = BUNDLED_ROBOTS.includes(address)
    ? { ticket: ++latestBegun, label: address, model: await loadBundledRobot(address) }
    : await loadAsking(address, () => platform.openRobot(address, {}));
  if (loaded) await openLoaded(doc, loaded, address);
}

/** The cell that the end of an address holds. */
export async function openLink(doc: CellDocument, hash: string): Promise<void> {
  const ticket = ++latestBegun;
  const draft = (await import('../keeping/link.ts')).draftOf(hash);
  await open(doc, { draft, shelf: new Shelf() }, { address: { query: {}, hash } }, ticket);
}

async function fetchServedFile(name: string, url: string): Promise<Uint8Array> {
  const response = await fetch(url).catch(() => undefined);
  if (response?.ok) return new Uint8Array(await response.arrayBuffer());
  throw new LinkworkError('FETCH_FAILED', `The local server did not send ${name}. Run "linkwork view" again.`);
}

/** The model or the cell that the local server loaded. */
export async function fetchServedRobot({ inCell, ...robot }: ServedRobot): Promise<RobotModel> {
  if (inCell) {
    const file = parseCell(decodeCell(inCell.file, await fetchServedFile(inCell.file, inCell.url)));
    const distinct = await Promise.all(inCell.distinct.map(fetchServedRobot));
    return asModel({ ...file, models: inCell.models.map((index) => distinct[index]) });
  }
  const files = robot.files.map(async ([name, url]) => [name, await fetchServedFile(name, url)] as const);
  return loadBundle({ ...robot, files: new Map(await Promise.all(files)) });
}

export async function openServedRobot(doc: CellDocument, robot: ServedRobot, file?: CellFileStamp): Promise<void> {
  const [ticket, label] = [++latestBegun, robot.inCell?.file ?? robot.entry];
  const model = await whileBusy(label, () => fetchServedRobot(robot));
  const cell = cellOf(model);
  const contents = cell ? contentsOfCell(cell, stemOf(label), '', robot.inCell?.isRetooled) : contentsOfRobot(model);
  await open(doc, contents, { address: { query: {} }, file }, ticket);
}
