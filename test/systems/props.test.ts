import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cube, distance, emptyWorld, G, gap, largest, minus, sum, watch } from '../support/worlds.ts';

const ball = (name, position, more = {}) => ({
  name,
  shape: { type: 'sphere', radius: 0.01 },
  mass: 0.05,
  position,
  ...more,
});
const slab = (size, position, more = {}) => ({
  name: 'slab',
  shape: { type: 'box', size },
  position,
  fixed: true,
  ...more,
});
const where = (sim, name) => sim.getBodyPose(name).position;
const speedOf = (sim, name) => Math.hypot(...sim.getBodyVelocity(name).linear);
const OCTAHEDRON = [0.03, 0, 0, -0.03, 0, 0, 0, 0.03, 0, 0, -0.03, 0, 0, 0, 0.03, 0, 0, -0.03];
const SHAPES = [
  { type: 'box', size: [0.04, 0.06, 0.03] },
  { type: 'sphere', radius: 0.025 },
  { type: 'cylinder', radius: 0.02, length: 0.05 },
  { type: 'capsule', radius: 0.015, length: 0.04 },
  { type: 'mesh', vertices: OCTAHEDRON },
];

describe.each(['ground', 'slab'])('on the %s', (floor) => {
  const world = async (options = {}) => {
    const sim = await emptyWorld({ ground: floor === 'ground', ...options });
    if (floor === 'slab') sim.addBody(slab([4, 4, 0.1], [0, 0, -0.05]));
    return sim;
  };

  it('a box rests with its weight, and does not creep in a minute', async () => {
    const sim = await world();
    sim.addBody(cube('box', [0.3, 0.2, 0.025], { quaternion: [0, 0, 0.3, 1] }));
    sim.step(100);
    const start = where(sim, 'box');
    sim.step(6000);
    const contacts = sim.getContacts();
    expect(sum(contacts.map(({ force }) => force)) / (0.2 * G)).toBeCloseTo(1, 3);
    expect(contacts[0]).toMatchObject({ linkA: floor === 'slab' ? 'slab' : 'box' });
    expect(Math.abs(0.02 - where(sim, 'box')[2])).toBeLessThan(1e-5);
    expect(distance(where(sim, 'box'), start)).toBeLessThan(1e-6);
  });

  it('five stacked cubes stand for a minute', async () => {
    const sim = await world();
    const starts = [0, 1, 2, 3, 4].map((level) => [0.003 * (level % 2), 0.002 * level, 0.02 + 0.04 * level]);
    for (const [i, start] of starts.entries()) sim.addBody(cube(`c${i}`, start, { quaternion: [0, 0, 0.1 * i, 1] }));
    sim.step(6000);
    expect(largest(starts.map((start, i) => distance(where(sim, `c${i}`), start)))).toBeLessThan(1e-4);
  });

  it.each([0, 20, 45, 90, 135, 200, 315])('a box slides v²/2µg in the direction %d°', async (degrees) => {
    const sim = await world({ timeStep: 0.002 });
    const heading = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180), 0];
    sim.addBody(cube('box', [0, 0, 0.02], { friction: 0.4, velocity: heading.map((value) => 1.5 * value) }));
    sim.step(400);
    const expected = (1.5 * 1.5) / (2 * 0.4 * G);
    const travel = minus(where(sim, 'box'), [0, 0, 0.02]).map((value) => value / expected);
    expect(distance(travel, heading)).toBeLessThan(0.02);
  });

  it.each([0.02, 0.15, 0.6])('a sliding box slows at µg, for µ = %f', async (friction) => {
    const sim = await world();
    sim.addBody(cube('box', [0, 0, 0.02], { friction, velocity: [2, 1, 0] }));
    const speeds = watch(sim, 20, () => Math.hypot(...sim.getBodyVelocity('box').linear));
    expect((speeds[9] - speeds[19]) / (0.1 * friction * G)).toBeCloseTo(1, 3);
  });

  it.each([0.002, 0.01])(
    'a box holds just below the critical slope, and slips just above, at %f s',
    async (timeStep) => {
      const travel = async (share) => {
        const slope = share * Math.atan(0.5);
        const along = G * Math.sin(slope) * Math.SQRT1_2;
        const sim = await world({ timeStep, gravity: [along, along, -G * Math.cos(slope)] });
        sim.addBody(cube('box', [0, 0, 0.02], { friction: 0.5 }));
        sim.step(Math.round(2 / timeStep));
        return [distance(where(sim, 'box'), [0, 0, 0.02]), 2 * G * (Math.sin(slope) - 0.5 * Math.cos(slope))];
      };
      expect((await travel(0.95))[0]).toBeLessThan(1e-5);
      const [slid, expected] = await travel(1.05);
      expect(Math.abs(slid / expected - 1)).toBeLessThan(0.03);
    },
  );

  it('a sliding ball ends up rolling at 5/7 of its speed', async () => {
    const sim = await world();
    sim.addBody(ball('ball', [-1, 0, 0.01], { velocity: [0.7, 0, 0], friction: 0.3 }));
    sim.step(100);
    const { linear, angular } = sim.getBodyVelocity('ball');
    expect(gap([...linear, 0.01 * angular[1]], [0.5, 0, 0, 0.5])).toBeLessThan(1e-3);
  });

  it('a ball bounces to e² of its height', async () => {
    const sim = await world({ timeStep: 0.001 });
    sim.addBody(ball('ball', [0, 0, 0.51], { restitution: 0.8 }));
    sim.step(330);
    expect((Math.max(...watch(sim, 400, () => where(sim, 'ball')[2])) - 0.01) / 0.5).toBeCloseTo(0.64, 1);
  });

  it('any shape, dropped any way up, lands on the surface and gains no height', async () => {
    const unit = fc.double({ min: -1, max: 1, noNaN: true });
    const property = fc.asyncProperty(fc.constantFrom(...SHAPES), fc.tuple(unit, unit, unit), async (shape, axis) => {
      const sim = await world();
      sim.addBody({ name: 'thing', shape, mass: 0.1, position: [0, 0, 0.15], quaternion: [...axis, 0.5] });
      const states = watch(sim, 150, () => [sim.getDistance('thing', floor), where(sim, 'thing')[2]]);
      expect(Math.min(...states.map(([clearance]) => clearance))).toBeGreaterThan(-4e-3);
      expect(Math.max(...states.slice(20).map(([, height]) => height))).toBeLessThan(0.05);
      expect(Math.abs(states.at(-1)[0])).toBeLessThan(1e-3);
    });
    await fc.assert(property, { seed: 4, numRuns: 60, endOnFailure: true });
  });
});

