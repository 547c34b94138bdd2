// A model with no moving joint, as one body.

import { combineInertials, type Inertial, MASSLESS, transformInertial } from '../math/inertia.ts';
import { composePoses, IDENTITY_POSE, type Pose } from '../math/pose.ts';
import { scale, type Vec3 } from '../math/vector.ts';
import { refusal } from './diagnostics.ts';
import { movedBy } from './extent.ts';
import { scaling, transformPart } from './meshes/mesh.ts';
import type { LinkModel, PlacedShape, RobotModel, Shape, SurfaceModel } from './robot-model.ts';
import { fixedJoint } from './tools/mount.ts';

/** In the frame of the model's root. */
export interface RigidPart {
  readonly visuals: readonly PlacedShape[];
  readonly collisions: readonly PlacedShape[];
  /** What the file says; massless for a mesh. */
  readonly stated: Inertial;
}

function scaled(shape: Shape, by: Vec3): Shape {
  const [factor] = by;
  if (shape.type === 'mesh')
    return { type: 'mesh', parts: shape.parts.map((part) => transformPart(part, scaling(by))) };
  if (shape.type === 'box') return { type: 'box', size: scale(shape.size, factor) };
  if (shape.type === 'sphere') return { type: 'sphere', radius: factor * shape.radius };
  return { type: shape.type, radius: factor * shape.radius, length: factor * shape.length };
}

/** For where the caller chooses how meshes collide. */
export function withoutConcave(shapes: readonly PlacedShape[]): readonly PlacedShape[] {
  return shapes.some(({ concave }) => concave) ? shapes.map(({ concave: _, ...placed }) => placed) : shapes;
}

/** A part has one surface: that of the first link that collides and states one. */
export function partSurfaceOf(model: RobotModel): SurfaceModel {
  return linksOfPart(model).find(({ surface, collisions }) => surface && collisions.length > 0)?.surface ?? {};
}

/** An MJCF file's one loose body keeps its own frame. Fixtures count as fixed links, and a floor not at all. */
export function linksOfPart({ links, scene, bundle }: RobotModel): readonly LinkModel[] {
  const parts = scene?.parts.filter(({ kind }) => kind !== 'floor') ?? [];
  if (!parts.some(({ kind }) => kind === 'loose')) {
    return [...links, ...parts.map(({ link, pose }) => ({ ...link, parent: 0, joint: fixedJoint(link.name, pose) }))];
  }
  if (parts.length === 1 && links.every(({ inertial }) => inertial.mass === 0)) return [parts[0].link];
  const message = 'it has bodies that move against each other, and a part is one rigid body. Use addRobot.';
  throw refusal('PART_HAS_JOINTS', { file: bundle.entry }, message);
}

/** Scaling keeps the mass. Its three factors may differ only for a mesh file. */
export function rigidPartOf(model: RobotModel, by: Vec3): RigidPart {
  const { places, bundle } = model;
  const links = linksOfPart(model);
  const [factor] = by;
  const poses: Pose[] = [];
  for (const [index, { parent, joint }] of links.entries()) {
    if (joint && joint.type !== 'fixed') {
      const message = `joint "${joint.name}" moves, and a part is one rigid body. Use addRobot, with passive: true.`;
      throw refusal('PART_HAS_JOINTS', places?.[index] ?? { file: bundle.entry }, message);
    }
    poses.push(joint ? composePoses(poses[parent], joint.origin) : IDENTITY_POSE);
  }
  const gather = (role: 'visuals' | 'collisions'): PlacedShape[] =>
    links
      .flatMap((link, index) => movedBy(poses[index], link[role]))
      .map((placed) => ({
        ...placed,
        origin: { ...placed.origin, position: scale(placed.origin.position, factor) },
        shape: scaled(placed.shape, by),
      }));
  const { mass, center, tensor } = links
    .map((link, index) => transformInertial(poses[index], link.inertial))
    .reduce(combineInertials, MASSLESS);
  const stated = { mass, center: scale(center, factor), tensor: tensor.map((entry) => entry * factor * factor) };
  return { visuals: gather('visuals'), collisions: withoutConcave(gather('collisions')), stated };
}
