import { describe, expect, it } from 'vitest';
import { inertial, joint, link, pendulum } from '../model/support.ts';
import { codesOf, createFrom, flywheel, G, gap, largest, watch } from '../support/worlds.ts';

const limit = ({ range = 100, effort = 5, velocity = 2 } = {}) =>
  `<limit lower="${-range}" upper="${range}" effort="${effort}" velocity="${velocity}"/>`;
const first = (values) => values[0];
const INERTIA = 0.1;

describe('a drive', () => {
  it('in torque mode gives τ/I, with no hidden motor or damping', async () => {
    const sim = await flywheel(limit({ velocity: 1 }));
    sim.setJointTorques([0.3]);
    sim.step(100);
    expect(first(sim.getJointVelocities())).toBeCloseTo(0.3 / INERTIA, 12);
    sim.setJointTorques([0]);
    sim.step(1000);
    expect(first(sim.getJointVelocities())).toBeCloseTo(3, 12);
  });

  it('in velocity mode speeds up at its torque limit, to its velocity limit', async () => {
    const sim = await flywheel(limit({ effort: 0.5 }));
    sim.setJointVelocities([50]);
    const speeds = watch(sim, 60, () => first(sim.getJointVelocities()));
    expect(
      gap(
        speeds,
        speeds.map((_, i) => Math.min(2, (0.01 * (i + 1) * 0.5) / INERTIA)),
      ),
    ).toBeLessThan(1e-12);
    expect(codesOf(sim)).toEqual(['VELOCITY_CLAMPED']);
  });

  it.each(['setJointPositions', 'setJointVelocities', 'setJointTorques'])(
    'meets its stop under %s',
    async (command) => {
      for (const integrator of ['implicit', 'rk4']) {
        const sim = await flywheel(limit({ range: 0.5 }), { integrator });
        sim[command]([-4]);
        expect(Math.min(...watch(sim, 100, () => first(sim.getJointPositions())))).toBe(-0.5);
        expect(gap([sim.getJointPositions(), sim.getJointVelocities()], [-0.5, 0])).toBeLessThan(1e-12);
      }
    },
  );

  it('with no limits moves freely, with a warning', async () => {
    const sim = await flywheel('');
    sim.setJointPositions([20]);
    sim.step(5);
    expect(first(sim.getJointPositions())).toBeCloseTo(20, 9);
    expect(codesOf(sim)).toContain('NO_JOINT_LIMIT');
  });

  it("takes the caller's limits only where they are narrower", async () => {
    const sim = await flywheel(limit({ range: 1 }), { jointLimits: [[0.2, 9]], torqueLimits: [[-1, 9]] });
    expect([sim.robot.jointLimits, sim.robot.torqueLimits, sim.getJointPositions()]).toEqual([
      [[0.2, 1]],
      [[-1, 5]],
      [0.2],
    ]);
  });
});

describe('a joint', () => {
  it.each([
    ['implicit', 2e-3],
    ['rk4', 1e-9],
  ])('with damping slows exponentially under %s', async (integrator, bound) => {
    const sim = await flywheel(`${limit()}<dynamics damping="0.2"/>`, { integrator, timeStep: 0.001 });
    sim.resetJointState([0], [1]);
    sim.setJointTorques([0]);
    sim.step(500);
    expect(Math.abs(first(sim.getJointVelocities()) / Math.exp(-1) - 1)).toBeLessThan(bound);
  });

  it('with friction holds below it, and yields to the excess above', async () => {
    const sim = await flywheel(`${limit()}<dynamics friction="0.4"/>`);
    sim.setJointTorques([0.39]);
    sim.step(100);
    expect(sim.getJointPositions()).toEqual([0]);
    sim.setJointTorques([0.5]);
    sim.step(100);
    expect(first(sim.getJointVelocities())).toBeCloseTo(0.1 / INERTIA, 12);
    sim.setJointTorques([0]);
    sim.step(100);
    expect(sim.getJointVelocities()).toEqual([0]);
  });

  it("converges on the pendulum's closed form, at first order or fourth", async () => {
    const arm = inertial(2, undefined, '<origin xyz="0 0 -0.5"/>');
    const rate = Math.sqrt((2 * G * 0.5) / (INERTIA + 2 * 0.25));
    const error = async (integrator, timeStep) => {
      const sim = await createFrom(pendulum({ arm }), { integrator, timeStep, initialPositions: [1e-6] });
      sim.setJointTorques([0]);
      sim.step(Math.round(1 / timeStep));
      return Math.abs(first(sim.getJointPositions()) / 1e-6 - Math.cos(rate));
    };
    expect((await error('implicit', 0.01)) / (await error('implicit', 0.005))).toBeCloseTo(2, 1);
    expect((await error('rk4', 0.01)) / (await error('rk4', 0.005)) / 16).toBeCloseTo(1, 1);
  });

  it('that slides carries its weight', async () => {
    const hinge = `<axis xyz="0 0 1"/>${limit({ effort: 100 })}`;
    const sim = await createFrom(pendulum({ arm: inertial(3), hinge, type: 'prismatic' }));
    sim.setJointPositions([0.4]);
    sim.step(100);
    expect(gap([sim.getEndEffectorPosition(), sim.getJointTorques()], [0, 0, 0.4, 3 * G])).toBeLessThan(1e-9);
  });

  it('that mimics another keeps its ratio and offset, and loads its leader', async () => {
    const mimic = `${limit()}<mimic joint="j" multiplier="-2" offset="0.3"/>`;
    const sim = await createFrom(`${pendulum({ hinge: limit() })}${link('twin')}${joint('k', 'base', 'twin', mimic)}`);
    sim.setJointTorques([0.5]);
    sim.step(50);
    const [x, , , w] = sim.getLinkPose('twin').quaternion;
    expect(sim.jointNames).toEqual(['j']);
    expect(first(sim.getJointVelocities())).toBeCloseTo((0.5 * 0.5) / (INERTIA + 4 * INERTIA), 12);
    expect(2 * Math.atan2(x, w)).toBeCloseTo(0.3 - 2 * first(sim.getJointPositions()), 12);
  });

  it('that is planar lets its link fall in the plane alone', async () => {
    const sim = await createFrom(pendulum({ hinge: '<axis xyz="0 1 0"/>', type: 'planar' }), { gravity: [1, 2, 3] });
    sim.step(100);
    expect(gap(sim.getBodyVelocity('arm').linear, [1, 0, 3])).toBeLessThan(1e-12);
  });

  it('that floats lets its link land', async () => {
    const arm = `${inertial()}<collision><geometry><box size="1 1 0.2"/></geometry></collision>`;
    const sim = await createFrom(pendulum({ arm, hinge: '<origin xyz="0 0 0.5" rpy="0.2 0 0"/>', type: 'floating' }));
    sim.step(300);
    expect(sim.getLinkPose('arm').position[2]).toBeCloseTo(0.1, 5);
  });
});

it("turns a floating base against its joint's torque, keeping angular momentum", async () => {
  const body = [
    link('base', inertial(1, 'ixx="0.3" iyy="0.3" izz="0.3"')),
    link('arm'),
    joint('j', 'base', 'arm', limit()),
  ];
  const sim = await createFrom(body.join(''), { floatingBase: true, ground: false });
  sim.setJointTorques([0.1]);
  sim.step(100);
  const [base, arm] = ['base', 'arm'].map((name) => sim.getBodyVelocity(name));
  expect(largest([0.3 * base.angular[0] + 0.1, INERTIA * arm.angular[0] - 0.1, base.linear[2] + G])).toBeLessThan(1e-9);
});
