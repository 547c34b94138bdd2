import { checkName } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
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

async function loadOne(options: SourceOptions, bundled: readonly string[], isPart = false): Promise<RobotModel> {
  const { packages = {}, xacroArgs, entry, gltfUp } = options;
  const given = modelOf(options);
  if (isLoaded(given)) return given;
  const reference =
    given instanceof URL
      ? given.href
      : checkName(`${options.urdf === undefined ? 'model' : 'urdf'} (a path or URL)`, given);
  const how = { xacroArgs, entry, gltfUp };
  if (bundled.includes(reference)) return loadBundledRobot(reference, how);
  const load = (source: RobotSource): Promise<RobotModel> => loadRobot(source, how);
  const loading = platform
    .openRobot(reference, packages)
    .then((source) => (isPart ? loadUnlessKnown(source, how, load) : load(source)));
  await platform.watchRobot?.({ urdf: reference, packages, ...how }, loading);
  return loading;
}

/** A robot with its tools, which know its packages too. */
export async function loadModel(options: RobotOptions): Promise<RobotModel> {
  const tools = checkTools(options.tools);
  const arm = await loadOne(modelOf(options) === undefined ? { ...options, model: 'cobot' } : options, BUNDLED_ROBOTS);
  return withTools(arm, tools, (tool) =>
    loadOne({ ...tool, packages: { ...options.packages, ...tool.packages } }, [...BUNDLED_ROBOTS, ...BUNDLED_TOOLS]),
  );
}

export function loadPart(options: SourceOptions): Promise<RobotModel> {
  return loadOne(options, [], true);
}
