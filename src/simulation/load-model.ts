import { checkName } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { isCellPath, type OpenSource } from '../cell/find-cell.ts';
import { type Origin, originsOf, soleOriginOf, withOrigins } from '../cell/origins.ts';
import { isPackedModel, loadPackedModel } from '../cell/packed-model.ts';
import type { RobotOptions, SourceOptions } from '../engine/features/robots/robot-options.ts';
import { platform } from '../engine/platform.ts';
import { loadRobot, type RobotSource } from '../model/load-robot.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { BUNDLED_ROBOTS, BUNDLED_TOOLS, loadBundledRobot } from './bundled-robots.ts';
import { loadUnlessKnown } from './recent-parts.ts';
import { checkTools, withTools } from './tools.ts';

/** `urdf` is the older name of `model`. */
export function modelOf({ model, urdf }: SourceOptions): SourceOptions['model'] {
  if (model === undefined || urdf === undefined) return model === undefined ? urdf : model;
  throw new LinkworkError('INVALID_ARGUMENT', 'model and urdf are two names for one option. Give model alone.');
}

const isLoaded = (given: unknown): given is RobotModel =>
  typeof given === 'object' && given !== null && 'bundle' in given;

/** The same for options that load the same robot; nothing where some of it is loaded already. */
export function loadKeyOf(options: RobotOptions): string | undefined {
  const { packages, xacroArgs, entry, gltfUp } = options;
  const tools = checkTools(options.tools);
  if ([options, ...tools].map(modelOf).some(isLoaded)) return undefined;
  return JSON.stringify([modelOf(options), packages, xacroArgs, entry, gltfUp, tools]);
}

/** The options, with what `loadModel` made of them in the place of their files. */
export function withLoaded<Options extends RobotOptions>(options: Options, model: RobotModel | undefined): Options {
  return model ? { ...options, model, urdf: undefined, ...(options.tools && { tools: undefined }) } : options;
}

interface Loading {
  /** The names that mean a bundled model here. */
  readonly bundled: readonly string[];
  readonly isPart?: boolean;
  /** For files that are not the platform's, such as those in a cell's zip. */
  readonly open?: OpenSource;
  /** What the reference names, where that is open already. */
  readonly opened?: RobotSource;
}

function originOf(source: RobotSource, packages: Readonly<Record<string, string>>): Origin {
  if (!/^https?:\/\//i.test(source.label))
    return { kind: 'disk', model: source.entry ?? source.folder ?? '', packages: source.packages };
  const folders = Object.entries(packages).map(([name, folder]) => [name, new URL(folder, source.label).href]);
  return { kind: 'url', model: source.label, packages: Object.fromEntries(folders) };
}

/** One model, without tools. */
export async function loadSource(
  options: SourceOptions,
  { bundled, isPart, open, opened }: Loading,
): Promise<RobotModel> {
  const { packages = {}, xacroArgs, entry, gltfUp } = options;
  const given = modelOf(options);
  if (isLoaded(given) ? 'inCell' in given : isCellPath(`${given}`)) {
    const message = 'A cell makes a whole simulation, and cannot be added to one. Give it to Simulation.load.';
    throw new LinkworkError('INVALID_ARGUMENT', message);
  }
  if (isLoaded(given)) return given;
  const reference =
    given instanceof URL
      ? given.href
      : checkName(`${options.urdf === undefined ? 'model' : 'urdf'} (a path or URL)`, given);
  const how = { xacroArgs, entry, gltfUp };
  if (bundled.includes(reference))
    return withOrigins(await loadBundledRobot(reference, how), [{ kind: 'bundled', model: reference }]);
  const load = (source: RobotSource): Promise<RobotModel> =>
    (isPackedModel(source.entry) ? loadPackedModel : loadRobot)(source, how);
  const loading = (async () => {
    const source = opened ?? (await (open ?? platform.openRobot)(reference, packages));
    const model = await (isPart ? loadUnlessKnown(source, how, load) : load(source));
    return open ? model : withOrigins(model, [{ ...originOf(source, packages), ...structuredClone(how) }]);
  })();
  if (!open) await platform.watchRobot?.({ urdf: reference, packages, ...how }, loading);
  return loading;
}

/** A robot with its tools, which know its packages too. */
export async function loadModel(options: RobotOptions, opened?: RobotSource): Promise<RobotModel> {
  const tools = checkTools(options.tools);
  const own = modelOf(options) === undefined ? { ...options, model: 'cobot' } : options;
  const arm = await loadSource(own, { bundled: BUNDLED_ROBOTS, opened });
  const origins = [...originsOf(arm)];
  const model = await withTools(arm, tools, async (given) => {
    const packages = { ...options.packages, ...given.packages };
    const tool = await loadSource({ ...given, packages }, { bundled: [...BUNDLED_ROBOTS, ...BUNDLED_TOOLS] });
    origins.push(soleOriginOf(tool));
    return tool;
  });
  return withOrigins(model, origins);
}

export function loadPart(options: SourceOptions): Promise<RobotModel> {
  return loadSource(options, { bundled: [], isPart: true });
}
