// What holds two bodies together other than a joint: welds, pins and the seals of suction cups.

import { ObjectType } from '../ecs/entities.ts';
import type { Pose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import type { Part } from './bodies.ts';
import { component } from './state.ts';

export interface ConstraintSpec {
  /** A seal has the name of its cup. */
  readonly name: string;
  readonly type: 'weld' | 'point' | 'seal';
  readonly bodyA: string;
  readonly bodyB: string;
  /** The two frames that are held together, each in its own body. A seal's z points out of the cup. */
  readonly anchorA: Pose;
  readonly anchorB: Pose;
  /** In newtons; a seal's holding force. Absent where it never breaks. */
  readonly breakForce?: number;
  /** Of a seal. */
  readonly radius?: number;
  /** Whether the two bodies still collide. */
  readonly collides: boolean;
  /** Whether it was there at time zero, so that a reset keeps it. */
  readonly lasting: boolean;
}

/** Six-vectors are linear, then angular, in world axes. */
export interface Constraint {
  readonly spec: ConstraintSpec;
  readonly entity: number;
  /** Absent for the ground. */
  readonly a: Part | undefined;
  readonly b: Part | undefined;
  /** The spec's anchors, as two frames. */
  readonly anchors: Float64Array;
  /** The wrench of the latest solve. */
  readonly nextWrench: Float64Array;
  /** How fast the anchors part over the step beyond what their velocities say, because their ways curve. */
  readonly curving: Float64Array;
  /** Of b's anchor from a's, linear and then angular, when its rows were last written. */
  readonly startOffset: Float64Array;
}

export interface CupSpec {
  readonly name: string;
  readonly link: string;
  /** The middle of its rim, in the link's frame. */
  readonly position: Vec3;
  readonly radius: number;
  readonly force: number;
}

export interface Cup {
  readonly spec: CupSpec;
  readonly entity: number;
  readonly part: Part;
}

export interface BreakEvent {
  /** The constraint's, or the suction cup's. */
  readonly name: string;
  readonly bodyA: string;
  readonly bodyB: string;
}

export const Constraint = new ObjectType<Constraint>('Constraint');
/** One of time zero that has broken, and waits for a reset. */
export const Broken = new ObjectType<ConstraintSpec>('Broken');
export const Cup = new ObjectType<Cup>('Cup');

/**
 * The force and torque on bodyB over the last step, and the seconds for which the anchors have been stuck apart.
 * `broken` is 1 only within a tick, until the constraint is removed. An island's first constraint keeps the `surplus`
 * of energy that its props have gained unpaid.
 */
export const Tension = component('Tension', { wrench: 6, strainedFor: 1, broken: 1, surplus: 1 });

/** `torn` is 1 from when a seal is torn until its surface has left the cup, which would otherwise seal again at once. */
export const Suction = component('Suction', { on: 1, torn: 1 });
