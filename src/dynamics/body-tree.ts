import { combineInertials, type Inertial, MASSLESS, transformInertial } from '../math/inertia.ts';
import { composePoses, IDENTITY_POSE, type Pose } from '../math/pose.ts';
import { cross, perpendicular, type Vec3 } from '../math/vector.ts';
import type { JointModel, RobotModel } from '../model/robot-model.ts';

export const BASE = -1;
const UNIT_AXES: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** One elementary motion and all that it carries rigidly. Planar and floating joints are chains of these. */
export interface Body {
  readonly parent: number;
  readonly kind: 'hinge' | 'slide' | 'ball';
  /** In the parent body's frame, at zero. */
  readonly origin: Pose;
  /** In the body's own frame: one axis, or a ball's three. */
  readonly axes: readonly Vec3[];
  /** Where its coordinates start in q and in v. A ball has a quaternion in q. */
  readonly position: number;
  readonly dof: number;
  readonly multiplier: number;
  readonly offset: number;
  /** What its joint's rotor adds to the mass matrix, at each of its degrees of freedom. */
  readonly armature: number;
  /** Its first entry in `columns`. */
  readonly column: number;
  /** The link whose joint this is. */
  readonly link: number;
  inertial: Inertial;
}

/** One axis of one body. A mimic's column shares its leader's degree of freedom. */
interface Column {
  readonly dof: number;
  /** The next column towards the base. */
  readonly parent: number;
}

export interface LinkPlacement {
  readonly body: number;
  readonly offset: Pose;
  /** The last column that moves the link. */
  readonly column: number;
}

/** A floating or planar joint on the fixed world: its slides, then the axes that it turns about. */
export interface FreeBase {
  readonly slides: number;
  readonly position: number;
  readonly positionCount: number;
  readonly dof: number;
  readonly dofCount: number;
  readonly column: number;
}

/** A robot as the dynamics see it. q and v hold the named joints first, then the passive coordinates. */
export interface BodyTree {
  readonly bodies: readonly Body[];
  readonly columns: readonly Column[];
  readonly links: readonly LinkPlacement[];
  readonly freeBases: readonly FreeBase[];
  readonly jointCount: number;
  readonly positionCount: number;
  readonly dofCount: number;
}

export function buildBodyTree(model: RobotModel, floatingBase: boolean): BodyTree {
  const jointCount = model.jointNames.length;
  const coordinates = new Map(model.jointNames.map((name, index) => [name, { position: index, dof: index }]));
  const bodies: Body[] = [];
  const columns: Column[] = [];
  const links: LinkPlacement[] = [];
  let positionCount = jointCount;
  let dofCount = jointCount;

  const append = (on: LinkPlacement, kind: Body['kind'], axes: Vec3[], joint?: JointModel): LinkPlacement => {
    const leader = kind === 'ball' ? undefined : (joint?.mimic?.joint ?? joint?.name);
    const known = leader === undefined ? undefined : coordinates.get(leader);
    const { position, dof } = known ?? { position: positionCount, dof: dofCount };
    if (leader !== undefined) coordinates.set(leader, { position, dof });
    const multiplier = joint?.mimic?.multiplier ?? 1;
    bodies.push({
      parent: on.body,
      kind,
      origin: on.offset,
      axes,
      position,
      dof,
      multiplier,
      offset: joint?.mimic?.offset ?? 0,
      armature: multiplier * multiplier * (model.links[links.length].joint?.armature ?? 0),
      column: columns.length,
      link: links.length,
      inertial: MASSLESS,
    });
    for (const i of axes.keys()) columns.push({ dof: dof + i, parent: i === 0 ? on.column : columns.length - 1 });
    if (!known) {
      positionCount += kind === 'ball' ? 4 : 1;
      dofCount += axes.length;
    }
    return { body: bodies.length - 1, offset: IDENTITY_POSE, column: columns.length - 1 };
  };
  const slideAlong = (on: LinkPlacement, axes: Vec3[]): LinkPlacement =>
    axes.reduce((last, axis) => append(last, 'slide', [axis]), on);
  const setFree = (on: LinkPlacement): LinkPlacement => append(slideAlong(on, UNIT_AXES), 'ball', UNIT_AXES);

  const place = (parent: number, joint: JointModel | undefined): LinkPlacement => {
    if (!joint) {
      const base = { body: BASE, offset: IDENTITY_POSE, column: BASE };
      return floatingBase ? setFree(base) : base;
    }
    const on = { ...links[parent], offset: composePoses(links[parent].offset, joint.origin) };
    if (joint.type === 'fixed') return on;
    if (joint.type === 'floating') return setFree(on);
    if (joint.type === 'ball') return append(on, 'ball', UNIT_AXES);
    if (joint.type !== 'planar') return append(on, joint.type === 'prismatic' ? 'slide' : 'hinge', [joint.axis], joint);
    const across = perpendicular(joint.axis);
    return append(slideAlong(on, [across, cross(joint.axis, across)]), 'hinge', [joint.axis]);
  };

  for (const link of model.links) {
    const placement = place(link.parent, link.joint);
    links.push(placement);
    const body = bodies[placement.body];
    if (body) body.inertial = combineInertials(body.inertial, transformInertial(placement.offset, link.inertial));
  }
  return { bodies, columns, links, freeBases: findFreeBases(bodies, model), jointCount, positionCount, dofCount };
}

function findFreeBases(bodies: readonly Body[], { links }: RobotModel): FreeBase[] {
  return bodies.flatMap(({ parent, position, dof, column, link }, index) => {
    const type = links[link].joint?.type ?? 'floating';
    if (parent !== BASE || (type !== 'floating' && type !== 'planar')) return [];
    const floats = bodies[index + 2].kind === 'slide';
    const sizes = floats ? { slides: 3, positionCount: 7, dofCount: 6 } : { slides: 2, positionCount: 3, dofCount: 3 };
    return [{ position, dof, column, ...sizes }];
  });
}
