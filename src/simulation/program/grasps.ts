// Where the tool might take a part from above: poses of the end effector, the likeliest first.
import type { Part } from '../../components/bodies.ts';
import type { Cup } from '../../components/constraints.ts';
import { castRay, poseOf } from '../../engine/queries/world-queries.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { atan2 } from '../../math/elementary.ts';
import {
  composePoses,
  IDENTITY_POSE,
  invertPose,
  multiplyQuats,
  type Pose,
  type Quat,
  quatFromAxisAngle,
  rotate,
  transformPoint,
} from '../../math/pose.ts';
import {
  add,
  cross,
  dot,
  norm,
  normalize,
  perpendicular,
  scale,
  subtract,
  type Vec3,
  vec3,
} from '../../math/vector.ts';
import { extentOf, middleOf, movedBy } from '../../model/extent.ts';
import { centerAt, type Finger, meanOf } from './gripper.ts';

const [UP, DOWN]: Vec3[] = [
  [0, 0, 1],
  [0, 0, -1],
];
const TURNS = 24;
/** In metres: between the heights that are tried, and the deepest of them below the part's top. */
const [HEIGHT_STEP, DEEPEST] = [0.008, 0.04];
/** In metres: a cup stops this far from the surface, and seals across the gap. */
const CUP_GAP = 0.001;

const aboutUp = (angle: number): Quat => quatFromAxisAngle(UP, angle);

/** The shortest turn from one direction to another. */
function turning(from: Vec3, to: Vec3): Quat {
  const axis = cross(from, to);
  return quatFromAxisAngle(norm(axis) > 1e-9 ? normalize(axis) : perpendicular(from), atan2(norm(axis), dot(from, to)));
}

/** Mesh vertices, or the corners of the box around any other shape. */
function pointsOf(part: Part, pose: Pose): Vec3[] {
  return movedBy(pose, part.collisions).flatMap(({ origin, shape }) => {
    if (shape.type === 'mesh') {
      return shape.parts.flatMap(({ positions }) =>
        Array.from({ length: positions.length / 3 }, (_, i) => transformPoint(origin, vec3(positions, 3 * i))),
      );
    }
    const { low, high } = extentOf([{ ...part.collisions[0], origin: IDENTITY_POSE, shape }]);
    const corner = (bits: number): Vec3 => vec3([0, 1, 2].map((axis) => ((bits >> axis) & 1 ? high : low)[axis]));
    return Array.from({ length: 8 }, (_, bits) => transformPoint(origin, corner(bits)));
  });
}

function spanAlong(points: readonly Vec3[], axis: Vec3): { middle: number; width: number } {
  let [least, most] = [Infinity, -Infinity];
  for (const point of points) [least, most] = [Math.min(least, dot(point, axis)), Math.max(most, dot(point, axis))];
  return { middle: (least + most) / 2, width: most - least };
}

/** In the end effector's frame: between the fingertips, the way that they point, and the line along which they shut. */
function jawsOf({ robot }: RobotContext, fingers: readonly Finger[]): { center: Vec3; ahead: Vec3; across: Vec3 } {
  const q = [...robot.spec.home];
  // The end effector may be on a finger, and the hand comes in open.
  for (const { joint, open } of fingers) q[joint] = open;
  const toTip = invertPose(robot.terms.linkPose(q, robot.tip));
  for (const { joint, open, shut } of fingers) q[joint] = (open + shut) / 2;
  const tips = fingers.flatMap(({ tips }) => tips);
  let palm = tips[0].link;
  while (fingers[0].links.includes(robot.links[palm])) palm = robot.model.links[palm].parent;
  const base = transformPoint(toTip, robot.terms.linkPose(q, palm).position);
  const points = tips.map((tip) => transformPoint(toTip, centerAt(robot, q, tip)));
  // One moving jaw shuts on the tool's centre. Of several tips, the shorter ones are a linkage's struts.
  const [a, b = vec3([0, 0, 0])] = points.sort((p, r) => norm(subtract(r, base)) - norm(subtract(p, base)));
  const [center, across] = [meanOf([a, b]), normalize(subtract(a, b))];
  const out = subtract(center, base);
  return { center, across, ahead: normalize(subtract(out, scale(across, dot(out, across)))) };
}

