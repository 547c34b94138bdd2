import { checkVector, invalid, isList, unknownName } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { actuatorNamesOf } from '../engine/features/actuators/actuators.ts';
import { checkDriven } from '../engine/names.ts';
import type { RobotContext } from '../engine/robot-context.ts';
import type { JointValues } from './commands.ts';

/** Checks the controls of a robot's actuators, and submits them. */
export class Controls {
  readonly names: readonly string[];
  readonly #context: RobotContext;
  /** The actuators for which a control beyond the range has been reported. */
  readonly #reported = new Set<number>();

  constructor(context: RobotContext) {
    this.#context = context;
    this.names = actuatorNamesOf(context.robot);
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
    const keys = isList(given) || typeof given !== 'object' || given === null ? undefined : Object.keys(given);
    if (keys?.length === 0) throw invalid('setControls', 'given a list, or values by actuator name', given);
    const actuators = keys?.map((name) => {
      if (names.includes(name)) return names.indexOf(name);
      throw unknownName('actuator', name, names);
    });
    const values = checkVector('setControls', keys ? Object.values(given) : given, keys ?? names);
    for (let i = 0; i < values.length; i++) this.#checkOne(actuators ? actuators[i] : i, values[i]);
    engine.submit({ type: 'controls', robot: robot.index, values, actuators });
  }

  #checkOne(index: number, value: number): void {
    const { robot, world } = this.#context;
    const { model, line } = (robot.drivetrain as NonNullable<typeof robot.drivetrain>).actuators[index];
    if (world.controllers.length > 0 && line.dofs.some((joint) => world.drive.controlled[robot.joints[joint]] === 1)) {
      throw new LinkworkError(
        'INVALID_ARGUMENT',
        `A controller has the joints of the actuator "${model.name}". Remove it first.`,
      );
    }
    const range = model.controlRange;
    if ((value >= range[0] && value <= range[1]) || this.#reported.has(index)) return;
    this.#reported.add(index);
    const message = `${model.name}: the control ${value} is beyond its range, ${range.join(' to ')}, and acts as that end.`;
    world.log.warn({ code: 'CONTROL_CLAMPED', message });
  }
}
