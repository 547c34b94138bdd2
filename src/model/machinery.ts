// What MJCF says beyond links and joints. Everything refers to links, joints and parts by name.
import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';

/** An end that does not apply is infinite. */
export type Interval = readonly [number, number];

/** A length that is Σ coefficient · q, over joints that turn or slide. */
export type Transmission = readonly { readonly joint: string; readonly coefficient: number }[];

/** force = gain · input + bias. Each of the two is p₀ + p₁ · length + p₂ · rate. */
export interface ActuatorModel {
  readonly name: string;
  /** With the gear in it. */
  readonly transmission: Transmission;
  readonly gain: Vec3;
  readonly bias: Vec3;
  readonly controlRange: Interval;
  readonly forceRange: Interval;
  /** Bounds the sum of all actuators on its one joint, and with `includesWeight` that joint's gravity compensation. */
  readonly jointBound?: { readonly range: Interval; readonly includesWeight: boolean };
  /** With any but "none", the input is an activation that follows the control. */
  readonly dynamics: 'none' | 'integrator' | 'filter' | 'filterexact';
  readonly timeConstant: number;
  readonly activationRange: Interval;
  /** Whether a step uses the activation of its end. */
  readonly isEarly: boolean;
}

export interface TendonModel {
  readonly transmission: Transmission;
  readonly stiffness: number;
  /** The spring is slack between these lengths. */
  readonly slack: Interval;
  readonly damping: number;
  readonly friction: number;
  readonly range: Interval;
}

/** follower − its reference = a polynomial in (leader − its reference). */
export interface Coupling {
  readonly follower: Transmission;
  readonly leader: Transmission;
  readonly references: readonly [number, number];
  readonly polynomial: readonly number[];
}

/** Two frames that share their origin, and in a weld their axes too. */
export interface Closure {
  readonly name: string;
  readonly type: 'point' | 'weld';
  readonly bodyA: string;
  readonly bodyB: string;
  readonly frameA: Pose;
  readonly frameB: Pose;
}

export interface Keyframe {
  readonly name: string;
  /** A ball has a quaternion, and a floating joint a position before it. Both count from the joint's origin. */
  readonly joints: readonly { name: string; position: readonly number[]; velocity: readonly number[] }[];
  readonly actuators: readonly { name: string; control: number; activation: number }[];
  readonly parts: readonly { name: string; pose: Pose; velocity: Vec3; angularVelocity: Vec3 }[];
}

/** How a link or part from MJCF meets another such. */
export interface ContactRule {
  /** Two collide if either's `type` shares a bit with the other's `affinity`. */
  readonly type: number;
  readonly affinity: number;
  /** The higher one's friction counts; between equals, the larger. */
  readonly priority: number;
  readonly friction: number;
  readonly spinningFriction: number;
  readonly rollingFriction: number;
}

export interface ContactPair {
  readonly bodyA: string;
  readonly bodyB: string;
  /** Absent for a pair that never collides. With it, the pair collides whatever its rules say. */
  readonly surface?: Pick<ContactRule, 'friction' | 'spinningFriction' | 'rollingFriction'>;
}

/** Its frame is the optical one: z ahead, x right, y down. `fov` is vertical, in radians. */
export interface CameraModel {
  readonly name: string;
  readonly link: string;
  readonly pose: Pose;
  readonly fov?: number;
  /** In place of `fov`, in pixels. */
  readonly intrinsics?: Readonly<Record<'fx' | 'fy' | 'cx' | 'cy', number>>;
  readonly width: number;
  readonly height: number;
}

export interface Machinery {
  readonly actuators: readonly ActuatorModel[];
  readonly tendons: readonly TendonModel[];
  /** Those that no mimic can stand for. */
  readonly couplings: readonly Coupling[];
  readonly closures: readonly Closure[];
  readonly keyframes: readonly Keyframe[];
  readonly pairs: readonly ContactPair[];
  readonly cameras: readonly CameraModel[];
}

export const NO_MACHINERY: Machinery = {
  actuators: [],
  tendons: [],
  couplings: [],
  closures: [],
  keyframes: [],
  pairs: [],
  cameras: [],
};

export const UNBOUNDED: Interval = [-Infinity, Infinity];
