import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import type { PropSpec, RobotSpec } from './bodies.ts';
import type { ControlInput } from './controllers.ts';
import type { Settings } from './settings.ts';

/**
 * Every way in which a running world is changed from outside, as data that has already been checked. The same inputs
 * at the same ticks give the same run. `robot` is an index into the world's robots, `joints` into its joint names.
 */
export type Input =
  | { type: 'drive'; robot: number; mode: number; values: ArrayLike<number>; joints: readonly number[] | undefined }
  | { type: 'teleportJoints'; robot: number; positions: readonly number[]; velocities: readonly number[] }
  /** A prop, or the root link of a robot with a floating base. */
  | { type: 'teleportBody'; name: string; pose: Pose; velocity: Vec3; angularVelocity: Vec3 }
  | { type: 'settings'; changes: Partial<Settings> }
  | { type: 'addRobot'; spec: RobotSpec }
  | { type: 'addProp'; spec: PropSpec }
  | { type: 'removeProp'; name: string }
  | { type: 'surface'; name: string; friction: number; restitution: number }
  | { type: 'force'; name: string; force: Vec3; torque: Vec3; point: Vec3 }
  | ControlInput
  | { type: 'drawRandom' }
  | { type: 'reset' }
  | { type: 'restore'; snapshot: Uint8Array };
