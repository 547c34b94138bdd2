import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { create, expectRefusal, flywheel, gap, largest } from '../support/worlds.ts';
import { forAll, postures, READY, rateError, turned, ZEROS } from './support.ts';

const sim = await create({ initialPositions: READY });
const { planner } = sim;
const END = [1, 0.5, -1.5, 2, 0.3, -1];
const column = (rows, joint = 0) => rows.map((row) => row[joint]);

describe('jointTrajectory', () => {
  it.each([
    [3, 1.5, 6],
    ['cubic', 1.5, 6],
    [5, 1.875, 10 / Math.sqrt(3)],
    ['quintic', 1.875, 10 / Math.sqrt(3)],
    ['trapezoidal', 1.5, 4.5],
  ])('%s has the textbook peaks, and rates that are its derivatives', (method, velocity, acceleration) => {
    const plan = planner.jointTrajectory({ start: READY, end: END, duration: 2, samples: 2001, method });
    const { positions, velocities, accelerations, times } = plan;
    expect([positions[0], positions[2000], velocities[0], velocities[2000]]).toEqual([READY, END, ZEROS, ZEROS]);
    expect([times[0], times[1000], times[2000]]).toEqual([0, 1, 2]);
    expect(largest(column(velocities))).toBeCloseTo(velocity / 2, 9);
    expect(largest(column(accelerations))).toBeCloseTo(acceleration / 4, 5);
    expect(rateError(positions, velocities, 0.001)).toBeLessThan(1e-3);
    expect(rateError(velocities.slice(0, 600), accelerations.slice(0, 600), 0.001)).toBeLessThan(1e-4);
  });

  it('starts where the robot is, with one row a tick', () => {
    const { positions, duration } = planner.jointTrajectory({ end: END, duration: 0.504 });
    expect([positions.length, positions[0], duration]).toEqual([51, READY, 0.5]);
  });

  it.each([
    [{ method: 4 }, 'INVALID_ARGUMENT', 'trapezoidal'],
    [{ samples: 1 }, 'INVALID_ARGUMENT', 'samples'],
    [{ samples: 2.5 }, 'INVALID_ARGUMENT', 'whole number'],
    [{ duration: 0 }, 'INVALID_ARGUMENT', 'duration'],
    [{ duration: -1 }, 'INVALID_ARGUMENT', 'duration'],
    [{ duration: 1e9 }, 'INVALID_ARGUMENT', 'ticks'],
    [{ end: [1, 2] }, 'WRONG_LENGTH', 'joint6'],
    [{ start: turned(NaN) }, 'NOT_FINITE', 'joint1'],
    [{ sample: 5 }, 'UNKNOWN_OPTION', 'samples'],
  ])('refuses %j', (fault, code, word) =>
    expectRefusal(sim, () => planner.jointTrajectory({ end: END, duration: 1, ...fault }), code, word),
  );

  it('comes in batches, and names the item at fault', async () => {
    const batch = [1, 2].map((duration) => ({ end: END, duration }));
    expect(planner.jointTrajectories(batch)).toEqual(batch.map((item) => planner.jointTrajectory(item)));
    const faulty = [...batch, { end: END, duration: 0 }];
    await expectRefusal(sim, () => planner.jointTrajectories(faulty), 'INVALID_ARGUMENT', 'Item 2', 'duration');
  });
});

describe('viaTrajectory', () => {
  const points = [READY, turned(0.4), END, turned(-0.2)];

  it('passes each point at its time, with no jump in acceleration', () => {
    const plan = planner.viaTrajectory({ points, times: [0, 1, 2.5, 4], duration: 4, samples: 4001 });
    const passed = [0, 1000, 2500, 4000].map((row) => plan.positions[row]);
    expect(gap(passed, points)).toBeLessThan(1e-12);
    expect([plan.velocities[0], plan.velocities[4000]]).toEqual([ZEROS, ZEROS]);
    expect(rateError(plan.positions, plan.velocities, 0.001)).toBeLessThan(1e-4);
    expect(gap(plan.accelerations.slice(1), plan.accelerations.slice(0, -1))).toBeLessThan(0.02);
  });

  it('is the cubic for two points', () => {
    const cubic = planner.jointTrajectory({ end: END, duration: 1, method: 3 });
    expect(gap(planner.viaTrajectory({ points: [READY, END], duration: 1 }).positions, cubic.positions)).toBeLessThan(
      1e-12,
    );
  });

  it('has a row on every point, and never leaves the joint limits', () => {
    const limits = sim.robot.jointLimits;
    forAll(30, fc.array(postures(sim), { minLength: 2, maxLength: 6 }), (any) => {
      const { positions } = planner.viaTrajectory({ points: any, duration: 1 });
      for (const point of any) expect(Math.min(...positions.map((q) => gap(q, point)))).toBeLessThan(1e-9);
      const beyond = positions.map((q) => q.map((value, i) => Math.max(0, limits[i][0] - value, value - limits[i][1])));
      expect(largest(beyond)).toBeLessThan(1e-12);
    });
  });

  it.each([
    [{ times: [0, 2, 1, 4] }, 'INVALID_ARGUMENT', 'rise'],
    [{ points: [READY] }, 'INVALID_ARGUMENT', 'number of points'],
    [{ samples: 3 }, 'INVALID_ARGUMENT', 'samples'],
    [{ points: [READY, turned(7)] }, 'BEYOND_LIMITS', 'waypoint 1: joint1'],
  ])('refuses %j', (fault, code, word) =>
    expectRefusal(sim, () => planner.viaTrajectory({ points, duration: 4, ...fault }), code, word),
  );
});

