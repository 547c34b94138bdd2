import { nameOf } from '../model/files/paths.ts';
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

/** A page fetches only the files that this model names. */
async function load(name: string, options?: LoadOptions): Promise<RobotModel> {
  const readers = new Map(Object.entries(FILES).map(([path, read]) => [nameOf(path), read]));
  const entry = `${name}.urdf`;
  const text = (await readers.get(entry)?.()) ?? '';
  const needed = [...readers].filter(([file]) => file === entry || file.endsWith('.mtl') || text.includes(file));
  const files = needed.map(async ([file, read]) => [file, new TextEncoder().encode(await read())] as const);
  return loadRobot(sourceFromFiles(new Map(await Promise.all(files)), entry), options);
}
