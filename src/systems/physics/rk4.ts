import type { Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { appliesTorque, commandedTorque } from './drives.ts';
import { turnInStep } from './energy-account.ts';
import { applyToRobot } from './external-forces.ts';

/** Classic Runge-Kutta: where each stage looks, and its weight. */
const NODES = [0, 0.5, 0.5, 1];
const WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];
/** Damping and springs are explicit here, so the step is cut until their rate × piece is below 1, but not without end. */
const MOST_PIECES = 200;
/** A swing lasts where damping dies away, so it gets this many pieces to a radian. */
const PIECES_A_RADIAN = 4;
/** In radians a piece. The error grows with the fifth power of it, so a wrist's brief whirl would outweigh all the rest. */
const LONGEST_TURN = 0.03;

/** The state is the positions, then the velocities. */
const workspaces = new WeakMap<Robot, Record<'state' | 'start' | 'stage' | 'slope' | 'forces', Float64Array>>();

/**
 * Replaces a robot's implicit step by a fourth-order one, if the motion is smooth through it: every drive in torque
 * mode, no stop reached, and no joint with friction at rest or turning round. Returns whether it did.
 */
export function refineWithRk4(world: World, robot: Robot): boolean {
  const { evaluator, joints, nextPosition, nextVelocity, dofCount } = robot;
  if (robot.drivetrain) return false;
  if (joints.some((joint) => !appliesTorque(world, joint)) || !isSmooth(world, robot, nextPosition, nextVelocity))
    return false;
  const count = nextPosition.length;
  const vector = (): Float64Array => new Float64Array(count + dofCount);
  const work = workspaces.get(robot) ?? {
    state: vector(),
    start: vector(),
    stage: vector(),
    slope: vector(),
    forces: vector(),
  };
  workspaces.set(robot, work);
  const { state, start, stage, slope, forces } = work;
  const swingRate = Math.sqrt(traceOver(robot, robot.stiffness, forces));
  const rate = traceOver(robot, robot.damping, forces) + PIECES_A_RADIAN * swingRate;
  const turn = turnInStep(world, robot, evaluator.velocities);
  const pieces = Math.max(1, Math.ceil(world.step * rate), Math.ceil(turn / LONGEST_TURN));
  if (pieces > MOST_PIECES) return false;

  const step = world.step / pieces;
  state.set(evaluator.positions);
  state.set(evaluator.velocities, count);
  for (let piece = 0; piece < pieces; piece++) {
    start.set(state);
    for (let k = 0; k < 4; k++) {
      for (let i = 0; i < state.length; i++) stage[i] = k === 0 ? start[i] : start[i] + NODES[k] * step * slope[i];
      writeSlope(world, robot, stage, slope, forces);
      for (let i = 0; i < state.length; i++) state[i] += WEIGHTS[k] * step * slope[i];
    }
    normalizeQuaternions(robot, state);
  }
  const [positions, velocities] = [state.subarray(0, count), state.subarray(count)];
  if (!isSmooth(world, robot, positions, velocities)) return false;
  nextPosition.set(positions);
  nextVelocity.set(velocities);
  return true;
}

function isSmooth({ limits }: World, robot: Robot, positions: Float64Array, velocities: Float64Array): boolean {
  return robot.joints.every((joint, i) => {
    const clear = positions[i] > limits.lower[joint] + 1e-12 && positions[i] < limits.upper[joint] - 1e-12;
    return clear && (robot.friction[i] === 0 || velocities[i] * robot.evaluator.velocities[i] > 0);
  });
}

/** The trace of M⁻¹·diagonal, which no eigenvalue exceeds. */
function traceOver({ evaluator, dofCount }: Robot, diagonal: readonly number[], forces: Float64Array): number {
  return diagonal.reduce((sum, coefficient, i) => {
    if (coefficient === 0) return sum;
    forces.fill(0)[i] = coefficient;
    evaluator.solveMass(forces, dofCount);
    return sum + forces[i];
  }, 0);
}

function normalizeQuaternions({ passiveJoints }: Robot, positions: Float64Array): void {
  for (const { position, positionCount } of passiveJoints) {
    if (positionCount !== 4) continue;
    const quaternion = positions.subarray(position, position + 4);
    const length = Math.sqrt(quaternion.reduce((sum, value) => sum + value * value, 0));
    for (let i = 0; i < 4; i++) quaternion[i] /= length;
  }
}

function writeSlope(world: World, robot: Robot, state: Float64Array, slope: Float64Array, forces: Float64Array): void {
  const { evaluator } = robot.terms;
  const { positions: q, velocities: v, bias } = evaluator;
  const { joints, dofCount } = robot;
  for (let i = 0; i < q.length; i++) q[i] = state[i];
  for (let i = 0; i < dofCount; i++) v[i] = state[q.length + i];
  normalizeQuaternions(robot, q);
  evaluator.base.set(robot.evaluator.base);
  evaluator.gravity.set(robot.evaluator.gravity);
  evaluator.updateKinematics();
  evaluator.updateDynamics();
  applyToRobot(world, robot, evaluator);

  for (let i = 0; i < dofCount; i++) forces[i] = -bias[i];
  for (let i = 0; i < joints.length; i++) {
    const friction = robot.friction[i] * Math.sign(robot.evaluator.velocities[i]);
    forces[i] += commandedTorque(world, joints[i]) - robot.damping[i] * v[i] - friction;
    if (robot.stiffness[i] > 0) forces[i] += robot.preload[i] - robot.stiffness[i] * q[i];
    slope[i] = v[i];
  }
  evaluator.solveMass(forces, dofCount);
  for (let i = 0; i < dofCount; i++) slope[q.length + i] = forces[i];
  for (const { position: at, dof, dofCount: axes } of robot.passiveJoints) {
    slope[at] = v[dof];
    if (axes === 1) continue;
    // q̇ = ½·q·ω
    slope[at + 3] = -0.5 * (q[at] * v[dof] + q[at + 1] * v[dof + 1] + q[at + 2] * v[dof + 2]);
    for (let i = 0; i < 3; i++) {
      const [j, k] = [(i + 1) % 3, (i + 2) % 3];
      slope[at + i] = 0.5 * (q[at + 3] * v[dof + i] + q[at + j] * v[dof + k] - q[at + k] * v[dof + j]);
    }
  }
  v.fill(0);
}
