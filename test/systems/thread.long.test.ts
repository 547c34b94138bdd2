import { expect, it } from 'vitest';
import { thread } from '../support/meshes.ts';
import { emptyWorld } from '../support/worlds.ts';

it('runs a nut down a modelled thread, a pitch for each turn', async () => {
  const sim = await emptyWorld();
  sim.addBody({ name: 'bolt', shape: thread(12), position: [0, 0, 0.1], fixed: true, friction: 0.1 });
  sim.addBody({ name: 'nut', shape: thread(4, { wider: 2e-4, inwards: true }), mass: 0.03, position: [0, 0, 0.112] });
  let turns = 0;
  for (let tick = 0; tick < 250; tick++) {
    const spin = sim.getBodyVelocity('nut').angular[2];
    turns += (0.01 * spin) / (2 * Math.PI);
    sim.setExternalForce('nut', { torque: [0, 0, -5e-5 * (spin + 10)] });
    sim.step();
    expect(Math.max(0, ...sim.getContacts().map(({ force }) => force))).toBeLessThan(5);
  }
  expect(turns).toBeLessThan(-1.5);
  expect((sim.getBodyPose('nut').position[2] - 0.112) / 0.002 - turns).toBeCloseTo(-0.05, 1);
});
