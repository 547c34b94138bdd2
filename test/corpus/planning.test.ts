import { describe, expect, it } from 'vitest';
import { ARMS, clutter, execute, randomPosture, reaches, WITNESS_CLEARANCE } from '../../bench/planning-problems.mjs';
import { hasCorpus, vendorRobot } from '../support/corpus.ts';
import { create, distance } from '../support/worlds.ts';

const arm = (id) => create({ ...vendorRobot(id), endEffector: ARMS[id], enableSelfCollision: true });

describe.skipIf(!hasCorpus)("planning for vendors' arms", () => {
  it.each(Object.keys(ARMS))(
    '%s: inverse kinematics solves 99.8% of poses, and claims no others',
    async (id) => {
      const sim = await arm(id);
      const results = Array.from({ length: 1000 }, () => {
        const pose = sim.robot.forwardKinematics(randomPosture(sim));
        const { success, q } = sim.robot.inverseKinematics(pose);
        return { success, reached: reaches(sim, q, pose) };
      });
      expect(results.filter(({ success }) => success).length).toBeGreaterThanOrEqual(998);
      expect(results.filter(({ success, reached }) => success && !reached)).toEqual([]);
    },
    60_000,
  );

  it.each(Object.keys(ARMS))(
    '%s: a seed near a solution gets that one, or a nearer',
    async (id) => {
      const sim = await arm(id);
      const further = Array.from({ length: 200 }).filter(() => {
        const known = randomPosture(sim);
        const seed = known.map((q, i) => q + (i < 7 ? 0.2 * (sim.random() - 0.5) : 0));
        const { q } = sim.robot.inverseKinematics(sim.robot.forwardKinematics(known), { seed });
        return distance(q, seed) > distance(known, seed) + 0.05;
      });
      expect(further.length).toBeLessThanOrEqual(4);
    },
    60_000,
  );

  it.each([
    ['xarm6', 100, 98],
    ['panda', 5, 5],
  ])(
    '%s: of %i cluttered problems %i are planned, and none touches in physics',
    async (id, count, least) => {
      const sim = await arm(id);
      const paths = Array.from({ length: count }).flatMap(() => {
        const { start, goal } = clutter(sim);
        const path = sim.planner.planPath({ start, goal });
        return path.success ? [execute(sim, path.positions)] : [];
      });
      expect(paths.length).toBeGreaterThanOrEqual(least);
      expect(paths.flatMap(({ touched }) => touched)).toEqual([]);
    },
    240_000,
  );

  it('poses problems whose known solution is clear, and whose straight way is not', async () => {
    const sim = await arm('xarm6');
    const { start, goal, witness } = clutter(sim);
    const along = (from, end) => sim.planner.jointTrajectory({ start: from, end, duration: 2 }).positions;
    const nearProp = (within) => (q) =>
      sim.robot.distances(q, { within }).some(({ linkB }) => sim.bodyNames.includes(linkB));
    expect(
      witness
        .slice(1)
        .flatMap((end, leg) => along(witness[leg], end))
        .some(nearProp(0.99 * WITNESS_CLEARANCE)),
    ).toBe(false);
    expect(along(start, goal).some((q) => sim.robot.collides(q))).toBe(true);
  }, 60_000);
});
