import { describe, expect, it } from 'vitest';
import { inertial, joint, link } from '../model/support.ts';
import { expectReplays, seeded } from '../simulation/cell-support.ts';
import {
  codesOf,
  create,
  createFrom,
  cube,
  distance,
  emptyWorld,
  expectRefusal,
  G,
  gap,
  minus,
  sum,
  watch,
} from '../support/worlds.ts';

const weld = (bodyA, bodyB, more = {}) => ({ name: 'tie', type: 'weld', bodyA, bodyB, ...more });
const at = (sim, name) => sim.getBodyPose(name).position;
const tipOf = (robot) => robot.robot.forwardKinematics(robot.getJointPositions()).position;
const REACHING = [0, 0, -1, 0, 1, 0];

describe('a weld', () => {
  it('holds any mass out at any step, and reports its weight and moment', async () => {
    const { vector } = seeded(1);
    for (let trial = 0; trial < 12; trial++) {
      const [mass, timeStep, arm] = [10 ** vector(1, -3, 3)[0], vector(1, 0.001, 0.01)[0], vector(3, -0.4, 0.4)];
      const sim = await emptyWorld({ timeStep });
      const position = [arm[0], arm[1], 1 + arm[2]];
      sim.addBody(cube('part', position, { mass }));
      sim.addConstraint(weld('ground', 'part', { point: [0, 0, 1] }));
      sim.step(trial === 0 ? Math.round(60 / timeStep) : 200);
      const { force, torque } = sim.getConstraintWrench('tie');
      expect(distance(at(sim, 'part'), position)).toBeLessThan(1e-5);
      expect(
        gap(
          [force, torque],
          [
            [0, 0, G * mass],
            [G * mass * arm[1], -G * mass * arm[0], 0],
          ],
        ),
      ).toBeLessThan(1e-3 * G * mass);
    }
  });

  it('keeps a part on a swinging arm within 0.1 mm, and loads its joints', async () => {
    const sim = await create({ initialPositions: REACHING });
    const tip = 'link6';
    sim.addBody(
      cube(
        'part',
        at(sim, tip).map((x) => x + 0.05),
        { mass: 1 },
      ),
    );
    const reach = () => distance(at(sim, 'part'), at(sim, tip));
    const [start, bare] = [reach(), sim.getJointWrench(sim.jointNames[0]).force[2]];
    sim.addConstraint(weld(tip, 'part'));
    sim.step(20);
    expect(sim.getJointWrench(sim.jointNames[0]).force[2] - bare).toBeCloseTo(G, 2);
    for (let tick = 0; tick < 1000; tick++) {
      sim.setJointPositions(REACHING.map((q, i) => q + 0.4 * Math.sin((tick * (3 + i)) / 100)));
      sim.step();
      expect(Math.abs(reach() - start)).toBeLessThan(1e-5);
    }
  });

  it.each([0.98, 1.02])('under %f of its breakForce', async (share) => {
    const sim = await emptyWorld({ gravity: [0, 0, 0], record: true });
    const events = [];
    sim.onBreak((event) => events.push(event));
    sim.addBody(cube('part', [0, 0, 1]));
    sim.addConstraint(weld('ground', 'part', { breakForce: 30 }));
    sim.setExternalForce('part', { force: [10, 20, 20].map((x) => share * x) });
    sim.step(20);
    expect(events).toEqual(share > 1 ? [{ name: 'tie', bodyA: 'ground', bodyB: 'part' }] : []);
    expect(sim.constraintNames).toEqual(share > 1 ? [] : ['tie']);
    expect(distance(at(sim, 'part'), [0, 0, 1]) > 0.1).toBe(share > 1);
    await expectReplays(sim, sim.tick - 10);
  });

  it('lets two arms carry one part', async () => {
    const sim = await create({ initialPositions: REACHING });
    const other = await sim.addRobot({ name: 'other', initialPositions: REACHING, basePosition: [0, 0.4, 0] });
    const tip = 'link6';
    const start = at(sim, tip).map((x, k) => x + [0, 0.2, -0.05][k]);
    sim.addBody({ name: 'beam', shape: { type: 'box', size: [0.04, 0.5, 0.04] }, mass: 4, position: start });
    for (const [name, body] of [
      ['left', tip],
      ['right', `other/${tip}`],
    ])
      sim.addConstraint(weld(body, 'beam', { name }));
    const before = tipOf(sim);
    for (let tick = 1; tick <= 120; tick++) {
      const turn = Math.min(tick, 100) / 500;
      for (const arm of [sim, other]) arm.setJointPositions([0, 0, -1 - turn, 0, 1 + turn, 0]);
      sim.step();
    }
    expect(gap(minus(at(sim, 'beam'), start), minus(tipOf(sim), before))).toBeLessThan(1e-4);
    const [left, right] = ['left', 'right'].map((name) => sim.getConstraintWrench(name).force[2]);
    expect((left + right) / (4 * G)).toBeCloseTo(1, 2);
  });

  it('that cannot be met stays calm, and says so', async () => {
    const sim = await emptyWorld();
    for (const [name, x] of [
      ['left', -0.2],
      ['right', 0.2],
    ])
      sim.addBody(cube(name, [x, 0, 1], { fixed: true }));
    sim.addBody(cube('part', [0, 0, 1]));
    for (const name of ['left', 'right']) sim.addConstraint(weld(name, 'part', { name }));
    for (const name of ['left', 'right']) sim.resetBodyState(name, { position: [2 * at(sim, name)[0], 0, 1] });
    const speeds = watch(sim, 300, () => Math.hypot(...sim.getBodyVelocity('part').linear));
    expect(Math.max(...speeds)).toBeLessThan(0.5);
    expect(codesOf(sim)).toContain('CONSTRAINT_NOT_MET');
  });

  it('goes with its body; a reset keeps those of time zero; a snapshot goes on exactly', async () => {
    const sim = await emptyWorld();
    for (const [i, name] of ['a', 'b', 'c'].entries()) sim.addBody(cube(name, [0.1 * i, 0, 1]));
    sim.addConstraint(weld('ground', 'a', { name: 'first', type: 'point', point: [0, 0.2, 1] }));
    sim.step(5);
    sim.addConstraint(weld('a', 'b', { name: 'second' }));
    sim.addConstraint(weld('b', 'c', { name: 'third' }));
    sim.step(20);
    const [snapshot, other] = [sim.snapshot(), await emptyWorld()];
    other.restore(snapshot);
    for (const each of [sim, other]) each.step(30);
    expect(other.stateHash()).toBe(sim.stateHash());
    sim.removeBody('c');
    expect(sim.constraintNames).toEqual(['first', 'second']);
    sim.reset();
    expect(sim.constraintNames).toEqual(['first']);
    await expectRefusal(sim, () => sim.addConstraint(weld('a', 'b', { name: 'first' })), 'NAME_TAKEN', 'first');
    await expectRefusal(sim, () => sim.addConstraint(weld('a', 'a')), 'INVALID_ARGUMENT', 'move against');
    await expectRefusal(sim, () => sim.addConstraint(weld('base', 'ground')), 'INVALID_ARGUMENT', 'move against');
    await expectRefusal(
      sim,
      () => sim.addConstraint(weld('a', 'b', { breakForce: 0 })),
      'INVALID_ARGUMENT',
      'breakForce',
    );
    await expectRefusal(sim, () => sim.removeConstraint('second'), 'UNKNOWN_CONSTRAINT', 'first');
  });

  it('holds a load 100,000 times as heavy as its links, and draws it back after a teleport', async () => {
    for (const mass of [1, 100, 10_000]) {
      const sim = await emptyWorld({ ground: false });
      for (const [i, name] of ['a', 'b', 'c'].entries()) {
        sim.addBody(cube(name, [0.1 * i, 0, 0], { mass: i < 2 ? 0.1 : mass }));
        sim.addConstraint(weld(['ground', 'a', 'b'][i], name, { name }));
      }
      expect(Math.max(...watch(sim, 50, () => distance(at(sim, 'c'), [0.2, 0, 0])))).toBeLessThan(1e-5);
      sim.resetBodyState('a', { position: [0.003, 0, -0.005] });
      sim.step(150);
      expect(distance(at(sim, 'c'), [0.2, 0, 0])).toBeLessThan(1e-5);
    }
  });

  it.each([20, 200])('keeps a pair together, and its speed, at %f rad/s', async (spin) => {
    const sim = await emptyWorld({ ground: false, gravity: [0, 0, 0] });
    for (const x of [-0.05, 0.05]) {
      sim.addBody(cube(`${x}`, [x, 0, 0]));
      sim.resetBodyState(`${x}`, { velocity: [0, spin * x, 0], angularVelocity: [0, 0, spin] });
    }
    sim.addConstraint(weld('-0.05', '0.05'));
    sim.step(100);
    expect(distance(at(sim, '-0.05'), at(sim, '0.05'))).toBeCloseTo(0.1, 5);
    expect(sim.getBodyVelocity('0.05').angular[2] / spin).toBeCloseTo(1, 1);
  });

  it('is whole again after a reset, with its part where it holds it', async () => {
    const sim = await create();
    sim.resetJointState(REACHING);
    sim.addBody(cube('part', minus(at(sim, 'link6'), [-0.2, 0, 0])));
    sim.addConstraint(weld('link6', 'part', { breakForce: 10 }));
    sim.setExternalForce('part', { force: [0, 0, -20] });
    sim.step(3);
    expect(sim.constraintNames).toEqual([]);
    const other = await create();
    other.restore(sim.snapshot());
    for (const each of [sim, other]) {
      each.reset();
      expect(distance(at(each, 'part'), at(each, 'link6'))).toBeCloseTo(0.2, 9);
      each.step(10);
      expect(each.constraintNames).toEqual(['tie']);
    }
    expect(other.stateHash()).toBe(sim.stateHash());
  });

  it('has the planner carry its part', async () => {
    const sim = await create({ initialPositions: REACHING });
    const [x, y, z] = at(sim, 'link6');
    sim.addBody({
      name: 'rod',
      shape: { type: 'box', size: [0.6, 0.02, 0.02] },
      mass: 0.1,
      position: [x + 0.3, y, z - 0.02],
    });
    sim.addBody(cube('post', [(x + 0.5) * Math.cos(0.5), (x + 0.5) * Math.sin(0.5), z], { fixed: true }, 0.1));
    const hits = () => sim.robot.distances([0.5, ...REACHING.slice(1)], { within: 0 });
    const clear = JSON.stringify(hits());
    sim.addConstraint(weld('link6', 'rod'));
    expect(clear).not.toContain('post');
    expect(JSON.stringify(hits())).toContain('post');
  });
});

