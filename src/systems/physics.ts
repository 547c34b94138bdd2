import { LinkworkError } from '../base/errors.ts';
import type { Prop, Robot } from '../components/bodies.ts';
import type { System } from '../ecs/schedule.ts';
import type { World } from '../ecs/world.ts';
import type { Detector } from './collision/detector.ts';
import { updatePoses } from './kinematics.ts';
import { rememberTargets } from './physics/drives.ts';
import { IslandSolver } from './physics/island-solver.ts';
import { commitProp } from './physics/prop-step.ts';
import { commitRobot } from './physics/robot-step.ts';

/** No real motion is this fast, and its square still fits in a double. */
const RUNAWAY = 1e100;

/**
 * From drive commands and contacts to the next joint and body state. A tick that fails changes none of it.
 * `betweenSteps` runs within a tick of several steps, once poses and contacts have caught up.
 */
export function physicsSystem(world: World, detector: Detector, betweenSteps: (stepsLeft: number) => void): System {
  const solver = new IslandSolver(world);
  const stores = [world.joint, world.passiveJoint, world.transform, world.velocity, world.orientation];
  const arrays = (): Float64Array[] => stores.flatMap((store) => Object.values<Float64Array>(store));

  function takeStep(stepsLeft: number): void {
    solver.solve(stepsLeft);
    const { movers } = solver.islands;
    for (let i = 0; i < movers.length; i++) checkFinite(world, movers[i]);
    for (let i = 0; i < movers.length; i++) {
      const mover = movers[i];
      if (mover.kind === 'robot') commitRobot(world, mover);
      else if (mover.dofCount > 0) commitProp(world, mover);
    }
  }

  function catchUp(): void {
    updatePoses(world);
    detector.detect();
  }

  function takeSubsteps(): void {
    const before = arrays().map((array) => array.slice());
    try {
      for (let stepsLeft = world.stepsPerTick - 1; stepsLeft >= 0; stepsLeft--) {
        takeStep(stepsLeft);
        if (stepsLeft === 0) break;
        catchUp();
        betweenSteps(stepsLeft);
      }
    } catch (error) {
      for (const [i, array] of arrays().entries()) array.set(before[i]);
      catchUp();
      throw error;
    }
  }

  return {
    name: 'physics',
    run(): void {
      detector.refresh();
      if (world.stepsPerTick === 1) takeStep(0);
      else takeSubsteps();
      for (let i = 0; i < world.robots.length; i++) rememberTargets(world, world.robots[i]);
      world.clock.tick++;
    },
  };
}

function checkFinite(world: World, mover: Robot | Prop): void {
  const { nextVelocity } = mover;
  for (let i = 0; i < nextVelocity.length; i++) {
    if (Math.abs(nextVelocity[i]) < RUNAWAY) continue;
    const message =
      `The motion of ${culprit(mover)} is no longer finite, so the run stopped at tick ${world.clock.tick}. ` +
      'Use smaller torques, forces or speeds, or a smaller time step.';
    throw new LinkworkError('NON_FINITE_STATE', message);
  }
}

/** One bad value spreads to every joint within a step, so blame the one that was pushed or moved hardest. */
function culprit(mover: Robot | Prop): string {
  if (mover.kind === 'prop') return `body "${mover.spec.name}"`;
  const strain = (i: number): number => Math.abs(mover.evaluator.velocities[i]) + (Math.abs(mover.nextTorque[i]) || 0);
  const worst = [...mover.nextVelocity.keys()].reduce((a, b) => (strain(b) > strain(a) ? b : a));
  const joint = mover.model.jointNames[worst];
  return joint === undefined ? `the free base of "${mover.spec.name}"` : `joint "${joint}"`;
}
