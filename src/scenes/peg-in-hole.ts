// Find a hole by the force at the wrist, and insert a peg with 0.2 mm to spare. The hole's chamfer pushes the peg
// towards its middle, and the arm gives way.
import { type BodyOptions, cos, defineScenario, sin, type Vec3 } from '../index.ts';

const EXPECTED = [0.4, 0];
const [RADIUS, LENGTH, DEPTH, CHAMFER, SIDES] = [0.01, 0.06, 0.03, 0.003, 96];
const DOWN = [1, 0, 0, 0];

/** A ring of this outline, as [radius, z], turned about Z. */
function turned(outline: number[][]): BodyOptions['shape'] {
  const turns = Array.from({ length: SIDES }, (_, i) => (2 * Math.PI * i) / SIDES);
  const at = (row: number, i: number): number => (row % outline.length) * SIDES + (i % SIDES);
  const quad = (row: number, i: number): number[] => [at(row, i), at(row, i + 1), at(row + 1, i + 1), at(row + 1, i)];
  const vertices = outline.flatMap(([radius, z]) =>
    turns.flatMap((turn) => [radius * cos(turn), radius * sin(turn), z]),
  );
  const indices = outline.flatMap((_, row) => turns.flatMap((_, i) => [0, 1, 2, 0, 2, 3].map((k) => quad(row, i)[k])));
  return { type: 'mesh', vertices, indices };
}

export default defineScenario({
  name: 'peg-in-hole',
  params: {
    error: { default: 2, min: 0, max: 5, step: 0.1, description: 'From where the hole is expected (mm)' },
    bearing: { default: 0.6, min: -3.2, max: 3.2, step: 0.1, description: 'The direction of that error (rad)' },
  },
  simulation: () => ({ model: 'cobot-gripper', endEffector: 'tool', initialPositions: [0, 0, -1, 0, 1, 0, RADIUS] }),
  props({ error, bearing }) {
    const bore = (RADIUS + 0.0001) / cos(Math.PI / SIDES);
    const mouth = [bore + CHAMFER, DEPTH];
    const shape = turned([[bore, 0], [0.05, 0], [0.05, DEPTH], mouth, [bore, DEPTH - CHAMFER]]);
    const position = [cos(bearing), sin(bearing), 0].map((share, k) => (EXPECTED[k] ?? 0) + (share * error) / 1000);
    return [{ name: 'socket', shape, position, fixed: true, friction: 0.15, color: [0.6, 0.65, 0.72] }];
  },

  async script({ sim, wait, check }) {
    const tip: Vec3 = [EXPECTED[0], EXPECTED[1], DEPTH + LENGTH - 0.005];
    await sim.runTrajectory(
      sim.planner.cartesianTrajectory({ end: { position: tip, quaternion: DOWN }, duration: 1.5 }),
    );
    const shape = { type: 'cylinder', radius: RADIUS, length: LENGTH } as const;
    const position = [tip[0], tip[1], tip[2] + 0.01 - LENGTH / 2];
    sim.addBody({ name: 'peg', shape, position, mass: 0.05, color: [0.95, 0.62, 0.15] });
    sim.addConstraint({ name: 'grip', type: 'weld', bodyA: 'tool', bodyB: 'peg' });
    await wait(0.2);

    const wrist = (): Vec3 => sim.getJointWrench(sim.jointNames[5]).force;
    const weight = wrist();
    const push = (): number[] => wrist().map((force, k) => weight[k] - force);
    const size = (forces: number[]): number => Math.sqrt(forces.reduce((sum, force) => sum + force * force, 0));
    sim.addSignal('force (N)', () => size(push()));
    for (let tries = 0; tries < 400 && tip[2] > LENGTH - 0.005; tries++) {
      const [x, y, z] = push();
      const sideways = size([x, y]);
      if (size([x, y, z]) < 2) tip[2] -= 0.0002;
      else if (sideways > 0.2 * z) for (const [k, part] of [x, y].entries()) tip[k] += (0.00008 * part) / sideways;
      sim.setJointPositions(sim.robot.inverseKinematics({ position: tip, quaternion: DOWN }).q);
      await wait(0.03);
    }

    const [peg, socket] = ['peg', 'socket'].map((name) => sim.getBodyPose(name).position);
    check.near('the peg is in the middle of the hole (m)', peg.slice(0, 2), socket.slice(0, 2), 1.2e-4);
    check.near('the peg is 25 mm deep (m)', DEPTH + LENGTH / 2 - peg[2], 0.025, 5e-4);
    return { foundX: tip[0], foundY: tip[1] };
  },
});
