// Four arms make the same move under four control laws. Each carries a load that its law knows nothing of.
import { defineScenario } from '../index.ts';

const LAWS = ['pd', 'computedTorque', 'robust', 'adaptive'] as const;
const START = [-0.2, -0.6, -0.5, 0, 1.1, 0];
const REACH = [-0.6, 0.5, -1.9, 0, 1.4, 0];

const baseOf = (index: number, height = 0): number[] => [0.4 * (index - 1.5), 0.3 * (index - 1.5), height];
const placeOf = (index: number) => ({ initialPositions: START, basePosition: baseOf(index) });

export default defineScenario({
  name: 'compare-controllers',
  params: { load: { default: 1, min: 0.8, max: 2, step: 0.1, description: 'The weight on each tip (kg)' } },
  simulation: { ...placeOf(0), timeStep: 0.005 },
  robots: LAWS.slice(1).map((name, i) => ({ name, ...placeOf(i + 1) })),

  async script({ sim, params, wait, check, addSystem }) {
    const arms = sim.robots;
    const sums = LAWS.map(() => 0);
    const meanError = (i: number): number => sums[i] / sim.tick;

    /** How far the tip is from where it should be. */
    function error(i: number): number {
      const wanted = arms[i].robot.forwardKinematics(arms[i].getJointTargets()).position;
      const miss = arms[i].getEndEffectorPosition().map((value, axis) => value - wanted[axis]);
      return Math.sqrt(miss.reduce((sum, value) => sum + value * value, 0));
    }

    for (const [i, arm] of arms.entries()) {
      arm.controllers.attach({ type: LAWS[i] });
      const tip = i === 0 ? arm.endEffector : `${arm.name}/${arm.endEffector}`;
      sim.setExternalForce(tip, { force: [0, 0, -9.81 * params.load] });
      sim.addSignal(`${LAWS[i]} error`, () => error(i));
    }
    addSystem({
      name: 'score',
      after: 'kinematics',
      run() {
        for (const [i, law] of LAWS.entries()) {
          sums[i] += error(i);
          if (sim.tick % 20 !== 0) continue;
          const text = `${law}: ${(1000 * meanError(i)).toFixed(1)} mm`;
          sim.draw.label(law, text, baseOf(i, 0.75 + 0.12 * (i % 2)), { color: [1, 1, 1] });
        }
      },
    });

    for (const end of [REACH, START, REACH]) {
      const move = sim.planner.jointTrajectory({ start: sim.getJointTargets(), end, duration: 2 });
      await Promise.all(arms.map((arm) => arm.runController(move)));
      await wait(0.5);
    }

    const [pd, computedTorque, robust, adaptive] = LAWS.map((_, i) => meanError(i));
    check.below('a model helps: computed torque beats PD (m)', computedTorque, pd);
    check.below('robust control cuts that error fivefold (m)', robust, computedTorque / 5);
    check.below('so does adaptive control (m)', adaptive, computedTorque / 5);
    check.near('which also finds the load (kg)', arms[3].controllers.get('adaptive').payload, params.load, 0.1);
    return { pd, computedTorque, robust, adaptive };
  },
});
