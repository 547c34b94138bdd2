// Four arms make the same move under four control laws. Each carries a load that its law knows nothing of.
import { defineScenario, type Vec3 } from '../index.ts';

const LAWS = ['pd', 'computedTorque', 'robust', 'adaptive'] as const;
const SPACING = 0.55;
const START = [0, -0.6, -0.5, 0, 1.1, 0];
const REACH = [0.25, 0.5, -1.9, 0, 1.4, 0];

const placeOf = (index: number) => ({ initialPositions: START, basePosition: [0, (index - 1.5) * SPACING, 0] });

export default defineScenario({
  name: 'compare-controllers',
  params: { load: { default: 1, min: 0, max: 2, step: 0.1, description: 'The weight on each tip (kg)' } },
  simulation: { ...placeOf(0), timeStep: 0.005 },
  robots: LAWS.slice(1).map((name, i) => ({ name, ...placeOf(i + 1) })),

  async script({ sim, params, wait, check, addSystem }) {
    const arms = sim.robots;
    const sums = LAWS.map(() => 0);
    const meanError = (i: number): number => sums[i] / sim.tick;

    for (const [i, arm] of arms.entries()) {
      arm.controllers.attach({ type: LAWS[i] });
      const tip = i === 0 ? arm.endEffector : `${arm.name}/${arm.endEffector}`;
      sim.setExternalForce(tip, { force: [0, 0, -9.81 * params.load] });
    }
    addSystem({
      name: 'score',
      after: 'kinematics',
      run() {
        for (const [i, arm] of arms.entries()) {
          const wanted = arm.robot.forwardKinematics(arm.getJointTargets()).position;
          const miss = arm.getEndEffectorPosition().map((value, axis) => value - wanted[axis]);
          sums[i] += Math.sqrt(miss.reduce((sum, value) => sum + value * value, 0));
          const above: Vec3 = [0, (i - 1.5) * SPACING, 0.85];
          if (sim.tick % 20 === 0) sim.draw.label(LAWS[i], `${LAWS[i]}: ${(1000 * meanError(i)).toFixed(2)} mm`, above);
        }
      },
    });

    for (const [start, end] of [
      [START, REACH],
      [REACH, START],
      [START, REACH],
    ]) {
      await Promise.all(arms.map((arm) => arm.runController(arm.planner.jointTrajectory({ start, end, duration: 2 }))));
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
