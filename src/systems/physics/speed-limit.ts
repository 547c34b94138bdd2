import type { Robot } from '../../components/bodies.ts';
import type { JointSolver } from '../../dynamics/solver/joint-solver.ts';
import type { World } from '../../ecs/world.ts';
import { appliesTorque } from './drives.ts';

const MOST_TRIES = 24;
/** The share of its limit by which a joint may be too fast. */
const TOLERATED = 0.002;

/** The driven joint that is furthest over its limit, or −1. `velocity` is its island's. */
export function fastestOverrun(world: World, { joints, offset }: Robot, velocity: Float64Array): number {
  const { speed } = world.limits;
  let fastest = -1;
  let most = 1 + TOLERATED;
  for (let i = 0; i < joints.length; i++) {
    if (!(Math.abs(velocity[offset + i]) > most * speed[joints[i]]) || appliesTorque(world, joints[i])) continue;
    fastest = i;
    most = Math.abs(velocity[offset + i]) / speed[joints[i]];
  }
  return fastest;
}

/**
 * A strong joint that speeds up or brakes can drag a weak one past its speed limit, so the others then give way: they
 * change their speed less, or slow down. Where that does not help, something else is pulling, and they keep their first
 * solution. `solveAgain` writes `solution` anew from the solver's targets.
 */
export function giveWay(
  world: World,
  robot: Robot,
  solver: JointSolver,
  solution: Float64Array,
  solveAgain: () => void,
): void {
  const { joints, offset, dofCount, evaluator } = robot;
  const [velocity, { target }] = [solution.subarray(offset, offset + dofCount), solver];
  const [reached, wanted] = [velocity.slice(), target.slice()];
  const drives = [...joints.keys()].filter((i) => !appliesTorque(world, joints[i]));
  let tries = 0;
  for (; tries < MOST_TRIES; tries++) {
    const weak = fastestOverrun(world, robot, solution);
    if (weak < 0) return;
    // A change in drive i takes M[weak, i] times that from the weak joint's momentum.
    const coupling = (i: number): number => Math.sign(velocity[weak]) * evaluator.mass[weak * dofCount + i];
    const surplus = Math.abs(coupling(weak)) * (Math.abs(velocity[weak]) - world.limits.speed[joints[weak]]);
    // Each has room towards its last speed, or towards rest.
    const rooms = drives.map((i) => {
      const furthest = (coupling(i) > 0 ? Math.max : Math.min)(reached[i], evaluator.velocities[i], 0);
      return i !== weak && coupling(i) * (furthest - velocity[i]) > 0 ? furthest - velocity[i] : 0;
    });
    const relief = drives.reduce((sum, i, k) => sum + coupling(i) * rooms[k], 0);
    if (!(relief > 1e-6 * surplus)) break;
    for (const [k, i] of drives.entries())
      if (rooms[k] !== 0) velocity[i] = target[offset + i] = velocity[i] + Math.min(1, surplus / relief) * rooms[k];
    solveAgain();
  }
  if (tries === 0 || fastestOverrun(world, robot, solution) < 0) return;
  for (const i of drives) target[offset + i] = wanted[offset + i];
  velocity.set(reached);
  solveAgain();
}
