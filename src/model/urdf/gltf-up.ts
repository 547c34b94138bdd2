import { composePoses, IDENTITY_POSE, type Pose, transformPoint } from '../../math/pose.ts';
import { add, norm, scale, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import type { WarningList } from '../diagnostics.ts';
import { isGltf } from '../meshes/mesh-library.ts';
import type { PlacedShape, Shape } from '../robot-model.ts';
import { type Bounds, boundsOf } from '../solid-inertia.ts';
import { child, descendants, type XmlElement } from '../xml.ts';
import { leaveOut, readOrigin } from './attributes.ts';
import type { ShapeReader } from './shapes.ts';
import type { TreeNode } from './tree.ts';

const Y_UP: Pose = { position: [0, 0, 0], quaternion: [Math.SQRT1_2, 0, 0, Math.SQRT1_2] };
/** Z-up goes against glTF's specification, so it must fit this much better. */
const CLEARLY = 0.7;

function gltfIn(element: XmlElement): XmlElement | undefined {
  return descendants(element).find(({ name, attributes }) => name === 'mesh' && isGltf(attributes.filename ?? ''));
}

function shapeBounds(shape: Shape): Bounds {
  if (shape.type === 'mesh') return boundsOf(shape.parts);
  const around = (half: Vec3): Bounds => ({ low: scale(half, -1), high: half });
  if (shape.type === 'box') return around(scale(shape.size, 0.5));
  const { radius } = shape;
  const height = shape.type === 'sphere' ? radius : shape.length / 2 + (shape.type === 'capsule' ? radius : 0);
  return around([radius, radius, height]);
}

function linkBounds(shapes: readonly PlacedShape[], turn: Pose): Bounds {
  const corners = shapes.flatMap(({ origin, shape }) => {
    const { low, high } = shapeBounds(shape);
    const corner = (bits: number): Vec3 => vec3(low.map((value, axis) => (bits & (1 << axis) ? high[axis] : value)));
    return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bits) => transformPoint(composePoses(origin, turn), corner(bits)));
  });
  return boundsOf([{ positions: Float32Array.from(corners) }]);
}

function centerOfMass(link: XmlElement, warnings: WarningList): Vec3 | undefined {
  const inertial = child(link, 'inertial');
  try {
    return inertial && readOrigin(inertial).position;
  } catch (error) {
    return leaveOut(error, inertial ?? link, `Link "${link.attributes.name}"`, warnings);
  }
}

/** How far, in metres, a link's glTF meshes lie from its other shapes, or failing those from its mass and joints. */
function misfit(
  { low, high }: Bounds,
  others: readonly PlacedShape[],
  center: Vec3 | undefined,
  joints: readonly XmlElement[],
): number {
  if (others.length > 0) {
    const other = linkBounds(others, IDENTITY_POSE);
    return norm(subtract(low, other.low)) + norm(subtract(high, other.high));
  }
  const outside = (point: Vec3): number =>
    norm(point.map((x, axis) => Math.max(0, low[axis] - x, x - high[axis])) as Vec3);
  const offCenter = center && norm(center) > 0 ? norm(subtract(center, scale(add(low, high), 0.5))) : 0;
  return joints.reduce((sum, joint) => sum + outside(readOrigin(joint).position), offCenter);
}

/** glTF is Y-up, yet many robots' files hold Z-up data. One exporter made them all, so the whole robot votes. */
export async function chooseGltfUp(
  nodes: readonly TreeNode[],
  shapes: ShapeReader,
  warnings: WarningList,
): Promise<'y' | 'z'> {
  let [asYUp, asZUp] = [0, 0];
  let place: XmlElement | undefined;
  for (const [index, { link }] of nodes.entries()) {
    if (!gltfIn(link)) continue;
    place ??= gltfIn(link);
    const read = async (wanted: boolean): Promise<PlacedShape[]> => {
      const some = { ...link, children: link.children.filter((element) => Boolean(gltfIn(element)) === wanted) };
      return [...(await shapes.read(some, 'visual', 'z')), ...(await shapes.read(some, 'collision', 'z'))];
    };
    const [meshes, others] = [await read(true), await read(false)];
    if (meshes.length === 0) continue;
    const joints = nodes.flatMap(({ parent, joint }) => (parent === index && joint ? joint : []));
    const center = centerOfMass(link, warnings);
    asYUp += misfit(linkBounds(meshes, Y_UP), others, center, joints);
    asZUp += misfit(linkBounds(meshes, IDENTITY_POSE), others, center, joints);
  }
  if (!place || asZUp >= CLEARLY * asYUp) return 'y';
  const message = 'The glTF meshes are taken as Z-up, against the standard, because so they fit the rest of the robot.';
  warnings.add('GLTF_Z_UP', place, message, 'Export them Y-up, or say which it is with --gltf-up y or z.');
  return 'z';
}