describe('a pin', () => {
  it('swings a bob with the period of a compound pendulum, and keeps its height', async () => {
    const sim = await emptyWorld();
    const [length, angle, radius] = [0.5, 0.1, 0.05];
    const position = [length * Math.sin(angle), 0, 1 - length * Math.cos(angle)];
    sim.addBody({ name: 'bob', shape: { type: 'sphere', radius }, mass: 1, position });
    sim.addConstraint({ name: 'pin', type: 'point', bodyA: 'ground', bodyB: 'bob', point: [0, 0, 1] });
    const xs = watch(sim, 3000, () => at(sim, 'bob')[0]);
    const falls = xs.flatMap((x, i) => (x < 0 && xs[i - 1] >= 0 ? [i] : []));
    const period = 2 * Math.PI * Math.sqrt((length ** 2 + 0.4 * radius ** 2) / (G * length)) * (1 + angle ** 2 / 16);
    expect((falls.at(-1) - falls[0]) / 100 / (falls.length - 1) / period).toBeCloseTo(1, 2);
    expect(Math.max(...xs.slice(-200)) / position[0]).toBeCloseTo(1, 1);
  });

  it('keeps a falling chain together, and no link rises beyond its energy', async () => {
    const { vector } = seeded(7);
    for (const count of [2, 2, 2, 3, 6]) {
      const [length, load] = [10 ** vector(1, -1.5, -0.4)[0], 10 ** vector(1, 0, count > 2 ? 2 : 0)[0]];
      const sim = await emptyWorld({ ground: false });
      const masses = Array.from({ length: count }, (_, i) => (i === count - 1 ? load : 1));
      for (const [i, mass] of masses.entries()) {
        const shape = { type: 'box', size: [0.8 * length, length / 10, length / 10] };
        sim.addBody({ name: `${i}`, shape, mass, position: [length * (i + 0.5), 0, 0] });
        const bodies = [i ? `${i - 1}` : 'ground', `${i}`];
        sim.addConstraint(weld(...bodies, { name: `${i}`, type: 'point', point: [length * i, 0, 0] }));
      }
      const height = () => sum(masses.map((mass, i) => mass * at(sim, `${i}`)[2])) / sum(masses);
      const seen = watch(sim, 300, () => [height(), Math.abs(distance(at(sim, '0'), [0, 0, 0]) - length / 2)]);
      expect(Math.max(...seen.map(([z]) => z))).toBeLessThan(0.02 * count * length);
      expect(Math.max(...seen.map(([, stray]) => stray))).toBeLessThan(1e-4);
      expect(codesOf(sim)).toEqual([]);
    }
  });

  it.each([1, 6, 12])('closes a four-bar linkage, which follows its closed form at %f rad/s', async (speed) => {
    const [crank, coupler, rocker, span] = [0.1, 0.3, 0.25, 0.35];
    const elbow = (angle) => {
      const [x, y] = [crank * Math.cos(angle), crank * Math.sin(angle)];
      const d = Math.hypot(span - x, y);
      const heading = Math.atan2(-y, span - x) + Math.acos((coupler ** 2 + d ** 2 - rocker ** 2) / (2 * coupler * d));
      return { heading, point: [x + coupler * Math.cos(heading), y + coupler * Math.sin(heading), 0] };
    };
    const hinge = (name, parent, x) =>
      link(name, inertial(0.5)) +
      joint(`${name}_joint`, parent, name, `<origin xyz="${x} 0 0"/><axis xyz="0 0 1"/>`, 'continuous');
    const { heading, point } = elbow(0);
    const sim = await createFrom(
      link('base') + hinge('crank', 'base', 0) + hinge('coupler', 'crank', crank) + hinge('rocker', 'base', span),
    );
    const order = (values) => sim.jointNames.map((name) => values[name.split('_')[0]]);
    sim.resetJointState(order({ crank: 0, coupler: heading, rocker: Math.atan2(point[1], point[0] - span) }));
    sim.addConstraint({ name: 'pin', type: 'point', bodyA: 'coupler', bodyB: 'rocker', point });
    sim.setJointTorques(order({ crank: 0, coupler: 0, rocker: 0 }));
    for (let tick = 1; tick <= 600; tick++) {
      sim.setJointVelocities({ crank_joint: speed * Math.min(1, tick / 50) });
      sim.step();
      const [angle, swing] = ['crank_joint', 'rocker_joint'].map((name) => sim.getJointState(name).position);
      expect(distance([span + rocker * Math.cos(swing), rocker * Math.sin(swing), 0], elbow(angle).point)).toBeLessThan(
        1e-5,
      );
    }
    expect(sim.getJointState('crank_joint').velocity).toBeCloseTo(speed, 6);
  });
});

