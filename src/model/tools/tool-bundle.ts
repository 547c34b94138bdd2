// A robot with tools has one bundle, which holds each tool's files in a folder of its own.
import type { Mount, RobotBundle } from '../robot-model.ts';

export function joinBundles(arm: RobotBundle, { files, ...bundle }: RobotBundle, mount: Mount): RobotBundle {
  const tools = arm.tools ?? [];
  const keys = [...arm.files.keys()];
  let folder = `tool-${tools.length}/`;
  while (keys.some((key) => key.startsWith(folder))) folder = `_${folder}`;
  return {
    ...arm,
    files: new Map([...arm.files, ...Array.from(files, ([key, bytes]) => [folder + key, bytes] as const)]),
    tools: [...tools, { folder, bundle, mount }],
  };
}

export function splitBundle({ tools = [], ...whole }: RobotBundle): {
  arm: RobotBundle;
  tools: { bundle: RobotBundle; mount: Mount }[];
} {
  const all = [...whole.files];
  const filesIn = (folder: string): RobotBundle['files'] =>
    new Map(all.filter(([key]) => key.startsWith(folder)).map(([key, bytes]) => [key.slice(folder.length), bytes]));
  return {
    arm: { ...whole, files: new Map(all.filter(([key]) => !tools.some(({ folder }) => key.startsWith(folder)))) },
    tools: tools.map(({ folder, bundle, mount }) => ({ bundle: { ...bundle, files: filesIn(folder) }, mount })),
  };
}
