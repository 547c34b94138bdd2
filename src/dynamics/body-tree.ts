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
  /** What its joint's rotor adds to the mass matrix, at its degree of freedom. */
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
  const jointIndex = new Map(model.jointNames.map((name, index) => [name, index]));
  const bodies: Body[] = [];
  const columns: Column[] = [];
  const links: LinkPlacement[] = [];
  let positionCount = jointIndex.size;
  let dofCount = jointIndex.size;

  const append = (on: LinkPlacement, kind: Body['kind'], axes: Vec3[], joint?: JointModel): LinkPlacement => {
    const index = joint && jointIndex.get(joint.mimic?.joint ?? joint.name);
    const dof = index ?? dofCount;
    const multiplier = joint?.mimic?.multiplier ?? 1;
    bodies.push({
      parent: on.body,
      kind,
      origin: on.offset,
      axes,
      position: index ?? positionCount,
      dof,
      multiplier,
      offset: joint?.mimic?.offset ?? 0,
      armature: multiplier * multiplier * (joint?.armature ?? 0),
      column: columns.length,
      link: links.length,
      inertial: MASSLESS,
    });
    for (const i of axes.keys()) columns.push({ dof: dof + i, parent: i === 0 ? on.column : columns.length - 1 });
    if (!joint) {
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
  const jointCount = jointIndex.size;
  return { bodies, columns, links, freeBases: findFreeBases(bodies, jointCount), jointCount, positionCount, dofCount };
}

function findFreeBases(bodies: readonly Body[], jointCount: number): FreeBase[] {
  return bodies.flatMap(({ parent, position, dof, column }, index) => {
    if (parent !== BASE || dof < jointCount) return [];
    const floats = bodies[index + 2].kind === 'slide';
    const sizes = floats ? { slides: 3, positionCount: 7, dofCount: 6 } : { slides: 2, positionCount: 3, dofCount: 3 };
    return [{ position, dof, column, ...sizes }];
  });
}
