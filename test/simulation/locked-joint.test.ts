import { expect, it } from 'vitest';
import { inertial, joint, link, shape } from '../model/support.ts';
import { createFrom, cube, gap, largest, watch } from '../support/worlds.ts';

const limit = (lower, upper) => `<limit lower="${lower}" upper="${upper}" effort="200" velocity="2"/>`;
const BAR =
  inertial(1, undefined, '<origin xyz="0.2 0 0"/>') +
  shape('collision', '<box size="0.3 0.1 0.02"/>', '<origin xyz="0.2 0 0"/>');
const placed = (axis, xyz = '0.4 0 0') => `<origin xyz="${xyz}"/><axis xyz="${axis}"/>`;

/** The middle joint of three is locked at `at`. */
const arm = (type, at, options = {}) =>
  createFrom(
    link('base', '') +
      link('a', BAR) +
      link('b', BAR) +
      link('c', BAR) +
      joint('turn', 'base', 'a', placed('0 0 1', '0 0 1') + limit(-3, 3)) +
      joint('locked', 'a', 'b', placed(type === 'revolute' ? '0 1 0' : '0 0 1') + limit(at, at), type) +
      joint('wrist', 'b', 'c', placed('0 1 0') + limit(-3, 3)),
    options,
  );

const DRIVES = Object.entries({
  position: (sim) => sim.setJointPositions([1, 2, -1]),
  velocity: (sim) => sim.setJointVelocities([1, -2, 1]),
  torque: (sim) => sim.setJointTorques([2, 200, 1]),
  limp: (sim) => sim.setJointTorques([0, 0, 0]),
  teleport: (sim) => sim.resetJointState([0, sim.homePositions[1], 0], [1, 5, 1]),
  ...Object.fromEntries(
    ['pid', 'computedTorque', 'robust', 'adaptive'].map((type) => [
      type,
      (sim) => {
        sim.controllers.attach({ type });
        sim.setJointPositions([0.5, -2, 0.5]);
      },
    ]),
  ),
});

it.each(DRIVES)('holds a joint with equal limits under load: %s', async (_, drive) => {
  for (const [type, at, options] of [
    ['revolute', 0.3],
    ['prismatic', -0.1, { integrator: 'rk4', substeps: 2 }],
  ]) {
    const sim = await arm(type, at, options);
    expect([sim.homePositions, sim.model.warnings]).toEqual([[0, at, 0], []]);
    sim.addBody(cube('weight', [0.6, 0, 1.1], { mass: 20 }));
    sim.setExternalForce('c', { force: [0, 0, -50] });
    drive(sim);
    const seen = watch(sim, 40, () => [sim.getJointPositions()[1] - at, sim.getJointVelocities()[1]]);
    expect(largest(seen)).toBe(0);
  }
});

it('solves and plans around a locked joint', async () => {
  const sim = await arm('revolute', 0.3, { initialPositions: [-1, 0, 0] });
  const goal = [1, 0.3, 0.5];
  const solved = sim.robot.inverseKinematics(sim.robot.forwardKinematics(goal));
  expect([solved.success, solved.q[1], gap(solved.q, goal) < 1e-3]).toEqual([true, 0.3, true]);
  sim.addBody(cube('post', [1.1, 0, 0.8], { mass: undefined, fixed: true }, 0.1));
  const path = sim.planner.planPath({ goal });
  expect([path.success, new Set(path.positions.map((q) => q[1]))]).toEqual([true, new Set([0.3])]);
  expect(sim.validateTrajectory(path).valid).toBe(true);
  await sim.runTrajectory(path);
  sim.step(20);
  expect(gap(sim.getJointPositions(), goal)).toBeLessThan(1e-6);
});
