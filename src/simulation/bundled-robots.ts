import { type LoadOptions, loadRobot, sourceFromFiles } from '../model/load-robot.ts';
import type { RobotModel } from '../model/robot-model.ts';

// The build inlines these files, so the bundled robots need neither a disk nor a server.
const FILES = import.meta.glob<string>('../../assets/cobot/*', { query: '?raw', import: 'default' });

export const BUNDLED_ROBOTS = ['cobot', 'cobot-gripper', 'demo-cabinet'];
/** These names count only in `tools`. */
export const BUNDLED_TOOLS = ['gripper', 'suction-cup', 'suction-wand'];

const loaded = new Map<string, Promise<RobotModel>>();

export function loadBundledRobot(name: string, options: LoadOptions = {}): Promise<RobotModel> {
  // No option applies to these files, which the loader then says.
  if (options.entry || options.gltfUp || Object.keys(options.xacroArgs ?? {}).length > 0) return load(name, options);
  const model = loaded.get(name) ?? load(name);
  loaded.set(name, model);
  return model;
}

async function load(name: string, options?: LoadOptions): Promise<RobotModel> {
  const files = Object.entries(FILES).map(async ([path, read]): Promise<[string, Uint8Array]> => {
    return [path.slice(path.lastIndexOf('/') + 1), new TextEncoder().encode(await read())];
  });
  return loadRobot(sourceFromFiles(new Map(await Promise.all(files)), `${name}.urdf`), options);
}
