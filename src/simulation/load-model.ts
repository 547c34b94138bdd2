import { checkName } from '../base/checks.ts';
import type { RobotOptions } from '../engine/features/robots/robot-options.ts';
import { platform } from '../engine/platform.ts';
import { loadRobot } from '../model/load-robot.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { BUNDLED_ROBOTS, loadBundledRobot } from './bundled-robots.ts';

export async function loadModel({
  urdf = 'cobot',
  packages = {},
  xacroArgs,
  entry,
  gltfUp,
}: RobotOptions): Promise<RobotModel> {
  if (typeof urdf === 'object' && urdf !== null && 'bundle' in urdf) return urdf;
  const reference = urdf instanceof URL ? urdf.href : checkName('urdf (a path or URL)', urdf);
  if (BUNDLED_ROBOTS.includes(reference)) return loadBundledRobot(reference, { xacroArgs, entry, gltfUp });
  const loading = platform
    .openRobot(reference, packages)
    .then((source) => loadRobot(source, { xacroArgs, entry, gltfUp }));
  await platform.watchRobot?.({ urdf: reference, packages, xacroArgs, entry, gltfUp }, loading);
  return loading;
}
