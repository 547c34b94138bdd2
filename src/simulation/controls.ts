import { checkVector, invalid, isList, unknownName } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import type { Drivetrain } from '../dynamics/drivetrain.ts';
import { actuatorNamesOf } from '../engine/features/actuators/actuators.ts';
import { checkDriven } from '../engine/names.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import type { JointValues } from './commands.ts';

/** Checks the controls of a robot's actuators, and submits them. */
export class Controls {
  readonly names: readonly string[];
  readonly #context: RobotContext;
  readonly #actuators: Drivetrain['actuators'];
  readonly #input: { type: 'controls'; robot: number; values: ArrayLike<number>; actuators: undefined };
  /** The actuators for which a control beyond the range has been reported. */
  readonly #reported = new Set<number>();

  constructor(context: RobotContext) {
    this.#context = context;
    this.names = actuatorNamesOf(context.robot);
    this.#actuators = context.robot.drivetrain?.actuators ?? [];
    this.#input = { type: 'controls', robot: context.robot.index, values: [], actuators: undefined };
  }

  submit(given: JointValues): void {
    const { names } = this;
    const { robot, engine } = this.#context;
    checkDriven(robot);
    if (names.length === 0) {
      throw new LinkworkError(
        'NO_ACTUATORS',
        `"${robot.spec.name}" has no actuators, which come from MJCF. Use setJointPositions.`,
      );
    }
    if (isList(given) || typeof given !== 'object' || given === null) {
      const input = this.#input;
      input.values = checkVector('setControls', given, names);
      for (let i = 0; i < names.length; i++) this.#checkOne(i, input.values, i);
      engine.submit(input);
    } else this.#submitByName(given as Record<string, number>);
  }

  #submitByName(given: Record<string, number>): void {
    const { names } = this;
    const keys = Object.keys(given);
    if (keys.length === 0) throw invalid('setControls', 'given a list, or values by actuator name', given);
    const actuators = keys.map((name) => {
      if (names.includes(name)) return names.indexOf(name);
      throw unknownName('actuator', name, names);
    });
    const values = checkVector('setControls', Object.values(given), keys);
    for (const [i, actuator] of actuators.entries()) this.#checkOne(actuator, values, i);
    this.#context.engine.submit({ ...this.#input, values, actuators });
  }

  #checkFree(index: number): void {
    const { robot, world } = this.#context;
    const { model, line } = this.#actuators[index];
    if (!line.dofs.some((joint) => world.drive.controlled[robot.joints[joint]] === 1)) return;
    throw new LinkworkError(
      'INVALID_ARGUMENT',
      `A controller has the joints of the actuator "${model.name}". Remove it first.`,
    );
  }

  #checkOne(index: number, values: ArrayLike<number>, at: number): void {
    const { world } = this.#context;
    const { model } = this.#actuators[index];
    const value = values[at];
    if (world.controllers.length > 0) this.#checkFree(index);
    const range = model.controlRange;
    if ((value >= range[0] && value <= range[1]) || this.#reported.has(index)) return;
    this.#reported.add(index);
    const message = `${model.name}: the control ${value} is beyond its range, ${range.join(' to ')}, and acts as that end.`;
    world.log.warn({ code: 'CONTROL_CLAMPED', message });
  }
}
