import type { Robot } from '../../components/bodies.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import { appliesTorque } from './drives.ts';

const MOST_TRIES = 24;
/** The share of its limit by which a joint may be too fast. */
const TOLERATED = 0.002;

/**
 * A strong joint that speeds up or brakes can drag a weak one past its speed limit, so the others then give way: they
 * change their speed less, or slow down. Where that does not help, something else is pulling, and they keep their first
 * solution. The robot must be alone in the solver.
 */
export function holdSpeedLimits(world: World, robot: Robot, solver: JointSolver): void {
  if (fastestOverrun(world, robot, solver) >= 0) giveWay(world, robot, solver);
}

/** The driven joint that is furthest over its limit, or −1. */
function fastestOverrun(world: World, { joints }: Robot, { velocity }: JointSolver): number {
  const { speed } = world.limits;
  let fastest = -1;
  let most = 1 + TOLERATED;
  for (let i = 0; i < joints.length; i++) {
    if (!(Math.abs(velocity[i]) > most * speed[joints[i]]) || appliesTorque(world, joints[i])) continue;
    fastest = i;
    most = Math.abs(velocity[i]) / speed[joints[i]];
  }
  return fastest;
}

function giveWay(world: World, robot: Robot, solver: JointSolver): void {
  const { velocity, target, inertia, size } = solver;
  const { joints, evaluator } = robot;
  const [reached, wanted] = [velocity.slice(0, size), target.slice(0, size)];
  const drives = [...joints.keys()].filter((i) => !appliesTorque(world, joints[i]));
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const weak = fastestOverrun(world, robot, solver);
    if (weak < 0) return;
    const sign = Math.sign(velocity[weak]);
    const surplus = inertia[weak * (size + 1)] * (Math.abs(velocity[weak]) - world.limits.speed[joints[weak]]);
    // A change in drive i takes M[weak, i] times that from the weak joint's momentum. Each has room towards its last
    // speed or towards rest.
    const rooms = drives.map((i) => {
      const furthest = sign * inertia[weak * size + i] > 0 ? Math.max : Math.min;
      return i === weak ? 0 : furthest(reached[i], evaluator.velocities[i], 0) - velocity[i];
    });
    const relief = drives.reduce((sum, i, k) => sum + Math.max(0, sign * inertia[weak * size + i] * rooms[k]), 0);
    if (!(relief > 0)) break;
    const share = Math.min(1, surplus / relief);
    for (const [k, i] of drives.entries())
      if (sign * inertia[weak * size + i] * rooms[k] > 0) velocity[i] = target[i] = velocity[i] + share * rooms[k];
    solver.solve(inertia, solver.momentum);
  }
  if (fastestOverrun(world, robot, solver) < 0) return;
  target.set(wanted);
  velocity.set(reached);
  solver.solve(inertia, solver.momentum);
}
