// What robots and props are made of. The specs are plain data, which snapshots and recordings hold as JSON.

import type { Evaluator } from '../dynamics/evaluator.ts';
import type { RobotTerms } from '../dynamics/robot-terms.ts';
import { ObjectType } from '../ecs/entities.ts';
import type { ContactPatch } from '../geometry/contact-patch.ts';
import type { Solid } from '../geometry/piece.ts';
import type { SolidPair } from '../geometry/solid-pair.ts';
import type { Inertial } from '../math/inertia.ts';
import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import type { JointDynamics, PlacedShape, RobotModel, Shape } from '../model/robot-model.ts';

/** null stands for no limit. */
export type Range = readonly [number | null, number | null];

export interface RobotSpec {
  readonly name: string;
  /** A key of the world's `models`. */
  readonly model: string;
  readonly base: Pose;
  readonly floatingBase: boolean;
  readonly convexDecomposition: boolean;
  readonly endEffector: string;
  readonly home: readonly number[];
  readonly jointLimits: readonly Range[];
  readonly torqueLimits: readonly Range[];
  /** No joint has a drive. */
  readonly passive?: boolean;
  /** By joint name: what replaces the model's values. */
  readonly joints?: Readonly<Record<string, JointDynamics>>;
}

export interface MeshShape {
  readonly type: 'mesh';
  /** x, y, z of each vertex, and three indices a triangle. Each part collides as its hull, unless decomposed. */
  readonly parts: readonly { readonly positions: readonly number[]; readonly indices: readonly number[] }[];
  readonly convexDecomposition: boolean;
}

/** A part from a file. */
export interface LoadedShape {
  readonly type: 'model';
  /** A key of the world's `models`. */
  readonly model: string;
  readonly scale: Vec3;
  readonly convexDecomposition: boolean;
  /** The prop's colour replaces the file's materials, where it would otherwise stand in for missing ones. */
  readonly repainted: boolean;
}

export interface PropSpec {
  readonly name: string;
  readonly shape: Exclude<Shape, { type: 'mesh' }> | MeshShape | LoadedShape;
  readonly mass: number;
  readonly fixed: boolean;
  readonly pose: Pose;
  readonly velocity: Vec3;
  readonly angularVelocity: Vec3;
  readonly friction: number;
  readonly restitution: number;
  readonly color: readonly [number, number, number, number];
}

/** A link or a prop. */
export interface Part {
  /** Unique in the world. Links of added robots are "robot/link". */
  readonly name: string;
  readonly entity: number;
  readonly owner: Robot | Prop;
  /** Its index in the robot's links; 0 for a prop. */
  readonly link: number;
  readonly moves: boolean;
  readonly visuals: readonly PlacedShape[];
  readonly collisions: readonly PlacedShape[];
  readonly solid: Solid | undefined;
}

/** A step's results wait in the `next…` arrays, and reach the stores only once all are known to be finite. */
interface Moving {
  /** A prop has one. */
  readonly links: readonly Part[];
  readonly dofCount: number;
  readonly nextVelocity: Float64Array;
  /** A displacement out of a deep overlap, which leaves the velocity alone. */
  readonly correction: Float64Array;
  /** Its place in the world's `movers`, and its first degree of freedom in its island. */
  index: number;
  offset: number;
}

export interface Robot extends Moving {
  readonly kind: 'robot';
  readonly spec: RobotSpec;
  readonly model: RobotModel;
  readonly entity: number;
  /** Kernel memory. The kinematics system leaves it up to date with the stores. */
  readonly evaluator: Evaluator;
  readonly terms: RobotTerms;
  /** Entities, in the order of `jointNames`. */
  readonly joints: Int32Array;
  readonly passiveJoints: readonly PassiveCoordinates[];
  /** The end effector's index in `links`. */
  readonly tip: number;
  /** Per named joint, mimics' shares included. */
  readonly damping: Float64Array;
  readonly friction: Float64Array;
  /** Its springs pull with preload − stiffness · q. */
  readonly stiffness: Float64Array;
  readonly preload: Float64Array;
  /** Per named joint: how hard a drive with no torque limit pushes against a contact. */
  readonly stallTorque: Float64Array;
  readonly nextPosition: Float64Array;
  readonly nextTorque: Float64Array;
  /** Pairs of link indices that never collide, found when first needed. */
  filteredPairs: ReadonlyMap<number, 'adjacent' | 'always overlapping'> | undefined;
  removed: boolean;
}

export interface PassiveCoordinates {
  readonly entity: number;
  readonly position: number;
  readonly positionCount: number;
  readonly dof: number;
  readonly dofCount: number;
}

/** Its degrees of freedom are the velocity of its centre of mass, then its angular velocity. */
export interface Prop extends Moving {
  readonly kind: 'prop';
  readonly spec: PropSpec;
  readonly inertial: Inertial;
  readonly center: Float64Array;
  readonly tensor: Float64Array;
  readonly inverseTensor: Float64Array;
}

/** Two parts that may touch; `a` is absent for the ground. */
export interface Pair {
  readonly a: Part | undefined;
  readonly b: Part;
  readonly patch: ContactPatch;
  /** Present while their bounding spheres meet. */
  solids: SolidPair | undefined;
  touching: boolean;
}

export const GROUND = 'ground';

export const Robot = new ObjectType<Robot>('Robot');
export const Prop = new ObjectType<Prop>('Prop');
export const Part = new ObjectType<Part>('Part');
/** Robots and props. */
export const Mover = new ObjectType<Robot | Prop>('Mover');
