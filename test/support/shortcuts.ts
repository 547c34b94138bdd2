import { expect, onTestFinished, vi } from 'vitest';
import { JointSolver } from '../../src/dynamics/solver/joint-solver.ts';
import { gap, largest } from './worlds.ts';

/** Compares steps that may skip the joint solver with those that cannot, and counts the ones that did. */
export function besideSolver(torqueTolerance: number) {
  const solve = vi.spyOn(JointSolver.prototype, 'solve');
  onTestFinished(() => solve.mockRestore());
  const comparison = {
    skipped: 0,
    /** `command` is given each of two equal simulations, before each tick. `link` must be one that moves. */
    run(pair, link: string, ticks: number, command) {
      // Any external force, even one too small to count, leaves the step to the solver.
      pair[1].setExternalForce(link, { force: [1e-300, 0, 0] });
      for (let tick = 0; tick < ticks; tick++) {
        const [ours, solved] = pair.map((sim) => {
          solve.mockClear();
          command(sim, tick);
          sim.step();
          const motion = [sim.getJointPositions(), sim.getJointVelocities()];
          return { motion, torques: sim.getJointTorques(), solves: solve.mock.calls.length };
        });
        expect(solved.solves).toBeGreaterThan(0);
        expect(gap(ours.motion, solved.motion)).toBeLessThan(1e-9);
        expect(gap(ours.torques, solved.torques)).toBeLessThan(torqueTolerance * (1 + largest(solved.torques)));
        if (ours.solves === 0) comparison.skipped++;
      }
      for (const sim of pair) sim.dispose();
    },
  };
  return comparison;
}
