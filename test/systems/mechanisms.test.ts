import { describe, expect, it } from 'vitest';
import { jointSliders } from '../../src/viewer/card/joint-sliders.ts';
import { inertial, joint, link, loadBody, pendulum, shape } from '../model/support.ts';
import { expectReplays, seeded } from '../simulation/cell-support.ts';
import { codesOf, create, createFrom, cube, expectRefusal, flywheel, gap, largest, watch } from '../support/worlds.ts';

const WIDE = '<limit lower="-9" upper="9" effort="500" velocity="100"/>';
const swinging = (values, options = {}) =>
  flywheel(WIDE, { passive: true, joints: { j: values }, initialPositions: [1], ...options });
const DRAWER = pendulum({
  arm: inertial(2) + shape('collision', '<box size="0.3 0.3 0.1"/>'),
  hinge: '<origin xyz="0 0 0.2"/><limit lower="0" upper="0.25"/>',
  type: 'prismatic',
});
const GEARED = `${pendulum({ hinge: WIDE })}${link('wheel')}${joint('m', 'base', 'wheel', `${WIDE}<mimic joint="j" multiplier="-2" offset="0.3"/>`)}`;

describe('armature', () => {
  it("adds to the mass matrix's diagonal, in a kernel and in the loop of a long chain", async () => {
    const { vector } = seeded(4);
    for (const count of [5, 50]) {
      const links = Array.from(
        { length: count },
        (_, i) => link(`l${i + 1}`) + joint(`j${i}`, `l${i}`, `l${i + 1}`, `${WIDE}<origin xyz="0 0.1 0"/>`),
      );
      const [model, armatures, q] = [await loadBody(link('l0') + links.join('')), vector(count, 0, 2), vector(count)];
      const joints = Object.fromEntries(armatures.map((armature, i) => [`j${i}`, { armature }]));
      const [plain, geared] = [await create({ model }), await create({ model, joints })];
      const wanted = plain.dynamics.massMatrix(q).map((row, i) => row.map((m, j) => m + (i === j ? armatures[i] : 0)));
      expect(gap(geared.dynamics.massMatrix(q), wanted)).toBeLessThan(1e-10);
    }
  });

  it.each(['implicit', 'rk4'])(
    "slows a torque's effect, a mimic's by its ratio squared, under %s",
    async (integrator) => {
      const sim = await createFrom(GEARED, { integrator, joints: { j: { armature: 0.3 }, m: { armature: 0.05 } } });
      sim.setJointTorques([2]);
      sim.step(50);
      const speed = (2 * 0.5) / (0.1 + 0.3 + 4 * (0.1 + 0.05));
      expect(sim.getJointState('j').velocity).toBeCloseTo(speed, 10);
      expect(sim.getJointState('m')).toEqual({
        position: 0.3 - 2 * sim.getJointPositions()[0],
        velocity: expect.closeTo(-2 * speed, 10),
      });
    },
  );
});

describe('a spring', () => {
  it.each([
    ['rk4', 0.01, 1e-5],
    ['implicit', 0.0005, 0.01],
  ])('swings as the damped oscillator does, under %s', async (integrator, timeStep, tolerance) => {
    const sim = await swinging(
      { stiffness: 10, springPosition: 0.2, damping: 0.4, armature: 0.1 },
      { integrator, timeStep },
    );
    // I = 0.2, so q̈ + 2·q̇ + 50·(q − 0.2) = 0
    const exact = (t) => 0.2 + 0.8 * Math.exp(-t) * (Math.cos(7 * t) + Math.sin(7 * t) / 7);
    expect(largest(watch(sim, 2 / timeStep, () => sim.getJointPositions()[0] - exact(sim.time)))).toBeLessThan(
      tolerance,
    );
  });

  it.each(['implicit', 'rk4'])('makes no energy at 10 ms, however stiff, under %s', async (integrator) => {
    for (let stiffness = 0.1; stiffness < 1e13; stiffness *= 13) {
      const sim = await swinging({ stiffness }, { integrator, timeStep: 0.01 });
      const energies = watch(sim, 50, () => {
        const { position, velocity } = sim.getJointState('j');
        return (0.1 * velocity * velocity) / stiffness + position * position;
      });
      expect(Math.max(...energies.map((energy, i) => energy - (energies[i - 1] ?? 1)))).toBeLessThan(1e-12);
    }
  });

  it('pulls through a mimic to where the two balance', async () => {
    const joints = { j: { stiffness: 3, springPosition: 0.5, damping: 4 }, m: { stiffness: 2, springPosition: 1 } };
    const sim = await createFrom(GEARED, { passive: true, joints });
    sim.step(1000);
    const [leader, mimic] = ['j', 'm'].map((name) => sim.getJointState(name).position);
    expect(3 * (0.5 - leader) - 2 * 2 * (1 - mimic)).toBeCloseTo(0, 8);
  });

  it('is borne by a drive, and known to controllers and to validation', async () => {
    const joints = { j: { stiffness: 20, springPosition: -0.5 } };
    const sim = await flywheel(WIDE, { joints });
    sim.setJointPositions([1]);
    sim.step(100);
    expect(sim.getJointTorques()[0]).toBeCloseTo(30, 8);
    for (const type of ['computedTorque', 'pdFeedforward', 'adaptive']) {
      sim.reset();
      sim.controllers.attach({ type });
      sim.setJointPositions([0.4]);
      sim.step(400);
      expect(sim.getJointPositions()[0], type).toBeCloseTo(0.4, 5);
    }
    const weak = await flywheel(WIDE, { joints, torqueLimits: [[-5, 5]] });
    expect(codesOf(weak)).toEqual(['HOME_NOT_HELD']);
    expect(
      [-0.4, 1].map((q) => weak.validateTrajectory([[q], [q], [q]]).violations.some(({ type }) => type === 'torque')),
    ).toEqual([false, true]);
  });
});

