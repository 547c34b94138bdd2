import { checkOptions } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { Controller, ControllerKey } from '../components/controllers.ts';
import { type ControllerType, GAIN_NAMES, type Gains } from '../control/law.ts';
import { type GainOptions, mergeGains } from '../engine/features/controllers/gains.ts';
import { controllerNamed, controllersOf } from '../engine/features/controllers/spawn.ts';
import { UserFunctions } from '../engine/features/controllers/user-functions.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import { checkPose, type Vector } from '../math/checks.ts';
import { FRAME_SIZE, readFrame } from '../math/frame.ts';
import type { Pose } from '../math/pose.ts';
import { writeReference } from '../systems/control/reference.ts';
import { type ControllerOptions, makeControllerSpec } from './controller-options.ts';

/** `sim.controllers`: the control laws on one robot's joints. */
export class Controllers {
  readonly #context: RobotContext;

  /** @internal */
  constructor(context: RobotContext) {
    this.#context = context;
  }

  /** The joints' commands become its reference. It replaces controllers whose name, or all of whose joints, it takes. */
  attach(options: ControllerOptions): ControllerHandle {
    const { engine } = this.#context;
    const spec = makeControllerSpec(this.#context, options);
    if (options.compute) engine.world.resource(UserFunctions).register(spec, options.compute);
    engine.submit({ type: 'attachController', spec });
    return this.get(spec.name);
  }

  list(): ControllerHandle[] {
    const { world, robot } = this.#context;
    return controllersOf(world, robot.index).map(({ spec }) => new ControllerHandle(this.#context, spec.name));
  }

  get(name: string): ControllerHandle {
    const { world, robot } = this.#context;
    controllerNamed(world, { robot: robot.index, name });
    return new ControllerHandle(this.#context, name);
  }

  /** Gives every joint back to its own drive. */
  clear(): void {
    for (const controller of this.list()) controller.remove();
  }
}

/** Stands for the robot's controller of this name, so it outlasts a restore. */
export class ControllerHandle {
  readonly name: string;
  readonly #context: RobotContext;

  /** @internal */
  constructor(context: RobotContext, name: string) {
    this.#context = context;
    this.name = name;
  }

  get type(): ControllerType {
    return this.#controller.spec.type;
  }

  get joints(): string[] {
    const { spec, robot } = this.#controller;
    return spec.joints.map((i) => robot.model.jointNames[i]);
  }

  /** Every gain in use, defaults too: a value for each joint, or for x, y and z. */
  get gains(): Gains {
    return structuredClone(this.#controller.loop.gains);
  }

  /** Kilograms: the `payload` option, plus what an adaptive controller has found. */
  get payload(): number {
    const { spec, entity } = this.#controller;
    return spec.payload + this.#context.world.controlState.extraPayload[entity];
  }

  /** Where the reference puts the controller's link. */
  get target(): Pose {
    const { world } = this.#context;
    const controller = this.#controller;
    const { spec, entity, robot, loop } = controller;
    if (world.controlState.hasTarget[entity] === 1) return readFrame(world.controlState.target, FRAME_SIZE * entity);
    writeReference(world, controller, 0);
    return robot.terms.linkPose(loop.position, spec.link);
  }

  /** Changes some of the gains, from the next step on. */
  tune(gains: GainOptions): void {
    const { spec, robot } = this.#controller;
    checkOptions(`The tuning of "${this.name}"`, gains, GAIN_NAMES[spec.type]);
    this.#context.engine.submit({
      type: 'tuneController',
      ...this.#key,
      gains: mergeGains(robot.model, spec, gains),
    });
  }

  /** Sends an impedance controller's link to a pose, until the next command for its joints. What is left out stays. */
  setTarget(target: { readonly position?: Vector; readonly quaternion?: Vector }): void {
    if (this.type !== 'impedance') {
      const message = `"${this.name}" is a ${this.type} controller, which follows setJointPositions. Only an impedance takes a pose.`;
      throw new LinkworkError('NOT_CARTESIAN', message);
    }
    checkOptions('setTarget', target, ['position', 'quaternion']);
    const last = this.target;
    const pose = checkPose("The target's", target.position ?? last.position, target.quaternion ?? last.quaternion);
    this.#context.engine.submit({ type: 'controlTarget', ...this.#key, pose });
  }

  /** The joints' own drives take over, with the commands as they stand. */
  remove(): void {
    this.#context.engine.submit({ type: 'removeController', ...this.#key });
  }

  get #key(): ControllerKey {
    return { robot: this.#context.robot.index, name: this.name };
  }

  get #controller(): Controller {
    return controllerNamed(this.#context.world, this.#key);
  }
}
