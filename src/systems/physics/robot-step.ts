import type { Robot } from '../../components/bodies.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import { copyAll, copyValues } from '../../math/buffers.ts';
import { clamp } from '../../math/elementary.ts';
import { turnQuaternion } from '../../math/frame.ts';
import { closeAccount, drainSurplus, openAccount } from './energy-account.ts';
import { applyToRobot } from './external-forces.ts';
import type { Timing } from './timing.ts';

/** No real motion is this fast, and its square still fits in a double. */
export const RUNAWAY = 1e100;

const turn = new Float64Array(3);

/** Writes the robot's block of (M + h·D + h²·K)·v' = M·v + h·(springs − bias) + impulses. D and K are implicit. */
export function writeRobot(world: World, robot: Robot, solver: JointSolver): void {
  const { evaluator, offset, dofCount, damping, stiffness, preload, yielding } = robot;
  const { mass, bias, impetus, velocities } = evaluator;
  const { inertia, momentum, size } = solver;
  const { step } = world;
  evaluator.updateDynamics();
  const isAccounted = openAccount(world, robot);
  if (world.forced.length > 0) applyToRobot(world, robot, evaluator);
  if (size === dofCount) copyAll(inertia, 0, mass);
  else
    for (let i = 0; i < dofCount; i++) copyValues(inertia, (offset + i) * size + offset, mass, i * dofCount, dofCount);
  for (let i = 0; i < dofCount; i++) momentum[offset + i] = impetus[i] - step * bias[i];
  for (let k = 0; k < yielding.length; k++) {
    const i = yielding[k];
    inertia[(offset + i) * (size + 1)] += step * (damping[i] + step * stiffness[i]);
    if (stiffness[i] > 0) momentum[offset + i] += step * (preload[i] - stiffness[i] * evaluator.positions[i]);
  }
  for (let i = damping.length; i < dofCount; i++) {
    solver.setUnconstrained(offset + i);
    solver.velocity[offset + i] = velocities[i];
  }
  if (isAccounted) drainSurplus(world, robot, solver);
}

/** Takes the robot's share of a solution. */
export function readRobot(world: World, robot: Robot, solver: JointSolver, velocity: Float64Array): void {
  const { step } = world;
  const { minTorque, maxTorque } = world.limits;
  const { offset, dofCount, joints, nextVelocity, nextTorque } = robot;
  for (let i = 0; i < dofCount; i++) nextVelocity[i] = velocity[offset + i];
  closeAccount(world, robot);
  for (let i = 0; i < joints.length; i++) {
    const impulse = solver.driveImpulse(offset + i);
    const joint = joints[i];
    const least = minTorque[joint];
    const most = maxTorque[joint];
    // Dividing by the step would not always give the limit back exactly.
    nextTorque[i] = impulse <= step * least ? least : impulse >= step * most ? most : impulse / step;
  }
}

export function moveRobot({ step }: World, robot: Robot): void {
  const { nextPosition, evaluator } = robot;
  copyAll(nextPosition, 0, evaluator.positions);
  advancePositions(robot, nextPosition, robot.pace, step);
}

export function advancePositions(robot: Robot, positions: Float64Array, velocities: Float64Array, time: number): void {
  const { joints, passiveJoints } = robot;
  for (let i = 0; i < joints.length; i++) positions[i] += time * velocities[i];
  for (let index = 0; index < passiveJoints.length; index++) {
    const { position, dof, dofCount } = passiveJoints[index];
    for (let i = 0; i < dofCount; i++) turn[i] = time * velocities[dof + i];
    if (dofCount === 1) positions[position] += turn[0];
    else turnQuaternion(positions, position, turn, 'own');
  }
}

/** Its positions alone. */
export function placeRobot(
  { joint, limits, passiveJoint }: World,
  { joints, passiveJoints, nextPosition }: Robot,
): void {
  const { position } = joint;
  const { lower, upper } = limits;
  for (let i = 0; i < joints.length; i++) {
    const joint = joints[i];
    const next = nextPosition[i];
    position[joint] = next > lower[joint] && next < upper[joint] ? next : clamp(next, lower[joint], upper[joint]);
  }
  for (let index = 0; index < passiveJoints.length; index++) {
    const { entity, position: from, positionCount } = passiveJoints[index];
    copyValues(passiveJoint.position, 4 * entity, nextPosition, from, positionCount);
  }
}

/** Torques and accelerations are means over the pieces of a step. */
export function commitRobot(world: World, robot: Robot, { taken }: Timing): void {
  const { joints, passiveJoints, nextVelocity, nextTorque, nextAccount, entity } = robot;
  const { velocity, acceleration, torque } = world.joint;
  const perStep = 1 / world.step;
  const earlier = taken / (taken + world.step);
  placeRobot(world, robot);
  robot.machinery?.commit();
  for (let i = 0; i < joints.length; i++) {
    const joint = joints[i];
    const next = nextVelocity[i];
    const effort = nextTorque[i];
    const rate = (next - velocity[joint]) * perStep;
    acceleration[joint] = earlier > 0 ? rate + earlier * (acceleration[joint] - rate) : rate;
    torque[joint] = earlier > 0 ? effort + earlier * (torque[joint] - effort) : effort;
    velocity[joint] = next;
  }
  const passive = world.passiveJoint;
  for (let index = 0; index < passiveJoints.length; index++) {
    const { entity, dof, dofCount } = passiveJoints[index];
    for (let i = 0, at = 3 * entity; i < dofCount; i++, at++) {
      const rate = (nextVelocity[dof + i] - passive.velocity[at]) * perStep;
      passive.acceleration[at] = rate + earlier * (passive.acceleration[at] - rate);
      passive.velocity[at] = nextVelocity[dof + i];
    }
  }
  world.energyAccount.expected[entity] = nextAccount[0];
  world.energyAccount.surplus[entity] = nextAccount[1];
}
