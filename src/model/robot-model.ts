import type { Warning } from '../base/errors.ts';
import type { Inertial } from '../math/inertia.ts';
import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import type { Closure, ContactRule, Interval, Machinery } from './machinery.ts';

export interface Material {
  /** sRGB and alpha, each from 0 to 1. */
  readonly color: readonly [number, number, number, number];
  /** An encoded image, as the file holds it. */
  readonly texture?: { readonly bytes: Uint8Array; readonly mimeType: string };
}

/** Counter-clockwise triangles in metres, with the URDF's scale applied. */
export interface MeshPart {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
  readonly normals?: Float32Array;
  /** v = 0 is the image's bottom row. */
  readonly uvs?: Float32Array;
  readonly material?: Material;
}

/** Cylinders and capsules lie along Z; a capsule's length leaves out its caps. */
export type Shape =
  | { readonly type: 'box'; readonly size: Vec3 }
  | { readonly type: 'sphere'; readonly radius: number }
  | { readonly type: 'cylinder' | 'capsule'; readonly radius: number; readonly length: number }
  /** In a collision mesh, each part is one convex piece: it collides as its hull. */
  | { readonly type: 'mesh'; readonly parts: readonly MeshPart[] };

export interface PlacedShape {
  /** In the link's frame. */
  readonly origin: Pose;
  readonly shape: Shape;
  /** The URDF's material, for parts that have none of their own. */
  readonly material?: Material;
  /** A collision mesh that its file wants to collide as its triangles. */
  readonly concave?: true;
}

/** What is absent has its default. */
export interface SurfaceModel {
  readonly friction?: number;
  readonly restitution?: number;
  readonly rollingFriction?: number;
  readonly spinningFriction?: number;
}

export type JointType = 'fixed' | 'revolute' | 'continuous' | 'prismatic' | 'planar' | 'floating' | 'ball';

/** Of a joint that turns or slides, in its own units. What is absent is 0. */
export interface JointDynamics {
  /** The inertia of a motor's rotor as the joint feels it, which adds to the mass matrix's diagonal. */
  readonly armature?: number;
  readonly damping?: number;
  readonly friction?: number;
  /** A spring pulls with stiffness · (springPosition − q). */
  readonly stiffness?: number;
  readonly springPosition?: number;
}

/** A limit that does not apply is infinite. */
export interface JointModel extends JointDynamics {
  readonly name: string;
  readonly type: JointType;
  /** The child link's frame in the parent's, at zero. */
  readonly origin: Pose;
  /** A unit vector in the child's frame; a planar joint's normal. */
  readonly axis: Vec3;
  readonly lower: number;
  readonly upper: number;
  readonly effort: number;
  readonly velocity: number;
  readonly damping: number;
  readonly friction: number;
  /** Where it stands unless a keyframe says otherwise. Default 0. */
  readonly reference?: number;
  /** The least and most effort, where they are not ±`effort`. */
  readonly effortRange?: Interval;
  /** q = multiplier · q(joint) + offset. Chains are resolved: `joint` is no mimic. */
  readonly mimic?: { readonly joint: string; readonly multiplier: number; readonly offset: number };
}

export interface LinkModel {
  readonly name: string;
  /** An index into `links`, below this link's own; −1 for the root. */
  readonly parent: number;
  /** The joint to the parent; the root has none. */
  readonly joint?: JointModel;
  /** As simulated, after any repair or estimate. Every moving body has mass and a positive-definite tensor. */
  readonly inertial: Inertial;
  /** What the file says, or 0. */
  readonly statedMass: number;
  readonly visuals: readonly PlacedShape[];
  readonly collisions: readonly PlacedShape[];
  readonly surface?: SurfaceModel;
  readonly contact?: ContactRule;
  /** The share of its weight that is carried for it. */
  readonly gravityCompensation?: number;
  /** Only a step between two joints of one body, or between a joint and its body's frame. */
  readonly isAuxiliary?: true;
}

/** A fixture or a loose object: one rigid body, in its own frame. */
export interface ScenePart {
  readonly link: LinkModel;
  readonly pose: Pose;
  readonly kind: 'loose' | 'fixed' | 'floor';
}

/** What an MJCF file has around its robot. */
export interface SceneModel {
  readonly timeStep: number;
  readonly gravity: Vec3;
  /** A floor that is the plane z = 0. Any other is one of the `parts`. */
  readonly ground?: ContactRule;
  readonly parts: readonly ScenePart[];
}

/**
 * A file's key in the bundle, the names in a folder, why there is no such file, or the error that reading one gave.
 * A file that was of no use is `withheld`: the bundle does not hold it.
 */
export type Resolution =
  | { readonly key: string; readonly guessed?: true; readonly withheld?: true }
  | { readonly code: string; readonly message: string }
  | { readonly names: readonly string[] }
  | { readonly missing: string };

/** Where a tool's root is fixed. */
export interface Mount {
  readonly link: string;
  readonly origin: Pose;
  readonly prefix: string;
  readonly centerOffset?: Vec3;
}

/** Everything that loading read, so that a recording or a worker can load the same robot with no disk. */
export interface RobotBundle {
  /** The key in `files` of the description or mesh. Keys are relative paths with forward slashes. */
  readonly entry: string;
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** Package name to folder, in the terms of `files`. */
  readonly packages: Readonly<Record<string, string>>;
  readonly xacroArgs: Readonly<Record<string, string>>;
  readonly gltfUp?: 'y' | 'z';
  /** Which rules its files were read by. Absent in what the first release stored, which is read as it was then. */
  readonly dialect?: number;
  /** Plain JSON: what each file reference led to, so that loading again need not search. Keep it with the rest. */
  readonly references?: Readonly<Record<string, Resolution>>;
  /** In the order of mounting. Each one's files are those of `files` in its `folder`. */
  readonly tools?: readonly {
    readonly folder: string;
    readonly bundle: Omit<RobotBundle, 'files'>;
    readonly mount: Mount;
  }[];
}

/** Immutable; simulations share it. */
export interface RobotModel {
  readonly name: string;
  /** Depth first, siblings in file order; the root comes first, and tools follow the arm. */
  readonly links: readonly LinkModel[];
  /** Where each of `links` is defined, for warnings. */
  readonly places?: readonly { readonly file: string; readonly line: number }[];
  /** The revolute, continuous and prismatic joints that are driven and are not mimics, in the order of `links`. */
  readonly jointNames: readonly string[];
  /** The default, where a tool has one. */
  readonly endEffector?: string;
  readonly machinery?: Machinery;
  readonly scene?: SceneModel;
  readonly warnings: readonly Warning[];
  readonly bundle: RobotBundle;
}

/** For each of `jointNames`, whether it slides, and so counts in metres and newtons. */
export function slidingJoints({ links, jointNames }: RobotModel): boolean[] {
  const sliding = new Set(links.flatMap(({ joint }) => (joint?.type === 'prismatic' ? joint.name : [])));
  return jointNames.map((name) => sliding.has(name));
}

/** Whether both ends are links, and neither is a part of the scene. */
export const isWithinRobot = ({ links }: RobotModel, { bodyA, bodyB }: Closure): boolean =>
  [bodyA, bodyB].every((body) => links.some(({ name }) => name === body));
