import { stepResponse } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { codesOf, create, cube, flywheel, gap, largest, minus, SINUSOID, watch } from '../support/worlds.ts';
import { arm, controlledArmTests, END, errorOf, expectDefaultsToSettle, quintic, START, track } from './support.ts';

const INERTIA = 0.1;
const hinge = (effort = 1000) => `<limit lower="-10" upper="10" effort="${effort}" velocity="100"/>`;
const angle = (sim) => () => sim.getJointPositions()[0];

describe('the bundled arm', () => controlledArmTests('assets/cobot/cobot.urdf', 0.01));

describe('PD', () => {
  it.each([0.2, 0.5, 0.8])('answers a step as the second-order closed form does (ζ = %s)', async (zeta) => {
    const [omega, timeStep] = [10, 0.001];
    const sim = await flywheel(hinge(), { timeStep });
    sim.controllers.attach({ type: 'pd', kp: INERTIA * omega ** 2, kd: 2 * zeta * omega * INERTIA });
    sim.setJointPositions([1]);
    const values = [0, ...watch(sim, 3000, angle(sim))];
    const root = Math.sqrt(1 - zeta ** 2);
    const exact = values.map((_, i) => {
      const phase = omega * i * timeStep;
      return 1 - (Math.exp(-zeta * phase) / root) * Math.sin(root * phase + Math.acos(zeta));
    });
    expect(gap(values, exact)).toBeLessThan(0.02);
    const { overshoot, peakTime } = stepResponse({ values, target: 1, timeStep });
    expect(overshoot).toBeCloseTo(Math.exp((-Math.PI * zeta) / root), 2);
    expect(peakTime / (Math.PI / (omega * root))).toBeCloseTo(1, 1);
  });

  it('sags by the load over kp, unless it compensates gravity', async () => {
    const sim = await flywheel(hinge());
    sim.setExternalForce('arm', { torque: [2, 0, 0] });
    sim.controllers.attach({ type: 'pd', kp: 20 });
    sim.step(300);
    expect(angle(sim)()).toBeCloseTo(0.1, 6);

    const [plain, compensated] = [await arm(), await arm()];
    plain.controllers.attach({ type: 'pd' });
    compensated.controllers.attach({ type: 'pd', compensateGravity: true });
    for (const each of [plain, compensated]) each.step(200);
    expect(errorOf(plain)).toBeGreaterThan(0.01);
    expect(errorOf(compensated)).toBeLessThan(1e-9);
  });
});

describe('PID', () => {
  it('removes the error that a load leaves, as far as integralLimit lets it', async () => {
    const sim = await flywheel(hinge());
    sim.setExternalForce('arm', { torque: [2, 0, 0] });
    const pid = sim.controllers.attach({ type: 'pid', kp: 20 });
    sim.step(800);
    expect(angle(sim)()).toBeCloseTo(0, 6);
    pid.tune({ integralLimit: 1.5 });
    sim.step(300);
    expect(angle(sim)()).toBeCloseTo(0.5 / 20, 6);
  });

  it('does not wind up while it is saturated', async () => {
    const overshootAfter = async (ticks) => {
      const sim = await flywheel(`${hinge(1)}<dynamics damping="0.5"/>`);
      sim.controllers.attach({ type: 'pid', kp: 10, kd: 2, ki: 20, integralLimit: 1000 });
      sim.resetJointState([10]);
      sim.setJointPositions([9]);
      // More than the drive can lift holds the joint against its stop.
      sim.setExternalForce('arm', { torque: [3, 0, 0] });
      sim.step(ticks);
      sim.setExternalForce('arm', {});
      return 9 - Math.min(...watch(sim, 500, angle(sim)));
    };
    const [brief, long] = [await overshootAfter(1), await overshootAfter(2000)];
    expect(long).toBeCloseTo(brief, 9);
    expect(long).toBeLessThan(0.15);
  });
});

