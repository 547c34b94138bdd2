// Pick boxes off a moving belt with a suction cup, and stack them on a pallet. With too weak a cup, they stay behind.
import { type BodyOptions, clamp, defineScenario, type Vec3 } from '../index.ts';

const [BELT_X, BELT_TOP, PALLET_TOP] = [0.45, 0.06, 0.03];
const [SIDE, HEIGHT, CLEAR] = [0.08, 0.05, 0.2];
const PLACES = [0, 1, 2, 3].map((i): Vec3 => [0.115 + 0.09 * (i % 2), 0.38, PALLET_TOP + HEIGHT * ((i >> 1) + 0.5)]);
const [STEEL, RUBBER, WOOD, CARD] = [0x9aa0a8, 0x24262b, 0xc9a36b, 0xe08a2e].map((rgb) =>
  [16, 8, 0].map((at) => ((rgb >> at) & 255) / 255),
);

function slab(name: string, size: Vec3, position: Vec3, color: number[]): BodyOptions {
  return { name, shape: { type: 'box', size }, position, color, fixed: true };
}

export default defineScenario({
  name: 'conveyor',
  params: {
    speed: { default: 0.1, min: 0.05, max: 0.2, step: 0.01, description: "The belt's speed (m/s)" },
    force: { default: 40, min: 1, max: 80, step: 1, description: 'The pull that tears the cup off (N)' },
  },
  simulation: { tools: [{ model: 'suction-cup' }], initialPositions: [0, -0.4, -0.7, 0, 1.1, 0] },
  props: [
    slab('belt', [0.16, 1.1, BELT_TOP], [BELT_X, -0.15, BELT_TOP / 2], RUBBER),
    ...[-1, 1].map((i) => slab(`rail ${i + 1}`, [0.012, 1.1, 0.066], [BELT_X + 0.087 * i, -0.15, 0.033], STEEL)),
    ...[-1, 0, 1].map((i) => slab(`runner ${i + 1}`, [0.025, 0.16, 0.02], [0.16 + 0.0975 * i, 0.38, 0.01], WOOD)),
    ...[-1, 0, 1].map((i) => slab(`board ${i + 1}`, [0.22, 0.044, 0.01], [0.16, 0.38 + 0.058 * i, 0.025], WOOD)),
  ],

  async script({ sim, params: { speed, force }, wait, until, check }) {
    sim.setSurface('belt', { velocity: [0, speed, 0] });
    sim.addSuction({ name: 'cup', link: 'suction_tcp', radius: 0.02, force });
    const where = (box: number): Vec3 => sim.getBodyPose(`box ${box}`).position;
    function feed(box: number): void {
      const position = [BELT_X + 0.05 * (sim.random() - 0.5), -0.6, BELT_TOP + HEIGHT / 2];
      const shape = { type: 'box', size: [SIDE, SIDE, HEIGHT] } as const;
      sim.addBody({ name: `box ${box}`, shape, mass: 0.4, position, color: CARD });
    }
    /** Eases the cup onto a point. Both ends of the move may travel along the belt, so that it meets a box in step. */
    async function moveTo(goal: Vec3, duration: number, [startSpeed, endSpeed] = [0, 0]): Promise<void> {
      let [start, seed] = [sim.getEndEffectorPosition(), sim.getJointPositions()];
      const waypoints = Array.from({ length: Math.round(duration / sim.settings.timeStep) }, (_, i) => {
        const time = (i + 1) * sim.settings.timeStep;
        const share = clamp(time / duration, 0, 1);
        const ease = share * share * (3 - 2 * share);
        const position = start.map((from, k) => from + ease * (goal[k] - from));
        position[1] += time * (startSpeed + ease * (endSpeed - startSpeed));
        seed = sim.robot.inverseKinematics({ position, quaternion: [1, 0, 0, 0] }, { seed, attempts: 1 }).q;
        return seed;
      });
      await sim.runTrajectory(waypoints);
    }

    feed(0);
    for (const [box, [x, y, z]] of PLACES.entries()) {
      await until(() => where(box)[1] > -0.3);
      await moveTo([where(box)[0], where(box)[1], CLEAR], 1.2, [0, speed]);
      await moveTo([where(box)[0], where(box)[1], BELT_TOP + HEIGHT + 5e-4], 0.5, [speed, speed]);
      sim.setSuction('cup', true);
      await moveTo([where(box)[0], where(box)[1] + speed / 4, CLEAR], 0.5, [speed, 0]);
      check(`box ${box} comes off the belt`, sim.getSuction('cup').holding === `box ${box}`);
      if (box + 1 < PLACES.length) feed(box + 1);
      await moveTo([x, y, CLEAR], 1.2);
      await moveTo([x, y, z + HEIGHT / 2 + 1e-3], 0.6);
      sim.setSuction('cup', false);
      await moveTo([x, y, CLEAR], 0.4);
    }
    await wait(0.3);
    for (const [box, place] of PLACES.entries())
      check.near(`box ${box} rests in its place (m)`, where(box), place, 2e-3);
    return { boxesPerMinute: (60 * PLACES.length) / sim.time };
  },
});
