// Plan a path around obstacles, run it in physics, and check that nothing was touched.
import { type BodyOptions, defineScenario } from '../index.ts';

const DOWN = [1, 0, 0, 0];
const GOALS = [
  [0.38, 0.32, 0.1],
  [0.38, -0.32, 0.1],
];
const GLASS = [0.95, 0.7, 0.35, 0.55];

export default defineScenario({
  name: 'obstacle-avoidance',
  params: {
    height: { default: 0.34, min: 0.15, max: 0.5, step: 0.01, description: "The wall's height (m)" },
    clearance: { default: 0.03, min: 0.005, max: 0.06, step: 0.005, description: 'The gap to keep (m)' },
  },
  simulation: { initialPositions: [-0.7, 0.3, -0.9, 0, 0.6, -0.7], enableSelfCollision: true },
  props: ({ height }): BodyOptions[] =>
    [
      { name: 'wall', shape: { type: 'box', size: [0.4, 0.04, height] }, position: [0.48, 0, height / 2] },
      { name: 'post', shape: { type: 'cylinder', radius: 0.035, length: 0.6 }, position: [0.05, 0.36, 0.3] },
      { name: 'lamp', shape: { type: 'sphere', radius: 0.07 }, position: [0.55, 0.22, 0.62] },
    ].map((body) => ({ ...body, fixed: true, color: GLASS }) as BodyOptions),

  async script({ sim, params, wait, check }) {
    let touches = 0;
    sim.onContact(() => touches++);

    for (const [leg, position] of GOALS.entries()) {
      const goal = { position, quaternion: DOWN };
      const direct = sim.planner.jointMove({ end: sim.robot.inverseKinematics(goal).q });
      sim.plotTrajectoryInScene(direct.positions, { name: 'direct', color: [0.95, 0.3, 0.25] });
      check(`the direct way ${leg + 1} is blocked`, !sim.validateTrajectory(direct.positions).valid);

      const path = sim.planner.planPath({ goal, clearance: params.clearance, speed: 0.3 });
      if (!check(`path ${leg + 1} is found`, path.success, path.message)) return;
      sim.plotTrajectoryInScene(path.positions, { name: 'planned' });
      await wait(0.5);
      check.near(`the tip reaches goal ${leg + 1} (m)`, await sim.runTrajectory(path), position, 1e-3);
      await wait(0.5);
    }

    check('nothing was touched', touches === 0);
    return { duration: sim.time };
  },
});
