import { checkChoice, invalid } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { WarningList } from './diagnostics.ts';
import { DIALECT, FIRST_DIALECT } from './dialect.ts';
import { locateEntry } from './files/entry.ts';
import { FileFinder } from './files/file-finder.ts';
import { extensionOf } from './files/paths.ts';
import { type RobotSource, sourceFromFiles } from './files/robot-source.ts';
import { checkLimit } from './limits.ts';
import { isMeshFile, readMeshModel } from './mesh-model.ts';
import { MeshLibrary } from './meshes/mesh-library.ts';
import type { RobotBundle, RobotModel } from './robot-model.ts';
import { mountTools } from './tools/mount.ts';
import { splitBundle } from './tools/tool-bundle.ts';
import { checkFreedoms } from './urdf/freedoms.ts';
import { readUrdf } from './urdf/read-urdf.ts';
import { expandXacro } from './xacro/expand.ts';
import { holdsXacro, readWithLeftovers } from './xacro/leftovers.ts';
import { parseXml } from './xml.ts';

export { LoadQuestionError, type XacroArgument } from './diagnostics.ts';

export { type RobotSource, sourceFromFiles };

export interface LoadOptions {
  /** Which description to load from a folder or zip that holds several, relative to its top. */
  readonly entry?: string;
  readonly xacroArgs?: Readonly<Record<string, string | number | boolean>>;
  /** Which axis of glTF meshes points up. By default, whichever fits the robot's other shapes. */
  readonly gltfUp?: 'y' | 'z';
  /** Called after each file is read. */
  readonly onProgress?: (progress: { file: string; filesRead: number }) => void;
}

function checkXacroArgs(given: LoadOptions['xacroArgs'] = {}): Record<string, string> {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw invalid('xacroArgs', 'an object of names and values', given);
  }
  const entries = Object.entries(given).map(([name, value]) => {
    if (['string', 'number', 'boolean'].includes(typeof value)) return [name, String(value)];
    throw invalid(`xacroArgs.${name}`, 'a string, number or boolean', value);
  });
  return Object.fromEntries(entries);
}

async function load(
  given: RobotSource,
  options: LoadOptions,
  { references, dialect = FIRST_DIALECT }: Pick<RobotBundle, 'references' | 'dialect'>,
): Promise<RobotModel> {
  const { gltfUp, onProgress } = options;
  if (gltfUp !== undefined) checkChoice('gltfUp', gltfUp, ['y', 'z']);
  const xacroArgs = checkXacroArgs(options.xacroArgs);
  const { source, entry, home } = await locateEntry(given, options.entry);
  const onFile = (file: string, filesRead: number): void => onProgress?.({ file, filesRead });
  const finder = new FileFinder(source, home, entry, { references, onFile });
  const file = await finder.read(entry);
  if (!file) {
    const message = `There is no file ${options.entry ?? source.label}. Give a URDF, xacro, MJCF, zip or folder that exists.`;
    throw new LinkworkError('FILE_NOT_FOUND', message);
  }
  const warnings = new WarningList();
  const finish = (model: Omit<RobotModel, 'warnings' | 'bundle'>): RobotModel => {
    finder.reportGuesses(warnings);
    const bundle = { entry: file.key, ...finder.bundle(), xacroArgs, ...(gltfUp && { gltfUp }), dialect };
    return { ...model, warnings: warnings.all(), bundle };
  };
  if (isMeshFile(file.key)) {
    const part = await readMeshModel(file.key, new MeshLibrary(finder, warnings, dialect), warnings, gltfUp);
    return finish(part);
  }
  checkLimit('descriptionBytes', file.bytes.length, { file: file.key });
  const root = parseXml(file, warnings);
  finder.keep(file);
  if (root.name === 'mujoco') {
    if (Object.keys(xacroArgs).length > 0) throw invalid('xacroArgs', `left out, as ${file.key} is MJCF`, xacroArgs);
    const { readMjcf } = await import('../mjcf/read-mjcf.ts');
    const robot = await readMjcf(root, finder, new MeshLibrary(finder, warnings, dialect), warnings);
    checkFreedoms(robot, file.key);
    return finish(robot);
  }
  const read = async (isExpanded: boolean): ReturnType<typeof readUrdf> => {
    const own = new WarningList();
    const description = await expandXacro(root, { args: xacroArgs, isExpanded, dialect }, finder, own);
    const robot = await readUrdf(description, new MeshLibrary(finder, own, dialect), own, { gltfUp, dialect });
    warnings.addAll(own);
    return robot;
  };
  // Whoever gives arguments means the file to be expanded.
  const isMeant = extensionOf(file.key) === 'xacro' || (Object.keys(xacroArgs).length > 0 && holdsXacro(root));
  const robot = isMeant ? await read(true) : await readWithLeftovers(file, root, read, finder, warnings);
  // The first release had no such limit, and its recordings must open.
  if (dialect !== FIRST_DIALECT) checkFreedoms(robot, file.key);
  return finish(robot);
}

/** Rejects with a `LoadQuestionError` where the user must choose an entry file or give a xacro argument. */
export function loadRobot(source: RobotSource, options: LoadOptions = {}): Promise<RobotModel> {
  return load(source, options, { dialect: DIALECT });
}

/** The model that `bundle` came from, bit for bit. */
export async function loadBundle(bundle: RobotBundle): Promise<RobotModel> {
  if (bundle.tools) {
    const { arm, tools } = splitBundle(bundle);
    const loaded = await Promise.all(tools.map(async (each) => ({ ...each, tool: await loadBundle(each.bundle) })));
    return { ...mountTools(await loadBundle(arm), loaded), bundle };
  }
  const { files, entry, packages, xacroArgs, gltfUp } = bundle;
  return { ...(await load({ ...sourceFromFiles(files, entry), packages }, { xacroArgs, gltfUp }, bundle)), bundle };
}
