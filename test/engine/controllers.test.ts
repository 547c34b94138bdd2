import fc from 'fast-check';
import { openRecording } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { arm, END, errorOf, FEEDBACK_LAWS, quintic, START } from '../control/support.ts';
import { pendulum } from '../model/support.ts';
import { codesOf, createFrom, expectRefusal, gap } from '../support/worlds.ts';

const WRIST = ['joint4', 'joint5', 'joint6'];
const ZEROS = START.map(() => 0);
const namesOf = (sim) => sim.controllers.list().map(({ name }) => name);
const springy = ({ positions, velocities, reference }) =>
  positions.map((q, i) => 10 * (reference.positions[i] - q) + 0.2 * (reference.velocities[i] - velocities[i]));

describe('controllers', () => {
  it('attach to some joints, and leave the others to their drives', async () => {
    const sim = await arm();
    const wrist = sim.controllers.attach({ type: 'pd', joints: ['joint6', 'joint5'], kp: [3, 4], kd: 0.1 });
    sim.controllers.attach({ type: 'pd', joints: ['joint1'] });
    expect(namesOf(sim)).toEqual(['pd', 'pd 2']);
    expect([wrist.type, wrist.joints, wrist.gains]).toEqual([
      'pd',
      ['joint6', 'joint5'],
      { kp: [3, 4], kd: [0.1, 0.1] },
    ]);
    sim.setJointPositions({ joint2: -0.401, joint5: 1.3, joint6: 1 });
    sim.step();
    expect(gap(sim.getJointTorques().slice(4), [2, 3])).toBeLessThan(1e-12);
    expect(sim.getJointPositions()[1]).toBeCloseTo(-0.401, 9);
  });

  it('take a new reference, new gains and a teleport into the very next step, within the torque limits', async () => {
    const sim = await arm();
    const pd = sim.controllers.attach({ type: 'pd', joints: ['joint1'], kp: 0.5, kd: 0 });
    const torque = () => {
      sim.step();
      return sim.getJointTorques()[0];
    };
    sim.setJointPositions({ joint1: 1 });
    expect(torque()).toBeCloseTo(0.5, 9);
    pd.tune({ kp: 0.25 });
    expect(torque()).toBeCloseTo(0.25, 9);
    pd.tune({ kp: 500 });
    expect(torque()).toBe(50);
    sim.resetJointState(END);
    expect(torque()).toBe(0);
    pd.tune({ kp: null, kd: null });
    expect(pd.gains).toEqual(sim.controllers.attach({ type: 'pd', joints: ['joint1'] }).gains);
  });

  it('are swapped in the middle of a trajectory, and removed', async () => {
    const sim = await arm();
    const first = sim.controllers.attach({ type: 'computedTorque' });
    let worst = 0;
    sim.addSystem({
      name: 'swap',
      run() {
        if (sim.tick === 100) sim.controllers.attach({ type: 'robust' });
        if (sim.tick === 200) sim.controllers.clear();
        worst = Math.max(worst, errorOf(sim));
      },
    });
    await sim.runTrajectory(quintic(sim, 3));
    expect(worst).toBeLessThan(1e-3);
    expect(namesOf(sim)).toEqual([]);
    await expectRefusal(sim, () => first.tune({ kp: 1 }), 'UNKNOWN_CONTROLLER', 'computedTorque');
  });

  it('stand aside for setJointTorques until the next position command', async () => {
    const [sim, bare] = [await arm(), await arm()];
    sim.controllers.attach({ type: 'adaptive' });
    for (const each of [sim, bare]) {
      each.setJointTorques([1, 2, 3, 0, 0, 0]);
      each.step(30);
    }
    expect(sim.getJointPositions()).toEqual(bare.getJointPositions());
    sim.setJointPositions(START);
    sim.step(300);
    expect(errorOf(sim)).toBeLessThan(1e-6);
    expect(namesOf(sim)).toEqual(['adaptive']);
  });

  it('hold a limp joint where it is when they are attached', async () => {
    const sim = await arm();
    sim.setJointTorques(ZEROS);
    sim.step(10);
    const fallen = sim.getJointPositions();
    sim.controllers.attach({ type: 'computedTorque' });
    sim.step(200);
    expect(gap(sim.getJointPositions(), fallen)).toBeLessThan(1e-6);
  });

  it.each(['pid', 'adaptive', 'impedance'])('%s stays through a reset, and forgets', async (type) => {
    const sim = await arm();
    const controller = sim.controllers.attach({ type });
    const fresh = sim.stateHash();
    sim.setExternalForce(sim.endEffector, { force: [0, 0, -10] });
    if (type === 'impedance') controller.setTarget({ position: [0.3, 0, 0.4] });
    sim.step(50);
    sim.reset();
    expect(sim.stateHash()).toBe(fresh);
  });

  it('belong to one robot', async () => {
    const sim = await arm();
    const alone = sim.snapshot();
    const other = await sim.addRobot({ name: 'other', basePosition: [2, 0, 0] });
    other.controllers.attach({ type: 'computedTorque' });
    other.setJointPositions(END);
    sim.step(200);
    expect([namesOf(sim), namesOf(other)]).toEqual([[], ['computedTorque']]);
    expect(gap(other.getJointPositions(), END)).toBeLessThan(1e-6);
    const [both, hash] = [sim.snapshot(), sim.stateHash()];
    sim.restore(alone);
    sim.step();
    sim.restore(both);
    expect([sim.stateHash(), namesOf(other)]).toEqual([hash, ['computedTorque']]);
  });

  it.each([
    [{ type: 'lqr' }, 'INVALID_ARGUMENT', 'computedTorque'],
    [undefined, 'INVALID_ARGUMENT', 'type'],
    [{ type: 'pd', ki: 1 }, 'UNKNOWN_OPTION', 'kp, kd'],
    [{ type: 'pd', payload: 1 }, 'UNKNOWN_OPTION', 'compensateGravity'],
    [{ type: 'pd', kp: [1, 2] }, 'WRONG_LENGTH', 'joint6'],
    [{ type: 'pd', kp: -1 }, 'INVALID_ARGUMENT', 'kp for joint1'],
    [{ type: 'pd', kd: NaN }, 'INVALID_ARGUMENT', 'kd'],
    [{ type: 'robust', boundaryLayer: 0 }, 'INVALID_ARGUMENT', 'above 0'],
    [{ type: 'pd', joints: [] }, 'INVALID_ARGUMENT', 'joints'],
    [{ type: 'pd', joints: ['joint1', 'joint1'] }, 'INVALID_ARGUMENT', 'once'],
    [{ type: 'pd', joints: ['elbow'] }, 'UNKNOWN_JOINT', 'joint3'],
    [{ type: 'pd', joints: ['joint3', 'joint4'] }, 'JOINT_TAKEN', 'joint4'],
    [{ type: 'impedance', link: 'nose' }, 'UNKNOWN_LINK', 'nose'],
    [{ type: 'function' }, 'INVALID_ARGUMENT', 'compute'],
  ])('refuse %o', async (options, code, word) => {
    const sim = await arm();
    sim.controllers.attach({ type: 'pid', joints: WRIST });
    await expectRefusal(sim, () => sim.controllers.attach(options), code, word);
  });

  it('refuse bad tunings, targets and trajectories', async () => {
    const sim = await arm();
    const pd = sim.controllers.attach({ type: 'pd' });
    await expectRefusal(sim, () => pd.tune({ kp: 5, kd: -1 }), 'INVALID_ARGUMENT', 'kd');
    await expectRefusal(sim, () => pd.tune({ ki: 5 }), 'UNKNOWN_OPTION', 'kp, kd');
    await expectRefusal(sim, () => pd.setTarget({ position: [0, 0, 1] }), 'NOT_CARTESIAN', 'impedance');
    await expectRefusal(
      sim,
      () => sim.runController({ positions: [END], velocities: [] }),
      'INVALID_ARGUMENT',
      'velocities',
    );
    await expectRefusal(sim, () => sim.runController({ success: false, positions: [] }), 'PLAN_FAILED');
    await expectRefusal(sim, () => sim.setJointReference({ positions: END, velocities: [1] }), 'WRONG_LENGTH');
  });
});

