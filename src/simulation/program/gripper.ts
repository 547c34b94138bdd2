// What a robot holds things with. No description says which way its fingers shut, so that is measured.
import type { Part, Robot } from '../../components/bodies.ts';
import type { Cup } from '../../components/constraints.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { transformPoint } from '../../math/pose.ts';
import { add, norm, scale, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { boundsOf } from '../../planning/arguments.ts';
import { armJoints, jointsMoving, sideJoints } from '../../planning/joint-roles.ts';

export interface Finger {
  readonly joint: number;
  readonly shut: number;
  readonly open: number;
  /** The outermost links that it moves. */
  readonly tips: readonly Part[];
}

export const meanOf = (points: readonly Vec3[]): Vec3 => scale(points.reduce(add), 1 / points.length);

/** The middle of a link's collision shapes at q. */
export function centerAt({ terms }: Robot, q: readonly number[], { link, solid }: Part): Vec3 {
  return transformPoint(terms.linkPose(q, link), vec3(solid?.bounds.center ?? [0, 0, 0]));
}

function tipsMovedBy(robot: Robot, joint: number): Part[] {
  const moved = robot.links.filter(({ solid, link }) => solid && jointsMoving(robot, link).includes(joint));
  const carriers = new Set<number>();
  for (const { link } of moved) {
    for (let at = robot.model.links[link].parent; at > 0; at = robot.model.links[at].parent) carriers.add(at);
  }
  return moved.filter(({ link }) => !carriers.has(link));
}

/** The joints beside the arm. Each is shut at the limit where its tips are nearest to each other, or to the tool's centre. */
export function fingersOf(context: RobotContext): Finger[] {
  const { robot } = context;
  const { lower, upper } = boundsOf(context);
  return sideJoints(robot).flatMap((isSide, joint) => {
    const tips = isSide && Number.isFinite(upper[joint] - lower[joint]) ? tipsMovedBy(robot, joint) : [];
    if (tips.length === 0) return [];
    const spreadAt = (position: number): number => {
      const q = robot.spec.home.with(joint, position);
      const centers = tips.map((tip) => centerAt(robot, q, tip));
      const middle = centers.length > 1 ? meanOf(centers) : robot.terms.linkPose(q, robot.tip).position;
      return centers.reduce((sum, center) => sum + norm(subtract(center, middle)), 0);
    };
    const [shut, open] = [lower[joint], upper[joint]].sort((a, b) => spreadAt(a) - spreadAt(b));
    return [{ joint, shut, open, tips }];
  });
}

export function cupsOf({ world, robot }: RobotContext): Cup[] {
  return world.cups.filter(({ part }) => part.owner === robot);
}

/** The links that the whole arm carries: its last one, and the tools on that. */
export function handOf(robot: Robot): Part[] {
  const arm = armJoints(robot, robot.tip);
  return robot.links.filter(({ link }) => arm.every((joint) => jointsMoving(robot, link).includes(joint)));
}
