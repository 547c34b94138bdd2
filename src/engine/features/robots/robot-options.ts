import type { Collision } from '../../../geometry/solid.ts';
import type { Vector } from '../../../math/checks.ts';
import type { JointDynamics, RobotModel } from '../../../model/robot-model.ts';

/** What to load. */
export interface SourceOptions {
  /** A path or URL of a URDF, xacro, MJCF, folder, zip or cell; "cobot" or "cobot-gripper"; or a `sim.model`. */
  readonly model?: string | URL | RobotModel;
  /** The older name of `model`. */
  readonly urdf?: string | URL | RobotModel;
  /** ROS package names and their folders. */
  readonly packages?: Readonly<Record<string, string>>;
  readonly xacroArgs?: Readonly<Record<string, string | number | boolean>>;
  /** Which description to take from a folder or zip that holds several. */
  readonly entry?: string;
  readonly gltfUp?: 'y' | 'z';
}

/** `model` may also be "gripper" or "suction-cup", the bundled ones. */
export interface ToolOptions extends SourceOptions {
  /** What its root is fixed to. Default: the flange. */
  readonly link?: string;
  /** Of its root, in that link's frame. */
  readonly position?: Vector;
  readonly quaternion?: Vector;
  /** Goes before the names of its links and joints. */
  readonly prefix?: string;
  /** Moves its centre, which is the default end effector, along the centre's own axes. */
  readonly centerOffset?: Vector;
}

export interface RobotOptions extends SourceOptions {
  /** Each becomes part of the robot. Their joints follow the arm's. */
  readonly tools?: readonly ToolOptions[];
  /** By joint name: values that replace the file's. */
  readonly joints?: Readonly<Record<string, JointDynamics>>;
  /** No joint has a drive: a drawer, a door, a pair of scissors. */
  readonly passive?: boolean;
  /** [min, max] per joint. They narrow the file's limits, and never widen them. */
  readonly jointLimits?: ArrayLike<Vector>;
  readonly torqueLimits?: ArrayLike<Vector>;
  readonly initialPositions?: Vector;
  /** Which of an MJCF file's keyframes to start from. Default: the first. */
  readonly keyframe?: string;
  /** Whether an MJCF file's fixtures and loose objects come with it. Default: true. */
  readonly scene?: boolean;
  readonly endEffector?: string;
  readonly floatingBase?: boolean;
  readonly basePosition?: Vector;
  readonly baseQuaternion?: Vector;
  /** Raise the base if home lies inside the ground. Default: only a floating base with no `basePosition`. */
  readonly liftBase?: boolean;
  /** Cut concave collision meshes into convex pieces, instead of taking each part's hull. */
  readonly convexDecomposition?: boolean;
  /** "exact" makes the links' meshes collide as their triangles. Default: "hull". */
  readonly collision?: Collision;
  /** Joint positions by name, for `poses`. */
  readonly poses?: Readonly<Record<string, Vector>>;
}

export const SOURCE_OPTIONS = ['model', 'urdf', 'packages', 'xacroArgs', 'entry', 'gltfUp'];

export const ROBOT_OPTIONS = [
  ...SOURCE_OPTIONS,
  'tools',
  'joints',
  'passive',
  'jointLimits',
  'torqueLimits',
  'initialPositions',
  'keyframe',
  'scene',
  'endEffector',
  'floatingBase',
  'basePosition',
  'baseQuaternion',
  'liftBase',
  'convexDecomposition',
  'collision',
  'poses',
];
