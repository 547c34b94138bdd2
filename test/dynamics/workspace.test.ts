import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Kernel } from '../../src/dynamics/kernel/compile.ts';
import { Trace } from '../../src/dynamics/kernel/trace.ts';
import { placeOf, workspaceWith } from '../../src/dynamics/kernel/workspace.ts';
import { create, cube } from '../support/worlds.ts';

it("traces a sine and cosine that are the platform's to rounding, and a rotation at any angle", () => {
  const trace = new Trace();
  trace.store(1, trace.sinCos(trace.load(0)));
  const workspace = workspaceWith(3);
  const [values, run] = [workspace.take(3), new Kernel(trace.finish()).in(workspace)];
  const property = fc.property(
    fc.oneof(
      fc.double({ min: -1e5, max: 1e5, noNaN: true }),
      fc.integer().map((n) => n / 1e8),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
    ),
    (angle) => {
      values[0] = angle;
      run(placeOf(values));
      expect(Math.hypot(values[1], values[2])).toBeCloseTo(1, 12);
      if (Math.abs(angle) > 1e5) return;
      expect(Math.hypot(values[1] - Math.sin(angle), values[2] - Math.cos(angle))).toBeLessThan(5e-16);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it('gives the same bits wherever in memory its bodies lie, and whatever runs between its ticks', async () => {
  const worlds = [await create({ urdf: 'cobot-gripper' }), await create({ urdf: 'cobot-gripper' })];
  const other = await create({ urdf: 'cobot' });
  other.addBody(cube('block', [0.3, 0, 0.1]));
  for (const [index, sim] of worlds.entries()) {
    for (let i = 0; i < 6; i++) {
      // Each takes the rest of a workspace, so that the next body lies in another.
      for (let filled = 0; filled < 3 * index; filled++) workspaceWith(200_000).take(200_000).fill(Number.NaN);
      if (i === 3) await sim.addRobot({ name: 'second', basePosition: [0.3, 0.1, 0] });
      sim.addBody(cube(`cube ${i}`, [0.15, 0.05, 0.3 + 0.05 * i]));
    }
    sim.setJointPositions({ [sim.jointNames[1]]: 1 });
    for (let tick = 0; tick < 100; tick++) for (const world of index ? [sim, other] : [sim]) world.step();
  }
  expect(worlds[0].getContacts().length).toBeGreaterThan(0);
  expect(worlds[1].stateHash()).toBe(worlds[0].stateHash());
});
