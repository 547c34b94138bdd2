import type { Robot } from '../../components/bodies.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import { appliesTorque } from './drives.ts';

/** The shares of their acceleration that the drives try in turn. */
const SHARES = [0.5, 0.25, 0.125, 0];

/**
 * A strong joint that speeds up can drag a weak one past its speed limit, so the drives then speed up less. Where that
 * does not help, something else is pulling, and they keep their first solution. The robot must be alone in the solver.
 */
export function holdSpeedLimits(world: World, robot: Robot, solver: JointSolver): void {
  if (overruns(world, robot, solver)) easeOff(world, robot, solver);
}

function overruns(world: World, { joints }: Robot, { velocity }: JointSolver): boolean {
  const { speed } = world.limits;
  for (let i = 0; i < joints.length; i++) {
    if (Math.abs(velocity[i]) > speed[joints[i]] && !appliesTorque(world, joints[i])) return true;
  }
  return false;
}

function easeOff(world: World, robot: Robot, solver: JointSolver): void {
  const { velocity, target, size } = solver;
  const before = robot.evaluator.velocities;
  const reached = velocity.slice(0, size);
  const wanted = target.slice(0, size);
  const speedingUp = [...robot.joints.keys()].filter((i) => {
    const way = Math.sign(wanted[i]);
    return way * reached[i] > Math.max(0, way * before[i]) && way * reached[i] <= way * wanted[i];
  });
  if (speedingUp.length === 0) return;
  for (const share of SHARES) {
    for (const i of speedingUp) velocity[i] = target[i] = before[i] + share * (reached[i] - before[i]);
    solver.solve(solver.inertia, solver.momentum);
    if (!overruns(world, robot, solver)) return;
  }
  target.set(wanted);
  velocity.set(reached);
  solver.solve(solver.inertia, solver.momentum);
}
