import { describe, expect, it } from 'vitest';
import { inertial, link, loadBody, pendulum, shape } from '../model/support.ts';
import { expectReplays, seeded } from '../simulation/cell-support.ts';
import { holedPlate, lathe, sheet } from '../support/meshes.ts';
import { create, createFrom, cube, distance, emptyWorld, G, gap, sum, watch } from '../support/worlds.ts';

const box = (...size) => ({ type: 'box', size });
const at = (sim, name) => sim.getBodyPose(name).position;
const fixed = (name, shape, position, more = {}) => ({ name, shape, position, fixed: true, ...more });
const deepest = (sim) => Math.max(0, ...sim.getContacts().map(({ depth }) => depth));
const yaw = (angle) => [0, 0, Math.sin(angle / 2), Math.cos(angle / 2)];
const unit = (values) => values.map((value) => value / Math.hypot(...values));

/** Each stands `size` high. */
const SHAPES = {
  box: (size) => box(1.5 * size, size, size),
  ball: (size) => ({ type: 'sphere', radius: size / 2 }),
  cylinder: (size) => ({ type: 'cylinder', radius: 0.7 * size, length: size }),
  mesh: (size) =>
    lathe(
      [
        [0, -size / 2],
        [0.7 * size, -size / 2],
        [0.5 * size, size / 2],
        [0, size / 2],
      ],
      12,
    ),
};
const KINDS = Object.keys(SHAPES);

describe.each(KINDS)('a %s', (kind) => {
  it('slides over seams and triangles as over one flat, at any size, speed and step', async () => {
    const { between } = seeded(1);
    for (let trial = 0; trial < 12; trial++) {
      const [size, timeStep, heading] = [10 ** between(-2.5, 0), between(0.001, 0.01), between(-0.6, 0.6)];
      const sim = await emptyWorld({ timeStep });
      if (trial % 3 === 0) sim.addBody(fixed('flat', sheet(20 * size, 15), [0, 0, 2]));
      for (const side of trial % 3 ? [-1, 1] : []) {
        const drop = side > 0 && trial % 3 === 2 ? 1e-4 : 0;
        sim.addBody(fixed(`table ${side}`, box(10 * size, 20 * size, 0.1), [5 * side * size, 0, 1.95 - drop]));
      }
      const ticks = Math.round(between(10, 150));
      const velocity = [Math.cos(heading), Math.sin(heading), 0].map((x) => (6 * size * x) / (ticks * timeStep));
      const position = [-2.5 * size, 0, 2 + size / 2];
      sim.addBody({
        name: 'part',
        shape: SHAPES[kind](size),
        mass: 1,
        friction: 0,
        position,
        velocity,
        quaternion: yaw(between(0, 3)),
      });
      sim.step(ticks);
      const [x, y] = at(sim, 'part').map((value, k) => value - position[k] - ticks * timeStep * velocity[k]);
      // A step down can only speed it up.
      expect(trial % 3 === 2 ? -x : Math.hypot(x, y), `trial ${trial}`).toBeLessThan(
        1e-4 + 0.02 * size * Number(trial % 3 === 2),
      );
    }
  });

  it('never passes a thin wall, however fast it flies and turns', async () => {
    const { between, vector } = seeded(2);
    for (let trial = 0; trial < 24; trial++) {
      const size = 10 ** between(-2.5, -0.5);
      const sim = await emptyWorld({ timeStep: between(0.001, 0.01), ground: false });
      sim.addBody(fixed('tray', trial % 2 ? box(200, 200, 0.001) : sheet(200, 3), [0, 0, 0]));
      const motion = { velocity: [...vector(2), -(10 ** between(-1, 1.5))], angularVelocity: vector(3, -30, 30) };
      sim.addBody({
        name: 'part',
        shape: SHAPES[kind](size),
        mass: 0.1,
        position: [0, 0, 1.2 * size],
        quaternion: unit(vector(4)),
        ...motion,
      });
      for (const [height, depth] of watch(sim, 60, () => [at(sim, 'part')[2], deepest(sim)])) {
        expect(height, `trial ${trial}`).toBeGreaterThan(0);
        expect(depth, `trial ${trial}`).toBeLessThan(1e-3);
      }
    }
  });
});

