import { LinkworkError } from '../../base/errors.ts';
import { decodeCell, parseCell } from '../../cell/cell.ts';
import { findCell } from '../../cell/find-cell.ts';
import { platform } from '../../engine/platform.ts';
import {
  type LoadOptions,
  LoadQuestionError,
  loadBundle,
  loadRobot,
  type RobotSource,
} from '../../model/load-robot.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { BUNDLED_ROBOTS, loadBundledRobot } from '../../simulation/bundled-robots.ts';
import { asModel, cellOf, loadCell } from '../../simulation/cells/load-cell.ts';
import { contentsOfCell, contentsOfRobot } from '../document/contents.ts';
import type { CellDocument } from '../document/document.ts';
import type { ServedRobot } from '../launch.ts';
import { writeAddress } from '../scene-picker/address.ts';
import { notify } from '../ui/notices.ts';
import { answer } from './questions.ts';

type Loader = (onProgress: LoadOptions['onProgress']) => Promise<RobotModel | undefined>;

let latestLoad = 0;

/** The running scene stays until the new robot is ready, and for good if that fails or a later load overtakes it. */
async function open(doc: CellDocument, label: string, load: Loader, query: { robot?: string } = {}): Promise<void> {
  const ticket = ++latestLoad;
  const notice = notify('busy', `Opening ${label}…`);
  try {
    const model = await load(({ file, filesRead }) => notice.update(`Opening ${label}: file ${filesRead}, ${file}`));
    if (!model) return;
    const [cell, bundled] = [cellOf(model), BUNDLED_ROBOTS.find((name) => name === query.robot)];
    const contents = cell ? contentsOfCell(cell, model.name) : contentsOfRobot(model, bundled);
    await doc.open(contents, {}, () => ticket === latestLoad);
    if (ticket === latestLoad) writeAddress(query);
  } finally {
    notice.close();
  }
}

async function loadAsking(source: RobotSource, options: LoadOptions): Promise<RobotModel | undefined> {
  try {
    const cell = await findCell(source, options.entry);
    return await (cell ? loadCell(cell) : loadRobot(source, options));
  } catch (error) {
    if (!(error instanceof LoadQuestionError)) throw error;
    const answered = await answer(error, options);
    return answered && loadAsking(source, answered);
  }
}

export function openRobotSource(doc: CellDocument, source: RobotSource): Promise<void> {
  return open(doc, source.label, (onProgress) => loadAsking(source, { onProgress }));
}

/** A URL, or the name of a bundled robot. */
export function openRobotAddress(doc: CellDocument, address: string): Promise<void> {
  const load: Loader = async (onProgress) =>
    BUNDLED_ROBOTS.includes(address)
      ? loadBundledRobot(address)
      : loadAsking(await platform.openRobot(address, {}), { onProgress });
  return open(doc, address, load, { robot: address });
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

export function openServedRobot(doc: CellDocument, robot: ServedRobot): Promise<void> {
  return open(doc, robot.inCell?.file ?? robot.entry, () => fetchServedRobot(robot));
}
