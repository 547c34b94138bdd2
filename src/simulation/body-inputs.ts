// Checks a caller's wishes for a link or prop, and words them as inputs.
import { checkNonNegative, checkOptions, invalid } from '../base/checks.ts';
import type { Input } from '../components/inputs.ts';
import type { World } from '../ecs/world.ts';
import { checkFraction } from '../engine/features/props/prop-spec.ts';
import { poseOf } from '../engine/queries/world-queries.ts';
import { partNamed, surfaceNamed } from './apply-input.ts';
import { checkPose, checkVec3, type Vector } from './options.ts';

/** The pose stays as it is, and the velocities become zero, unless they are given. */
export interface BodyState {
  readonly position?: Vector;
  readonly quaternion?: Vector;
  readonly velocity?: Vector;
  readonly angularVelocity?: Vector;
}

export interface SurfaceOptions {
  readonly friction?: number;
  readonly restitution?: number;
}

export interface ExternalLoad {
  /** In world axes. */
  readonly force?: Vector;
  readonly torque?: Vector;
  /** Where the force acts, in the body's own frame. Default: its origin. */
  readonly point?: Vector;
}

const ZERO = [0, 0, 0];

export function teleportInput(world: World, name: string, state: BodyState): Input {
  checkOptions('resetBodyState', state, ['position', 'quaternion', 'velocity', 'angularVelocity']);
  const part = partNamed(world, name, 'body');
  if (part.owner.kind === 'robot' && !(part.link === 0 && part.owner.spec.floatingBase)) {
    throw invalid('The body to teleport', 'a prop, or the root link of a floating base', name);
  }
  const now = poseOf(world, part);
  const pose = checkPose('The new', state.position ?? now.position, state.quaternion ?? now.quaternion);
  const velocity = checkVec3('velocity', state.velocity ?? ZERO);
  const angularVelocity = checkVec3('angularVelocity', state.angularVelocity ?? ZERO);
  const motion = [...velocity, ...angularVelocity];
  if (!part.moves && motion.some(Boolean)) throw invalid(`The velocity of "${name}"`, 'zero, as it is fixed', motion);
  return { type: 'teleportBody', name, pose, velocity, angularVelocity };
}

export function surfaceInput(world: World, name: string, surface: SurfaceOptions): Input {
  checkOptions('setSurface', surface, ['friction', 'restitution']);
  const entity = surfaceNamed(world, name);
  const friction = checkNonNegative('friction', surface.friction ?? world.surface.friction[entity]);
  const restitution = checkFraction('restitution', surface.restitution ?? world.surface.restitution[entity]);
  return { type: 'surface', name, friction, restitution };
}

export function forceInput(world: World, name: string, load: ExternalLoad): Input {
  checkOptions('setExternalForce', load, ['force', 'torque', 'point']);
  if (!partNamed(world, name, 'body').moves) throw invalid('The body to push', 'a link or prop that can move', name);
  const [force, torque, point] = (['force', 'torque', 'point'] as const).map((key) =>
    checkVec3(key, load[key] ?? ZERO),
  );
  return { type: 'force', name, force, torque, point };
}
