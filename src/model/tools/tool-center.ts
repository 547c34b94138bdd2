import {
  composePoses,
  IDENTITY_POSE,
  invertPose,
  type Pose,
  quatFromAxisAngle,
  transformPoint,
} from '../../math/pose.ts';
import { add, norm, scale, type Vec3 } from '../../math/vector.ts';
import { extentOf, middleOf, movedBy } from '../extent.ts';
import type { JointModel, LinkModel, PlacedShape } from '../robot-model.ts';

const CENTER_NAME = /(^|[_/-])(tcp|pinch|tool0?|(tool|grasp)_?(cent(er|re)|frame|point|target|tip))(_link|_site)?$/i;
/** A branch that ends nearer to the root than this share of the longest is a strut of a linkage, and no finger. */
const FINGER_REACH = 0.75;

const shapesOf = ({ collisions, visuals }: LinkModel): readonly PlacedShape[] =>
  collisions.length > 0 ? collisions : visuals;

/** Each link's pose in the root's frame, with the joints halfway through their ranges. */
function halfOpenPoses(links: readonly LinkModel[]): Pose[] {
  const joints = new Map(links.map(({ joint }) => [joint?.name, joint]));
  const positionOf = ({ mimic, lower, upper }: JointModel): number => {
    if (mimic) return mimic.multiplier * positionOf(joints.get(mimic.joint) as JointModel) + mimic.offset;
    return Number.isFinite(upper - lower) ? (lower + upper) / 2 : 0;
  };
  const motionOf = (joint: JointModel): Pose =>
    joint.type === 'prismatic'
      ? { ...IDENTITY_POSE, position: scale(joint.axis, positionOf(joint)) }
      : { ...IDENTITY_POSE, quaternion: quatFromAxisAngle(joint.axis, positionOf(joint)) };
  const poses: Pose[] = [];
  for (const { parent, joint } of links) {
    poses.push(joint ? composePoses(composePoses(poses[parent], joint.origin), motionOf(joint)) : IDENTITY_POSE);
  }
  return poses;
}

/** For each moving body that carries no other: its first link, and the middle of its outermost shape. */
function fingertipsOf(links: readonly LinkModel[], poses: readonly Pose[]): { link: number; point: Vec3 }[] {
  const bodyOf: number[] = [];
  for (const [i, { parent, joint }] of links.entries()) bodyOf.push(joint?.type === 'fixed' ? bodyOf[parent] : i);
  const carriers = new Set([0, ...links.flatMap(({ parent }, i) => (i > 0 && bodyOf[i] === i ? bodyOf[parent] : []))]);
  const tips = new Map<number, Vec3>();
  for (const [i, link] of links.entries()) {
    if (carriers.has(bodyOf[i])) continue;
    for (const shape of shapesOf(link)) {
      const point = transformPoint(poses[i], middleOf(extentOf([shape])));
      if (norm(point) >= norm(tips.get(bodyOf[i]) ?? [0, 0, 0])) tips.set(bodyOf[i], point);
    }
  }
  const longest = Math.max(...Array.from(tips.values(), norm));
  return Array.from(tips, ([link, point]) => ({ link, point })).filter(
    ({ point }) => norm(point) >= FINGER_REACH * longest,
  );
}

/** The frame that the file names as the tool's centre, or −1. */
export function namedCenter(links: readonly LinkModel[]): number {
  return links.findLastIndex((link, i) => i > 0 && CENTER_NAME.test(link.name) && shapesOf(link).length === 0);
}

/** A point on a link: between the fingers, or for a tool without any, where it ends along its root's Z. */
export function estimatedCenter(links: readonly LinkModel[]): { link: number; position: Vec3 } {
  const poses = halfOpenPoses(links);
  const tips = fingertipsOf(links, poses);
  if (tips.length < 2) {
    const { high } = extentOf(links.flatMap((link, i) => movedBy(poses[i], shapesOf(link))));
    return { link: 0, position: [0, 0, Math.max(0, high[2])] };
  }
  const sharedAncestor = (first: number, second: number): number => {
    let [a, b] = [first, second];
    while (a !== b) [a, b] = a > b ? [links[a].parent, b] : [a, links[b].parent];
    return a;
  };
  const palm = tips.map(({ link }) => link).reduce(sharedAncestor);
  const middle = scale(tips.map(({ point }) => point).reduce(add), 1 / tips.length);
  return { link: palm, position: transformPoint(invertPose(poses[palm]), middle) };
}