describe('suction', () => {
  const FORCE = 20;
  /** A cup that faces down from a height of 1 m. */
  async function withCup(options = {}) {
    const sim = await emptyWorld(options);
    sim.addBody(cube('holder', [0, 0, 1.05], { fixed: true, quaternion: [1, 0, 0, 0] }));
    sim.addSuction({ name: 'cup', link: 'holder', position: [0, 0, 0.05], radius: 0.015, force: FORCE });
    return sim;
  }
  const slab = (mass, x = 0, more = {}) => ({
    name: 'slab',
    shape: { type: 'box', size: [0.2, 0.2, 0.02] },
    mass,
    position: [x, 0, 0.989],
    ...more,
  });
  async function holds(body) {
    const sim = await withCup();
    sim.addBody(body);
    sim.setSuction('cup', true);
    sim.step(300);
    expect(at(sim, 'slab')[2] > 0.5).toBe(sim.getSuction('cup').holding === 'slab');
    return sim.getSuction('cup').holding === 'slab';
  }

  it('lets go above its force, and peels where pull + moment / radius is', async () => {
    for (const x of [0, 0.01, 0.03, 0.07]) {
      const most = FORCE / (1 + x / 0.015) / G;
      // The slab tilts a little before the seal tears, which shortens its lever.
      const over = x === 0 ? 1.02 : 1.1;
      expect([await holds(slab(0.98 * most, x)), await holds(slab(over * most, x))]).toEqual([true, false]);
    }
  });

  it('seals only on a surface that is near, covers the cup and faces it', async () => {
    const ball = (radius) => slab(0.01, 0, { shape: { type: 'sphere', radius }, position: [0, 0, 0.999 - radius] });
    const tilted = slab(0.01, 0, { quaternion: [0, Math.sin(0.2), 0, Math.cos(0.2)], position: [0, 0, 0.982] });
    const bodies = [
      slab(0.01, 0.08),
      ball(0.1),
      slab(0.01, 0.09),
      ball(0.02),
      tilted,
      slab(0.01, 0, { position: [0, 0, 0.98] }),
    ];
    expect(await Promise.all(bodies.map(holds))).toEqual([true, true, false, false, false, false]);
  });

  it('drops its part when switched off, and is recorded', async () => {
    const sim = await withCup({ record: true });
    sim.setSuction('cup', true);
    sim.addBody(slab(0.5, 0, { position: [0, 0, 0.95], velocity: [0, 0, 1] }));
    sim.step(100);
    expect(sim.getSuction('cup')).toEqual({ on: true, holding: 'slab' });
    sim.setSuction('cup', false);
    sim.step(100);
    expect(at(sim, 'slab')[2]).toBeCloseTo(0.01, 4);
    await expectReplays(sim, sim.tick - 10);
    await expectRefusal(sim, () => sim.setSuction('cop', true), 'UNKNOWN_SUCTION_CUP', 'cup');
  });
});

