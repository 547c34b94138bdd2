import { checkVector } from '../../../base/checks.ts';
import { LinkworkError } from '../../../base/errors.ts';
import type { Controller, ControllerKey } from '../../../components/controllers.ts';
import type { World } from '../../../ecs/world.ts';
import { brief } from '../../../model/diagnostics.ts';
import { writeReference } from '../../../systems/control/reference.ts';
import type { Core } from '../../feature.ts';

interface JointReference {
  readonly positions: number[];
  readonly velocities: number[];
  readonly accelerations: number[];
}

/** What a controller function is given. Vectors are in the order of the controller's joints. */
export interface ControlStep {
  readonly time: number;
  readonly timeStep: number;
  readonly positions: number[];
  readonly velocities: number[];
  /** Where the joints should be now, and how they should be moving. */
  readonly reference: JointReference;
}

/** Returns a torque for each of the controller's joints. */
export type ControlFunction = (step: ControlStep) => ArrayLike<number>;

export type TorquesInput = { type: 'controlTorques'; torques: readonly number[] } & ControllerKey;

const keyOf = ({ robot, name }: ControllerKey): string => `${robot} ${name}`;

/** Users' control functions. They are no part of the state: what they return enters as inputs, which a replay repeats. */
export class UserFunctions {
  readonly #world: World;
  /** Kept after a controller is removed, since a restore may bring it back. */
  readonly #functions = new Map<string, ControlFunction>();

  constructor(world: World) {
    this.#world = world;
  }

  register(key: ControllerKey, compute: ControlFunction): void {
    this.#functions.set(keyOf(key), compute);
  }

  /** Calls each function once, before a tick. If one fails, none of the results is submitted. */
  consult(core: Core, submit: (input: TorquesInput) => void): void {
    if (this.#functions.size === 0) return;
    const { controllers } = this.#world;
    const inputs = controllers.map((controller) => this.#call(core, controller));
    for (const [i, input] of inputs.entries()) {
      // A function may have removed or replaced a controller, its own too.
      if (input && this.#world.controllers.includes(controllers[i])) submit(input);
    }
  }

  /** A controller that was restored from another simulation has no function here. */
  warnOfMissing(): void {
    for (const { spec } of this.#world.controllers) {
      if (spec.type !== 'function' || this.#functions.has(keyOf(spec))) continue;
      const message =
        `The snapshot has the controller "${spec.name}", whose function this simulation does not have. It keeps its ` +
        'last torques until you attach a function of that name, or remove it.';
      this.#world.log.warn({ code: 'CONTROLLER_FUNCTION_MISSING', message });
    }
  }

  #call(core: Core, controller: Controller): TorquesInput | undefined {
    const world = this.#world;
    const { spec, robot, loop } = controller;
    const compute = spec.type === 'function' ? this.#functions.get(keyOf(spec)) : undefined;
    if (!compute) return undefined;
    writeReference(world, controller, world.stepsPerTick);
    const own = (values: Float64Array): number[] => spec.joints.map((i) => values[i]);
    let result: unknown;
    core.caller = `Controller "${spec.name}"`;
    try {
      result = compute({
        time: world.time,
        timeStep: world.settings.timeStep,
        positions: own(robot.evaluator.positions),
        velocities: own(robot.evaluator.velocities),
        reference: {
          positions: own(loop.position),
          velocities: own(loop.velocity),
          accelerations: own(loop.acceleration),
        },
      });
    } finally {
      core.caller = undefined;
    }
    const what = `The result of controller "${spec.name}" at tick ${world.clock.tick}`;
    if (result instanceof Promise) {
      throw new LinkworkError('INVALID_ARGUMENT', `${what} is a promise. Return the torques, without async.`);
    }
    const names = spec.joints.map((i) => robot.model.jointNames[i]);
    const torques = Array.from(checkVector(what, result, names));
    for (const [k, i] of spec.joints.entries()) {
      if (torques[k] >= loop.minTorque[i] && torques[k] <= loop.maxTorque[i]) continue;
      const describe = (): string =>
        `${names[k]}: controller "${spec.name}" asked for the torque ${brief(torques[k])}, which is beyond the limit ` +
        'and was clamped. Later clamps of this kind are not reported.';
      world.log.warnOnce('TORQUE_CLAMPED', `${keyOf(spec)} ${i}`, describe);
    }
    return { type: 'controlTorques', robot: spec.robot, name: spec.name, torques };
  }
}
