import { describe, expect, it } from 'vitest';
import { execute, reaches } from '../../bench/planning-problems.mjs';
import { create, cube, distance, expectRefusal, gap, SINUSOID } from '../support/worlds.ts';
import { block, forAll, postures, READY, turned, typesOf, wall } from './support.ts';

const [start, goal] = [turned(-0.9), turned(0.9)];

async function cell(...bodies) {
  const sim = await create({ initialPositions: start, enableSelfCollision: true });
  for (const body of bodies) sim.addBody(body);
  return sim;
}

const leastGap = (sim, rows, name) =>
  Math.min(
    ...rows.map((q) => sim.robot.distances(q, { within: 0.1 }).find(({ linkB }) => linkB === name)?.distance ?? 1),
  );

describe('planPath', () => {
  it.each([
    [0.04, 0.03],
    [0.0001, 0.03],
    [0.04, undefined],
  ])('goes round a wall %f m thick with the clearance %s, and physics follows', async (thickness, clearance) => {
    const sim = await cell(wall(thickness));
    const before = sim.stateHash();
    const path = sim.planner.planPath({ goal, clearance });
    expect(sim.stateHash()).toBe(before);
    expect([path.success, path.positions[0], path.positions.at(-1)]).toEqual([true, start, goal]);
    expect(path.duration).toBeCloseTo(0.01 * (path.positions.length - 1), 9);
    expect(leastGap(sim, path.positions, 'wall')).toBeGreaterThanOrEqual(clearance ?? 0.01);
    expect(sim.validateTrajectory(path, { maxAcceleration: 10 }).violations).toEqual([]);
    expect(execute(sim, path.positions)).toEqual({ touched: [], lag: expect.closeTo(0, 4) });
  });

  it('repeats itself for one seed, and takes a pose as its goal', async () => {
    const sim = await cell(wall());
    const pose = sim.robot.forwardKinematics(goal);
    const [first, again, other] = [1, 1, 2].map((randomSeed) => sim.planner.planPath({ goal: pose, randomSeed }));
    expect(again).toEqual(first);
    expect(other.positions).not.toEqual(first.positions);
    expect(reaches(sim, first.positions.at(-1), pose)).toBe(true);
  });

  it('goes straight where nothing is in the way', async () => {
    const { planner } = await cell();
    expect(gap(planner.planPath({ goal }).positions, planner.jointMove({ end: goal }).positions)).toBeLessThan(1e-9);
    expect(planner.planPath({ goal: start })).toMatchObject({ success: true, positions: [start] });
  });

  it('avoids the robot itself, the ground and another robot', async () => {
    const sim = await cell();
    await sim.addRobot({ name: 'other', urdf: sim.model, basePosition: [0.6, 0, 0], baseQuaternion: [0, 0, 1, 0] });
    let detours = 0;
    forAll(40, postures(sim), (q) => {
      if (sim.robot.collides(q, { clearance: 0.002 })) return;
      detours += Number(!sim.validateTrajectory(sim.planner.jointMove({ start, end: q })).valid);
      expect(execute(sim, sim.planner.planPath({ start, goal: q }).positions).touched).toEqual([]);
    });
    expect(detours).toBeGreaterThan(2);
  });

  it('says why it failed', async () => {
    const sim = await cell(wall());
    const reasonOf = (options) => {
      const { success, positions, reason, message } = sim.planner.planPath({ goal, ...options });
      expect([success, positions]).toEqual([false, []]);
      return `${reason}: ${message}`;
    };
    expect(reasonOf({ start: READY })).toMatch(/^start collides: .*wall overlap by/);
    expect(reasonOf({ goal: READY })).toMatch(/^goal collides: .*wall overlap by/);
    expect(reasonOf({ goal: sim.robot.forwardKinematics(READY) })).toMatch(/^goal collides/);
    expect(reasonOf({ clearance: 0.25 })).toMatch(/^start collides: .*apart.*smaller clearance/);
    expect(reasonOf({ goal: turned(7) })).toMatch(/^goal beyond limits: .*joint1/);
    expect(reasonOf({ goal: { position: [3, 0, 0] } })).toMatch(/^goal unreachable/);
    expect(reasonOf({ maxTorque: 4 })).toMatch(/^torque limit: joint2/);
  });

  it('spends its budget on a goal that is walled off', async () => {
    const jointLimits = READY.map((q, i) => (i === 0 ? [-1, 1] : [q - 0.1, q + 0.1]));
    const sim = await create({ initialPositions: start, jointLimits });
    sim.addBody(wall());
    expect(sim.planner.planPath({ goal, budget: 200 }).reason).toBe('budget spent');
    expect(sim.planner.planPath({ goal, method: 'potential-field' }).reason).toBe('local minimum');
    expect(sim.planner.planPath({ goal, ignore: ['wall'] }).success).toBe(true);
  });

  it('slides past an obstacle in a potential field', async () => {
    const sim = await cell({
      name: 'ball',
      shape: { type: 'sphere', radius: 0.1 },
      position: [0.4, 0, 0.33],
      fixed: true,
    });
    expect(typesOf(sim.validateTrajectory(sim.planner.jointMove({ end: goal })))).toEqual(['collision']);
    const path = sim.planner.planPath({ goal, method: 'potential-field' });
    expect(path.positions.at(-1)).toEqual(goal);
    expect(execute(sim, path.positions).touched).toEqual([]);
  });

  it('leaves a start that is a millimetre from a table', async () => {
    const sim = await cell(wall());
    const [x, y, z] = sim.getEndEffectorPosition();
    sim.addBody(block('table', [x, y, z - 0.011], [0.2, 0.2, 0.02]));
    expect(leastGap(sim, [start], 'table')).toBeLessThan(0.002);
    expect(execute(sim, sim.planner.planPath({ goal }).positions).touched).toEqual([]);
    expect(sim.planner.planPath({ start, goal, clearance: 0.02 }).reason).toBe('start collides');
    expect(sim.planner.planPath({ start, goal, clearance: 0.02, ignore: ['table'] }).success).toBe(true);
  });

  it('carries a long prop over the wall without losing it', async () => {
    const sim = await create({ urdf: 'cobot-gripper', endEffector: 'tool' });
    const down = (y, z) => ({ position: [0.4, y, z], quaternion: [1, 0, 0, 0] });
    sim.resetJointState(sim.robot.inverseKinematics(down(-0.3, 0.18), { seed: [...start, 0.04] }).q);
    sim.addBody(cube('bar', [0.4, -0.3, 0.1], { shape: { type: 'box', size: [0.04, 0.04, 0.2] } }));
    sim.addBody(block('wall', [0.5, 0, 0.1], [0.6, 0.04, 0.2]));
    sim.setJointPositions({ finger: 0 });
    sim.step(50);
    const options = { goal: down(0.3, 0.25), speed: 0.5 };
    expect(sim.planner.planPath(options).reason).toMatch(/collides/);
    const blind = sim.planner.planPath({ ...options, ignore: ['bar'] });
    expect(sim.validateTrajectory(blind, { holding: 'bar' }).violations[0]).toMatchObject({ type: 'collision' });

    const touched = [];
    sim.onContact(({ type, linkA, linkB }) => type === 'begin' && touched.push([linkA, linkB]));
    await sim.runTrajectory(sim.planner.planPath({ ...options, holding: 'bar' }));
    expect(touched).toEqual([]);
    expect(distance(sim.getBodyPose('bar').position, [0.4, 0.3, 0.17])).toBeLessThan(0.002);
  });

  it.each([
    [{ method: 'prm' }, 'INVALID_ARGUMENT', 'rrt-connect'],
    [{ goal: undefined }, 'INVALID_ARGUMENT', 'goal'],
    [{ clearance: -1 }, 'INVALID_ARGUMENT', 'clearance'],
    [{ ignore: 'wall' }, 'INVALID_ARGUMENT', 'list'],
    [{ ignore: [['link6', 'well']] }, 'UNKNOWN_BODY', 'wall'],
    [{ holding: 'wall' }, 'UNKNOWN_LOOSE_PROP', 'wall'],
  ])('refuses %j', async (fault, code, word) => {
    const sim = await cell(wall());
    await expectRefusal(sim, () => sim.planner.planPath({ goal, ...fault }), code, word);
  });
});

