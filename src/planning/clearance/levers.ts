import type { Part } from '../../components/bodies.ts';
import type { Solid } from '../../geometry/solid.ts';
import { transformByFrame } from '../../math/frame.ts';
import { transformPoint } from '../../math/pose.ts';
import { cross, norm, type Vec3, vec3 } from '../../math/vector.ts';
import type { Point } from '../trajectories/curve.ts';
import type { CollisionChecker } from './collision-checker.ts';

/**
 * For each candidate and joint: the most that the pair's distance can change per unit of that joint's motion, at any
 * joint vector no further from zero than `extent`.
 */
export function leversOf(checker: CollisionChecker, extent: Point): Float64Array[] {
  const { bodies, jointCount } = checker.robot.evaluator.mechanism.tree;
  const known = new Map<Part, Map<number, number>>();
  const leversOn = (part: Part, carrier: number): Map<number, number> => {
    if (!known.has(part)) known.set(part, bodyLevers(checker, part, carrier, extent));
    return known.get(part) as Map<number, number>;
  };
  return checker.candidates.map(({ a, b, carrierA, carrierB }) => {
    const onA = a && carrierA !== undefined ? leversOn(a, carrierA) : new Map<number, number>();
    const onB = leversOn(b, carrierB);
    const levers = new Float64Array(jointCount);
    for (const [body, lever] of [...onA, ...onB]) {
      const { dof, multiplier } = bodies[body];
      // A joint that carries both leaves their distance alone.
      if (dof < jointCount && !(onA.has(body) && onB.has(body))) levers[dof] += Math.abs(multiplier) * lever;
    }
    return levers;
  });
}

/** For each body that carries a part: a bound on the part's speed when that body moves at unit rate. */
function bodyLevers(
  { robot, carried }: CollisionChecker,
  part: Part,
  link: number,
  extent: Point,
): Map<number, number> {
  const { bodies, links, jointCount } = robot.evaluator.mechanism.tree;
  const { center, radius } = (part.solid as Solid).bounds;
  const onLink = Float64Array.from(center);
  const grip = carried.get(part);
  if (grip) transformByFrame(onLink, 0, grip.frame, 0, center, 0);
  // The part lies within `beyond` of `point`, which is fixed in the body at hand.
  let point: Vec3 = transformPoint(links[link].offset, vec3(onLink));
  let beyond = radius;
  const levers = new Map<number, number>();
  for (let index = links[link].body; index >= 0; index = bodies[index].parent) {
    const { kind, axes, dof, multiplier, offset, origin } = bodies[index];
    levers.set(index, kind === 'slide' ? 1 : norm(cross(axes[0], point)) + beyond);
    beyond += norm(point);
    if (kind === 'slide') {
      const travel = dof < jointCount ? Math.abs(multiplier) * extent[dof] + Math.abs(offset) : 0;
      beyond += Math.max(travel, Math.abs(robot.evaluator.displacements[index]));
    }
    point = origin.position;
  }
  return levers;
}
