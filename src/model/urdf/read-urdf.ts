import { refusal, type WarningList } from '../diagnostics.ts';
import { SURFACE_DIALECT } from '../dialect.ts';
import { nameOf } from '../files/paths.ts';
import type { MeshLibrary } from '../meshes/mesh-library.ts';
import type { LinkModel, RobotModel } from '../robot-model.ts';
import type { XmlElement } from '../xml.ts';
import { warnOfSlips } from './attributes.ts';
import { chooseGltfUp } from './gltf-up.ts';
import { readInertial, supplyMasses } from './inertials.ts';
import { hasOneCoordinate, JointReader } from './joints.ts';
import { ShapeReader } from './shapes.ts';
import { SurfaceReader } from './surfaces.ts';
import { indexByName, orderTree } from './tree.ts';

const OTHER_FORMATS = new Map([
  ['sdf', 'SDF'],
  ['COLLADA', 'a COLLADA mesh'],
  ['html', 'a web page'],
]);

export async function readUrdf(
  robot: XmlElement,
  meshes: MeshLibrary,
  warnings: WarningList,
  { gltfUp, dialect }: { gltfUp?: 'y' | 'z'; dialect: number },
): Promise<Pick<RobotModel, 'name' | 'links' | 'places' | 'jointNames'>> {
  if (robot.name !== 'robot') {
    const kind = OTHER_FORMATS.get(robot.name) ?? `XML that starts with <${robot.name}>`;
    throw refusal('NOT_URDF', robot, `this is ${kind}. Give a URDF or xacro file, which starts with <robot>, or MJCF.`);
  }
  const jointElements = indexByName(robot, 'joint');
  const nodes = orderTree(robot, jointElements.values(), warnings);
  warnOfSlips(robot, warnings);
  const jointReader = new JointReader(jointElements, warnings);
  const joints = nodes.map(({ joint }) => joint && jointReader.read(joint));
  const shapeReader = new ShapeReader(robot, meshes, warnings, dialect >= SURFACE_DIALECT);
  const surfaceReader = dialect >= SURFACE_DIALECT ? new SurfaceReader(robot, warnings) : undefined;
  const up = gltfUp ?? (await chooseGltfUp(nodes, shapeReader, warnings));
  const links: LinkModel[] = [];
  for (const [index, { link, parent }] of nodes.entries()) {
    const visuals = await shapeReader.read(link, 'visual', up);
    const collisions = await shapeReader.read(link, 'collision', up);
    const inertial = readInertial(link, { visuals, collisions }, warnings);
    const [name, joint] = [`${link.attributes.name}`, joints[index]];
    const surface = surfaceReader?.read(link);
    links.push({
      name,
      parent,
      ...(joint && { joint }),
      inertial,
      statedMass: inertial.mass,
      visuals,
      collisions,
      ...(surface && { surface }),
    });
  }
  const places = nodes.map(({ link: { file, line } }) => ({ file, line }));
  supplyMasses(links, places, warnings);
  return {
    name: robot.attributes.name || nameOf(robot.file).split('.')[0],
    links,
    places,
    jointNames: joints.flatMap((joint) => (joint && hasOneCoordinate(joint.type) && !joint.mimic ? [joint.name] : [])),
  };
}