it.each(['sphere', 'cylinder', 'capsule'])('a %s rolls over a seam however slowly', async (type) => {
  for (const speed of [0.005, 0.03, 0.2]) {
    const sim = await emptyWorld({ ground: false });
    for (const x of [-0.5, 0.5])
      sim.addBody({ name: `${x}`, shape: { type: 'box', size: [1, 1, 0.1] }, fixed: true, position: [x, 0, -0.05] });
    const shape = { type, radius: 0.02, ...(type !== 'sphere' && { length: 0.06 }) };
    sim.addBody({ name: 'roller', shape, mass: 0.1, position: [-0.503 * speed, 0, 0.02], quaternion: [1, 0, 0, 1] });
    sim.resetBodyState('roller', { velocity: [speed, 0, 0], angularVelocity: [0, speed / 0.02, 0] });
    sim.step(120);
    expect(Math.abs(sim.getBodyVelocity('roller').linear[0] - speed)).toBeLessThan(2e-4);
  }
});

it('keeps the height of a ball of restitution 1 within 0.5% a bounce', async () => {
  const { between } = seeded(3);
  for (let trial = 0; trial < 10; trial++) {
    const [height, timeStep] = [between(0.05, 2), trial % 2 ? 0.01 : between(0.001, 0.01)];
    const sim = await emptyWorld({ timeStep });
    sim.addBody({ name: 'ball', shape: SHAPES.ball(0.04), mass: 0.1, position: [0, 0, height + 0.02], restitution: 1 });
    const period = 2 * Math.sqrt((2 * height) / G);
    sim.step(Math.round((9.6 * period) / timeStep));
    const top = Math.max(...watch(sim, Math.round(period / timeStep), () => at(sim, 'ball')[2] - 0.02));
    expect(Math.abs(top / height - 1)).toBeLessThan(0.01);
  }
});

it('stops a joint that has no speed limit at a post, wherever that stands', async () => {
  const bar = inertial(0.1, 'ixx="1e-4" iyy="1e-4" izz="1e-4"') + shape('collision', '<box size="0.6 0.01 0.01"/>');
  const model = await loadBody(
    pendulum({ arm: bar, hinge: '<origin xyz="0 0 0.1"/><axis xyz="0 0 1"/>', type: 'continuous' }),
  );
  const { between } = seeded(4);
  for (let trial = 0; trial < 8; trial++) {
    const [angle, radius] = [between(0.3, 2.5), between(0.001, 0.02)];
    const sim = await create({ model, timeStep: between(0.002, 0.01) });
    sim.addBody(
      fixed('post', { type: 'cylinder', radius, length: 0.2 }, [0.2 * Math.cos(angle), 0.2 * Math.sin(angle), 0.1]),
    );
    sim.setJointPositions([3]);
    const furthest = Math.max(...watch(sim, 50, () => sim.getJointPositions()[0]));
    expect(Math.abs(furthest - angle + Math.asin((radius + 0.005) / 0.2))).toBeLessThan(3e-3);
  }
});

it('stops a whole arm that has no limits at a wall, wherever its targets jump', async () => {
  const { model } = await create();
  const unlimited = (joint) => joint && { ...joint, effort: Infinity, velocity: Infinity };
  const links = model.links.map((part) => ({ ...part, joint: unlimited(part.joint) }));
  const { between } = seeded(5);
  let touches = 0;
  for (let trial = 0; trial < 15; trial++) {
    const sim = await create({ model: { ...model, links }, timeStep: between(0.001, 0.01) });
    sim.addBody(fixed('wall', box(0.01, 0.5, 0.6), [0.1, 0.5, 0.3]));
    for (let jump = 0; jump < 4; jump++) {
      sim.setJointPositions(sim.jointNames.map(() => between(-2, 2)));
      // It strikes at hundreds of metres a second.
      expect(Math.max(...watch(sim, 6, () => deepest(sim)))).toBeLessThan(4e-3);
      touches += Math.sign(sim.getContacts().length);
    }
  }
  expect(touches).toBeGreaterThan(10);
});

