// What a robot holds things with. No description says which way its fingers shut, so that is measured.
import { LinkworkError } from '../../base/errors.ts';
import type { Part, Robot } from '../../components/bodies.ts';
import type { Cup } from '../../components/constraints.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { transformPoint } from '../../math/pose.ts';
import { add, norm, scale, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { fixedJawOf } from '../../model/fixed-jaw.ts';
import { boundsOf } from '../../planning/arguments.ts';
import { armJoints, jointsMoving, sideJoints } from '../../planning/joint-roles.ts';

export interface Finger {
  readonly joint: number;
  readonly shut: number;
  readonly open: number;
  /** The links that it moves, and the outermost of those. */
  readonly links: readonly Part[];
  readonly tips: readonly Part[];
}

/** A point of a link that any turn of it moves. */
const OFF_AXIS: Vec3 = [0.011, 0.017, 0.029];

export const meanOf = (points: readonly Vec3[]): Vec3 => scale(points.reduce(add), 1 / points.length);

/** The middle of a link's collision shapes at q. */
export function centerAt({ terms }: Robot, q: readonly number[], { link, solid }: Part): Vec3 {
  return transformPoint(terms.linkPose(q, link), vec3(solid?.bounds.center ?? [0, 0, 0]));
}

/** By trial, since a linkage moves links that the joint does not carry. */
function linksMovedBy(robot: Robot, joint: number, from: number, to: number): Part[] {
  const [before, after] = [from, to].map((position) =>
    robot.links.map(({ link }) =>
      transformPoint(robot.terms.linkPose(robot.spec.home.with(joint, position), link), OFF_AXIS),
    ),
  );
  return robot.links.filter(({ link }) => norm(subtract(before[link], after[link])) > 1e-6);
}

function tipsAmong(robot: Robot, links: readonly Part[]): Part[] {
  const moved = links.filter(({ solid }) => solid);
  const carriers = new Set<number>();
  for (const { link } of moved) {
    for (let at = robot.model.links[link].parent; at > 0; at = robot.model.links[at].parent) carriers.add(at);
  }
  return moved.filter(({ link }) => !carriers.has(link));
}

/** The corners of a link's collision shapes at q. A round shape gives its axis. */
export function cornersAt({ terms }: Robot, q: readonly number[], { link, solid }: Part): Vec3[] {
  const pose = terms.linkPose(q, link);
  return [...(solid?.pieces ?? []), ...(solid?.tree ? [solid.tree.mesh] : [])].flatMap(({ vertices }) =>
    Array.from({ length: vertices.length / 3 }, (_, i) => transformPoint(pose, vec3(vertices, 3 * i))),
  );
}

/** Where the rest of the hand ends, at home. A single moving jaw shuts on that. */
function fixedJawEnd(robot: Robot, moving: readonly Part[]): Vec3 {
  const [{ home }, hand] = [robot.spec, handOf(robot)];
  const wrist = robot.terms.linkPose(home, hand[0].link).position;
  return hand
    .flatMap((link) => (moving.includes(link) ? [] : cornersAt(robot, home, link)))
    .reduce(
      (far, point) => (norm(subtract(point, wrist)) > norm(subtract(far, wrist)) ? point : far),
      robot.terms.linkPose(home, robot.tip).position,
    );
}

/** The joints of the hand. Each is shut at the limit where its tips are nearest to each other, or to what they face. */
export function fingersOf(context: RobotContext): Finger[] {
  const { robot } = context;
  const { lower, upper } = boundsOf(context);
  const hand = handOf(robot);
  const sides = sideJoints(robot);
  const isAlone = sides.filter(Boolean).length === 1;
  return sides.flatMap((isSide, joint) => {
    if (!isSide || !Number.isFinite(upper[joint] - lower[joint])) return [];
    const links = linksMovedBy(robot, joint, lower[joint], upper[joint]);
    const tips = tipsAmong(robot, links);
    if (tips.length === 0 || !links.every((link) => hand.includes(link))) return [];
    const end = isAlone && tips.length === 1 ? fixedJawEnd(robot, links) : undefined;
    const spreadAt = (position: number): number => {
      const q = robot.spec.home.with(joint, position);
      const centers = tips.map((tip) => centerAt(robot, q, tip));
      const middle = centers.length > 1 ? meanOf(centers) : (end ?? robot.terms.linkPose(q, robot.tip).position);
      return centers.reduce((sum, center) => sum + norm(subtract(center, middle)), 0);
    };
    const [shut, open] = [lower[joint], upper[joint]].sort((a, b) => spreadAt(a) - spreadAt(b));
    return [{ joint, shut, open, links, tips }];
  });
}

/** For a robot in which no fingers are found. */
export function noGripper(context: RobotContext, lack: string): LinkworkError {
  const { spec, model, tip } = context.robot;
  const jaw = fixedJawOf(model, model.links[tip].name);
  const problem = jaw
    ? `has its end effector on the moving jaw, ${model.links[tip].name}. Set endEffector (the page's Tip link) to "${jaw}".`
    : lack;
  return new LinkworkError('NO_GRIPPER', `"${spec.name}" ${problem}`);
}

export function cupsOf({ world, robot }: RobotContext): Cup[] {
  return world.cups.filter(({ part }) => part.owner === robot);
}

/** The links that the whole arm carries: its last one, and the tools on that. */
export function handOf(robot: Robot): Part[] {
  const arm = armJoints(robot, robot.tip);
  return robot.links.filter(({ link }) => arm.every((joint) => jointsMoving(robot, link).includes(joint)));
}
