import { describe, expect, it } from 'vitest';
import { seeded } from '../simulation/cell-support.ts';
import { corpusPath, hasCorpus } from '../support/corpus.ts';
import { emptyWorld, G, sum } from '../support/worlds.ts';

const load = (sim, name, more) =>
  sim.loadBody({ name, model: corpusPath('objects', name, 'textured.obj'), mass: 0.1, ...more });
const at = (sim, name) => sim.getBodyPose(name).position;

describe.skipIf(!hasCorpus)('scans collide by their triangles', () => {
  it.each([
    ['mug', -0.02, 0.018, true],
    ['mug', -0.02, 0.018, false],
    ['bowl', -0.015, -0.044, true],
    ['bowl', -0.015, -0.044, false],
  ])('a ball rests on the floor of the %s', async (name, x, y, fixed) => {
    const { between } = seeded(1);
    for (let trial = 0; trial < 3; trial++) {
      const [sim, radius] = [await emptyWorld(), between(0.005, 0.025)];
      await load(sim, name, { fixed, position: [0, 0, 0.001] });
      const position = [x + between(-0.01, 0.01), y + between(-0.01, 0.01), 0.12];
      sim.addBody({ name: 'ball', shape: { type: 'sphere', radius }, mass: 0.03, position, rollingFriction: 2e-4 });
      sim.step(500);
      const centre = at(sim, 'ball');
      sim.removeBody('ball');
      expect(centre[2] - radius).toBeLessThan(0.006);
      expect(Math.abs(sim.castRay(centre, [0, 0, -1]).distance - radius)).toBeLessThan(1e-3);
    }
  });

  it.each(['mustard_bottle', 'banana', 'bowl', 'mug'])('the %s comes to rest, however it falls', async (name) => {
    const sim = await emptyWorld();
    await load(sim, name, { position: [0, 0, 0.004] });
    for (let trial = 0; trial < 3; trial++) {
      sim.step(600);
      expect(sim.getBodyVelocity(name)).toEqual({ linear: [0, 0, 0], angular: [0, 0, 0] });
      const turn = [0, 0, 0, 0].map(() => sim.random() - 0.5);
      sim.resetBodyState(name, { position: [0, 0, 0.22], quaternion: turn.map((part) => part / Math.hypot(...turn)) });
    }
  });

  it.each([0, 1, 2])('a heap of them overlaps by under 1 mm, throws none, and bears no false load', async (seed) => {
    const MASSES = { bowl: 0.147, c_cups: 0.017, hammer: 0.665, fork: 0.034, mustard_bottle: 0.603, mug: 0.118 };
    const { between, vector } = seeded(seed);
    const sim = await emptyWorld();
    for (const [x, y] of [0, 1, 2, 3].map((side) => [Math.cos((side * Math.PI) / 2), Math.sin((side * Math.PI) / 2)])) {
      const size = Math.abs(x) > 0.5 ? [0.02, 0.4, 1] : [0.4, 0.02, 1];
      sim.addBody({
        name: `wall ${x} ${y}`,
        shape: { type: 'box', size },
        position: [0.2 * x, 0.2 * y, 0.5],
        fixed: true,
      });
    }
    for (let i = 0; i < 12; i++) {
      const [[kind, mass], name] = [Object.entries(MASSES)[i % 6], `scan ${i}`];
      await load(sim, kind, { name, mass, position: [0, 0, 5] });
      const others = [...sim.bodyNames, 'ground'].filter((other) => other !== name);
      for (let z = 0.1; z === 0.1 || others.some((other) => sim.getDistance(name, other) < 0.005); z += 0.02) {
        const turn = vector(4);
        const quaternion = turn.map((part) => part / Math.hypot(...turn));
        sim.resetBodyState(name, { position: [between(-0.1, 0.1), between(-0.1, 0.1), z], quaternion });
      }
    }
    for (let tick = 0; tick < 150; tick++) {
      sim.step();
      const contacts = sim.getContacts();
      expect(Math.max(0, ...contacts.map(({ depth }) => depth))).toBeLessThan(1e-3);
      expect(Math.max(...sim.bodyNames.map((name) => Math.hypot(...sim.getBodyVelocity(name).linear)))).toBeLessThan(5);
      if (tick > 100) expect(Math.max(...contacts.map(({ force }) => force))).toBeLessThan(200);
    }
  });

  it('one cup nests in the next', async () => {
    const sim = await emptyWorld();
    await load(sim, 'd_cups', { mass: 0.019, position: [0, 0, 0.001] });
    await load(sim, 'c_cups', { mass: 0.017, position: [-0.004, 0.006, 0.09] });
    sim.step(300);
    // The outer scan is 69 mm high, and has bumps inside, 30 mm up, that are too narrow for the inner one.
    expect(at(sim, 'c_cups')[2]).toBeLessThan(0.04);
    expect(sim.getDistance('c_cups', 'd_cups')).toBeCloseTo(0, 3);
  });

  it('the mug hangs by its handle for a minute', async () => {
    const sim = await emptyWorld();
    await load(sim, 'mug', { position: [0, 0, 0.3] });
    const shape = { type: 'cylinder', radius: 0.004, length: 0.3 };
    sim.addBody({
      name: 'rod',
      shape,
      fixed: true,
      position: [0.032, 0, 0.345],
      quaternion: [Math.SQRT1_2, 0, 0, Math.SQRT1_2],
    });
    sim.step(6000);
    expect(at(sim, 'mug')[2]).toBeGreaterThan(0.25);
    const lift = sum(sim.getContacts().map(({ normal, force, friction }) => force * normal[2] + friction[2]));
    expect(Math.abs(lift) / (0.1 * G)).toBeCloseTo(1, 1);
  });
});