describe('timing to limits', () => {
  it('takes as long as the ideal trapezoid or triangle', () => {
    const durationOf = (angle, more) => planner.jointMove({ end: turned(angle), maxAcceleration: 2, ...more }).duration;
    expect(durationOf(3, { maxVelocity: 1 })).toBeCloseTo(3 / 1 + 1 / 2, 1.5);
    expect(durationOf(2)).toBeCloseTo(2 * Math.sqrt(2 / 2), 1.5);
    expect(durationOf(2, { speed: 0.5 })).toBeCloseTo(4, 1.5);
  });

  it('uses nine tenths of the torque', async () => {
    const wheel = await flywheel('<limit lower="-9" upper="9" effort="0.5" velocity="100"/>');
    const { duration } = wheel.planner.jointMove({ end: [4.5], maxAcceleration: 1000 });
    expect(duration).toBeCloseTo(2 * Math.sqrt(4.5 / ((0.9 * 0.5) / 0.1)), 1.5);
  });

  it('leaves torque for damping and friction, so the drive keeps up', async () => {
    const hinge = '<limit lower="-9" upper="9" effort="1" velocity="100"/><dynamics damping="0.5" friction="0.3"/>';
    const wheel = await flywheel(hinge);
    const move = wheel.planner.jointMove({ end: [4] });
    expect(wheel.validateTrajectory(move).violations).toEqual([]);
    await wheel.runTrajectory(move);
    expect(wheel.getJointPositions()[0]).toBeCloseTo(4, 6);
  });

  it('keeps any path within the limits, from rest to rest', () => {
    const lists = fc.array(postures(sim), { minLength: 1, maxLength: 5 });
    forAll(25, lists, fc.integer({ min: 5, max: 500 }), (points, maxAcceleration) => {
      const limits = { maxAcceleration, maxVelocity: [3, 2, 3, 1, 3, 3], maxTorque: [8, 45, 30, 6, 6, 3] };
      const plan = planner.retime(points, limits);
      expect(gap([plan.positions[0], plan.positions.at(-1)], [points[0], points.at(-1)])).toBeLessThan(1e-12);
      expect(largest([plan.velocities[0], plan.velocities.at(-1)])).toBe(0);
      expect(sim.validateTrajectory(plan, limits).violations.filter(({ type }) => type !== 'collision')).toEqual([]);
    });
  });

  it('keeps the path of dense waypoints, a turn back included', () => {
    const there = planner.jointTrajectory({ end: turned(1), duration: 5 }).positions;
    const plan = planner.retime([...there, ...there.toReversed()], { maxAcceleration: 4 });
    expect(largest(column(plan.positions))).toBeCloseTo(1, 2);
    expect(plan.duration).toBeGreaterThanOrEqual(2);
    expect(plan.duration).toBeLessThan(2.2);
    expect(rateError(plan.positions, plan.velocities, 0.01)).toBeLessThan(0.04);
  });

  it.each([5e-324, 1e-15, 1e-9, 1e-5])('times a change of %d, alone or beside a large one', (tiny) => {
    expect(planner.jointMove({ end: turned(tiny) }).duration).toBeLessThanOrEqual(0.01);
    const durations = [0, tiny].map((angle) => planner.jointMove({ end: [angle, ...END.slice(1)] }).duration);
    expect(durations[1]).toBe(durations[0]);
  });

  it('gives one row where there is nowhere to go', () => {
    expect(planner.jointMove({ end: READY })).toMatchObject({ positions: [READY], velocities: [ZEROS], duration: 0 });
  });

  it.each([
    [{ maxTorque: 4 }, 'TORQUE_LIMIT_TOO_LOW', 'joint2'],
    [{ maxVelocity: 0 }, 'INVALID_ARGUMENT', 'maxVelocity'],
    [{ maxVelocity: 1e-9 }, 'TRAJECTORY_TOO_LONG', 'ticks'],
    [{ maxAcceleration: [1, 2] }, 'WRONG_LENGTH', 'maxAcceleration'],
    [{ speed: 2 }, 'INVALID_ARGUMENT', 'speed'],
    [{ end: turned(7) }, 'BEYOND_LIMITS', 'joint1'],
  ])('refuses %j', (fault, code, word) =>
    expectRefusal(sim, () => planner.jointMove({ end: END, ...fault }), code, word),
  );
});

describe('dynamics along a trajectory', () => {
  it("is a flywheel's τ = I·α, both ways", async () => {
    const wheel = await flywheel('<limit lower="-9" upper="9" effort="5" velocity="100"/>');
    const motion = wheel.planner.forwardDynamicsTrajectory({ startVelocity: [1], torques: Array(101).fill([0.2]) });
    expect(motion.positions[100][0]).toBeCloseTo(1 + 2 / 2, 10);
    expect(gap(wheel.planner.inverseDynamicsTrajectory(motion), Array(101).fill([0.2]))).toBeLessThan(1e-12);
  });

  it('retraces a quintic from its torques', () => {
    const plan = planner.jointTrajectory({ end: END, duration: 0.5, samples: 501 });
    const torques = planner.inverseDynamicsTrajectory(plan);
    expect(gap(torques[0], sim.dynamics.gravityTorques(READY))).toBeLessThan(1e-12);
    const { positions } = planner.forwardDynamicsTrajectory({ torques, timeStep: 0.001 });
    expect(gap(positions, plan.positions)).toBeLessThan(1e-3);
  });

  it('refuses rows that do not match, and a motion that blows up', async () => {
    const uneven = { positions: [READY, END], velocities: [ZEROS], accelerations: [ZEROS] };
    await expectRefusal(sim, () => planner.inverseDynamicsTrajectory(uneven), 'WRONG_LENGTH', '2 positions');
    const torques = Array(50).fill(Array(6).fill(1e9));
    await expectRefusal(sim, () => planner.forwardDynamicsTrajectory({ torques }), 'NOT_FINITE', 'row');
  });
});
