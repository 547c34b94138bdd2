import type { RobotOptions } from '../engine/features/robots/robot-options.ts';
import { loadImageDecoders } from '../model/meshes/image-decoders.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { loadRobotOrCell } from '../simulation/cells/load-cell.ts';
import { loadKeyOf } from '../simulation/load-model.ts';

/** A sweep over a xacro argument makes a robot for each value. */
const MODELS_KEPT = 16;

/** Loads each robot once for many runs. */
export async function loadModels(
  robots: readonly RobotOptions[],
  kept: Map<string, RobotModel>,
): Promise<RobotModel[]> {
  // A model that another thread loaded brings its textures, and no decoder.
  if (kept.size > 0) await loadImageDecoders();
  const models: RobotModel[] = [];
  for (const options of robots) {
    const key = loadKeyOf(options);
    if (key === undefined) {
      models.push(await loadRobotOrCell(options));
      continue;
    }
    const model = kept.get(key) ?? (await loadRobotOrCell(options));
    kept.delete(key);
    kept.set(key, model);
    if (kept.size > MODELS_KEPT) kept.delete([...kept.keys()][0]);
    models.push(model);
  }
  return models;
}
