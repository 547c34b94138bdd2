// Track a quintic with computed torque: the model supplies the torques, and feedback mends what is left.
import { defineScenario } from '../index.ts';

const START = [-1.1, 0.2, -0.9, 0, 0.7, 0];
const END = [1.2, -0.5, -1.7, 0.8, 1.2, 1.5];

export default defineScenario({
  name: 'quintic-tracking',
  params: {
    duration: { default: 5, min: 1.5, max: 10, step: 0.5, description: 'How long the move takes (s)' },
    method: {
      default: 'quintic',
      choices: ['quintic', 'cubic', 'trapezoidal'],
      description: 'How it speeds up and slows down',
    },
  },
  simulation: { timeStep: 0.001, initialPositions: START },

  async script({ sim, params, wait, check, addLogger, addControl }) {
    sim.controllers.attach({ type: 'computedTorque' });
    const trajectory = sim.planner.jointTrajectory({ end: END, ...params });
    sim.plotTrajectoryInScene(trajectory.positions.filter((_, row) => row % 20 === 0));

    function error(): number {
      const targets = sim.getJointTargets();
      return Math.max(...sim.getJointPositions().map((q, joint) => Math.abs(q - targets[joint])));
    }
    let worstError = 0;
    addLogger({
      name: 'worst error',
      sample() {
        worstError = Math.max(worstError, error());
      },
    });
    sim.addSignal('error', error);
    addControl({ type: 'readout', label: 'Worst error', read: () => `${(1e6 * worstError).toFixed(1)} µrad` });

    await sim.runController(trajectory);
    await wait(0.5);
    check.below('the worst joint error (rad)', worstError, 1e-4);
    check.near('the arm arrives (rad)', sim.getJointPositions(), END, 1e-4);
    return { worstError };
  },
});
