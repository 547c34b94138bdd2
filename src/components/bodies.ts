// What robots and props are made of. The specs are plain data, which snapshots and recordings hold as JSON.

import type { Drivetrain } from '../dynamics/drivetrain.ts';
import type { Evaluator } from '../dynamics/evaluator.ts';
import type { RobotTerms } from '../dynamics/robot-terms.ts';
import type { JointSolver } from '../dynamics/solver/joint-solver.ts';
import type { SweptBoxes } from '../dynamics/swept-boxes.ts';
import { ObjectType } from '../ecs/entities.ts';
import type { ContactPatch } from '../geometry/contact-patch.ts';
import type { Collision, Solid } from '../geometry/solid.ts';
import type { SolidPair } from '../geometry/solid-pair.ts';
import type { Inertial } from '../math/inertia.ts';
import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import type { ContactRule } from '../model/machinery.ts';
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
  /** Absent for "hull". */
  readonly collision?: Collision;
  readonly endEffector: string;
  readonly home: readonly number[];
  readonly jointLimits: readonly Range[];
  readonly torqueLimits: readonly Range[];
  /** No joint has a drive. */
  readonly passive?: boolean;
  /** By joint name: what replaces the model's values. */
  readonly joints?: Readonly<Record<string, JointDynamics>>;
  /** Absent for the model's first. */
  readonly keyframe?: string;
  /** Home is the caller's, so the drives hold it, where the file's actuators would pull away. */
  readonly startsOnDrives?: boolean;
}

export interface MeshShape {
  readonly type: 'mesh';
  /** x, y, z of each vertex, and three indices a triangle. */
  readonly parts: readonly { readonly positions: readonly number[]; readonly indices: readonly number[] }[];
  readonly convexDecomposition: boolean;
}

/** A part from a file. */
export interface LoadedShape {
  readonly type: 'model';
  /** A key of the world's `models`. */
  readonly model: string;
  /** An index into the parts of that model's scene, where it is one of those. */
  readonly part?: number;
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
  /** Absent for 0. */
  readonly rollingFriction?: number;
  readonly spinningFriction?: number;
  /** Of a mesh. Absent for "hull". */
  readonly collision?: Collision;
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
  /** Where it comes from MJCF. */
  readonly rule?: ContactRule;
  /** The lowest and highest corner of a box around all that it can reach within a step. */
  readonly box: Float64Array;
  /** Its way through the step that is being taken. */
  readonly path: Float64Array;
}

/** A step's results wait in the `next…` arrays, and reach the stores only once all are known to be finite. */
interface Moving {
  /** A prop has one. */
  readonly links: readonly Part[];
  /** Holds the boxes and paths of those that move. */
  readonly swept: SweptBoxes;
  readonly dofCount: number;
  readonly nextVelocity: Float64Array;
  /** The velocity that it moves by. It is the next one, unless it rebounds or is only moved out of an overlap. */
  readonly pace: Float64Array;
  /** The pace for which its way was last searched for impacts. */
  readonly sweptPace: Float64Array;
  /** Its place in the world's `movers`, and in `awake` or else −1. */
  index: number;
  slot: number;
  /** Its first degree of freedom in the joint solver, or its record in the contact problem. */
  offset: number;
  /** Counts its solutions. */
  solution: number;
  needsSolve: boolean;
  needsSweep: boolean;
  /** Whether its island has too many props to be solved exactly. */
  isCrowded: boolean;
}

