// Completes a robot or a tool whose description came without its meshes.
import { LinkworkError } from '../../base/errors.ts';
import type { SourceOptions } from '../../engine/features/robots/robot-options.ts';
import { nameOf } from '../../model/files/paths.ts';
import { loadRobot } from '../../model/load-robot.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { keyOf, mapSources } from '../document/draft.ts';
import type { Editor } from '../editing/editor.ts';
import { showDialog } from '../ui/dialog.ts';
import { element } from '../ui/dom.ts';
import { pickFolder, sourceFromUserFiles, type UserFiles } from './user-files.ts';

const lostIn = ({ warnings }: RobotModel) => warnings.filter(({ code }) => code === 'MESH_NOT_FOUND');

/** The cell's models that lack a mesh with the name of one of these files, by their keys. */
export async function modelsLacking({ doc }: Editor, files: UserFiles): Promise<Map<string, RobotModel>> {
  const sources: SourceOptions[] = [];
  if (doc.isShown) mapSources(doc.cell, (source) => void sources.push(source));
  const names = new Set([...files.keys()].map(nameOf));
  const lacking = new Map<string, RobotModel>();
  for (const source of sources) {
    const model = await doc.shelf.modelOf(source, 'part');
    const mentions = lostIn(model).flatMap(({ message }) => message.match(/(?<=["/])[^"/]+\.\w+(?=")/g) ?? []);
    if (mentions.some((name) => names.has(name))) lacking.set(keyOf(source), model);
  }
  return lacking;
}

/** The description stays the one that is open. It takes the place of its namesake, or else lies beside the folder. */
async function completed({ bundle }: RobotModel, files: UserFiles): Promise<RobotModel> {
  const twin = [...files.keys()].find((path) => `/${path}`.endsWith(`/${bundle.entry}`));
  const folder = twin?.slice(0, -bundle.entry.length) ?? '';
  const own = Array.from(
    bundle.files,
    ([path, bytes]) => [folder + path, new File([bytes as BlobPart], nameOf(path))] as const,
  );
  const { xacroArgs, gltfUp } = bundle;
  const load = (all: Iterable<readonly [string, File]>) =>
    loadRobot(sourceFromUserFiles(new Map([...all, ...own])), { entry: folder + bundle.entry, xacroArgs, gltfUp });
  const first = await load(files);
  if (lostIn(first).length === 0) return first;
  // The paths may start inside the folder, or lead elsewhere altogether. A name that only one file has is enough.
  const names = [...files.keys()].map(nameOf);
  const isUnique = (name: string) => names.indexOf(name) === names.lastIndexOf(name);
  const inside = Array.from(files, ([path, file]) => [path.replace(/^[^/]*\//, ''), file] as const);
  const byName = [...files]
    .filter(([path]) => isUnique(nameOf(path)))
    .map(([path, file]) => [nameOf(path), file] as const);
  const second = await load([...inside, ...byName]);
  return lostIn(second).length < lostIn(first).length ? second : first;
}

/** A part is little else than its meshes, so it is not added without them. Nothing, if the person cancels. */
export async function askForMeshes(model: RobotModel): Promise<RobotModel | undefined> {
  let [whole, problem] = [model, `${model.bundle.entry} came without its meshes.`];
  while (lostIn(whole).length > 0) {
    const text = element('p', {}, `${problem} Choose the folder that holds them.`);
    const files = (await showDialog('The meshes are missing', [text], 'Choose the folder…')) && (await pickFolder());
    if (!files) return undefined;
    whole = await completed(whole, files);
    problem = 'Not all of them were in that folder.';
  }
  return whole;
}

export async function completeModels(editor: Editor, files: UserFiles): Promise<void> {
  const found = new Map<string, SourceOptions>();
  for (const [key, model] of await modelsLacking(editor, files)) {
    const whole = await completed(model, files);
    editor.doc.shelf.know(whole);
    if (lostIn(whole).length < lostIn(model).length) found.set(key, editor.doc.shelf.add(whole.bundle));
  }
  if (found.size === 0) {
    const message = `The missing meshes are not in ${sourceFromUserFiles(files).label}, at the paths that the description gives. Choose the folder that holds both.`;
    throw new LinkworkError('MESH_NOT_FOUND', message);
  }
  await editor.edit('Add the missing meshes', (cell) => mapSources(cell, (source) => found.get(keyOf(source))));
  editor.app.fitCamera();
}
