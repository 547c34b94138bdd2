// Decides what dropped or picked files are to the open cell.
import { LinkworkError } from '../../base/errors.ts';
import { findCell } from '../../cell/find-cell.ts';
import { platform } from '../../engine/platform.ts';
import { extensionOf, nameOf } from '../../model/files/paths.ts';
import { type RobotSource, walk } from '../../model/files/robot-source.ts';
import { mountZip } from '../../model/files/zip.ts';
import { loadRobot } from '../../model/load-robot.ts';
import { isMeshFile } from '../../model/mesh-model.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { BUNDLED_ROBOTS } from '../../simulation/bundled-robots.ts';
import { cellOf } from '../../simulation/cells/load-cell.ts';
import { robotEntryOf } from '../document/contents.ts';
import type { Editor } from '../editing/editor.ts';
import { offerTool } from '../editing/library.ts';
import { addRobot, replaceArm } from '../editing/robots.ts';
import { LINK_MARK } from '../scene-picker/address.ts';
import { type Choice, choose } from '../ui/choose.ts';
import { WHAT_OPENS, wrongKindOf } from './file-kinds.ts';
import { completeModels, modelsLacking } from './missing-meshes.ts';
import { type Loaded, loadAsking, openLink, openLoaded, openRobotAddress, whileBusy } from './open-robot.ts';
import { addModelAsPart, chooseMeshes, isReadMesh } from './parts.ts';
import { sourceFromUserFiles, type UserFiles } from './user-files.ts';

const SEARCH_DEPTH = 6;
/** A hand may have more joints than an arm, so its name counts too. */
const TOOL_NAME = /grip|hand|finger|suction|vacuum|robotiq|2f|tool/i;

const moves = ({ links }: RobotModel): boolean => links.some(({ joint }) => joint && joint.type !== 'fixed');

/** The likeliest comes first, where Enter takes it. */
function askForRole(editor: Editor, loaded: Loaded, robot?: string): Promise<void> {
  const { doc } = editor;
  const { model } = loaded;
  const entry = () => robotEntryOf(model, doc.shelf);
  const source = () => {
    doc.shelf.know(model);
    return doc.shelf.add(model.bundle);
  };
  const arm = editor.app.sim.robots[editor.armIndex].name;
  const choices = {
    part: {
      name: 'A part',
      summary: 'One rigid body, to pick up or to work on.',
      run: () => addModelAsPart(editor, model),
    },
    tool: { name: 'A tool', summary: `Goes on the flange of ${arm}.`, run: () => offerTool(editor, source) },
    robot: {
      name: 'Another robot',
      summary: 'Stands beside it, with drives of its own.',
      run: () => addRobot(editor, entry, model.name),
    },
    mechanism: {
      name: 'A mechanism',
      summary: 'A drawer, door or lid, which moves when pushed.',
      run: () => addRobot(editor, () => ({ ...entry(), passive: true }), model.name),
    },
    arm: {
      name: 'The new arm',
      summary: `Replaces ${arm}, and takes over its tools.`,
      run: () => replaceArm(editor, entry),
    },
    cell: {
      name: 'A new cell',
      summary: 'Opens by itself. Your cells stay under Recent cells.',
      run: () => openLoaded(doc, loaded, robot),
    },
  } satisfies Record<string, Choice>;
  const { part, tool, robot: another, mechanism, arm: newArm, cell } = choices;
  const isArm = model.jointNames.length > 4 && !TOOL_NAME.test(model.name);
  const offered = !moves(model)
    ? [part, tool, cell]
    : isArm
      ? [another, newArm, tool, mechanism, cell]
      : [tool, another, mechanism, newArm, cell];
  return choose(`What is ${model.name} in this cell?`, offered);
}

function receiveModel(editor: Editor, loaded: Loaded | undefined, address?: string): Promise<void> | undefined {
  if (!loaded) return undefined;
  const { doc, app } = editor;
  const { model } = loaded;
  if (cellOf(model)) return openLoaded(doc, loaded, address);
  if (isMeshFile(model.bundle.entry)) return addModelAsPart(editor, model);
  const isFirst = !app.hasSimulation || (moves(model) && (!doc.isShown || doc.isSample));
  return isFirst ? openLoaded(doc, loaded, address) : askForRole(editor, loaded, address);
}

/** For files among which is no description. */
async function receiveMeshes(editor: Editor, given: RobotSource, files: UserFiles): Promise<void> {
  const [first] = files.keys();
  const isZip = files.size === 1 && extensionOf(first) === 'zip';
  const source = isZip ? mountZip(given, first, (await given.read(first)) as Uint8Array) : given;
  const all = (await walk(source, source.folder ?? '', SEARCH_DEPTH)).filter((path) => !path.endsWith('/'));
  const meshes = all.filter(isReadMesh);
  if (meshes.length === 0) {
    const isLone = files.size === 1 && !isZip;
    const kind =
      extensionOf(first) === 'json'
        ? 'JSON, but no cell'
        : extensionOf(first) === 'xml'
          ? 'XML, but no MJCF model'
          : 'of no kind that Linkwork knows';
    const held =
      all.length === 0
        ? 'it is empty'
        : `it holds ${all.slice(0, 3).map(nameOf).join(', ')}${all.length > 3 ? ` and ${all.length - 3} more` : ''}`;
    const problem = isLone ? `${first} is ${kind}.` : `There is no robot, mesh or cell in ${given.label}: ${held}.`;
    throw new LinkworkError('NO_ROBOT', `${problem} ${WHAT_OPENS}`);
  }
  for (const entry of await chooseMeshes(meshes)) {
    const model = await whileBusy(entry, (onProgress) => loadRobot({ ...source, entry }, { onProgress }));
    await addModelAsPart(editor, model);
  }
}

export async function receiveFiles(editor: Editor, files: UserFiles): Promise<void> {
  const wrongKind = files.size === 1 && (await wrongKindOf([...files.values()][0]));
  if (wrongKind) throw new LinkworkError('NO_ROBOT', wrongKind);
  const source = sourceFromUserFiles(files);
  if ((await modelsLacking(editor, files)).size > 0 && !(await findCell(source))) return completeModels(editor, files);
  try {
    await receiveModel(editor, await loadAsking(source.label, async () => source));
  } catch (error) {
    if (!(error instanceof LinkworkError)) throw error;
    if (error.code === 'FILE_NOT_FOUND' && files.size === 1 && extensionOf(source.label) === 'json')
      throw new LinkworkError(
        error.code,
        `${source.label} names files that did not come with it. Drop its whole folder, or its zip.`,
      );
    if (error.code !== 'NO_ROBOT') throw error;
    await receiveMeshes(editor, source, files);
  }
}

/** A URL, a bundled robot's name, or a cell's link from another computer. */
export async function receiveAddress(editor: Editor, address: string): Promise<void> {
  if (address.includes(LINK_MARK)) return openLink(editor.doc, address.slice(address.indexOf(LINK_MARK)));
  if (BUNDLED_ROBOTS.includes(address)) return openRobotAddress(editor.doc, address);
  await receiveModel(editor, await loadAsking(address, () => platform.openRobot(address, {})), address);
}