it('a belt speeds a box up at µg, along its own axes, and wakes it', async () => {
  const { vector } = seeded(2);
  for (let trial = 0; trial < 6; trial++) {
    const [[speed, friction], [yaw]] = [vector(2, 0.3, 0.9), vector(1, -3, 3)];
    const sim = await emptyWorld();
    const quaternion = [0, 0, Math.sin(yaw / 2), Math.cos(yaw / 2)];
    sim.addBody({
      name: 'belt',
      shape: { type: 'box', size: [4, 1, 0.1] },
      fixed: true,
      position: [0, 0, 0.05],
      quaternion,
    });
    sim.addBody({
      name: 'box',
      shape: { type: 'box', size: [0.1, 0.1, 0.04] },
      mass: 1,
      position: [0, 0, 0.12],
      friction,
    });
    sim.step(100);
    sim.setSurface('belt', { velocity: [speed, 0, 0] });
    for (const [ticks, wanted] of [
      [2, 0.02 * friction * G],
      [100, speed],
    ]) {
      sim.step(ticks);
      expect(gap(sim.getBodyVelocity('box').linear, [wanted * Math.cos(yaw), wanted * Math.sin(yaw), 0])).toBeLessThan(
        2e-3,
      );
    }
  }
});

it('a slow belt carries a tray of many parts, which do not fall asleep on it', async () => {
  const sim = await emptyWorld();
  sim.setSurface('ground', { velocity: [0.0005, 0, 0] });
  sim.addBody({ name: 'tray', shape: { type: 'box', size: [0.3, 0.3, 0.01] }, mass: 0.2, position: [0, 0, 0.005] });
  for (let i = 0; i < 12; i++) sim.addBody(cube(`${i}`, [0.05 * (i % 4) - 0.08, 0.05 * (i >> 2) - 0.05, 0.03]));
  sim.step(200);
  expect(at(sim, 'tray')[0] / 0.001).toBeCloseTo(1, 1);
});