/** A list for each turn of the hand: across the part's narrow ways first, and in each from its middle upwards. */
export function* pinches(context: RobotContext, fingers: readonly Finger[], part: Part): Generator<Pose[]> {
  const { center, ahead, across } = jawsOf(context, fingers);
  const points = pointsOf(part, poseOf(context.world, part));
  const down = turning(ahead, DOWN);
  const [x, y] = rotate(down, across);
  const { middle, width: height } = spanAlong(points, UP);
  const lowest = Math.max(middle, middle + height / 2 - DEEPEST);
  // A part that lies nearly square to the world is gripped squarely, and otherwise by its own axes.
  const [ownX, ownY] = rotate(poseOf(context.world, part).quaternion, [1, 0, 0]);
  const turns = Array.from({ length: TURNS }, (_, k) => {
    const angle = atan2(ownY, ownX) + (2 * Math.PI * k) / TURNS;
    const axis = rotate(aboutUp(angle), [1, 0, 0]);
    const side = cross(UP, axis);
    const along = dot(meanOf(points), side);
    // A banana's middle is not that of its box.
    const slice = points.filter((point) => Math.abs(dot(point, side) - along) < 2 * HEIGHT_STEP);
    const { middle, width } = spanAlong(slice.length > 8 ? slice : points, axis);
    const quaternion = multiplyQuats(aboutUp(angle - atan2(y, x)), down);
    return { width, quaternion, place: add(scale(axis, middle), scale(side, along)) };
  });
  const now = poseOf(context.world, context.robot.links[context.robot.tip]).quaternion;
  const nearness = (quaternion: Quat): number => Math.abs(quaternion.reduce((sum, v, i) => sum + v * now[i], 0));
  turns.sort((a, b) => Math.round(1e4 * (a.width - b.width)) || nearness(b.quaternion) - nearness(a.quaternion));
  for (const { quaternion, place } of turns) {
    yield Array.from({ length: Math.ceil((middle + height / 2 - lowest) / HEIGHT_STEP) + 2 }, (_, k) => ({
      position: subtract(add(place, [0, 0, lowest + k * HEIGHT_STEP]), rotate(quaternion, center)),
      quaternion,
    }));
  }
}

/** Square to the part's top, from its middle outwards. */
export function* seals({ world, robot }: RobotContext, cup: Cup, part: Part): Generator<Pose> {
  const rim = composePoses(poseOf(world, cup.part), { ...IDENTITY_POSE, position: cup.spec.position });
  const tipOnRim = composePoses(invertPose(rim), poseOf(world, robot.links[robot.tip]));
  const extent = extentOf(movedBy(poseOf(world, part), part.collisions));
  const above = vec3([...middleOf(extent).slice(0, 2), extent.high[2] + HEIGHT_STEP]);
  for (let k = 0; k < 2 * TURNS; k++) {
    // A sunflower's spiral spreads the tries evenly.
    const offset = rotate(aboutUp(2.4 * k), [(cup.spec.radius / 2) * Math.sqrt(k), 0, 0]);
    const hit = castRay(world, add(above, offset), DOWN, above[2] - extent.low[2], [part]);
    if (hit?.name !== part.name || hit.normal[2] < Math.SQRT1_2) continue;
    const quaternion = multiplyQuats(turning(rotate(rim.quaternion, UP), scale(hit.normal, -1)), rim.quaternion);
    yield composePoses({ position: add(hit.point, scale(hit.normal, CUP_GAP)), quaternion }, tipOnRim);
  }
}