export function atRest(dofCount: number): Omit<Moving, 'links' | 'swept'> {
  const [nextVelocity, pace, sweptPace] = [0, 1, 2].map(() => new Float64Array(dofCount));
  const flags = { needsSolve: false, needsSweep: false, isCrowded: false };
  return { dofCount, nextVelocity, pace, sweptPace, index: 0, slot: -1, offset: 0, solution: 0, ...flags };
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
  readonly joints: readonly number[];
  readonly passiveJoints: readonly PassiveCoordinates[];
  readonly drivetrain: Drivetrain | undefined;
  /** Entities, in the order of the drivetrain's. */
  readonly actuators: readonly number[];
  /** The drivetrain's part in a step. */
  machinery: MachineryStep | undefined;
  /** The first link's entity if the others follow it, as they do unless they reuse those of removed bodies; else −1. */
  firstLink: number;
  /** The end effector's index in `links`. */
  readonly tip: number;
  /** Per named joint, mimics' shares included. */
  readonly damping: number[];
  readonly friction: number[];
  /** Its springs pull with preload − stiffness · q. */
  readonly stiffness: number[];
  readonly preload: number[];
  /** The named joints that have damping or a spring. */
  readonly yielding: readonly number[];
  /** Per named joint: how hard a drive with no torque limit pushes against a contact. */
  readonly stallTorque: number[];
  /** Per named joint: the speed that its drive wants in this step, or in a tracked step the one that it gets. */
  readonly wanted: number[];
  /** Per named joint: the speed that would have closed the gap to its target, as this step began. */
  readonly firstApproach: number[];
  readonly nextPosition: Float64Array;
  readonly nextTorque: number[];
  /** The next `EnergyAccount`, and the centrifugal and Coriolis forces that it is worked out from. */
  readonly nextAccount: number[];
  readonly coriolis: Float64Array;
  /** Per degree of freedom, at unit rate: the fastest that a joint turns, and a bound on how fast any shape moves. */
  readonly turnRates: number[];
  readonly levers: number[];
  /** In metres: a bound on how far the step takes a link from where its velocity foretold. */
  surprise: number;
  /** The solutions that its links' last frames were found for, and their paths traced for. */
  posed: number;
  traced: number;
  /** How near it is to anything, after the last search for contacts. */
  nearness: 'clear' | 'near' | 'close';
  /** Pairs of link indices that never collide, found when first needed. */
  filteredPairs: ReadonlyMap<number, 'adjacent' | 'always overlapping'> | undefined;
  removed: boolean;
}

export interface MachineryStep {
  /** Whether actuators have a named joint, in place of its drive. */
  holds(joint: number): boolean;
  /** Whether it does nothing, and leaves the robot to its drives. */
  readonly isIdle: boolean;
  /** As `trackTargets`, for a robot that actuators move. */
  track(): boolean;
  write(solver: JointSolver, isRepeat: boolean): void;
  read(solution: Float64Array): boolean;
  commit(): void;
}

export interface PassiveCoordinates {
  readonly entity: number;
  readonly position: number;
  readonly positionCount: number;
  readonly dof: number;
  readonly dofCount: number;
}

/** Its degrees of freedom are its angular velocity, then the velocity of its centre of mass. */
export interface Prop extends Moving {
  readonly kind: 'prop';
  readonly spec: PropSpec;
  readonly inertial: Inertial;
  readonly center: Float64Array;
  readonly tensor: Float64Array;
  readonly inverseTensor: Float64Array;
  /** At the start of the step: its centre of mass in the world, its velocity, and the next if nothing touches it. */
  readonly centre: Float64Array;
  readonly velocity: Float64Array;
  readonly freeVelocity: Float64Array;
  readonly nextQuaternion: Float64Array;
  /** Where `swept` looks for its frame and then its velocity. */
  readonly motion: Float64Array;
  /** Whether a contact pushed it in the last step. */
  isSupported: boolean;
}

/** Two parts that may touch; `a` is absent for the ground. */
export interface Touch {
  readonly a: Part | undefined;
  readonly b: Part;
  readonly patch: ContactPatch;
}

export interface Pair extends Touch {
  readonly solids: SolidPair;
  touching: boolean;
}

export const GROUND = 'ground';

export const Robot = new ObjectType<Robot>('Robot');
export const Prop = new ObjectType<Prop>('Prop');
export const Part = new ObjectType<Part>('Part');
/** Robots and props. */
export const Mover = new ObjectType<Robot | Prop>('Mover');

/** Whether a part can move in this step. The world's `awake` must have been asked for since it last changed. */
export const isMoving = (part: Part | undefined): part is Part => part?.moves === true && part.owner.slot >= 0;

/** Whether two parts can never move against each other. The ground is `undefined`. */
export function areOneBody(a: Part | undefined, b: Part | undefined): boolean {
  if (!a?.moves || !b?.moves) return !a?.moves && !b?.moves;
  if (a.owner !== b.owner || a.owner.kind === 'prop') return a === b;
  const { links } = a.owner.evaluator.mechanism.tree;
  return links[a.link].body === links[b.link].body;
}
