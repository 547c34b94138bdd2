// The commonest step of an arm from MJCF: nothing touches it, and each joint has one actuator, which is within its
// range. If no stop is met and friction acts as it did, one linear solve gives what the joint solver would find.
import type { Robot } from '../../components/bodies.ts';
import type { Drivetrain } from '../../dynamics/drivetrain.ts';
import { MOST_FACTORED } from '../../dynamics/solver/dense.ts';
import { FIRST_JOINT, JOINT, ServoSolver, STEP } from '../../dynamics/solver/servo-solver.ts';
import type { World } from '../../ecs/world.ts';
import { doublesOf } from '../../math/buffers.ts';
import type { Servo } from './servo.ts';
import { adoptSpeed } from './tracking.ts';

export class ServoStep {
  readonly #world: World;
  readonly #robot: Robot;
  /** In the order of the joints. */
  readonly #servos: readonly Servo[];
  /** Per joint: the two ends of the bound on its actuator's torque. */
  readonly #bounds: readonly number[];
  readonly #solver: ServoSolver;

  /** Nothing unless the actuators are all that pulls on the joints, one on each. */
  static of(world: World, robot: Robot, drivetrain: Drivetrain, servos: readonly Servo[]): ServoStep | undefined {
    const { tendons, couplings, springs, compensated, bounds } = drivetrain;
    const { dofCount, joints } = robot;
    if ([tendons, couplings, springs, compensated].some(({ length }) => length > 0)) return undefined;
    if (dofCount > MOST_FACTORED || servos.length !== dofCount || joints.length !== dofCount) return undefined;
    const ordered = joints.flatMap(
      (_, i) => servos.find(({ pull: { dofs } }) => dofs.length === 1 && dofs[0] === i) ?? [],
    );
    if (ordered.length < dofCount || bounds.some(({ multiplier }) => multiplier !== 1)) return undefined;
    const ranges = joints.flatMap((_, i) => bounds.find(({ dof }) => dof === i)?.range ?? [-Infinity, Infinity]);
    return new ServoStep(world, robot, ordered, ranges);
  }

  private constructor(world: World, robot: Robot, servos: readonly Servo[], bounds: readonly number[]) {
    this.#world = world;
    this.#robot = robot;
    this.#servos = servos;
    this.#bounds = doublesOf(bounds);
    this.#solver = new ServoSolver(robot.evaluator);
  }

  /** As `trackTargets`. */
  take(): boolean {
    if (!this.#aim()) return false;
    this.#robot.evaluator.updateDynamics();
    this.#write();
    this.#solver.solve();
    return this.#read();
  }

  /** A joint that is at a stop or a bound will most likely stay there, and trying would only waste the dynamics. */
  #aim(): boolean {
    const world = this.#world;
    const { joints, evaluator, wanted } = this.#robot;
    const { lower, upper } = world.limits;
    const { engaged } = world.actuator;
    for (let i = 0; i < this.#servos.length; i++) {
      const servo = this.#servos[i];
      const position = evaluator.positions[i];
      if (engaged[servo.entity] === 0 || position <= lower[joints[i]] || position >= upper[joints[i]]) return false;
      servo.aim(world, evaluator);
      if (servo.pull.isClamped) return false;
      if (!servo.isBounded) continue;
      wanted[i] = evaluator.velocities[i];
      if (!this.#findTorque(i)) return false;
    }
    return true;
  }

  /** Writes a joint's `nextTorque` for the speed in `wanted`. Returns whether that is within its ranges. */
  #findTorque(i: number): boolean {
    const { coefficients, base, weight, least, most } = this.#servos[i].pull;
    const impulse = base - weight * coefficients[0] * this.#robot.wanted[i];
    const torque = coefficients[0] * impulse * (1 / this.#world.step);
    this.#robot.nextTorque[i] = torque;
    return impulse >= least && impulse <= most && torque >= this.#bounds[2 * i] && torque <= this.#bounds[2 * i + 1];
  }

  #write(): void {
    const { step } = this.#world;
    const { damping, friction, evaluator } = this.#robot;
    const { values } = this.#solver;
    values[STEP] = step;
    for (let i = 0, at = FIRST_JOINT; i < this.#servos.length; i++, at += JOINT.size) {
      const { coefficients, base, weight } = this.#servos[i].pull;
      const gear = coefficients[0];
      const velocity = evaluator.velocities[i];
      const rub = velocity > 0 ? friction[i] : velocity < 0 ? -friction[i] : 0;
      values[at + JOINT.weight] = step * damping[i] + weight * gear * gear;
      values[at + JOINT.push] = gear * base - step * rub;
      values[at + JOINT.moves] = velocity === 0 && friction[i] > 0 ? 0 : 1;
    }
  }

  /** Returns whether all was as it was taken to be. */
  #read(): boolean {
    const { step, limits } = this.#world;
    const robot = this.#robot;
    const { joints, friction, wanted } = robot;
    const { positions, velocities } = robot.evaluator;
    const { values } = this.#solver;
    for (let i = 0, at = FIRST_JOINT; i < joints.length; i++, at += JOINT.size) {
      const before = velocities[i];
      const velocity = values[at + JOINT.velocity];
      wanted[i] = velocity;
      if (!adoptSpeed(this.#world, robot, i) || !this.#findTorque(i)) return false;
      const rubsAsBefore =
        before === 0 ? Math.abs(values[at + JOINT.excess]) < step * friction[i] : before * velocity > 0;
      if (friction[i] > 0 && !rubsAsBefore) return false;
      const position = positions[i] + step * velocity;
      if (position < limits.lower[joints[i]] || position > limits.upper[joints[i]]) return false;
    }
    return true;
  }
}
