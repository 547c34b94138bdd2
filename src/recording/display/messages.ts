// The messages that are seldom sent, in Foxglove's schemas: bodies' shapes, and cameras.
import type { Part } from '../../components/bodies.ts';
import type { CameraSpec, SensorSpec } from '../../components/sensors.ts';
import type { World } from '../../ecs/world.ts';
import { capture } from '../../engine/features/sensors/read.ts';
import { IDENTITY_POSE, type Pose, transformPoint } from '../../math/pose.ts';
import type { Material, PlacedShape } from '../../model/robot-model.ts';
import { looksOf, materialsOf } from '../../sensors/looks.ts';
import { colorPng } from '../../sensors/png.ts';
import { nanoseconds } from '../file/chunk-buffer.ts';
import { encodeGlb } from './glb.ts';

export interface Stamp {
  readonly sec: number;
  readonly nsec: number;
}

/** Of a SceneEntityDeletion: all that the topic showed. */
const DELETE_ALL = 1;
/** A multiple of three, so that the pieces of base64 join. */
const BASE64_PIECE = 3 * 4096;

export function stampOf(time: number): Stamp {
  const whole = nanoseconds(time);
  return { sec: Math.floor(whole / 1e9), nsec: whole % 1e9 };
}

/** A sensor may have the name of the link that carries it. */
export const sensorFrame = (world: World, { name }: SensorSpec): string =>
  name === 'world' || world.findPart(name) ? `${name}/sensor` : name;

export const hasMesh = (part: Part): boolean => looksOf(part).some(({ shape }) => shape.type === 'mesh');

function base64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += BASE64_PIECE)
    text += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + BASE64_PIECE)));
  return text;
}

const vector = ([x, y, z]: readonly number[]) => ({ x, y, z });
const colorOf = ({ color: [r, g, b, a] }: Material) => ({ r, g, b, a });
const placed = ({ position, quaternion }: Pose) => ({
  position: vector(position),
  orientation: { ...vector(quaternion), w: quaternion[3] },
});

function entityOf(part: Part, timestamp: Stamp): object {
  const [cubes, spheres, cylinders, models]: object[][] = [[], [], [], []];
  const meshes: PlacedShape[] = [];
  for (const each of looksOf(part)) {
    const { origin, shape } = each;
    if (shape.type === 'mesh') {
      meshes.push(each);
      continue;
    }
    const look = { pose: placed(origin), color: colorOf(materialsOf(each)[0]) };
    if (shape.type === 'box') {
      cubes.push({ ...look, size: vector(shape.size) });
      continue;
    }
    const [width, length] = [2 * shape.radius, shape.type === 'sphere' ? 0 : shape.length];
    if (length > 0) cylinders.push({ ...look, size: vector([width, width, length]), bottom_scale: 1, top_scale: 1 });
    // A capsule is a cylinder between two balls.
    for (const z of shape.type === 'cylinder' ? [] : new Set([-length / 2, length / 2])) {
      const pose = placed({ ...origin, position: transformPoint(origin, [0, 0, z]) });
      spheres.push({ ...look, pose, size: vector([width, width, width]) });
    }
  }
  const glb = encodeGlb(meshes);
  const asItIs = { pose: placed(IDENTITY_POSE), scale: vector([1, 1, 1]), color: colorOf({ color: [1, 1, 1, 1] }) };
  if (glb)
    models.push({ ...asItIs, override_color: false, url: '', media_type: 'model/gltf-binary', data: base64(glb) });
  const lasting = { lifetime: { sec: 0, nsec: 0 }, frame_locked: true };
  const unused = { metadata: [], arrows: [], lines: [], triangles: [], texts: [] };
  return { timestamp, frame_id: part.name, id: part.name, ...lasting, ...unused, cubes, spheres, cylinders, models };
}

/** These parts, each tied to its frame, in place of whatever the topic showed. */
export function sceneUpdate(parts: readonly Part[], timestamp: Stamp, isFirst: boolean): object {
  return {
    deletions: isFirst ? [] : [{ timestamp, type: DELETE_ALL, id: '' }],
    entities: parts.filter((part) => looksOf(part).length > 0).map((part) => entityOf(part, timestamp)),
  };
}

export function calibration(world: World, camera: CameraSpec, timestamp: Stamp): object {
  const { width, height, intrinsics } = camera;
  const { fx, fy, cx, cy } = intrinsics;
  return {
    timestamp,
    frame_id: sensorFrame(world, camera),
    width,
    height,
    distortion_model: 'plumb_bob',
    D: [0, 0, 0, 0, 0],
    K: [fx, 0, cx, 0, fy, cy, 0, 0, 1],
    R: [1, 0, 0, 0, 1, 0, 0, 0, 1],
    P: [fx, 0, cx, 0, 0, fy, cy, 0, 0, 0, 1, 0],
  };
}

export function image(world: World, camera: CameraSpec, timestamp: Stamp): object {
  return {
    timestamp,
    frame_id: sensorFrame(world, camera),
    format: 'png',
    data: base64(colorPng(capture(world, camera))),
  };
}
