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
import { type Finger, meanOf } from './gripper.ts';
import { jawsOf } from './jaws.ts';

const [UP, DOWN]: Vec3[] = [
  [0, 0, 1],
  [0, 0, -1],
];
const TURNS = 24;
/** In metres: between the heights that are tried, and the deepest of them below the part's top. */
const [HEIGHT_STEP, DEEPEST] = [0.008, 0.04];
/** In metres: what the fingers' ends keep from the floor, and how thick a vessel's wall is taken to be. */
const [MARGIN, RIM] = [0.002, 0.01];
/** In metres: a cup stops this far from the surface, and seals across the gap. */
const CUP_GAP = 0.001;
/** In metres, from a fixed jaw's end to the part. A jaw that thickens towards the wrist needs the wider ones. */
const JAW_GAPS = [0.003, 0.008, 0.015];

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

/**
 * A list for each turn of the hand: across the part's narrow ways first, and in each from its middle upwards. A mug or
 * a bowl is also taken by its rim.
 */
export function* pinches(context: RobotContext, fingers: readonly Finger[], part: Part): Generator<Pose[]> {
  const { center, ahead, across, reach, isOneSided } = jawsOf(context, fingers);
  const points = pointsOf(part, poseOf(context.world, part));
  const down = turning(ahead, DOWN);
  const [x, y] = rotate(down, across);
  const { middle, width: height } = spanAlong(points, UP);
  const top = middle + height / 2;
  // The fingers' ends stay off what the part lies on, and below its top.
  const lowest = Math.max(middle, top - DEEPEST, top - height + reach + MARGIN);
  const count = Math.max(1, Math.ceil((top + reach - MARGIN - lowest) / HEIGHT_STEP));
  const heights = Array.from({ length: count }, (_, k) => lowest + k * HEIGHT_STEP);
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
    return { width, axis, quaternion, place: add(scale(axis, middle), scale(side, along)) };
  });
  const now = poseOf(context.world, context.robot.links[context.robot.tip]).quaternion;
  const nearness = (quaternion: Quat): number => Math.abs(quaternion.reduce((sum, v, i) => sum + v * now[i], 0));
  turns.sort((a, b) => Math.round(1e4 * (a.width - b.width)) || nearness(b.quaternion) - nearness(a.quaternion));
  const onRim = ({ axis, quaternion }: (typeof turns)[number]): (typeof turns)[number] => {
    const rim = points.filter(([, , z]) => z > top - HEIGHT_STEP);
    const edge = rim.reduce((far, point) => (dot(point, axis) > dot(far, axis) ? point : far));
    return { width: RIM, axis, quaternion, place: subtract([edge[0], edge[1], 0], scale(axis, RIM / 2)) };
  };
  const inside = castRay(context.world, add(turns[0].place, [0, 0, top + MARGIN]), DOWN, height, [part]);
  const isHollow = (inside?.point[2] ?? -Infinity) < middle;
  const rims = isHollow ? turns.filter((_, k) => k % 4 === 0).map(onRim) : [];
  for (const { width, quaternion, place } of turns.toSpliced(1, 0, ...rims)) {
    // A fixed jaw comes down beside the part, and the other pushes the part against it.
    const middles = isOneSided ? JAW_GAPS.map((gap) => add(center, scale(across, width / 2 + gap))) : [center];
    yield heights.flatMap((z) =>
      middles.map((point) => ({ position: subtract(add(place, [0, 0, z]), rotate(quaternion, point)), quaternion })),
    );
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