describe('props in free flight', () => {
  it('conserve momentum in a collision, and gain no energy', async () => {
    const offset = fc.double({ min: -0.02, max: 0.02, noNaN: true });
    const shape = fc.constantFrom(...SHAPES);
    const property = fc.asyncProperty(shape, shape, offset, offset, async (first, second, y, z) => {
      const sim = await emptyWorld({ ground: false, gravity: [0, 0, 0] });
      sim.addBody({ name: 'a', shape: first, mass: 0.3, position: [-0.2, y, z], velocity: [1, 0, 0] });
      sim.addBody({ name: 'b', shape: second, mass: 0.7, position: [0, 0, 0], quaternion: [0.2, 0.3, 0.1, 1] });
      sim.step(50);
      const [a, b] = ['a', 'b'].map((name) => sim.getBodyVelocity(name).linear);
      expect(
        gap(
          a.map((value, i) => 0.3 * value + 0.7 * b[i]),
          [0.3, 0, 0],
        ),
      ).toBeLessThan(1e-9);
      expect(b[0]).toBeGreaterThan(0.02);
      expect(0.3 * speedOf(sim, 'a') ** 2 + 0.7 * speedOf(sim, 'b') ** 2).toBeLessThan(0.3);
    });
    await fc.assert(property, { seed: 5, numRuns: 60, endOnFailure: true });
  });

  it('do not pass through a 10 mm plate at 5 m/s, wherever a step ends', async () => {
    for (let start = 0.2; start < 0.25; start += 0.0037) {
      const sim = await emptyWorld({ ground: false, gravity: [0, 0, 0] });
      sim.addBody(slab([0.01, 0.5, 0.5], [0, 0, 0]));
      sim.addBody(ball('ball', [-start, 0, 0], { velocity: [5, 0, 0] }));
      expect(Math.max(...watch(sim, 20, () => where(sim, 'ball')[0]))).toBeCloseTo(-0.015, 4);
    }
  });

  it('that start overlapped come apart without being thrown', async () => {
    const sim = await emptyWorld({ gravity: [0, 0, 0] });
    sim.addBody(cube('a', [0, 0, 0.005]));
    sim.addBody(cube('b', [0.012, 0.003, 0.02]));
    sim.addBody(ball('c', [0.01, 0, 0.03]));
    const speeds = watch(sim, 40, () => ['a', 'b', 'c'].map((name) => speedOf(sim, name)));
    expect(largest(speeds)).toBeLessThan(0.1);
    expect(largest(sim.getContacts().map(({ depth }) => depth))).toBeLessThan(5e-4);
    expect(largest(['a', 'b', 'c'].map((name) => where(sim, name)))).toBeLessThan(0.15);
  });

  it('obey an external force at a point', async () => {
    const sim = await emptyWorld({ ground: false, gravity: [0, 0, 0] });
    sim.addBody(cube('box', [0, 0, 0]));
    sim.setExternalForce('box', { force: [0.02, 0, 0], point: [0, 0.02, 0] });
    sim.step();
    sim.setExternalForce('box', {});
    sim.step(10);
    const { linear, angular } = sim.getBodyVelocity('box');
    const spin = (-0.02 * 0.02 * 0.01) / ((0.2 * 0.04 * 0.04) / 6);
    expect(gap([linear, angular], [0.001, 0, 0, 0, 0, spin])).toBeLessThan(1e-12);
  });
});

