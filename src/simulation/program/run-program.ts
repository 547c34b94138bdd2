import { checkOptions, invalid } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import {
  DEFAULT_SPEED,
  type FingerStep,
  isMove,
  type MoveStep,
  type Program,
  type SuctionStep,
} from '../../cell/program.ts';
import { sealOf } from '../../engine/features/suction/seal.ts';
import { switchInput } from '../../engine/features/suction/suction.ts';
import { clamp } from '../../math/elementary.ts';
import { norm, subtract } from '../../math/vector.ts';
import type { CollisionOptions } from '../../planning/arguments.ts';
import { sideJoints } from '../../planning/joint-roles.ts';
import { between } from '../../planning/trajectories/curve.ts';
import type { Trajectory } from '../../planning/trajectories/trajectory.ts';
import { commanded } from '../commanded.ts';
import { submitRates } from '../references.ts';
import type { RobotHandle } from '../robot-handle.ts';
import { checkSteps, cupsSwitched, fingersAtEnd, robotOf } from './check-steps.ts';
import type { ProgramFault } from './faults.ts';
import { fingersOf } from './gripper.ts';
import { planMove, selfCollisions } from './moves.ts';
import { Watch } from './watch.ts';

export interface ProgramOptions {
  /** Called as each step begins. */
  onStep?(index: number): void;
}

export interface ProgramOutcome {
  /** In seconds, from the first step's start to the last one's end. */
  readonly cycleTime: number;
  /** Of each step that ran. A move that cannot be made ends the program. */
  readonly durations: number[];
  readonly faults: ProgramFault[];
}

/** In metres, and in radians or metres of a joint: a move has arrived within these. */
const [TIP_TOLERANCE, JOINT_TOLERANCE] = [0.002, 0.02];
/** In seconds: the longest wait for a move to arrive, for fingers to stop, and for a cup to seal. */
const [ARRIVING, STOPPING, SEALING] = [1, 2, 0.5];
/** In seconds: the fingers' whole stroke at the least, and how long they stand still before a grip counts. */
const [STROKE, STILL] = [0.5, 0.05];
/** Fingers stand still below this share of their stroke's speed. */
const CREEP = 0.02;
/** A share of the stroke. */
const NEARLY_SHUT = 0.1;

/** Each yield asks for a tick. All that happens between two of them takes no time, so a run is the same at any pace. */
type Ticks<Result = void> = Generator<void, Result>;

class Run {
  readonly durations: number[] = [];
  readonly watch: Watch;
  readonly #robot: RobotHandle;
  readonly #program: Program;

  constructor(robot: RobotHandle, program: Program) {
    this.#robot = robot;
    this.#program = program;
    this.watch = new Watch(robot.context);
  }

  *steps(onStep: ProgramOptions['onStep']): Ticks {
    const { watch } = this;
    for (const [index, step] of this.#program.steps.entries()) {
      const start = watch.time;
      watch.step = index;
      onStep?.(index);
      if (isMove(step)) {
        if (!(yield* this.#move(step))) return;
      } else if (step.type === 'wait') yield* this.#until(() => false, step.seconds);
      else if (step.type === 'suction') yield* this.#suction(step);
      else yield* this.#fingers(step);
      this.durations.push(watch.time - start);
    }
  }

  *#until(isDone: () => boolean, seconds: number): Ticks<boolean> {
    const end = this.watch.time + seconds - 1e-6 * this.#robot.context.world.settings.timeStep;
    while (!isDone()) {
      if (this.watch.time >= end) return false;
      yield;
    }
    return true;
  }

  /** What the robot or its load touches as it sets off is no obstacle to the plan. The run shows if it is hit again. */
  #avoiding({ touches = [] }: MoveStep): CollisionOptions {
    const { world } = this.#robot.context;
    const held = this.watch.holds.find(({ body }) => world.findPart(body)?.owner.kind === 'prop');
    return { holding: held?.body, ignore: [...touches, ...this.watch.pairs] };
  }

