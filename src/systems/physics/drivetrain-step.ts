// A robot's machinery in the joint solver: actuators, tendons, joints that have no drive, and gravity compensation.
import type { Robot } from '../../components/bodies.ts';
import type { Drivetrain } from '../../dynamics/drivetrain.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import { addCross, dot6 } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE, transformByFrame } from '../../math/frame.ts';
import { BoundedSum } from './bounded-sum.ts';
import { type Law, passiveLaws, steadying } from './pulls.ts';
import { Servo } from './servo.ts';
import { ServoStep } from './servo-step.ts';

const wrench = new Float64Array(6);
const lever = new Float64Array(3);

/** Working memory. Nothing in it lasts from one step to the next. */
class DrivetrainStep {
  readonly #world: World;
  readonly #robot: Robot;
  readonly #drivetrain: Drivetrain;
  readonly #servos: Servo[];
  readonly #servoStep: ServoStep | undefined;
  readonly #laws: Law[];
  readonly #sums: BoundedSum[];
  /** Per column: the impulse of gravity compensation. */
  readonly #carried: Float64Array;
  /** Per named joint: the entity of an actuator on it, or −1. Those on one joint are engaged together. */
  readonly #actuatorOf: number[];

  constructor(world: World, robot: Robot, drivetrain: Drivetrain) {
    this.#world = world;
    this.#robot = robot;
    this.#drivetrain = drivetrain;
    this.#servos = drivetrain.actuators.map((actuator, i) => new Servo(robot.actuators[i], actuator));
    this.#servoStep = ServoStep.of(world, robot, drivetrain, this.#servos);
    this.#laws = passiveLaws(drivetrain);
    const pulls = this.#servos.map(({ pull }) => pull);
    this.#sums = drivetrain.bounds.map((bound) => new BoundedSum(bound, pulls));
    this.#carried = new Float64Array(robot.evaluator.columnDofs.length);
    this.#actuatorOf = Array.from(
      robot.joints,
      (_, joint) => robot.actuators[drivetrain.actuators.findIndex(({ line }) => line.dofs.includes(joint))] ?? -1,
    );
  }

  holds(joint: number): boolean {
    const entity = this.#actuatorOf[joint];
    return entity >= 0 && this.#world.actuator.engaged[entity] === 1;
  }

  get isIdle(): boolean {
    const { engaged } = this.#world.actuator;
    for (let i = 0; i < this.#servos.length; i++) if (engaged[this.#servos[i].entity] === 1) return false;
    return this.#servoStep !== undefined;
  }

  track(): boolean {
    return this.#servoStep?.take() ?? false;
  }

  /** Adds to what `writeRobot` and `writeDrives` wrote. A repeat keeps what `read` found of which pulls are clamped. */
  write(solver: JointSolver, isRepeat: boolean): void {
    const { offset, evaluator } = this.#robot;
    const { compensated } = this.#drivetrain;
    const { engaged } = this.#world.actuator;
    const entities = this.#robot.actuators;
    for (let i = 0; i < this.#servos.length; i++) {
      const servo = this.#servos[i];
      if (engaged[servo.entity] === 0) continue;
      if (!isRepeat) servo.aim(this.#world, evaluator);
      if (!servo.isBounded) servo.pull.write(solver, offset);
    }
    for (let i = 0; i < this.#laws.length; i++) {
      const law = this.#laws[i];
      if (!isRepeat) {
        law.aim(evaluator.positions, this.#world);
        law.pull.measure(evaluator.velocities, 0);
        law.pull.guess();
      }
      law.pull.write(solver, offset);
    }
    this.#writeJoints(solver);
    if (compensated.length > 0) this.#carryWeights(solver);
    for (let i = 0; i < this.#sums.length; i++) {
      const sum = this.#sums[i];
      if (engaged[entities[sum.firstActuator]] === 0) continue;
      if (!isRepeat) sum.guess(this.#carried, this.#world);
      sum.write(solver, offset);
    }
  }

  /** Gives the joints their actuators' torques. Returns false if a pull was guessed wrong, and another solve is due. */
  read(solution: Float64Array): boolean {
    const { step, actuator } = this.#world;
    const { offset, nextTorque, actuators: entities } = this.#robot;
    let holds = true;
    for (let i = 0; i < entities.length; i++) {
      if (actuator.engaged[entities[i]] === 0) continue;
      const { pull } = this.#servos[i];
      holds = pull.settle(solution, offset) && holds;
      for (let k = 0; k < pull.dofs.length; k++)
        nextTorque[pull.dofs[k]] += (pull.coefficients[k] * pull.impulse) / step;
    }
    for (let i = 0; i < this.#sums.length; i++) {
      const sum = this.#sums[i];
      if (actuator.engaged[entities[sum.firstActuator]] === 0) continue;
      holds = sum.settle() && holds;
      nextTorque[sum.bound.dof] -= (sum.bound.multiplier * sum.excess) / step;
    }
    for (let i = 0; i < this.#laws.length; i++) holds = this.#laws[i].pull.settle(solution, offset) && holds;
    return holds;
  }

  /** The drives' targets follow the joints, so that a drive which takes over holds its joint where it is. */
  commit(): void {
    const { actuator, drive, joint } = this.#world;
    const { joints } = this.#robot;
    for (let i = 0; i < this.#servos.length; i++) {
      const servo = this.#servos[i];
      if (actuator.engaged[servo.entity] === 0) continue;
      if (servo.hasActivation) actuator.activation[servo.entity] = servo.nextActivation(this.#world);
      const { dofs } = servo.pull;
      for (let k = 0; k < dofs.length; k++) drive.target[joints[dofs[k]]] = joint.position[joints[dofs[k]]];
    }
  }

  #writeJoints(solver: JointSolver): void {
    const { step } = this.#world;
    const { offset, evaluator } = this.#robot;
    const { idle, springs } = this.#drivetrain;
    const { inertia, size } = solver;
    for (let i = 0; i < idle.length; i++) {
      const { dof, position, lower, upper, damping, friction } = idle[i];
      const row = offset + dof;
      inertia[row * (size + 1)] += step * damping;
      solver.friction[row] = step * friction;
      if (position < 0) continue;
      solver.lower[row] = (lower - evaluator.positions[position]) / step;
      solver.upper[row] = (upper - evaluator.positions[position]) / step;
    }
    // `writeRobot` made these wholly implicit.
    for (let i = 0; i < springs.length; i++) {
      const {
        joint: { stiffness = 0 },
        line,
        isNamed,
      } = springs[i];
      if (!isNamed) continue;
      const surplus = step * stiffness - steadying(line, stiffness, step);
      inertia[(offset + line.dofs[0]) * (size + 1)] -= step * surplus * line.coefficients[0] * line.coefficients[0];
    }
  }

  /** A controller allows for gravity itself, so its joints get no help. */
  #carryWeights({ momentum }: JointSolver): void {
    const { step, drive } = this.#world;
    const { offset, joints, evaluator } = this.#robot;
    const { frames, motions, gravity, columnDofs, columnParents, mechanism } = evaluator;
    if (this.#sums.length > 0) this.#carried.fill(0);
    for (const { link, mass, center } of this.#drivetrain.compensated) {
      transformByFrame(lever, 0, frames, FRAME_SIZE * link, center, 0);
      for (let k = 0; k < 3; k++) {
        lever[k] -= frames[FRAME_ORIGIN + k];
        wrench[k] = 0;
        wrench[3 + k] = -step * mass * gravity[k];
      }
      addCross(wrench, 0, lever, 0, wrench, 3);
      for (let column = mechanism.tree.links[link].column; column >= 0; column = columnParents[column]) {
        const dof = columnDofs[column];
        if (dof < joints.length && drive.controlled[joints[dof]] !== 0) continue;
        const impulse = dot6(motions, 6 * column, wrench, 0);
        momentum[offset + dof] += impulse;
        this.#carried[column] += impulse;
      }
    }
  }
}

/** What a robot keeps as its `machinery`. */
export const machineryOf = (world: World, robot: Robot): Robot['machinery'] =>
  robot.drivetrain && new DrivetrainStep(world, robot, robot.drivetrain);
