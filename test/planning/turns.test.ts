import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../support/files.ts';
import { create, distance } from '../support/worlds.ts';
import { block } from './support.ts';

const TURN = 2 * Math.PI;
const INERTIAL =
  '<inertial><mass value="1"/><inertia ixx="0.01" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"/></inertial>';
const bar = (name, length) =>
  `<link name="${name}">${INERTIAL}<collision><origin xyz="${length / 2} 0 0"/><geometry><box size="${length} 0.03 0.03"/></geometry></collision></link>`;
const hinge = (parent, child, xyz, axis = '0 0 1') =>
  `<joint name="to_${child}" type="continuous"><parent link="${parent}"/><child link="${child}"/><origin xyz="${xyz}"/><axis xyz="${axis}"/><limit effort="50" velocity="4"/></joint>`;

/** A flat arm with a wrist that rolls. A post at the angle 0 stops its first link alone, which can only go round. */
async function armAt(start, limits = undefined) {
  const links = `<link name="base"/>${bar('upper', 0.4)}${bar('fore', 0.2)}${bar('hand', 0.05)}`;
  const joints =
    hinge('base', 'upper', '0 0 0.2') +
    hinge('upper', 'fore', '0.4 0 0.05') +
    hinge('fore', 'hand', '0.2 0 0', '1 0 0');
  const sim = await create({
    urdf: folderWith({ 'arm.urdf': `<robot name="arm">${links}${joints}</robot>` }),
    initialPositions: start,
    jointLimits: limits && [limits, [-TURN, TURN], [-TURN, TURN]],
  });
  sim.addBody(block('post', [0.25, 0, 0.11], [0.04, 0.04, 0.22]));
  return sim;
}

describe('a pose whose nearest turn is blocked', () => {
  const anyAngle = (min, max) => fc.nat(100).map((step) => min + ((max - min) * step) / 100);

  it('is reached the long way round, by the one joint that must, and within its limits', async () => {
    const anyCase = fc.tuple(anyAngle(0.3, 1.4), anyAngle(0.3, 1.4), anyAngle(0.3, 1.5), anyAngle(-3, 3));
    const anyLimits = fc.constantFrom(undefined, [-TURN, TURN], [-3 * TURN, 3 * TURN]);
    const property = fc.asyncProperty(
      anyCase,
      fc.constantFrom(1, -1),
      anyLimits,
      fc.nat(99),
      async ([from, to, elbow, roll], side, limits, randomSeed) => {
        const sim = await armAt([-side * from, 1, 0], limits);
        const goal = sim.robot.forwardKinematics([side * to, elbow, roll]);
        const path = sim.planner.planPath({ goal, randomSeed, budget: 300 });
        expect(distance(path.positions.at(-1), [side * (to - TURN), elbow, roll])).toBeLessThan(1e-4);
        expect(sim.validateTrajectory(path).violations).toEqual([]);
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 12, endOnFailure: true });
  });

  it('is reached so by the potential field too', async () => {
    const sim = await armAt([-0.6, 1, 0]);
    const path = sim.planner.planPath({ goal: sim.robot.forwardKinematics([0.6, 1, 0]), method: 'potential-field' });
    expect(path.positions.at(-1)[0]).toBeCloseTo(0.6 - TURN, 4);
  });

  it('is not reached where the limits leave no other turn, nor is a joint vector ever changed', async () => {
    const sim = await armAt([-0.6, 1, 0], [-5.6, TURN]);
    const pose = sim.robot.forwardKinematics([0.6, 1, 0]);
    expect(sim.planner.planPath({ goal: pose, budget: 300 }).reason).toBe('budget spent');
    expect((await armAt([-0.6, 1, 0])).planner.planPath({ goal: [0.6, 1, 0], budget: 300 }).reason).toBe(
      'budget spent',
    );
  });
});
