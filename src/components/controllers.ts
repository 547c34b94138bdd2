import type { Law } from '../control/law.ts';
import type { Loop } from '../control/loop.ts';
import { type ComponentType, ObjectType } from '../ecs/entities.ts';
import type { Robot } from './bodies.ts';

/** `robot` is an index into the world's robots. The name is unique among that robot's controllers. */
export interface ControllerKey {
  readonly robot: number;
  readonly name: string;
}

export interface ControllerSpec extends Law, ControllerKey {}

export interface Controller {
  spec: ControllerSpec;
  readonly entity: number;
  readonly robot: Robot;
  readonly loop: Loop;
}

export const Controller = new ObjectType<Controller>('Controller');

/**
 * On each joint of a robot that has a controller. `position` is where the reference stood after the last tick, and the
 * rates are the drive target's at the end of the next. `request` is the torque that a user's function asked for.
 */
export const Servo: ComponentType<'position' | 'velocity' | 'acceleration' | 'integral' | 'request'> = {
  name: 'Servo',
  fields: { position: 1, velocity: 1, acceleration: 1, integral: 1, request: 1 },
};

/** On each controller: the payload that it has found, and the frame that its link is sent to, if it has one. */
export const ControlState: ComponentType<'extraPayload' | 'hasTarget' | 'target'> = {
  name: 'ControlState',
  fields: { extraPayload: 1, hasTarget: 1, target: 12 },
};
