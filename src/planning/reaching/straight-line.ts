import { conjugate, multiplyQuats, type Pose, quatFromAxisAngle, rotationVector } from '../../math/pose.ts';
import { add, norm, normalize, scale, subtract } from '../../math/vector.ts';
import { type Curve, distance, type JointBounds, type Point } from '../trajectories/curve.ts';
import { spline } from '../trajectories/spline.ts';
import type { PoseSolver, Target } from './pose-solver.ts';

interface FollowedLine {
  /** Its parameter is the share of the line covered. Undefined if the robot cannot set off. */
  readonly curve: Curve | undefined;
  readonly fraction: number;
  readonly last: Point;
  readonly stop?: 'unreachable' | 'refused';
}

/** The longest steps between solved points, in metres and in radians of the link's orientation. */
const STEP_LENGTH = 0.005;
const STEP_ANGLE = 0.02;
/** A longer step in joint space is halved. One that stays long is a jump to another branch, or a singularity. */
const JOINT_STEP = 0.04;
/** As a share of the longest step. */
const SHORTEST_STEP = 1 / 4096;
const TOLERANCE = 1e-7;
const MOST_POINTS = 100_000;

/** Follows the link from `from`, its pose at `start`, along the straight line and the shortest turn to `to`. */
export function followLine(
  solver: PoseSolver,
  start: Point,
  from: Pose,
  to: Target,
  bounds: JointBounds,
  accept?: (q: Point) => boolean,
): FollowedLine {
  const shift = subtract(to.position, from.position);
  const turn = rotationVector(multiplyQuats(to.quaternion ?? from.quaternion, conjugate(from.quaternion)));
  const angle = norm(turn);
  const targetAt = (share: number): Target => ({
    position: add(from.position, scale(shift, share)),
    quaternion:
      angle > 1e-12 ? multiplyQuats(quatFromAxisAngle(normalize(turn), share * angle), from.quaternion) : to.quaternion,
  });
  if (norm(shift) < TOLERANCE && angle < TOLERANCE) return { curve: undefined, fraction: 1, last: start };

  const longest = 1 / Math.ceil(Math.max(4, norm(shift) / STEP_LENGTH, angle / STEP_ANGLE));
  const [points, knots] = [[start], [0]];
  let [last, fraction, step] = [start, 0, longest];
  let stop: FollowedLine['stop'] = 'unreachable';
  while (fraction < 1 && step > SHORTEST_STEP * longest && points.length < MOST_POINTS) {
    const share = fraction + 1.001 * step >= 1 ? 1 : fraction + step;
    const q = [...last];
    solver.aimAt(targetAt(share));
    solver.descend(q, bounds, 1e-12);
    const reached = solver.isWithin(TOLERANCE) && distance(q, last) <= JOINT_STEP;
    if (reached && (!accept || accept(q))) {
      if (distance(q, last) < JOINT_STEP / 3) step = Math.min(longest, 2 * step);
      [last, fraction] = [q, share];
      points.push(q);
      knots.push(share);
    } else {
      stop = reached ? 'refused' : 'unreachable';
      step /= 2;
    }
  }
  const curve = points.length > 1 ? spline(points, knots, 'free', bounds) : undefined;
  return { curve, fraction, last, stop: fraction < 1 ? stop : undefined };
}