  #plan(step: MoveStep): Trajectory | string {
    const { speed = DEFAULT_SPEED, avoidObstacles } = this.#program;
    try {
      return planMove(this.#robot, step, {
        speed: step.speed ?? speed,
        avoiding: (step.avoidObstacles ?? avoidObstacles) ? this.#avoiding(step) : undefined,
      });
    } catch (error) {
      if (error instanceof LinkworkError) return error.message;
      throw error;
    }
  }

  *#move(step: MoveStep): Ticks<boolean> {
    const [robot, watch] = [this.#robot, this.watch];
    const plan = this.#plan(step);
    if (typeof plan === 'string') {
      watch.fault('unreachable', plan);
      return false;
    }
    const { positions, velocities, accelerations, times } = plan;
    for (const { row, message } of selfCollisions(robot, positions))
      watch.fault('collision', message, { time: watch.time + times[row] });
    for (let row = 1; row < positions.length; row++) {
      robot.setJointPositions(positions[row]);
      submitRates(robot.context, positions[row], velocities[row], accelerations[row]);
      yield;
    }
    const [end, isSide] = [positions[positions.length - 1], sideJoints(robot.context.robot)];
    // Fingers may stand short of their targets on a part, and the end effector may be on one.
    const goal = robot.robot.forwardKinematics(
      robot.getJointPositions().map((at, i) => (isSide[i] ? at : end[i])),
    ).position;
    const miss = (): number => norm(subtract(robot.getEndEffectorPosition(), goal));
    const lagging = (): number =>
      robot.getJointPositions().findIndex((position, i) => !isSide[i] && Math.abs(position - end[i]) > JOINT_TOLERANCE);
    if (yield* this.#until(() => miss() <= TIP_TOLERANCE && lagging() < 0, ARRIVING)) return true;
    const problem =
      miss() > TIP_TOLERANCE
        ? `The tip stops ${Math.round(1000 * miss())} mm short`
        : `${robot.jointNames[lagging()]} stops short`;
    watch.fault('blocked', `${problem}. Something is in the way, or the load is too heavy.`);
    return true;
  }

  *#fingers(step: FingerStep): Ticks {
    const [robot, watch] = [this.#robot, this.watch];
    const { timeStep } = robot.context.world.settings;
    const { jointLimits, velocityLimits } = robot.robot;
    const [targets, end] = [commanded(robot.context), fingersAtEnd(robot.context, step)];
    const moved = [...end.keys()].filter((i) => end[i] !== targets[i]);
    // Fingers that squeeze a part stand short of their targets, and open from where they are.
    const start = robot.getJointPositions().map((at, i) => (moved.includes(i) ? clamp(at, ...jointLimits[i]) : end[i]));
    const speeds = jointLimits.map(([lower, upper], i) =>
      Math.min(velocityLimits[i], (upper - lower) / STROKE, Math.PI / STROKE),
    );
    const ticks = Math.ceil(Math.max(0, ...moved.map((i) => Math.abs(end[i] - start[i]) / speeds[i] / timeStep)));
    if (step.type === 'release') watch.letGo();
    for (let tick = 1; tick < ticks; tick++) {
      robot.setJointPositions(between(start, end, tick / ticks));
      yield;
    }
    robot.setJointPositions(end);
    let lastMoved = watch.time;
    yield* this.#until(() => {
      const velocities = robot.getJointVelocities();
      if (moved.some((i) => Math.abs(velocities[i]) > CREEP * speeds[i])) lastMoved = watch.time;
      return watch.time - lastMoved >= STILL;
    }, STOPPING);
    if (step.type === 'release') return;
    // Fingers that are only narrowed, say to enter a bin, need not find anything.
    const isShut = fingersOf(robot.context).every(
      ({ joint, shut, open }) => (end[joint] - shut) / (open - shut) < NEARLY_SHUT,
    );
    if (isShut && watch.pinched.length === 0) watch.fault('missed', 'The fingers close on nothing.');
    for (const body of watch.pinched) watch.take(body);
  }

  *#suction(step: SuctionStep): Ticks {
    const { engine, world } = this.#robot.context;
    const cups = cupsSwitched(this.#robot.context, step);
    for (const { spec } of cups) {
      if (!step.on) this.watch.letGo(spec.name);
      engine.submit(switchInput(world, spec.name, step.on));
    }
    if (!step.on) return;
    if (!(yield* this.#until(() => cups.some((cup) => sealOf(world, cup)), SEALING)))
      this.watch.fault('missed', 'The cup seals on nothing. It must lie flat on a part, within 3 mm.');
    for (const cup of cups) {
      const seal = sealOf(world, cup);
      if (seal) this.watch.take(seal.spec.bodyB, cup.spec.name);
    }
  }
}

export async function runProgram(
  robots: readonly RobotHandle[],
  program: Program,
  options: ProgramOptions,
): Promise<ProgramOutcome> {
  checkOptions('runProgram', options, ['onStep']);
  if (options.onStep !== undefined && typeof options.onStep !== 'function')
    throw invalid('onStep', 'a function', options.onStep);
  const robot = robotOf(robots, program);
  const { runner, engine } = robot.context;
  if (runner.isMoving(robot))
    throw new LinkworkError('BUSY', `"${robot.name}" is already moving. Await that, or call stop() first.`);
  checkSteps(robot.context, program.steps);
  engine.detector.refresh();
  const run = new Run(robot, program);
  const { watch, durations } = run;
  try {
    const ticks = run.steps(options.onStep);
    const isDone = (): boolean => {
      watch.afterTick();
      return ticks.next().done === true;
    };
    if (!ticks.next().done) await runner.run({ mover: robot, isDone });
    return { cycleTime: watch.time, durations, faults: watch.faults(program.steps) };
  } finally {
    watch.stop();
  }
}
