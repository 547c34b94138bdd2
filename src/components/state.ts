// The numeric components. These stores are the one copy of the state, and snapshots hold them by these names.
import type { ComponentType } from '../ecs/entities.ts';

export function component<Field extends string>(name: string, fields: Record<Field, number>): ComponentType<Field> {
  return { name, fields };
}

/** `torque` is what the drive applied over the last step. */
export const Joint = component('Joint', { position: 1, velocity: 1, acceleration: 1, torque: 1 });

/** One motion of a joint that has no drive: a slide, a turn, or a quaternion with its angular velocity. */
export const PassiveJoint = component('PassiveJoint', { position: 4, velocity: 3, acceleration: 3 });

export const DRIVE_MODES = ['position', 'velocity', 'torque'] as const;
export type DriveMode = (typeof DRIVE_MODES)[number];
export const POSITION_MODE = 0;
export const VELOCITY_MODE = 1;
export const TORQUE_MODE = 2;

/**
 * `mode` indexes DRIVE_MODES. The last target and its last change tell a moving target from a jump. While a controller
 * has the joint, `controlled` is 1, the target is that controller's reference, and the drive applies `effort`.
 */
export const Drive = component('Drive', { mode: 1, target: 1, lastTarget: 1, lastChange: 1, controlled: 1, effort: 1 });

/** An actuator of MJCF. While it is `engaged`, its joints' drives are off. */
export const Actuator = { ...component('Actuator', { control: 1, activation: 1, engaged: 1 }), optional: true };

export const Limits = {
  ...component('Limits', { lower: 1, upper: 1, minTorque: 1, maxTorque: 1, speed: 1 }),
  unbounded: true,
};

/** A link's or prop's frame in the world: a rotation matrix row by row, then the origin. */
export const Transform = component('Transform', { frame: 12 });

/** Of the frame's origin: linear, then angular, in world axes. */
export const Velocity = component('Velocity', { twist: 6 });

/** A prop's rotation, from which its Transform's matrix is made. */
export const Orientation = component('Orientation', { quaternion: 4 });

/**
 * `rolling` and `spinning` are lengths: the greatest resisting torque over the normal force. `velocity` is a belt's, in
 * its body's axes.
 */
export const Surface = component('Surface', { friction: 1, restitution: 1, rolling: 1, spinning: 1, velocity: 3 });

/**
 * On each robot, and each loose prop that is not asleep: the seconds for which it has been still, and those for which
 * its centre has stayed near `spot`.
 */
export const Wakeful = component('Wakeful', { stillFor: 1, stayedFor: 1, spot: 3 });

/** On each robot: the kinetic energy that the last step paid for, or 0, and how far the steps have exceeded theirs. */
export const EnergyAccount = component('EnergyAccount', { expected: 1, surplus: 1 });

/** Force and torque are in world axes; the point is in the body's frame. */
export const ExternalForce = component('ExternalForce', { force: 3, torque: 3, point: 3 });

/** What the render system keeps for the viewport: position and quaternion after the last two ticks. */
export const Rendered = component('Rendered', { previous: 7, current: 7 });