describe('validateTrajectory', () => {
  it("finds the quick start's joint 3 beyond its stop, in just the rows where it is", async () => {
    const { valid, violations } = (await cell()).validateTrajectory(SINUSOID);
    const beyond = SINUSOID.flatMap((q, waypoint) => (q[2] > 0.19198 ? [{ waypoint, value: q[2] }] : []));
    expect(valid).toBe(false);
    expect(violations.filter(({ type }) => type === 'position')).toMatchObject(
      beyond.map((found) => ({ ...found, joint: 'joint3', limit: 0.19198 })),
    );
  });

  it('finds the velocities and torques that the closed forms give', async () => {
    const sim = await cell();
    const rush = sim.planner.jointTrajectory({ end: goal, duration: 0.25, samples: 251 });
    const { violations } = sim.validateTrajectory(rush, { timeStep: 0.001 });
    const peak = (wanted) =>
      Math.max(
        ...violations.flatMap(({ type, joint, value }) => (type === wanted && joint === 'joint1' ? [value] : [])),
      );
    expect(peak('velocity')).toBeCloseTo((1.875 * 1.8) / 0.25, 2);
    const { damping, friction } = sim.model.links.find(({ joint }) => joint?.name === 'joint1').joint;
    const rigid = sim.planner.inverseDynamicsTrajectory(rush);
    const torque = Math.max(...rigid.map(([first], k) => first + damping * rush.velocities[k][0] + friction));
    expect(peak('torque') / torque).toBeCloseTo(1, 3);
    const calm = sim.planner.jointTrajectory({ end: goal, duration: 2 });
    expect(sim.validateTrajectory(calm)).toEqual({ valid: true, violations: [] });
    expect(typesOf(sim.validateTrajectory(calm, { maxAcceleration: 2 }))).toEqual(['acceleration']);
  });

  it('sees a foil between two waypoints', async () => {
    const sim = await cell(wall(1e-5));
    const { violations } = sim.validateTrajectory([start, goal], { timeStep: 1 });
    expect(violations).toMatchObject([{ type: 'collision', waypoint: 1, linkB: 'wall' }]);
  });

  it('misses no collision that dense sampling finds between two postures', async () => {
    const sim = await cell(wall(1e-3), block('rod', [-0.3, 0.2, 0.5], [0.005, 0.005, 1]));
    let blocked = 0;
    forAll(40, postures(sim), (end) => {
      const { positions } = sim.planner.jointTrajectory({ end, duration: 1, method: 'trapezoidal' });
      if (sim.robot.collides(end) || !positions.some((q) => sim.robot.collides(q, { clearance: -2e-4 }))) return;
      blocked++;
      expect(typesOf(sim.validateTrajectory([start, end], { timeStep: 100 }))).toEqual(['collision']);
    });
    expect(blocked).toBeGreaterThan(2);
  });

  it('refuses what is no trajectory', async () => {
    const sim = await cell();
    await expectRefusal(sim, () => sim.validateTrajectory([]), 'EMPTY_TRAJECTORY');
    await expectRefusal(sim, () => sim.validateTrajectory([start, [0]]), 'WRONG_LENGTH', 'waypoint 1');
    await expectRefusal(sim, () => sim.validateTrajectory(undefined), 'INVALID_ARGUMENT');
  });
});

it("collides keeps a clearance from other bodies, as planning does, and not from the arm's own links", async () => {
  const sim = await cell(block('post', [0.9, 0, 0.25], [0.1, 0.1, 0.5]));
  const near = sim.robot.distances(READY);
  const { distance: toPost } = near.find(({ linkB }) => linkB === 'post');
  expect(near[0].distance).toBeLessThan(toPost / 2);
  const answers = [0.99, 1.01].map((share) => sim.robot.collides(READY, { clearance: share * toPost }));
  expect(answers).toEqual([false, true]);
});
