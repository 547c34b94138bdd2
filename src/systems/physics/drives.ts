import type { Robot } from '../../components/bodies.ts';
import { POSITION_MODE, TORQUE_MODE } from '../../components/state.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import type { Timing } from './timing.ts';

/** A position drive plans to brake with this share of the spare torque; the rest covers other joints braking too. */
const BRAKING_SHARE = 0.35;
/** It plans with at least this share of the limit, even where gravity takes all of it. */
const LEAST_SPARE = 0.05;
/** Below this a wanted speed is rounding, and would flip the friction's sign. */
const STILL = 1e-10;

export function appliesTorque({ drive }: World, joint: number): boolean {
  return drive.mode[joint] === TORQUE_MODE || drive.controlled[joint] === 1;
}

export function commandedTorque({ drive }: World, joint: number): number {
  return drive.controlled[joint] === 1 ? drive.effort[joint] : drive.target[joint];
}

/** Gives the solver each joint's drive, friction and stops. */
export function writeDrives(
  world: World,
  robot: Robot,
  solver: JointSolver,
  { rest, later }: Timing,
  inContact: boolean,
): void {
  const { drive, limits, step } = world;
  const { joints, offset, evaluator } = robot;
  const applied = world.joint.torque;
  const perStep = 1 / step;
  // However the step is split, a drive heads for where it should be at the end of the whole.
  const span = step + rest;
  const perTick = 1 / world.settings.timeStep;
  const count = joints.length;
  for (let i = 0; i < count; i++) {
    const joint = joints[i];
    const row = offset + i;
    const position = evaluator.positions[i];
    const lower = (limits.lower[joint] - position) * perStep;
    const upper = (limits.upper[joint] - position) * perStep;
    solver.lower[row] = lower;
    solver.upper[row] = upper;
    solver.friction[row] = step * robot.friction[i];
    const mode = drive.mode[joint];
    if (mode === TORQUE_MODE || drive.controlled[joint] === 1) {
      solver.velocity[row] = evaluator.velocities[i];
      solver.minImpulse[row] = solver.maxImpulse[row] = step * commandedTorque(world, joint);
      solver.target[row] = 0;
      continue;
    }

    let wanted = drive.target[joint];
    const speed = limits.speed[joint];
    if (mode === POSITION_MODE) {
      // A target that moves on as it did is followed at its own rate; a jump is approached so as to stop on it.
      const change = wanted - drive.lastTarget[joint];
      const last = drive.lastChange[joint];
      const steady = change * last <= 0 ? 0 : Math.abs(change) < 2 * Math.abs(last) ? change : 2 * last;
      const rate = Math.abs(steady) * perTick < speed ? steady * perTick : Math.sign(steady) * speed;
      const error = wanted - rate * (span + later) - position;
      let approach = Math.abs(error) / span;
      if (approach > STILL) {
        // The speed from which steps that each shed `shed` cover the error: v·(v + shed) = 2·shed·error/step
        const shed = span * brakingRate(world, robot, i);
        if (approach > shed) approach = Math.sqrt(shed * (shed / 4 + 2 * approach)) - shed / 2;
      }
      wanted = error < 0 ? rate - approach : rate + approach;
    }
    // Math.min and Math.max are slow enough to be worth avoiding.
    if (!(wanted > lower && wanted < upper && Math.abs(wanted) < speed)) {
      wanted = Math.min(Math.max(wanted, -speed, lower), speed, upper);
    }
    if (Math.abs(wanted) < STILL) wanted = 0;
    solver.target[row] = wanted;

    let least = limits.minTorque[joint];
    let most = limits.maxTorque[joint];
    // The cap is on pushing. Whatever speed the drive has given the joint, it can take back.
    if (inContact && least === -Infinity) least = -robot.stallTorque[i] - Math.max(0, evaluator.impetus[i]) * perStep;
    if (inContact && most === Infinity) most = robot.stallTorque[i] - Math.min(0, evaluator.impetus[i]) * perStep;
    solver.minImpulse[row] = step * least;
    solver.maxImpulse[row] = step * most;
    const torque = applied[joint];
    solver.velocity[row] = torque > least && torque < most ? wanted : evaluator.velocities[i];
  }
}

/** The deceleration of one joint that no joint's spare torque objects to. */
function brakingRate({ limits }: World, { joints, evaluator }: Robot, index: number): number {
  const { mass, bias, dofCount } = evaluator;
  let burden = 0;
  for (let j = 0; j < joints.length; j++) {
    const least = limits.minTorque[joints[j]];
    const most = limits.maxTorque[joints[j]];
    const spare = Math.max(Math.min(most - bias[j], bias[j] - least), (LEAST_SPARE * (most - least)) / 2);
    // A joint with no torque at all is passive, and holds no other back.
    if (spare > 0) burden = Math.max(burden, Math.abs(mass[index * dofCount + j]) / spare);
  }
  return BRAKING_SHARE / burden;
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
