// Grip cubes and stack them, by friction alone. Lower the grip or the friction, and they slip.
import { type BodyOptions, cos, defineScenario, sin, type Vec3 } from '../index.ts';

const SIDE = 0.04;
const OPEN = 0.04;
const TOWER = [0.36, 0.2];
const CUBES = [
  { name: 'blue', x: TOWER[0], y: TOWER[1], yaw: 0, color: [0.2, 0.5, 0.95] },
  { name: 'amber', x: 0.42, y: -0.08, yaw: 0.4, color: [0.95, 0.62, 0.15] },
  { name: 'green', x: 0.3, y: -0.24, yaw: -0.5, color: [0.25, 0.75, 0.45] },
];

export default defineScenario({
  name: 'pick-and-place',
  params: {
    grip: { default: 20, min: 0.5, max: 40, step: 0.5, description: 'The force that closes the fingers (N)' },
    friction: { default: 0.8, min: 0, max: 1, step: 0.01, description: "The cubes' coefficient of friction" },
    mass: { default: 0.2, min: 0.01, max: 3, step: 0.01, description: "Each cube's mass (kg)" },
  },
  simulation: ({ grip }) => ({
    model: 'cobot-gripper',
    endEffector: 'tool',
    initialPositions: [0, -0.4, -0.7, 0, 1.1, 0, OPEN],
    // Fingers that are told to shut on a cube squeeze it with their force limit.
    torqueLimits: [50, 50, 32, 32, 32, 20, grip].map((limit) => [-limit, limit]),
  }),
  props: ({ friction, mass }) =>
    CUBES.map(({ name, x, y, yaw, color }): BodyOptions => {
      const pose = { position: [x, y, SIDE / 2], quaternion: [0, 0, sin(yaw / 2), cos(yaw / 2)] };
      return { name, shape: { type: 'box', size: [SIDE, SIDE, SIDE] }, mass, friction, color, ...pose };
    }),

  async script({ sim, wait, check }) {
    /** In a straight line, with the tool pointing down. The fingers keep their target. */
    async function moveTo(position: Vec3, yaw: number, duration: number): Promise<void> {
      const end = { position, quaternion: [cos(yaw / 2), sin(yaw / 2), 0, 0] };
      await sim.runTrajectory(sim.planner.cartesianTrajectory({ end, duration }));
    }

    for (const { name } of CUBES.slice(1)) sim.addSignal(`${name} height`, () => sim.getBodyPose(name).position[2]);

    for (const [level, { name, x, y, yaw }] of CUBES.entries()) {
      if (level === 0) continue;
      const height = (level + 0.5) * SIDE;
      await moveTo([x, y, 0.16], yaw, 1.2);
      await moveTo([x, y, SIDE / 2], yaw, 0.7);
      sim.setJointPositions({ finger: 0 });
      await wait(0.3);
      await moveTo([x, y, 0.18], yaw, 0.7);
      await moveTo([TOWER[0], TOWER[1], 0.18], 0, 1.2);
      check.near(`${name} stays in the grip (m)`, sim.getBodyPose(name).position, sim.getEndEffectorPosition(), 1e-3);
      await moveTo([TOWER[0], TOWER[1], height], 0, 0.7);
      sim.setJointPositions({ finger: OPEN });
      await wait(0.3);
      await moveTo([TOWER[0], TOWER[1], 0.2], 0, 0.6);
    }

    await wait(0.5);
    for (const [level, { name }] of CUBES.entries()) {
      const place = [...TOWER, (level + 0.5) * SIDE];
      check.near(`${name} rests in the tower (m)`, sim.getBodyPose(name).position, place, 2e-3);
    }
    return { towerHeight: Math.max(...CUBES.map(({ name }) => sim.getBodyPose(name).position[2])) + SIDE / 2 };
  },
});
