import { checkName, checkOptions, invalid } from '../base/checks.ts';
import { SOURCE_OPTIONS, type SourceOptions, type ToolOptions } from '../engine/features/robots/robot-options.ts';
import { checkPose, checkVec3 } from '../math/checks.ts';
import type { Mount, RobotModel } from '../model/robot-model.ts';
import { flangeOf, warnOfBuriedFlange } from '../model/tools/flange.ts';
import { mountTools } from '../model/tools/mount.ts';

const TOOL_OPTIONS = [...SOURCE_OPTIONS, 'link', 'position', 'quaternion', 'prefix', 'centerOffset'];

export function checkTools(tools: readonly ToolOptions[] = []): readonly ToolOptions[] {
  if (!Array.isArray(tools)) throw invalid('tools', 'a list, such as [{ model: "gripper" }]', tools);
  for (const [index, tool] of tools.entries()) {
    checkOptions(`tools[${index}]`, tool, TOOL_OPTIONS);
    if ((tool.model ?? tool.urdf) === undefined)
      throw invalid(`tools[${index}].model`, 'a path, a URL or "gripper"', undefined);
  }
  return tools;
}

export async function withTools(
  arm: RobotModel,
  tools: readonly ToolOptions[],
  load: (tool: SourceOptions) => Promise<RobotModel>,
): Promise<RobotModel> {
  if (tools.length === 0) return arm;
  const loaded: { tool: RobotModel; mount: Mount }[] = [];
  for (const [index, options] of tools.entries()) {
    const { position = [0, 0, 0], quaternion, prefix = '', centerOffset } = options;
    const what = `tools[${index}]`;
    const link = options.link === undefined ? flangeOf(arm) : checkName(`${what}.link`, options.link);
    const origin = checkPose(`${what}:`, position, quaternion);
    const offset = centerOffset !== undefined && { centerOffset: checkVec3(`${what}.centerOffset`, centerOffset) };
    loaded.push({ tool: await load(options), mount: { link, origin, prefix, ...offset } });
  }
  const model = mountTools(arm, loaded);
  const isUnplaced = tools.some(({ link, position }) => link === undefined && position === undefined);
  return isUnplaced ? { ...model, warnings: [...model.warnings, ...warnOfBuriedFlange(arm, flangeOf(arm))] } : model;
}