describe('laws that use the model', () => {
  it('gravity compensation applies g(q), and lets the arm be moved', async () => {
    const sim = await arm();
    sim.controllers.attach({ type: 'gravityCompensation' });
    sim.step(100);
    expect(gap(sim.getJointTorques(), sim.dynamics.gravityTorques(START))).toBeLessThan(1e-9);
    sim.setExternalForce(sim.endEffector, { force: [0, 0, 15] });
    sim.step(20);
    sim.setExternalForce(sim.endEffector, {});
    sim.step(300);
    expect(gap(sim.getJointPositions(), START)).toBeGreaterThan(0.1);
    expect(largest(sim.getJointVelocities())).toBe(0);
  });

  it('a payload adds the torques of its weight', async () => {
    const sim = await arm();
    sim.controllers.attach({ type: 'gravityCompensation', payload: 2 });
    sim.step();
    const lift = sim.robot.jacobian(START)[2].map((lever) => 2 * 9.81 * lever);
    expect(gap(minus(sim.getJointTorques(), sim.dynamics.gravityTorques(START)), lift)).toBeLessThan(1e-9);
  });

  it('feedforward follows a trajectory with no feedback, and so does not notice a push', async () => {
    const sim = await arm({ timeStep: 0.001 });
    sim.controllers.attach({ type: 'feedforward' });
    expect(largest(await track(sim, quintic(sim, 1).positions))).toBeLessThan(1e-6);
    sim.setExternalForce(sim.endEffector, { force: [0, 10, 0] });
    sim.step(300);
    expect(gap(sim.getJointTorques(), sim.dynamics.gravityTorques(END))).toBeLessThan(1e-9);
    expect(errorOf(sim)).toBeGreaterThan(0.01);
  });

  it('feedforward takes the lag out of a PD', async () => {
    const errors = [];
    for (const type of ['pd', 'pdFeedforward']) {
      const sim = await arm();
      sim.controllers.attach({ type });
      errors.push(largest(await track(sim, quintic(sim))));
    }
    expect(errors[1]).toBeLessThan(errors[0] / 100);
  });

  it.each(['computedTorque', 'robust', 'adaptive'])(
    '%s takes a jump that saturates it without overshoot',
    async (type) => {
      const sim = await arm({ timeStep: 0.001 });
      sim.controllers.attach({ type });
      sim.setJointPositions(END);
      const rows = [START, ...watch(sim, 2000, () => [...sim.getJointPositions(), ...sim.getJointTorques()])];
      expect(largest(rows.slice(1).map((row) => row.slice(6)))).toBeCloseTo(50, 6);
      for (const [i, target] of END.entries()) {
        const response = stepResponse({ values: rows.map((row) => row[i]), target, timeStep: 0.001 });
        expect(response.overshoot).toBeLessThan(0.02);
        expect(response.settlingTime).toBeLessThan(1);
      }
    },
  );

  it('computed torque copes with limp joints, and with a floating base', async () => {
    const limp = await arm({ gravity: [0, 0, 0] });
    limp.setJointTorques([0, 0, 0, 0, 0, 0]);
    limp.controllers.attach({ type: 'computedTorque', joints: ['joint2'] });
    const floating = await arm({ gravity: [0, 0, 0], floatingBase: true });
    floating.controllers.attach({ type: 'computedTorque' });
    for (const sim of [limp, floating]) {
      sim.setJointPositions({ joint2: 0 });
      sim.step(300);
      expect(Math.abs(sim.getJointPositions()[1])).toBeLessThan(0.01);
      expect(largest(sim.getJointVelocities())).toBeLessThan(0.01);
    }
  });
});

describe('impedance', () => {
  it('goes to a pose, until a joint command replaces it', async () => {
    const sim = await arm();
    const spring = sim.controllers.attach({ type: 'impedance' });
    const pose = sim.robot.forwardKinematics(START.map((q) => q + 0.2));
    spring.setTarget(pose);
    sim.step(400);
    expect(gap(sim.getEndEffectorPosition(), pose.position)).toBeLessThan(1e-3);
    expect(gap(sim.getLinkPose(sim.endEffector).quaternion, pose.quaternion)).toBeLessThan(5e-3);
    sim.setJointPositions(START);
    expect(spring.target).toEqual(sim.robot.forwardKinematics(START));
  });

  it('turns by the torque over the rotational stiffness', async () => {
    const sim = await arm({ timeStep: 0.002 });
    const { quaternion } = sim.controllers.attach({ type: 'impedance', rotationalStiffness: 10 }).target;
    sim.setExternalForce(sim.endEffector, { torque: [0, 0.6, 0.8] });
    sim.step(2500);
    const cosine = sim.getLinkPose(sim.endEffector).quaternion.reduce((sum, x, i) => sum + x * quaternion[i], 0);
    expect((2 * Math.acos(Math.abs(cosine))) / 0.1).toBeCloseTo(1, 2);
  });

  it('presses on a table with stiffness times depth', async () => {
    const sim = await arm({ initialPositions: [0, -0.4, -0.6, 0, 1, 0], timeStep: 0.002 });
    const [x, y, z] = sim.getEndEffectorPosition();
    sim.addBody(cube('table', [x, y, z - 0.06], { fixed: true, friction: 0 }, 0.1));
    sim.controllers.attach({ type: 'impedance', stiffness: 500 }).setTarget({ position: [x, y, z - 0.05] });
    sim.step(1500);
    const forces = watch(sim, 2, () => sim.getContacts().reduce((sum, { force }) => sum + force, 0));
    const depth = sim.getEndEffectorPosition()[2] - (z - 0.05);
    expect(depth).toBeGreaterThan(0.03);
    for (const force of forces) expect(force / (500 * depth)).toBeCloseTo(1, 1);
  });
});

