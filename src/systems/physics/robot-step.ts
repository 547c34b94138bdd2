import type { Robot } from '../../components/bodies.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import { copyAll, copyValues } from '../../math/buffers.ts';
import { turnQuaternion } from '../../math/frame.ts';
import { applyToRobot } from './external-forces.ts';

const turn = new Float64Array(3);

/** Writes the robot's block of (M + h·D + h²·K)·v' = M·v + h·(springs − bias) + impulses. D and K are implicit. */
export function writeRobot(world: World, robot: Robot, solver: JointSolver): void {
  const { evaluator, offset, dofCount, damping, stiffness, preload } = robot;
  const { mass, bias, impetus, velocities } = evaluator;
  const { inertia, momentum, size } = solver;
  const { step } = world;
  evaluator.updateDynamics();
  if (world.forced.length > 0) applyToRobot(world, robot, evaluator);
  if (size === dofCount) copyAll(inertia, 0, mass);
  for (let i = 0; i < dofCount; i++) {
    const row = (offset + i) * size + offset;
    if (size > dofCount) copyValues(inertia, row, mass, i * dofCount, dofCount);
    momentum[offset + i] = impetus[i] - step * bias[i];
    if (i < damping.length) {
      inertia[row + i] += step * (damping[i] + step * stiffness[i]);
      if (stiffness[i] > 0) momentum[offset + i] += step * (preload[i] - stiffness[i] * evaluator.positions[i]);
    } else {
      solver.setUnconstrained(offset + i);
      solver.velocity[offset + i] = velocities[i];
    }
  }
}

/** Takes the robot's share of a solution, and moves its next position by it. */
export function readRobot({ step, limits }: World, robot: Robot, solver: JointSolver, velocity: Float64Array): void {
  const { offset, dofCount, joints, nextVelocity, nextPosition, nextTorque, evaluator } = robot;
  for (let i = 0; i < dofCount; i++) nextVelocity[i] = velocity[offset + i];
  const { positions } = evaluator;
  for (let i = 0; i < nextPosition.length; i++) nextPosition[i] = positions[i];
  advancePositions(robot, nextPosition, nextVelocity, step);
  for (let i = 0; i < joints.length; i++) {
    const impulse = solver.driveImpulse(offset + i);
    const least = limits.minTorque[joints[i]];
    const most = limits.maxTorque[joints[i]];
    // Dividing by the step would not always give the limit back exactly.
    nextTorque[i] = impulse <= step * least ? least : impulse >= step * most ? most : impulse / step;
  }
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

export function commitRobot(world: World, robot: Robot): void {
  const { joints, passiveJoints, nextPosition, nextVelocity, nextTorque } = robot;
  const { position, velocity, acceleration, torque } = world.joint;
  const { lower, upper } = world.limits;
  const perStep = 1 / world.step;
  for (let i = 0; i < joints.length; i++) {
    const joint = joints[i];
    position[joint] = Math.min(Math.max(nextPosition[i], lower[joint]), upper[joint]);
    acceleration[joint] = (nextVelocity[i] - velocity[joint]) * perStep;
    velocity[joint] = nextVelocity[i];
    torque[joint] = nextTorque[i];
  }
  const passive = world.passiveJoint;
  for (let index = 0; index < passiveJoints.length; index++) {
    const { entity, dof, dofCount, position: from, positionCount } = passiveJoints[index];
    copyValues(passive.position, 4 * entity, nextPosition, from, positionCount);
    for (let i = 0; i < dofCount; i++) {
      passive.acceleration[3 * entity + i] = (nextVelocity[dof + i] - passive.velocity[3 * entity + i]) * perStep;
      passive.velocity[3 * entity + i] = nextVelocity[dof + i];
    }
  }
}