describe('a heap', () => {
  it('of twelve mixed props settles in a bin', async () => {
    const sim = await emptyWorld({ seed: 3 });
    for (const [i, [x, y]] of [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ].entries()) {
      const size = [x ? 0.02 : 0.2, y ? 0.02 : 0.2, 1];
      sim.addBody(slab(size, [0.08 * x, 0.08 * y, 0.5], { name: `wall${i}` }));
    }
    const names = Array.from({ length: 12 }, (_, i) => `p${i}`);
    for (const [i, name] of names.entries()) {
      const [x, y, ...axis] = [0, 1, 2, 3, 4].map(() => sim.random() - 0.5);
      const position = [0.05 * x, 0.05 * y, 0.05 + 0.08 * i];
      sim.addBody({ name, shape: SHAPES[i % 5], mass: 0.1, friction: 0.5, position, quaternion: [...axis, 0.5] });
    }
    sim.step(400);
    const contacts = sim.getContacts();
    expect(largest(contacts.map(({ depth }) => depth))).toBeLessThan(5e-4);
    expect(largest(names.map((name) => where(sim, name).slice(0, 2)))).toBeLessThan(0.07);
    expect(largest(names.map((name) => speedOf(sim, name)))).toBeLessThan(0.05);
  });

  it('holds a weight a thousand times its own', async () => {
    const sim = await emptyWorld();
    sim.addBody(cube('light', [0, 0, 0.02], { mass: 0.01 }));
    sim.addBody(cube('heavy', [0, 0, 0.06], { mass: 10 }));
    sim.step(500);
    expect(distance(where(sim, 'heavy'), [0, 0, 0.06])).toBeLessThan(1e-4);
  });

  it('falls when the prop under it is removed, and reports each contact once', async () => {
    const sim = await emptyWorld();
    const events = [];
    sim.onContact(({ type, linkA, linkB }) => events.push(`${type} ${linkA} ${linkB}`));
    sim.addBody(cube('under', [0, 0, 0.02]));
    sim.addBody(cube('over', [0, 0, 0.07]));
    sim.step(50);
    sim.removeBody('under');
    sim.step(50);
    expect(where(sim, 'over')[2]).toBeCloseTo(0.02, 5);
    expect(events).toEqual([
      'begin under ground',
      'begin under over',
      'end under ground',
      'end under over',
      'begin over ground',
    ]);
  });
});
