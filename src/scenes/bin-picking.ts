// Empty a bin by sight: choose each pick from a depth image, plan around the bins, and try again after a miss.
import { defineScenario, type Vec3 } from '../index.ts';
import { BIN, binAt, EMPTY, FULL, isDelivered, tipIn, WIDER } from './bin-picking/cell.ts';
import { approach, choosePick } from './bin-picking/sight.ts';

const DOWN = [1, 0, 0, 0];
/** The cup's height while it carries a part, which then hangs clear of the rims. */
const CARRY = BIN.rim + 0.08;

export default defineScenario({
  name: 'bin-picking',
  params: {
    parts: { default: 30, min: 1, max: 36, step: 1, description: 'How many parts lie in the bin' },
    noise: { default: 0.0002, min: 0, max: 0.003, step: 0.0001, description: "The depth camera's noise (m)" },
  },
  simulation: {
    tools: [{ model: 'suction-wand' }],
    endEffector: 'cup',
    initialPositions: [0.6, -0.2, -1, 0, 1.2, 0.6],
  },
  props: [...binAt('full bin', FULL), ...binAt('empty bin', EMPTY, WIDER)],

  async script({ sim, params, wait, check }) {
    const lens = { width: 200, height: 160, fov: 0.36, noise: { depth: params.noise } };
    sim.addCamera({ name: 'overhead', position: [...FULL, 0.8], lookAt: [...FULL, 0], ...lens });
    sim.addSuction({ name: 'cup', link: 'cup', radius: 0.006, force: 15 });
    const parts = await tipIn(sim, params.parts, wait);

    let bumps = 0;
    sim.onContact(({ type, linkA, linkB }) => {
      if (type === 'begin' && !parts.includes(linkA) && !parts.includes(linkB)) bumps++;
    });
    // The planner knows the bins. Of the parts, only the camera tells.
    const around = { ignore: parts, clearance: 0.002 };
    const misses: Vec3[] = [];
    let picks = 0;
    while (picks + misses.length < 2 * params.parts + 10) {
      const pick = choosePick(sim.capture('overhead'), misses);
      if (!pick) break;
      // The cup's lip takes up 30°. A wall may forbid the full lean, so each try has its own.
      const lean = 0.3 + 0.7 * sim.random();
      const [goal, end] = [CARRY - pick.point[2], 0.001].map((distance) => approach(pick, lean, distance));
      const there = sim.planner.planPath({ goal, ...around });
      const start = there.positions.at(-1);
      const down = start && sim.planner.cartesianMove({ start, end, ...around });
      if (!down?.success) {
        misses.push(pick.point);
        continue;
      }
      await sim.runTrajectory(there);
      await sim.runTrajectory(down);
      sim.setSuction('cup', true);
      await wait(0.05);
      // Straight up, since a part at a wall cannot go back along a slant.
      const clear = { position: [pick.point[0], pick.point[1], CARRY], quaternion: DOWN };
      await sim.runTrajectory(sim.planner.cartesianMove({ end: clear, speed: 0.7 }));
      const place = [EMPTY[0] + 0.08 * ((picks % 3) - 1), EMPTY[1] + (picks % 2 ? 0.05 : -0.05), CARRY];
      const away = { goal: { position: place, quaternion: DOWN }, ...around, clearance: 0.06 };
      await sim.runTrajectory(sim.planner.planPath(away));
      if (sim.getSuction('cup').holding) picks++;
      else misses.push(pick.point);
      sim.setSuction('cup', false);
      await wait(0.1);
    }

    await wait(0.5);
    const moved = parts.filter((name) => isDelivered(sim, name)).length;
    check('at least 95% of the parts were moved', moved >= 0.95 * parts.length, `${moved} of ${parts.length}`);
    check('the arm touched neither bin', bumps === 0, `${bumps} touches`);
    return { moved, misses: misses.length, duration: sim.time };
  },
});
