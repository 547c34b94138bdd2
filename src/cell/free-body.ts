import type { Robot } from '../components/bodies.ts';
import { keyframeOf } from '../engine/features/robots/keyframes.ts';
import { composePoses, type Pose, type Quat } from '../math/pose.ts';
import { vec3 } from '../math/vector.ts';

/**
 * The link on a free joint that carries all of an MJCF robot, such as a mobile base, and where it starts in the root's
 * frame. Nothing else hangs on that root, so moving the root moves only the start.
 */
export function freeBodyOf({ model, spec }: Robot): { link: number; start: Pose } | undefined {
  const { links, machinery } = model;
  const [root, top] = links;
  if (!model.scene || !machinery || top?.joint?.type !== 'floating') return undefined;
  const isRootInUse =
    links.some(({ parent }, i) => i > 1 && parent === 0) ||
    machinery.cameras.some(({ link }) => link === root.name) ||
    machinery.closures.some(({ bodyA, bodyB }) => bodyA === root.name || bodyB === root.name);
  if (isRootInUse) return undefined;
  const { name, origin } = top.joint;
  const state = keyframeOf(model, spec.keyframe)?.joints.find((joint) => joint.name === name)?.position;
  const start = state ? composePoses(origin, { position: vec3(state), quaternion: state.slice(3) as Quat }) : origin;
  return { link: 1, start };
}
