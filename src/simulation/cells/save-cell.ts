import { checkName, invalid } from '../../base/checks.ts';
import { type Cell, encodeCell } from '../../cell/cell.ts';
import { describeCell } from '../../cell/describe.ts';
import { isCellPath } from '../../cell/find-cell.ts';
import { CellArchive, type NameModel, namesByPath } from '../../cell/model-names.ts';
import type { Program } from '../../cell/program.ts';
import type { World } from '../../ecs/world.ts';
import { robotsOwnCameras } from '../../engine/features/sensors/file-cameras.ts';
import { platform } from '../../engine/platform.ts';
import { extensionOf, folderOf, joinPath } from '../../model/files/paths.ts';

type Poses = Readonly<Record<string, readonly number[]>>;

function warnOfRemovedCameras(world: World): void {
  for (const { name } of robotsOwnCameras(world)) {
    if (world.sensors.some((sensor) => sensor.name === name)) continue;
    const message = `The saved cell will have camera "${name}" again, from its robot's file. Delete it there, to be rid of it.`;
    world.log.warn({ code: 'CAMERA_RETURNS', message });
  }
}

/** `poses` has those of each robot. The world is read before anything is awaited, so it may go on running. */
export async function saveCell(
  world: World,
  poses: readonly Poses[],
  program: Program | undefined,
  file: string,
): Promise<void> {
  const isZip = extensionOf(checkName("The cell's file name", file)) === 'zip';
  if (!isZip && !isCellPath(file)) throw invalid("The cell's file name", 'such as "cell.json" or "cell.zip"', file);
  warnOfRemovedCameras(world);
  const encode = (nameModel: NameModel): Uint8Array => {
    const cell: Cell = describeCell(world, nameModel);
    const robots = cell.robots.map((robot, i) =>
      Object.keys(poses[i]).length > 0 ? { ...robot, poses: poses[i] } : robot,
    );
    return encodeCell(file, { ...cell, robots, program });
  };
  if (!isZip)
    return platform.writeFile(file, encode(namesByPath(folderOf(joinPath(platform.realPath?.(file) ?? file)))));
  const archive = new CellArchive();
  return platform.writeFile(file, archive.pack(file, encode(archive.nameModel)));
}
