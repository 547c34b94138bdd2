import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { Evaluator } from '../../src/dynamics/evaluator.ts';
import { Random } from '../../src/math/random.ts';
import { inertial, joint, link } from '../model/support.ts';
import { besideSolver } from '../support/shortcuts.ts';
import { createFrom } from '../support/worlds.ts';

/** A tree of hinges and slides about any axes, some of them mimics, with drives that are strong or barely enough. */
function randomRobot(random: Random, count: number) {
  const triple = (size) => [0, 1, 2].map(() => random.between(-size, size)).join(' ');
  const sometimes = (most) => (random.between(0, 1) < 0.5 ? 0 : random.between(0, most));
  const [parts, joints] = [[link('l0', '')], {}];
  for (let i = 1; i <= count; i++) {
    const origin = () => `<origin xyz="${triple(0.2)}" rpy="${triple(sometimes(3))}"/>`;
    const mimic = i > 1 && random.between(0, 1) < 0.2 ? `<mimic joint="j1" multiplier="-0.7" offset="0.1"/>` : '';
    const axis = `<axis xyz="${random.between(0, 1) < 0.5 ? '0 0 1' : triple(1)}"/>`;
    const limit = `<limit lower="-0.4" upper="0.4" effort="${random.between(0, 1) < 0.2 ? 15 : 900}" velocity="2"/>`;
    const type = random.between(0, 1) < 0.3 ? 'prismatic' : 'revolute';
    const parent = `l${Math.floor(random.between(Math.max(0, i - 3), i))}`;
    parts.push(link(`l${i}`, inertial(random.between(0.1, 2), 'ixx="0.01" iyy="0.02" izz="0.025"', origin())));
    parts.push(joint(`j${i}`, parent, `l${i}`, origin() + axis + limit + mimic, type));
    const [armature, damping, friction, stiffness] = [0.1, 3, 1, 20].map(sometimes);
    joints[`j${i}`] = { armature, damping, friction, stiffness, springPosition: 0.2 };
  }
  return { body: parts.join('\n'), joints };
}

it('moves a robot that tracks its targets as the joint solver does, with the same torques', async () => {
  const tracked = vi.spyOn(Evaluator.prototype, 'updateInverseDynamics');
  const comparison = besideSolver(1e-8);
  const cases = fc.record({
    seed: fc.nat(),
    count: fc.integer({ min: 1, max: 12 }),
    timeStep: fc.constantFrom(0.001, 0.01, 0.05),
    byVelocity: fc.boolean(),
  });
  const [runs, ticks] = [60, 120];
  const property = fc.asyncProperty(cases, async ({ seed, count, timeStep, byVelocity }) => {
    const random = new Random(seed);
    const { body, joints } = randomRobot(random, count);
    const options = { joints, timeStep, gravity: [1, -2, -9], baseQuaternion: [0.5, 0.1, -0.7, 0.5] };
    const pair = [await createFrom(body, options), await createFrom(body, options)];
    const rates = pair[0].jointNames.map(() => random.between(-4, 4));
    comparison.run(pair, 'l1', ticks, (sim, tick) => {
      // The swing runs into the stops, and rests at the end.
      const command = rates.map((rate) => 0.5 * Math.sin(rate * timeStep * Math.min(tick, 100)));
      if (byVelocity) sim.setJointVelocities(command);
      else sim.setJointPositions(command);
    });
  });
  await fc.assert(property, { seed: 1, numRuns: runs });
  expect(tracked.mock.calls.length).toBeGreaterThan((runs * ticks) / 3);
  expect(comparison.skipped).toBeGreaterThan((runs * ticks) / 5);
  tracked.mockRestore();
});
