import { describe, expect, it } from 'vitest';
import { reaches } from '../../bench/planning-problems.mjs';
import { joint, link } from '../model/support.ts';
import { create, createFrom, distance, expectRefusal, gap, minus } from '../support/worlds.ts';
import { block, forAll, postures, READY, rateError, turned, wall } from './support.ts';

const sim = await create({ initialPositions: READY });
const { robot, planner } = sim;
const here = robot.forwardKinematics(READY);
const shifted = (x, y, z) => minus(here.position, [-x, -y, -z]);

/** Two links of 1 m that turn about Z without limits, on a lift. */
const scara = await createFrom(
  [
    link('base', ''),
    ...['lift', 'upper', 'fore'].map((name) => link(name)),
    link('tip', ''),
    joint('z', 'base', 'lift', '<axis xyz="0 0 1"/><limit lower="0" upper="1" effort="99" velocity="1"/>', 'prismatic'),
    joint('shoulder', 'lift', 'upper', '<axis xyz="0 0 1"/>', 'continuous'),
    joint('elbow', 'upper', 'fore', '<origin xyz="1 0 0"/><axis xyz="0 0 1"/>', 'continuous'),
    joint('end', 'fore', 'tip', '<origin xyz="1 0 0"/>', 'fixed'),
  ].join('\n'),
);

describe('inverseKinematics', () => {
  it('reaches any pose or position of the arm, within the limits', () => {
    forAll(200, postures(sim), (q) => {
      const pose = robot.forwardKinematics(q);
      for (const target of [pose, { position: pose.position }]) {
        const found = robot.inverseKinematics(target);
        expect([found.success, reaches(sim, found.q, target)]).toEqual([true, true]);
      }
    });
  });

  it('picks the elbow and the whole turns that are nearest the seed', () => {
    const solve = (seed) => scara.robot.inverseKinematics({ position: [1, 1, 0.4] }, { seed }).q;
    expect(gap(solve([0, 0.3, 1]), [0.4, 0, Math.PI / 2])).toBeLessThan(1e-6);
    expect(gap(solve([0, 1.2, -1]), [0.4, Math.PI / 2, -Math.PI / 2])).toBeLessThan(1e-6);
    expect(gap(solve([0, 12, -5]), [0.4, 4 * Math.PI, -1.5 * Math.PI])).toBeLessThan(1e-6);
  });

  it('turns half way round', () => {
    const found = robot.inverseKinematics(robot.forwardKinematics([...READY.slice(0, 5), Math.PI]), { attempts: 1 });
    expect([found.success, Math.abs(found.q[5])]).toEqual([true, expect.closeTo(Math.PI, 6)]);
  });

  it('reports a target out of reach, with the closest that it came', () => {
    const found = scara.robot.inverseKinematics({ position: [0, 3, 0.5] });
    expect(found).toMatchObject({ success: false, reason: 'unreachable', positionError: expect.closeTo(1, 1) });
    expect(scara.robot.inverseKinematics({ position: [1, 1, 1.00001] }).success).toBe(false);
    expect(scara.robot.inverseKinematics({ position: [1, 1, 0], quaternion: [1, 0, 0, 0] }).success).toBe(false);
    expect(robot.inverseKinematics({ position: [1e200, 0, 0] })).toMatchObject({ success: false, q: READY });
    expect(scara.robot.inverseKinematics(here, { link: 'base' }).message).toContain('No joint moves base');
  });

  it('moves only the joints below the link, repeats itself, and leaves the state alone', () => {
    const before = sim.stateHash();
    const target = robot.forwardKinematics([2.5, 1, -2, 0, 0, 0], 'link3');
    const found = robot.inverseKinematics(target, { link: 'link3' });
    expect(gap(found.q, [2.5, 1, -2, ...READY.slice(3)])).toBeLessThan(1e-6);
    expect(robot.inverseKinematics(target, { link: 'link3' })).toEqual(found);
    expect(sim.stateHash()).toBe(before);
  });

  it('leaves the gripper as it is, even to place a finger', async () => {
    const hand = await create({
      urdf: 'cobot-gripper',
      endEffector: 'left_finger',
      initialPositions: [...READY, 0.02],
    });
    const end = hand.robot.forwardKinematics([...turned(0.3), 0.04]);
    expect(hand.robot.inverseKinematics(end)).toMatchObject({ success: true, q: { 6: 0.02 } });
    expect(hand.planner.cartesianMove({ end }).positions.at(-1)[6]).toBe(0.02);
  });

  it('takes another posture to keep clear, and says so if none does', async () => {
    const cell = await create({ initialPositions: READY });
    const target = { position: here.position };
    cell.addBody(block('lamp', robot.forwardKinematics(READY, 'link5').position, [0.02, 0.02, 0.02]));
    expect(cell.robot.collides(cell.robot.inverseKinematics(target).q)).toBe(true);
    const free = cell.robot.inverseKinematics(target, { collisionFree: true });
    expect([reaches(cell, free.q, target), cell.robot.collides(free.q)]).toEqual([true, false]);
    cell.addBody(block('crate', here.position, [0.1, 0.1, 0.1]));
    expect(cell.robot.inverseKinematics(here, { collisionFree: true })).toMatchObject({ reason: 'collides' });
    expect(cell.robot.inverseKinematics(here, { ignore: ['crate', 'lamp'] }).success).toBe(true);
  });

  it.each([
    [{ position: [1, 2] }, {}, 'WRONG_LENGTH'],
    [{ position: [0, 0, NaN] }, {}, 'NOT_FINITE'],
    [{ ...here, quaternion: [0, 0, 0, 0] }, {}, 'INVALID_ARGUMENT'],
    [{ ...here, orientation: [0, 0, 0, 1] }, {}, 'UNKNOWN_OPTION'],
    [here, { link: 'nose' }, 'UNKNOWN_LINK'],
    [here, { seed: 1 }, 'WRONG_LENGTH'],
    [here, { collisionFree: false, clearance: 0.1 }, 'INVALID_ARGUMENT'],
  ])('refuses %j with %j', (target, options, code) =>
    expectRefusal(sim, () => robot.inverseKinematics(target, options), code),
  );
});