describe("a user's function", () => {
  it('runs once a tick, and gives the motion of the built-in law that it copies', async () => {
    const [own, builtIn] = [await arm(), await arm()];
    const times = [];
    const compute = (step) => times.push(step.time) && springy(step);
    own.controllers.attach({ type: 'function', joints: WRIST, compute });
    builtIn.controllers.attach({ type: 'pd', joints: WRIST, kp: 10, kd: 0.2 });
    for (const sim of [own, builtIn]) await sim.runController(quintic(sim, 2));
    expect(times).toEqual(Array.from({ length: 201 }, (_, tick) => tick * 0.01));
    expect(own.getJointPositions()).toEqual(builtIn.getJointPositions());
  });

  it.each([
    [() => [0, NaN, 0], 'NOT_FINITE', 'joint5'],
    [() => [0, 0], 'WRONG_LENGTH', '3 numbers'],
    [() => undefined, 'WRONG_LENGTH', 'undefined'],
    [async () => [0, 0, 0], 'INVALID_ARGUMENT', 'async'],
    [(sim) => sim.step(), 'INSIDE_TICK', 'step()'],
  ])('that goes wrong is named, and the state is kept: %s', async (fault, code, word) => {
    const sim = await arm();
    let broken = false;
    sim.controllers.attach({ type: 'function', joints: ['joint1'], compute: ({ time }) => [time] });
    const compute = (step) => (broken ? fault(sim) : springy(step));
    sim.controllers.attach({ type: 'function', name: 'mine', joints: WRIST, compute });
    sim.step(5);
    broken = true;
    await expectRefusal(sim, () => sim.step(), code, '"mine"', word);
    await expect(sim.runController([START])).rejects.toMatchObject({ code });
    broken = false;
    sim.step();
    expect(sim.tick).toBe(6);
  });

  it('may hand over to another controller', async () => {
    const sim = await arm();
    const compute = ({ time }) => {
      if (time > 0.1) sim.controllers.attach({ type: 'computedTorque' });
      return ZEROS;
    };
    sim.controllers.attach({ type: 'function', compute });
    sim.step(200);
    expect(namesOf(sim)).toEqual(['computedTorque']);
    expect(errorOf(sim)).toBeLessThan(1e-6);
  });

  it('is held to the torque limits, with a warning', async () => {
    const sim = await arm();
    sim.controllers.attach({ type: 'function', joints: ['joint1'], compute: () => [-1e3] });
    sim.step(2);
    expect(sim.getJointTorques()[0]).toBe(-50);
    expect(codesOf(sim).filter((code) => code === 'TORQUE_CLAMPED')).toHaveLength(1);
  });

  it('comes back with a restore, and is reported missing in another simulation', async () => {
    const [sim, other] = [await arm(), await arm()];
    const controller = sim.controllers.attach({ type: 'function', compute: springy });
    const snapshot = sim.snapshot();
    sim.step(20);
    const hash = sim.stateHash();
    controller.remove();
    sim.restore(snapshot);
    sim.step(20);
    expect(sim.stateHash()).toBe(hash);
    other.restore(snapshot);
    expect([sim, other].map((each) => codesOf(each).includes('CONTROLLER_FUNCTION_MISSING'))).toEqual([false, true]);
  });
});

