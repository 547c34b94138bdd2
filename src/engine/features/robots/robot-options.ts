import type { Vector } from '../../../math/checks.ts';
import type { RobotModel } from '../../../model/robot-model.ts';

export interface RobotOptions {
  /** A path or URL of a URDF, xacro, folder or zip; "cobot" or "cobot-gripper" for a bundled one; or a `sim.model`. */
  readonly urdf?: string | URL | RobotModel;
  /** ROS package names and their folders. */
  readonly packages?: Readonly<Record<string, string>>;
  readonly xacroArgs?: Readonly<Record<string, string | number | boolean>>;
  /** Which description to take from a folder or zip that holds several. */
  readonly entry?: string;
  readonly gltfUp?: 'y' | 'z';
  /** [min, max] per joint. They narrow the file's limits, and never widen them. */
  readonly jointLimits?: ArrayLike<Vector>;
  readonly torqueLimits?: ArrayLike<Vector>;
  readonly initialPositions?: Vector;
  readonly endEffector?: string;
  readonly floatingBase?: boolean;
  readonly basePosition?: Vector;
  readonly baseQuaternion?: Vector;
  /** Raise the base if home lies inside the ground. Default: only a floating base with no `basePosition`. */
  readonly liftBase?: boolean;
  /** Cut concave collision meshes into convex pieces, instead of taking each part's hull. */
  readonly convexDecomposition?: boolean;
}

export const ROBOT_OPTIONS = [
  'urdf',
  'packages',
  'xacroArgs',
  'entry',
  'gltfUp',
  'jointLimits',
  'torqueLimits',
  'initialPositions',
  'endEffector',
  'floatingBase',
  'basePosition',
  'baseQuaternion',
  'liftBase',
  'convexDecomposition',
];