it("lets a robot's flat mesh bear a cube, and its hollow one hold a ball on request", async () => {
  const obj = ({ vertices, indices }) =>
    [
      ...Array.from({ length: vertices.length / 3 }, (_, i) => `v ${vertices.slice(3 * i, 3 * i + 3).join(' ')}`),
      ...Array.from(
        { length: indices.length / 3 },
        (_, i) =>
          `f ${indices
            .slice(3 * i, 3 * i + 3)
            .map((index) => index + 1)
            .join(' ')}`,
      ),
    ].join('\n');
  const cup = lathe(
    [
      [0, 0],
      [0.1, 0],
      [0.1, 0.1],
      [0.09, 0.1],
      [0.09, 0.01],
      [0, 0.01],
    ],
    16,
  );
  for (const [mesh, collision, height] of [
    [sheet(1, 1), 'hull', 0],
    [cup, 'hull', 0.1],
    [cup, 'exact', 0.01],
  ]) {
    const urdf = await loadBody(link('base', shape('collision', '<mesh filename="m.obj"/>')), { 'm.obj': obj(mesh) });
    const sim = await create({ urdf, collision, basePosition: [0, 0, 1] });
    sim.addBody(cube('cube', [0.01, 0, 1.2]));
    sim.step(100);
    expect(at(sim, 'cube')[2]).toBeCloseTo(1.02 + height, 4);
  }
});

it.each([['cylinder'], ['mesh']])(
  'drops a %s peg through a hole with 0.1 mm to spare, and not through one too small',
  async (kind) => {
    const { between } = seeded(5);
    for (const spare of [1e-4, 1e-4, 1e-4, -1e-4, -1e-4]) {
      const sim = await emptyWorld();
      const peg =
        kind === 'mesh'
          ? lathe(
              [
                [0, -0.025],
                [0.01, -0.025],
                [0.01, 0.025],
                [0, 0.025],
              ],
              50,
            )
          : { type: 'cylinder', radius: 0.01, length: 0.05 };
      sim.addBody(fixed('plate', holedPlate(0.02 + spare, 0.02, 128), [0, 0, 0.1]));
      sim.addBody({
        name: 'peg',
        shape: peg,
        mass: 0.05,
        position: [between(-3e-5, 3e-5), between(-3e-5, 3e-5), between(0.146, 0.2)],
      });
      sim.step(100);
      expect(at(sim, 'peg')[2]).toBeCloseTo(spare > 0 ? 0.025 : 0.145, 4);
    }
  },
);

it('slows rolling and spinning as their closed forms say', async () => {
  const { between } = seeded(6);
  for (let trial = 0; trial < 8; trial++) {
    const [radius, share, timeStep] = [10 ** between(-2, -0.5), between(0.005, 0.05), between(0.001, 0.01)];
    const sim = await emptyWorld({ timeStep });
    const ball = { shape: SHAPES.ball(2 * radius), mass: between(0.01, 10) };
    sim.addBody({
      ...ball,
      name: 'rolls',
      position: [0, 1, radius],
      velocity: [1, 0, 0],
      angularVelocity: [0, 1 / radius, 0],
      rollingFriction: share * radius,
    });
    sim.addBody({
      ...ball,
      name: 'spins',
      position: [0, 0, radius],
      angularVelocity: [0, 0, 2 / radius],
      spinningFriction: share * radius,
    });
    sim.step(100);
    expect((1 - sim.getBodyVelocity('rolls').linear[0]) / sim.time / ((5 / 7) * G * share)).toBeCloseTo(1, 2);
    expect((2 - radius * sim.getBodyVelocity('spins').angular[2]) / sim.time / (2.5 * G * share)).toBeCloseTo(1, 2);
  }
});

it.each([2, 5])('bears a block 100,000 times as heavy on a stack of %i', async (count) => {
  const sim = await emptyWorld();
  for (let i = 0; i < count; i++)
    sim.addBody({
      name: `${i}`,
      shape: box(0.1, 0.1, 0.02),
      mass: i === count - 1 ? 100 : 0.001,
      position: [0, 0, 0.01 + 0.02 * i],
    });
  sim.step(300);
  expect(distance(at(sim, `${count - 1}`), [0, 0, 0.02 * count - 0.01])).toBeLessThan(2e-4);
});

