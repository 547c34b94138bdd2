import { checkOptions, invalid } from '../../../base/checks.ts';
import { Transform, Velocity } from '../../../components/state.ts';
import type { World } from '../../../ecs/world.ts';
import { checkPose, checkVec3, type Vector } from '../../../math/checks.ts';
import type { Pose } from '../../../math/pose.ts';
import type { Vec3 } from '../../../math/vector.ts';
import { updatePoses } from '../../../systems/kinematics.ts';
import type { Feature } from '../../feature.ts';
import { partNamed } from '../../names.ts';
import { poseOf } from '../../queries/world-queries.ts';
import { placeBody } from './placement.ts';

/** The pose stays as it is, and the velocities become zero, unless they are given. */
export interface BodyState {
  readonly position?: Vector;
  readonly quaternion?: Vector;
  readonly velocity?: Vector;
  readonly angularVelocity?: Vector;
}

/** A prop, or the root link of a robot with a floating base. */
type TeleportInput = { type: 'teleportBody'; name: string; pose: Pose; velocity: Vec3; angularVelocity: Vec3 };

export function teleportInput(world: World, name: string, state: BodyState): TeleportInput {
  checkOptions('resetBodyState', state, ['position', 'quaternion', 'velocity', 'angularVelocity']);
  const part = partNamed(world, name, 'body');
  if (part.owner.kind === 'robot' && !(part.link === 0 && part.owner.spec.floatingBase)) {
    throw invalid('The body to teleport', 'a prop, or the root link of a floating base', name);
  }
  const now = poseOf(world, part);
  const pose = checkPose('The new', state.position ?? now.position, state.quaternion ?? now.quaternion);
  const velocity = checkVec3('velocity', state.velocity ?? [0, 0, 0]);
  const angularVelocity = checkVec3('angularVelocity', state.angularVelocity ?? [0, 0, 0]);
  const motion = [...velocity, ...angularVelocity];
  if (!part.moves && motion.some(Boolean)) throw invalid(`The velocity of "${name}"`, 'zero, as it is fixed', motion);
  return { type: 'teleportBody', name, pose, velocity, angularVelocity };
}

/** Where links and props are, and how they move. */
export const bodies: Feature<TeleportInput> = {
  components: [Transform, Velocity],
  inputs: {
    teleportBody: {
      check: (world, { name, pose, velocity, angularVelocity }) =>
        teleportInput(world, name, { ...pose, velocity, angularVelocity }),
      apply({ world, detector }, { name, pose, velocity, angularVelocity }) {
        const { owner } = partNamed(world, name);
        placeBody(world, owner, pose, velocity, angularVelocity);
        detector.restart((part) => part.owner === owner);
      },
    },
  },
  load: ({ world }) => updatePoses(world),
};