describe('the state of controllers', () => {
  const pose = fc.constantFrom(START, END, ZEROS);
  const each = (action) => (sim) => sim.controllers.list().forEach(action);
  const action = fc.oneof(
    fc
      .tuple(fc.constantFrom(...FEEDBACK_LAWS, 'feedforward', 'gravityCompensation'), fc.constantFrom(0, 1, 2))
      .map(([type, part]) => (sim) => {
        if (sim.controllers.list().some(({ joints }) => joints.length === 6)) sim.controllers.clear();
        sim.controllers.attach({ type, joints: [sim.jointNames, sim.jointNames.slice(0, 3), WRIST][part] });
      }),
    pose.map((q) => (sim) => sim.setJointReference({ positions: q, velocities: q, accelerations: q })),
    pose.map((q) => (sim) => sim.setJointVelocities({ joint1: q[0], joint5: q[4] })),
    pose.map((q) => (sim) => sim.setJointTorques({ joint2: q[1], joint4: q[3] })),
    pose.map((q) => (sim) => sim.resetJointState(q)),
    pose.map((q) => (sim) => sim.setExternalForce(sim.endEffector, { force: q.slice(0, 3) })),
    fc.constantFrom(0.002, 0.01, 0.03).map((step) => (sim) => sim.setTimeStep(step)),
    fc.constantFrom(
      each((controller) => controller.gains.kp && controller.tune({ kp: 5 })),
      each((controller) => controller.type === 'impedance' && controller.setTarget({ position: [0.3, 0.1, 0.4] })),
      (sim) => sim.controllers.list()[0]?.remove(),
    ),
  );
  const script = fc.array(fc.tuple(action, fc.nat(4)), { minLength: 6, maxLength: 14 });
  const play = (sim, steps) => {
    for (const [act, ticks] of steps) {
      act(sim);
      sim.step(ticks);
    }
    return sim.stateHash();
  };

  it('is whole in a snapshot, whatever was done before it', async () => {
    const [sim, other] = [await arm(), await arm()];
    sim.controllers.attach({ type: 'adaptive' });
    const start = sim.snapshot();
    const property = fc.property(script, script, (before, after) => {
      sim.restore(start);
      play(sim, before);
      other.restore(sim.snapshot());
      expect(other.stateHash()).toBe(sim.stateHash());
      expect(play(other, after)).toBe(play(sim, after));
    });
    fc.assert(property, { seed: 6, numRuns: 20 });
  });

  it('shows in the hash', async () => {
    const sim = await arm();
    const spring = sim.controllers.attach({ type: 'impedance' });
    const hashes = [
      () => undefined,
      () => spring.tune({ stiffness: 100 }),
      () => sim.setJointReference({ positions: START, velocities: END }),
      () => spring.setTarget({ position: [0.3, 0, 0.3] }),
      () => spring.remove(),
    ].map((change) => change() ?? sim.stateHash());
    expect(new Set(hashes).size).toBe(5);
  });

  it('is as it was after a tick that fails between its steps', async () => {
    const sim = await createFrom(pendulum({ hinge: '', type: 'continuous' }), { timeStep: 0.1 });
    sim.controllers.attach({ type: 'pid', kp: 1e30 });
    sim.setJointPositions([1]);
    await expectRefusal(sim, () => sim.step(), 'NON_FINITE_STATE');
  });

  it("replays from a recording, with no user's code", async () => {
    const sim = await arm({ record: true });
    sim.controllers.attach({
      type: 'function',
      joints: WRIST,
      compute: (step) => springy(step).map((t) => t + Math.random()),
    });
    const shoulder = sim.controllers.attach({ type: 'adaptive', joints: sim.jointNames.slice(0, 3) });
    sim.addSystem({ name: 'retune', before: 'control', run: () => sim.tick === 50 && shoulder.tune({ kp: 300 }) });
    await sim.runController(quintic(sim, 2));
    play(sim, fc.sample(script, { seed: 1, numRuns: 5 }).flat());
    const recording = await openRecording(await sim.recording.toBytes());
    expect(await recording.verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
    sim.dispose();
  });
});