describe('references', () => {
  it('plain waypoints are differentiated, and those beyond a stop do not move', async () => {
    const sim = await create({ ground: false });
    sim.controllers.attach({ type: 'pdFeedforward' });
    const errors = await track(sim, SINUSOID);
    expect(codesOf(sim)).toContain('TARGET_CLAMPED');
    expect(largest(errors.slice(100))).toBeLessThan(0.02);
  });

  it('are followed between the steps of a long tick', async () => {
    const sim = await arm({ timeStep: 0.1 });
    sim.controllers.attach({ type: 'computedTorque' });
    const error = largest(await track(sim, quintic(sim)));
    expect(error).toBeLessThan(1e-3);
  });

  it('velocities that suit another pace are reported and not used', async () => {
    const sim = await arm();
    sim.controllers.attach({ type: 'computedTorque' });
    const errors = await track(sim, sim.planner.jointTrajectory({ start: START, end: END, duration: 5, samples: 200 }));
    expect(largest(errors)).toBeLessThan(1e-6);
    expect(codesOf(sim)).toContain('TRAJECTORY_PACE');
  });

  it('a step loop gives the same run as runController, and its rates last one tick', async () => {
    const [looped, run] = [await arm(), await arm()];
    for (const sim of [looped, run]) sim.controllers.attach({ type: 'computedTorque' });
    const { positions, velocities, accelerations } = quintic(run, 2);
    const half = (rows) => rows.slice(0, 101);
    await run.runController({
      positions: half(positions),
      velocities: half(velocities),
      accelerations: half(accelerations),
    });
    for (const [i, q] of half(positions).entries()) {
      looped.setJointReference({ positions: q, velocities: velocities[i], accelerations: accelerations[i] });
      looped.step();
    }
    expect(looped.stateHash()).toBe(run.stateHash());
    looped.step(200);
    expect(gap(looped.getJointPositions(), positions[100])).toBeLessThan(1e-8);
  });

  it('a velocity command is followed, up to the stop', async () => {
    const sim = await arm();
    sim.controllers.attach({ type: 'computedTorque' });
    sim.setJointVelocities({ joint1: 0.5, joint3: 0.5 });
    sim.step(300);
    expect(sim.getJointPositions()[0]).toBeCloseTo(1.5, 4);
    expect(sim.getJointPositions()[2]).toBeCloseTo(sim.robot.jointLimits[2][1], 6);
    sim.setJointVelocities({ joint3: -0.5 });
    sim.step(100);
    expect(sim.getJointPositions()[2]).toBeCloseTo(sim.robot.jointLimits[2][1] - 0.5, 4);
  });
});

describe('default gains', () => {
  it.each([0.001, 0.004, 0.025, 0.1])('are stable at a step of %s', (timeStep) =>
    expectDefaultsToSettle({ urdf: 'cobot-gripper' }, timeStep),
  );

  it('are stable with the rk4 integrator', () => expectDefaultsToSettle({ integrator: 'rk4' }, 0.01));

  it('follow the time step while running', async () => {
    const sim = await arm({ timeStep: 0.001 });
    const pid = sim.controllers.attach({ type: 'pid' });
    const fine = pid.gains;
    sim.setTimeStep(0.1);
    sim.step(200);
    expect(pid.gains.kd[1]).toBeLessThan(fine.kd[1] / 5);
    expect(errorOf(sim)).toBeLessThan(0.01);
  });

  it.each([
    [{ type: 'pd', kp: 100, kd: 19 }, false],
    [{ type: 'pd', kp: 100, kd: 20 }, true],
    [{ type: 'computedTorque', kp: 6000 }, false],
    [{ type: 'computedTorque', kp: 7500 }, true],
    [{ type: 'impedance', rotationalStiffness: 1500 }, false],
    [{ type: 'impedance', rotationalStiffness: 4500 }, true],
  ])('given gains are reported if and only if they diverge: %o', async (options, diverges) => {
    const sim = await flywheel(hinge(20));
    sim.controllers.attach(options);
    sim.setJointPositions([0.01]);
    sim.step(500);
    expect(largest(watch(sim, 4, () => sim.getJointVelocities()[0])) > 0.1).toBe(diverges);
    expect(codesOf(sim).includes('UNSTABLE_GAINS')).toBe(diverges);
  });
});

it.each([0.001, 0.004, 0.01])(
  'adaptive control comes to rest against the ground, at a step of %f',
  async (timeStep) => {
    const sim = await arm({ timeStep, ground: true });
    const controller = sim.controllers.attach({ type: 'adaptive' });
    await sim.runController(quintic(sim, 2, [0, 0.9, -0.5, 0, 0, 0]));
    sim.step(2 / timeStep);
    expect(sim.getContacts().length).toBeGreaterThan(0);
    expect(largest(sim.getJointVelocities())).toBeLessThan(1e-3);
    expect(controller.payload).toBeGreaterThanOrEqual(0);
    sim.setJointPositions(sim.homePositions);
    sim.step(3 / timeStep);
    expect(errorOf(sim)).toBeLessThan(1e-3);
  },
);