describe('a bin', () => {
  async function filledBin(count, options = {}) {
    const sim = await createFrom(link('base', ''), options);
    const { vector } = seeded(count);
    for (const [i, [x, y]] of [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ].entries())
      sim.addBody(fixed(`wall ${i}`, box(x ? 0.02 : 0.28, y ? 0.02 : 0.28, 0.6), [0.13 * x, 0.13 * y, 0.3]));
    const names = Array.from({ length: count }, (_, i) => `part ${i}`);
    for (const [i, name] of names.entries()) {
      const position = [((i % 4) - 1.5) * 0.057, (((i >> 2) % 4) - 1.5) * 0.057, 0.05 + 0.06 * (i >> 4)];
      const shape = [
        box(0.04, 0.03, 0.025),
        { type: 'cylinder', radius: 0.015, length: 0.04 },
        box(0.03, 0.03, 0.03),
        SHAPES.mesh(0.025),
      ][i % (options.record ? 4 : 2)];
      sim.addBody({ name, shape, mass: 0.1, position, quaternion: unit(vector(4)) });
    }
    return { sim, names };
  }

  it.each([40, 100])('of %i parts keeps them all, within 1 mm of each other, and bears their weight', async (count) => {
    const { sim, names } = await filledBin(count);
    expect(Math.max(...watch(sim, 400, () => deepest(sim)))).toBeLessThan(1e-3);
    expect(Math.max(...names.flatMap((name) => at(sim, name).slice(0, 2).map(Math.abs)))).toBeLessThan(0.12);
    const lift = sim
      .getContacts()
      .map(
        ({ linkA, linkB, normal, force, friction }) =>
          (Number(names.includes(linkA)) - Number(names.includes(linkB))) * (force * normal[2] + friction[2]),
      );
    expect(sum(lift) / (0.1 * count * G)).toBeCloseTo(1, 1);
  });

  it('goes on exactly from a snapshot or a recording, while it falls, settles and sleeps', async () => {
    const { sim } = await filledBin(24, { record: true });
    const other = await emptyWorld();
    for (const ticks of [12, 15, 40, 200]) {
      sim.step(ticks);
      other.restore(sim.snapshot());
      for (const each of [sim, other]) each.step(20);
      expect(other.stateHash()).toBe(sim.stateHash());
    }
    await expectReplays(sim, 30);
  });
});

describe('a sleeping stack', () => {
  const DISTURBANCES = {
    'its support is removed': (sim) => sim.removeBody('table'),
    'its support is moved': (sim) => sim.resetBodyState('table', { position: [1, 0, 0.45] }),
    'its lowest cube is removed': (sim) => sim.removeBody('0'),
    'its lowest cube is pushed': (sim) => sim.setExternalForce('0', { force: [20, 0, 0] }),
    'gravity turns': (sim) => sim.setGravity([15, 0, -5]),
    'a pair is disabled': (sim) => sim.configure({ disablePairs: [['0', 'table']] }),
    'its table becomes a belt': (sim) => sim.setSurface('table', { velocity: [0.1, 0, 0] }),
    'it is hit': (sim) => sim.addBody(cube('shot', [-0.1, 0, 0.57], { velocity: [4, 0, 0] })),
  };

  it.each(Object.keys(DISTURBANCES))('reports its weight, and wakes when %s', async (name) => {
    const sim = await emptyWorld();
    sim.addBody(fixed('table', box(0.5, 0.5, 0.1), [0, 0, 0.45]));
    for (let i = 0; i < 3; i++) sim.addBody(cube(`${i}`, [0, 0, 0.52 + 0.04 * i]));
    sim.step(100);
    const before = at(sim, '2');
    expect(sim.context.world.awake).toHaveLength(1);
    expect(sum(sim.getContacts().map(({ force }) => force))).toBeCloseTo(6 * 0.2 * G, 2);
    DISTURBANCES[name](sim);
    sim.step(50);
    expect(gap(at(sim, '2'), before)).toBeGreaterThan(0.02);
  });
});
