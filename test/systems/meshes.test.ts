import { expect, it } from 'vitest';
import { seeded } from '../simulation/cell-support.ts';
import { ballMesh } from '../support/meshes.ts';
import { emptyWorld, G, watch } from '../support/worlds.ts';

const at = (sim, name) => sim.getBodyPose(name).position;
const LOOSE = { ball: { type: 'sphere', radius: 0.02 }, mesh: ballMesh(0.02, 10) };

it.each(Object.keys(LOOSE))('keeps a %s within the closed mesh that it starts in', async (kind) => {
  const sim = await emptyWorld();
  sim.addBody({ name: 'shell', shape: ballMesh(0.1, 16), position: [0, 0, 0.5], fixed: true });
  sim.addBody({ name: 'loose', shape: LOOSE[kind], mass: 0.1, position: [0.02, 0.01, 0.5] });
  const heights = watch(sim, 150, () => at(sim, 'loose')[2]);
  expect(Math.min(...heights)).toBeCloseTo(0.42, 2);
});

it.each(Object.keys(LOOSE))('stops a %s on a part of a mesh that is inside out', async (kind) => {
  const [right, wrong] = [ballMesh(0.2, 16), ballMesh(0.1, 16)];
  const shape = {
    type: 'mesh',
    vertices: [...right.vertices.map((value, i) => value + (i % 3 ? 0 : 1)), ...wrong.vertices],
    indices: [...right.indices, ...wrong.indices.toReversed().map((index) => index + right.vertices.length / 3)],
  };
  const sim = await emptyWorld();
  sim.addBody({ name: 'both', shape, position: [0, 0, 0.5], fixed: true });
  sim.addBody({ name: 'loose', shape: LOOSE[kind], mass: 0.1, position: [0, 0, 0.65] });
  sim.step(15);
  expect(at(sim, 'loose')[2]).toBeCloseTo(0.62, 2);
});

it.each(['closed', 'open'])('neither sinks nor wedges fine %s meshes that meet spinning', async (kind) => {
  const { between, vector } = seeded(3);
  const shape = ballMesh(0.04, 40);
  if (kind === 'open') shape.indices.splice(1200, 6);
  const sim = await emptyWorld();
  sim.addBody({ name: 'below', shape, position: [0, 0, 0.5], fixed: true, friction: 0.1 });
  sim.addBody({ name: 'above', shape, mass: 0.1, position: [0, 0, 1] });
  for (let trial = 0; trial < 8; trial++) {
    sim.resetBodyState('above', {
      position: [between(-0.06, 0.06), between(-0.02, 0.02), 0.585],
      velocity: [0, 0, -between(0.3, 3)],
      angularVelocity: vector(3).map((spin) => 30 * spin),
    });
    const contacts = watch(sim, 10, () => sim.getContacts()).flat();
    expect(contacts.length).toBeGreaterThan(0);
    expect(Math.max(...contacts.map(({ depth }) => depth))).toBeLessThan(3e-4);
    // No more than stops it within one step.
    expect(Math.max(...contacts.map(({ force }) => force))).toBeLessThan(0.1 * (3 / 0.01 + 10 * G));
  }
});