describe('a passive drawer', () => {
  const withDrawer = async (values, options = {}) => {
    const sim = await create(options);
    const chest = await sim.addRobot({
      name: 'chest',
      model: await loadBody(DRAWER),
      passive: true,
      joints: { j: values },
      basePosition: [1, 0, 0],
    });
    return { sim, chest };
  };

  it('sticks below its friction, slides above it, and ends at its stop', async () => {
    const { sim, chest } = await withDrawer({ friction: 5 });
    expect(sim.warnings).toEqual([]);
    sim.setExternalForce('chest/arm', { force: [4.9, 0, 0] });
    sim.step(50);
    expect(chest.getJointState('j')).toEqual({ position: 0, velocity: 0 });
    sim.setExternalForce('chest/arm', { force: [6, 0, 0] });
    sim.step(50);
    expect(sim.getJointState('chest/j').velocity).toBeCloseTo(0.25, 10);
    sim.step(100);
    expect([chest.getJointPositions(), largest(chest.getJointTorques())]).toEqual([[0.25], 0]);
  });

  it('is knocked open by a part, shuts by its spring, and replays', async () => {
    const { sim, chest } = await withDrawer(
      { stiffness: 40, springPosition: -0.05, damping: 8, armature: 0.2 },
      { record: true },
    );
    sim.addBody(cube('ball', [0.8, 0, 0.2], { mass: 1, velocity: [2, 0, 0] }));
    const path = watch(sim, 200, () => chest.getJointPositions()[0]);
    expect(Math.max(...path)).toBeGreaterThan(0.04);
    expect(path.at(-1)).toBeCloseTo(0, 9);
    await expectReplays(sim, 10);
  });

  it('stays passive through a teleport, a reset and a restore', async () => {
    const { sim, chest } = await withDrawer({ stiffness: 50, damping: 20 });
    const other = await create();
    await other.addRobot({ name: 'chest', model: chest.model });
    sim.reset();
    chest.resetJointState([0.2]);
    other.restore(sim.snapshot());
    for (const each of [sim, other]) each.step(200);
    expect(chest.getJointPositions()[0]).toBeLessThan(0.002);
    expect(other.stateHash()).toBe(sim.stateHash());
  });

  it("is placed by the viewer's slider", async () => {
    const { chest } = await withDrawer({});
    const [slider] = jointSliders({ robot: chest, angles: 'rad', takeOver() {} });
    slider.set(0.1);
    expect([slider.range, slider.target(), chest.getJointPositions()]).toEqual([[0, 0.25], 0.1, [0.1]]);
  });

  it('takes no command', async () => {
    const { sim, chest } = await withDrawer({});
    const commands = [
      () => chest.setJointPositions([0.1]),
      () => chest.setJointTorques({ j: 1 }),
      () => chest.runTrajectory([[0.1]]),
      () => chest.controllers.attach({ type: 'pid' }),
    ];
    for (const command of commands) await expectRefusal(sim, command, 'PASSIVE_ROBOT', 'chest');
    await expectRefusal(sim, () => sim.getJointState('j'), 'UNKNOWN_JOINT', 'chest/j');
  });
});

it.each([
  [{ joints: { elbow: {} } }, 'UNKNOWN_JOINT', 'joint3'],
  [{ joints: { joint1: { stifness: 1 } } }, 'UNKNOWN_OPTION', 'stiffness'],
  [{ joints: { joint1: { armature: -1 } } }, 'INVALID_ARGUMENT', 'armature'],
  [{ joints: { joint1: { springPosition: Number.NaN } } }, 'INVALID_ARGUMENT', 'springPosition'],
  [{ joints: [] }, 'INVALID_ARGUMENT', 'joints'],
  [{ passive: 'yes' }, 'INVALID_ARGUMENT', 'passive'],
  [{ passive: true, torqueLimits: Array(6).fill([-1, 1]) }, 'INVALID_ARGUMENT', 'passive'],
])('refuses %j', async (options, code, word) => {
  const sim = await create();
  await expectRefusal(sim, () => sim.addRobot({ name: 'other', ...options }), code, word);
});
