import type { Robot } from '../../components/bodies.ts';
import { POSITION_MODE, TORQUE_MODE } from '../../components/state.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import type { Timing } from './timing.ts';

/** A position drive plans to brake with this share of the spare torque; the rest covers other joints braking too. */
const BRAKING_SHARE = 0.35;
/** It plans with at least this share of the limit, even where gravity takes all of it. */
const LEAST_SPARE = 0.05;
/** Late in a split step, it asks for at most this many times the speed that the whole step would need. */
const CATCH_UP = 2;
/** Below this a wanted speed is rounding, and would flip the friction's sign. */
const STILL = 1e-10;

/** As a result, V8 would allocate it. */
const braking = { rate: 0.5 };

export function appliesTorque({ drive }: World, joint: number): boolean {
  return drive.mode[joint] === TORQUE_MODE || drive.controlled[joint] === 1;
}

export function commandedTorque({ drive }: World, joint: number): number {
  return drive.controlled[joint] === 1 ? drive.effort[joint] : drive.target[joint];
}

/**
 * Writes the speed that joint `i`'s drive wants to the robot's `wanted`. Returns false if the stops or the speed limit forbid it.
 * Braking towards a target needs the dynamics: without them it writes nothing, and returns false too.
 */
export function aimDrive(
  world: World,
  robot: Robot,
  i: number,
  { taken, rest, later }: Timing,
  hasDynamics: boolean,
): boolean {
  const { drive, limits, step } = world;
  const joint = robot.joints[i];
  const position = robot.evaluator.positions[i];
  const speed = limits.speed[joint];
  let wanted = drive.target[joint];
  if (drive.mode[joint] === POSITION_MODE) {
    // However the step is split, a drive heads for where it should be at the end of the whole.
    const span = step + rest;
    const perTick = 1 / world.settings.timeStep;
    // A target that moves on as it did is followed at its own rate; a jump is approached so as to stop on it.
    const change = wanted - drive.lastTarget[joint];
    const last = drive.lastChange[joint];
    const steady = change * last <= 0 ? 0 : Math.abs(change) < 2 * Math.abs(last) ? change : 2 * last;
    const rate = Math.abs(steady) * perTick < speed ? steady * perTick : Math.sign(steady) * speed;
    const error = wanted - rate * (span + later) - position;
    let approach = Math.abs(error) / span;
    if (taken === 0) robot.firstApproach[i] = approach;
    if (approach > STILL) {
      if (!hasDynamics) return false;
      // A joint that was held up cannot make up for it all in the step's last piece, which would take ever more speed.
      const needed = Math.max(Math.abs(error) / (taken + span), robot.firstApproach[i]);
      approach = Math.min(approach, CATCH_UP * needed);
      // The speed from which steps that each shed `shed` cover the error: v·(v + shed) = 2·shed·error/step
      findBraking(world, robot, i);
      const shed = span * braking.rate;
      if (approach > shed) approach = Math.sqrt(shed * (shed / 4 + 2 * approach)) - shed / 2;
    }
    wanted = error < 0 ? rate - approach : rate + approach;
  }
  const perStep = 1 / step;
  const lower = (limits.lower[joint] - position) * perStep;
  const upper = (limits.upper[joint] - position) * perStep;
  // Math.min and Math.max are slow enough to be worth avoiding.
  if (!(wanted > lower && wanted < upper && Math.abs(wanted) < speed)) {
    wanted = Math.min(Math.max(wanted, -speed, lower), speed, upper);
  }
  if (Math.abs(wanted) < STILL) wanted = 0;
  robot.wanted[i] = wanted;
  return wanted >= lower && wanted <= upper && wanted >= -speed;
}

/** Gives the solver each joint's drive, friction and stops. */
export function writeDrives(world: World, robot: Robot, solver: JointSolver, timing: Timing, inContact: boolean): void {
  const { limits, step } = world;
  const { joints, offset, evaluator, machinery } = robot;
  const applied = world.joint.torque;
  const perStep = 1 / step;
  const count = joints.length;
  for (let i = 0; i < count; i++) {
    const joint = joints[i];
    const row = offset + i;
    const position = evaluator.positions[i];
    solver.lower[row] = (limits.lower[joint] - position) * perStep;
    solver.upper[row] = (limits.upper[joint] - position) * perStep;
    solver.friction[row] = step * robot.friction[i];
    const isActuated = machinery?.holds(i);
    if (isActuated || appliesTorque(world, joint)) {
      solver.velocity[row] = evaluator.velocities[i];
      solver.minImpulse[row] = solver.maxImpulse[row] = isActuated ? 0 : step * commandedTorque(world, joint);
      solver.target[row] = 0;
      continue;
    }
    aimDrive(world, robot, i, timing, true);
    solver.target[row] = robot.wanted[i];
    let least = limits.minTorque[joint];
    let most = limits.maxTorque[joint];
    // The cap is on pushing. Whatever speed the drive has given the joint, it can take back.
    if (inContact && least === -Infinity) least = -robot.stallTorque[i] - Math.max(0, evaluator.impetus[i]) * perStep;
    if (inContact && most === Infinity) most = robot.stallTorque[i] - Math.min(0, evaluator.impetus[i]) * perStep;
    solver.minImpulse[row] = step * least;
    solver.maxImpulse[row] = step * most;
    const torque = applied[joint];
    solver.velocity[row] = torque > least && torque < most ? solver.target[row] : evaluator.velocities[i];
  }
}

/** Writes `braking`: the deceleration of one joint that no joint's spare torque objects to. */
function findBraking({ limits }: World, { joints, evaluator }: Robot, index: number): void {
  const { mass, bias, dofCount } = evaluator;
  let burden = 0;
  for (let j = 0; j < joints.length; j++) {
    const least = limits.minTorque[joints[j]];
    const most = limits.maxTorque[joints[j]];
    const spare = Math.max(Math.min(most - bias[j], bias[j] - least), (LEAST_SPARE * (most - least)) / 2);
    // A joint with no torque at all is passive, and holds no other back.
    if (spare > 0) burden = Math.max(burden, Math.abs(mass[index * dofCount + j]) / spare);
  }
  braking.rate = BRAKING_SHARE / burden;
}

export function rememberTargets({ drive }: World, { joints }: Robot): void {
  const { target, lastTarget, lastChange } = drive;
  for (let i = 0; i < joints.length; i++) {
    const joint = joints[i];
    const wanted = target[joint];
    lastChange[joint] = wanted - lastTarget[joint];
    lastTarget[joint] = wanted;
  }
}
