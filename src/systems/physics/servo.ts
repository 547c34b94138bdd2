import type { Drivetrain, Line } from '../../dynamics/drivetrain.ts';
import type { Evaluator } from '../../dynamics/evaluator.ts';
import { Pull } from '../../dynamics/solver/pulls.ts';
import type { World } from '../../ecs/world.ts';
import { doublesOf } from '../../math/buffers.ts';
import { clamp, exp } from '../../math/elementary.ts';
import type { ActuatorModel } from '../../model/machinery.ts';
import { lengthOf, steadying } from './pulls.ts';

const [GAIN, BIAS, CONTROL_RANGE, FORCE_RANGE] = [0, 3, 6, 8];

/** One actuator's law, as a Pull for one step. */
export class Servo {
  readonly entity: number;
  readonly pull: Pull;
  /** Whether it acts through the bound on its joint. */
  readonly isBounded: boolean;
  readonly hasActivation: boolean;
  readonly #model: ActuatorModel;
  readonly #line: Line;
  /** The model's lists come in many shapes, which V8 reads slowly. */
  readonly #law: readonly number[];

  constructor(entity: number, { model, line }: Drivetrain['actuators'][number]) {
    this.entity = entity;
    this.pull = new Pull(line.dofs, line.coefficients);
    this.isBounded = model.jointBound !== undefined;
    this.hasActivation = model.dynamics !== 'none';
    this.#model = model;
    this.#line = line;
    this.#law = doublesOf([...model.gain, ...model.bias, ...model.controlRange, ...model.forceRange]);
  }

  aim(world: World, { positions, velocities }: Evaluator): void {
    const { actuator, step } = world;
    const { pull, entity } = this;
    const law = this.#law;
    let input = actuator.control[entity];
    if (this.hasActivation) input = this.#model.isEarly ? this.nextActivation(world) : actuator.activation[entity];
    else if (input < law[CONTROL_RANGE]) input = law[CONTROL_RANGE];
    else if (input > law[CONTROL_RANGE + 1]) input = law[CONTROL_RANGE + 1];
    pull.measure(velocities, 0);
    const stiffness = -(law[GAIN + 1] * input + law[BIAS + 1]);
    let damping = -(law[GAIN + 2] * input + law[BIAS + 2]);
    let force = law[GAIN] * input + law[BIAS] - stiffness * lengthOf(this.#line, positions);
    if (damping < 0) {
      force -= damping * pull.rate;
      damping = 0;
    }
    const steady = steadying(this.#line, stiffness, step);
    pull.base = step * force;
    pull.weight = step * Math.max(steady, damping);
    pull.least = step * law[FORCE_RANGE];
    pull.most = step * law[FORCE_RANGE + 1];
    pull.guess();
  }

  /** At the end of this step. */
  nextActivation({ actuator, step }: World): number {
    const { dynamics, timeConstant, activationRange, controlRange } = this.#model;
    const activation = actuator.activation[this.entity];
    const control = clamp(actuator.control[this.entity], controlRange[0], controlRange[1]);
    // A filter that is quicker than the step would overshoot.
    const share =
      dynamics === 'filter' ? Math.min(1, step / timeConstant) : 1 - exp(Math.max(-700, -step / timeConstant));
    const next = activation + (dynamics === 'integrator' ? step * control : share * (control - activation));
    return clamp(next, activationRange[0], activationRange[1]);
  }
}