describe('straight lines', () => {
  it('keep the tip on the line and turn it evenly, on time', () => {
    const position = shifted(0.1, 0.25, -0.2);
    const spun = (angle) => robot.forwardKinematics([...READY.slice(0, 5), angle]).quaternion;
    const plan = planner.cartesianTrajectory({ end: { position, quaternion: spun(1) }, duration: 2, method: 3 });
    expect(plan).toMatchObject({ success: true, fraction: 1 });
    for (const [k, q] of plan.positions.entries()) {
      const share = 3 * (k / 200) ** 2 - 2 * (k / 200) ** 3;
      const onLine = { position: shifted(0.1 * share, 0.25 * share, -0.2 * share), quaternion: spun(share) };
      expect(reaches(sim, q, onLine)).toBe(true);
    }
    expect(rateError(plan.positions, plan.velocities, 0.01)).toBeLessThan(1e-3);
    expect(rateError(plan.velocities, plan.accelerations, 0.01)).toBeLessThan(1e-2);
  });

  it('run within the limits, and keep the orientation unless told otherwise', async () => {
    const arm = await create({ initialPositions: READY });
    const end = { position: shifted(-0.1, -0.3, 0.1) };
    const move = arm.planner.cartesianMove({ end });
    expect(arm.validateTrajectory(move, { maxAcceleration: 10 }).violations).toEqual([]);
    await arm.runTrajectory(move);
    expect(reaches(arm, arm.getJointPositions(), { ...here, ...end })).toBe(true);
    const last = planner.cartesianMove({ end, keepOrientation: false }).positions.at(-1);
    expect([reaches(sim, last, end), reaches(sim, last, { ...here, ...end })]).toEqual([true, false]);
  });

  it('report where they leave the reach or meet a limit, and stop there', () => {
    const start = [0.5, -Math.PI / 3, (2 * Math.PI) / 3];
    const far = scara.planner.cartesianMove({ start, end: { position: [5, 0, 0.5] } });
    expect(far).toMatchObject({ success: false, reason: 'unreachable', fraction: expect.closeTo(0.25, 3) });
    expect(distance(scara.robot.forwardKinematics(far.positions.at(-1)).position, [2, 0, 0.5])).toBeLessThan(1e-3);
    const high = scara.planner.cartesianTrajectory({ start, end: { position: [1, 0, 1.5] }, duration: 1 });
    expect(high.message).toBe('The line ends after 50.0%, at [1, 0, 1]: z can go no further.');
  });

  it('stop short of an obstacle when asked to', async () => {
    const cell = await create({ initialPositions: turned(-0.9) });
    cell.addBody(wall());
    const end = robot.forwardKinematics(turned(0.9));
    const move = cell.planner.cartesianMove({ end, clearance: 0.02 });
    expect(move).toMatchObject({ success: false, reason: 'collides', message: expect.stringContaining('wall') });
    cell.resetJointState(move.positions.at(-1));
    const gaps = cell.robot.distances(move.positions.at(-1)).filter(({ linkB }) => linkB === 'wall');
    expect(gaps[0].distance).toBeCloseTo(0.02, 4);
  });

  it('stay put if the tip is already there', () => {
    expect(planner.cartesianMove({ end: here })).toMatchObject({ success: true, positions: [READY] });
  });
});
