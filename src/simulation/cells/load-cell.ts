// Reads a cell and loads its models. The result is plain data, which a worker or the page can build from again and again.
import { atEntry, type CellFile, parseCell } from '../../cell/cell.ts';
import { type FoundCell, findCell, isAbsolute, isCellPath } from '../../cell/find-cell.ts';
import type { JsonPath } from '../../cell/json.ts';
import { type RobotOptions, SOURCE_OPTIONS, type SourceOptions } from '../../engine/features/robots/robot-options.ts';
import { fingerprintOf } from '../../engine/features/robots/robot-spec.ts';
import { platform } from '../../engine/platform.ts';
import { hashBytes } from '../../math/hash.ts';
import { extensionOf } from '../../model/files/paths.ts';
import { remember } from '../../model/remember.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { BUNDLED_ROBOTS, BUNDLED_TOOLS } from '../bundled-robots.ts';
import { loadModel, loadSource, modelOf, withLoaded } from '../load-model.ts';

export interface LoadedCell extends CellFile {
  /** Of its robots, with their tools; then of the props that have one. */
  readonly models: readonly RobotModel[];
}

/** A cell stands wherever a robot's model does, as its first robot. */
export interface CellModel extends RobotModel {
  readonly inCell: LoadedCell;
}

export const cellOf = (model: RobotModel): LoadedCell | undefined => (model as CellModel).inCell;
export const asModel = (inCell: LoadedCell): CellModel => ({ ...inCell.models[0], inCell });

/** An entry, with the model that was loaded for it in the place of its files. */
export function withModel<Entry extends RobotOptions>(entry: Entry, model: RobotModel): Entry {
  const rest = Object.entries(entry).filter(([key]) => key !== 'tools' && !SOURCE_OPTIONS.includes(key));
  return { ...Object.fromEntries(rest), model } as Entry;
}

/** As a robot's fingerprint, and for a cell, of all that it holds. It is the same wherever the files lie. */
export function contentFingerprintOf(model: RobotModel): string {
  const loaded = cellOf(model);
  if (!loaded) return fingerprintOf(model);
  const { robots, props = [] } = loaded.cell;
  const entries = [...robots, ...props].map((entry) => ({
    ...withModel(entry as RobotOptions, model),
    model: undefined,
  }));
  const rest = { ...loaded.cell, $schema: undefined, description: undefined, robots: undefined, props: undefined };
  return hashBytes(new TextEncoder().encode(JSON.stringify([rest, entries, loaded.models.map(fingerprintOf)])));
}

function beside(file: string, path: string): string {
  if (/^https?:/i.test(file) && URL.canParse(path, file)) return new URL(path, file).href;
  return isAbsolute(path) ? path : file.replace(/[^/]*$/, '') + path.replaceAll('\\', '/');
}

/** The caller's `packages` count for every model, and the other options for the first robot. */
export async function loadCell({ open, ...json }: FoundCell, given: RobotOptions = {}): Promise<CellModel> {
  const file = parseCell(json);
  const home = open ? '' : ((await platform.realPath?.(file.file)) ?? file.file);
  const place = (path: string): string => (open ? path : beside(home, path));
  const loaded = new Map<string, Promise<RobotModel>>();
  const load = (path: JsonPath, entry: SourceOptions, bundled: readonly string[]): Promise<RobotModel> => {
    const name = entry.model as string;
    const folders = Object.entries(entry.packages ?? {}).filter(([each]) => !Object.hasOwn(given.packages ?? {}, each));
    const options = {
      model: bundled.includes(name) ? name : place(name),
      // Those of the caller are in a zip's source already.
      packages: {
        ...Object.fromEntries(folders.map(([each, folder]) => [each, place(folder)])),
        ...(!open && given.packages),
      },
      xacroArgs: entry.xacroArgs,
      entry: entry.entry,
      gltfUp: entry.gltfUp,
    };
    const isPart = path[0] === 'props';
    return atEntry(file, [...path, 'model'], () =>
      remember(loaded, JSON.stringify([options, isPart]), () => loadSource(options, { bundled, isPart, open })),
    );
  };

  const models: RobotModel[] = [];
  for (const [index, robot] of file.cell.robots.entries()) {
    const own = index === 0 ? given : {};
    const path = ['robots', index];
    const how = { xacroArgs: { ...robot.xacroArgs, ...own.xacroArgs }, gltfUp: own.gltfUp ?? robot.gltfUp };
    const model = await load(path, { ...robot, ...how }, BUNDLED_ROBOTS);
    if (own.tools) {
      models.push(await loadModel({ model, tools: own.tools, packages: own.packages }));
      continue;
    }
    const tools: SourceOptions[] = [];
    for (const [i, tool] of (robot.tools ?? []).entries()) {
      const source = { ...tool, packages: { ...robot.packages, ...tool.packages } };
      tools.push(withLoaded(tool, await load([...path, 'tools', i], source, [...BUNDLED_ROBOTS, ...BUNDLED_TOOLS])));
    }
    models.push(await atEntry(file, [...path, 'tools'], () => loadModel({ model, tools })));
  }
  for (const [index, prop] of (file.cell.props ?? []).entries()) {
    if (prop.model !== undefined) models.push(await load(['props', index], prop, []));
  }
  return asModel({ ...file, models });
}

/** By its name alone. A zip may hold a cell or a robot. */
export function mayBeCell(reference: string): boolean {
  const path = reference.replace(/^(https?:.*?)[?#].*/is, '$1');
  return isCellPath(path) || extensionOf(path) === 'zip';
}

/** What `model` names where a whole simulation is made of it: a robot, or a cell. */
export async function loadRobotOrCell(options: RobotOptions): Promise<RobotModel> {
  const given = modelOf(options);
  const reference = given instanceof URL ? given.href : given;
  if (typeof given === 'object' && given && 'inCell' in given) return given as CellModel;
  if (typeof reference !== 'string' || !mayBeCell(reference)) return loadModel(options);
  const source = await platform.openRobot(reference, options.packages ?? {});
  const found = await findCell(source, options.entry);
  if (!found) return loadModel(options, source);
  platform.watchFile?.(reference);
  return loadCell(found, options);
}
