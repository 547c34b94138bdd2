// Where a hand takes hold, measured from its shapes.
import type { Part, Robot } from '../../components/bodies.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { invertPose, rotate, transformPoint } from '../../math/pose.ts';
import { add, dot, norm, normalize, scale, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { centerAt, cornersAt, type Finger, handOf, meanOf } from './gripper.ts';

/** In the end effector's frame. */
interface Jaws {
  /** Between the fingertips, or on the face of a fixed jaw. */
  readonly center: Vec3;
  /** The way that the fingers point. */
  readonly ahead: Vec3;
  /** The line along which they shut. It leads away from a fixed jaw. */
  readonly across: Vec3;
  /** From `center` to the fingers' ends. */
  readonly reach: number;
  readonly isOneSided: boolean;
}

/** In metres: how much of a fixed jaw's end counts as its pad. */
const PAD = 0.008;
/** The cosine of the angle within which fingers are taken to point along the wrist's axis. */
const ALONG_WRIST = 0.85;

const squareTo = (vector: Vec3, axis: Vec3): Vec3 => normalize(subtract(vector, scale(axis, dot(vector, axis))));
const furthest = (points: readonly Vec3[], way: Vec3): number =>
  points.reduce((most, point) => Math.max(most, dot(point, way)), -Infinity);

/** One jaw moves, and `fixed` is the rest of the hand. */
function oneSided(robot: Robot, { joint, shut, open, tips: [jaw] }: Finger, fixed: readonly Part[]): Jaws {
  const { home } = robot.spec;
  const toTip = invertPose(robot.terms.linkPose(home, robot.tip));
  const jawAt = (share: number): Vec3 =>
    transformPoint(toTip, centerAt(robot, home.with(joint, shut + share * (open - shut)), jaw));
  const wrist = robot.terms.linkPose(home, fixed[0].link);
  const corners = fixed.flatMap((link) => cornersAt(robot, home, link)).map((point) => transformPoint(toTip, point));
  const out = normalize(subtract(jawAt(0), transformPoint(toTip, wrist.position)));
  // An arm of five joints can turn its hand freely about the vertical only if the wrist's axis is just that.
  const axis = rotate(toTip.quaternion, rotate(wrist.quaternion, robot.model.links[fixed[0].link].joint?.axis ?? out));
  const ahead = Math.abs(dot(axis, out)) > ALONG_WRIST ? scale(axis, Math.sign(dot(axis, out))) : out;
  const across = squareTo(subtract(jawAt(0.1), jawAt(0)), ahead);
  const end = furthest(corners, ahead);
  const pad = corners.filter((point) => dot(point, ahead) > end - PAD);
  const middle = meanOf(pad);
  const onFace = add(middle, scale(across, furthest(pad, across) - dot(middle, across)));
  return {
    center: add(onFace, scale(ahead, end - PAD - dot(middle, ahead))),
    ahead,
    across,
    reach: PAD,
    isOneSided: true,
  };
}

export function jawsOf({ robot }: RobotContext, fingers: readonly Finger[]): Jaws {
  const tips = fingers.flatMap(({ tips }) => tips);
  const fixed = handOf(robot).filter((link) => !fingers[0].links.includes(link));
  if (tips.length === 1 && fixed.some(({ solid }) => solid)) return oneSided(robot, fingers[0], fixed);
  const q = [...robot.spec.home];
  // The end effector may be on a finger, and the hand comes in open.
  for (const { joint, open } of fingers) q[joint] = open;
  const toTip = invertPose(robot.terms.linkPose(q, robot.tip));
  for (const { joint, open, shut } of fingers) q[joint] = (open + shut) / 2;
  let palm = tips[0].link;
  while (fingers[0].links.includes(robot.links[palm])) palm = robot.model.links[palm].parent;
  const base = transformPoint(toTip, robot.terms.linkPose(q, palm).position);
  const points = tips.map((tip) => transformPoint(toTip, centerAt(robot, q, tip)));
  // Of several tips, the shorter ones are a linkage's struts.
  const [a, b = vec3([0, 0, 0])] = points.sort((p, r) => norm(subtract(r, base)) - norm(subtract(p, base)));
  const [center, across] = [meanOf([a, b]), normalize(subtract(a, b))];
  const ahead = squareTo(subtract(center, base), across);
  const corners = tips.flatMap((tip) => cornersAt(robot, q, tip)).map((point) => transformPoint(toTip, point));
  return { center, across, ahead, reach: furthest(corners, ahead) - dot(center, ahead), isOneSided: false };
}
