import { LinkworkError, type Warning } from '../base/errors.ts';
import { MASSLESS } from '../math/inertia.ts';
import { IDENTITY_POSE } from '../math/pose.ts';
import type { WarningList } from './diagnostics.ts';
import { extensionOf, nameOf } from './files/paths.ts';
import type { MeshLibrary } from './meshes/mesh-library.ts';
import type { PlacedShape, RobotModel } from './robot-model.ts';

/** Those that are not read are here too, so that their error names the formats that are. */
const MESH_EXTENSIONS = 'stl obj dae gltf glb ply off fbx 3ds 3mf step stp iges igs usd usda usdz blend'.split(' ');
const LOST_FILE = ['MESH_NOT_FOUND', 'MESH_UNREADABLE', 'UNSUPPORTED_MESH', 'LFS_POINTER'];

export const isMeshFile = (path: string): boolean => MESH_EXTENSIONS.includes(extensionOf(path));

/** A mesh file by itself: one link, with no mass, in the file's frame. */
export async function readMeshModel(
  file: string,
  meshes: MeshLibrary,
  warnings: WarningList,
  gltfUp: 'y' | 'z' = 'y',
): Promise<Pick<RobotModel, 'name' | 'links' | 'jointNames'>> {
  const read = async (role: 'visual' | 'collision'): Promise<PlacedShape[]> => {
    const use = { reference: `./${nameOf(file)}`, place: { file }, owner: 'The part', role };
    const parts = await meshes.parts({ ...use, scale: [1, 1, 1] }, gltfUp);
    refuseLostMeshes(warnings.all());
    return parts ? [{ origin: IDENTITY_POSE, shape: { type: 'mesh', parts } }] : [];
  };
  const [visuals, collisions] = [await read('visual'), await read('collision')];
  const link = { name: 'mesh', parent: -1, inertial: MASSLESS, statedMass: 0, visuals, collisions };
  return { name: 'mesh', links: [link], jointNames: [] };
}

/** A robot loads without a mesh that cannot be had. A part is little else, so there it is an error. */
export function refuseLostMeshes(warnings: readonly Warning[]): void {
  for (const { code, message, file, line, remedy } of warnings) {
    if (!LOST_FILE.includes(code) || !/: the (visual|collision) mesh /.test(message)) continue;
    const problem = message
      .replace(/^The part: the visual mesh is left out\. /, '')
      .replace('is left out', 'is broken');
    throw new LinkworkError(code, `${line === undefined ? '' : `${file}:${line}: `}${problem} ${remedy}`);
  }
}

export function checkIsDescription({ bundle: { entry } }: RobotModel): void {
  if (!isMeshFile(entry)) return;
  const message = `${entry} is a mesh. Give a URDF or xacro file, or add the mesh as a part, with loadBody.`;
  throw new LinkworkError('NOT_URDF', message);
}
