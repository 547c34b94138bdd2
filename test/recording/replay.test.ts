import { join } from 'node:path';
import fc from 'fast-check';
import { openRecording } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { ENGINE_REVISION } from '../../src/engine/revision.ts';
import { codesOf, create, cube, expectRefusal, gap } from '../support/worlds.ts';
import { FIXTURES, recorded, recordedPendulum, reopen, rewrite, rewriteInputs, wave } from './support.ts';

const RUNS = Number(process.env.LINKWORK_RUNS ?? 12);
const { model } = await create({ urdf: join(FIXTURES, 'arm.urdf') });

/** Everything that a user can do to a running world. `x` is between 0 and 1. */
const ACTIONS = {
  positions: (sim, x) => sim.setJointPositions([x, 2 * x, -0.1 - x]),
  oneJoint: (sim, x) => sim.setJointPositions({ joint2: 2 * x }),
  velocities: (sim, x) => sim.setJointVelocities({ joint1: x, joint3: -0.1 - x }),
  torques: (sim, x) => sim.setJointTorques([x, 0, 0]),
  teleport: (sim, x) => sim.resetJointState([x, 1, -0.1 - x]),
  gravity: (sim, x) => sim.setGravity([x, 0, -1 - 10 * x]),
  timeStep: (sim, x) => sim.setTimeStep(0.002 + 0.03 * x),
  ground: (sim, x) => sim.configure({ ground: x > 0.3, enableSelfCollision: x > 0.6 }),
  add: (sim, x, notes) => sim.addBody(cube(`cube ${notes.count++}`, [0.3 + 0.05 * x, 0, 0.02 + 0.1 * x])),
  remove: (sim) => sim.bodyNames.length > 0 && sim.removeBody(sim.bodyNames[0]),
  throwBody: (sim, x) => sim.bodyNames.length > 0 && sim.resetBodyState(sim.bodyNames[0], { velocity: [x, 0, x] }),
  push: (sim, x) => sim.setExternalForce('link3', { force: [0, 20 * x, 0] }),
  surface: (sim, x) => sim.setSurface('ground', { friction: x }),
  random: (sim) => sim.random(),
  pid: (sim, x) => sim.controllers.attach({ type: x > 0.5 ? 'pid' : 'adaptive' }),
  compute: (sim, x) =>
    sim.controllers.attach({ type: 'function', compute: ({ velocities }) => velocities.map((qd) => x - 0.01 * qd) }),
  reference: (sim, x) => sim.setJointReference({ positions: [x, 0, 0], velocities: [x, 0, 0] }),
};
const BETWEEN_TICKS = {
  reset: (sim) => sim.reset(),
  remember: (sim, _, notes) => {
    notes.snapshot = sim.snapshot();
  },
  restore: (sim, _, notes) => notes.snapshot && sim.restore(notes.snapshot),
  flush: (sim) => sim.recording?.stateHash,
};
const PLACES = [
  { before: 'physics' },
  ...['physics', 'kinematics', 'control', 'collision', 'record'].map((after) => ({ after })),
];

const action = fc.record({
  name: fc.constantFrom(...Object.keys({ ...ACTIONS, ...BETWEEN_TICKS }), 'add'),
  x: fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100),
  place: fc.option(fc.nat(PLACES.length - 1), { nil: undefined, freq: 2 }),
  ticks: fc.nat(6),
});

/** Returns what could be seen right after each tick. */
function perform(sim, actions, look) {
  const notes = { count: 0 };
  const waiting = PLACES.map(() => []);
  const seen = [];
  sim.addSystem({ name: 'look', after: 'record', run: () => seen.push(look()) });
  for (const [i, place] of PLACES.entries()) {
    sim.addSystem({ name: `at ${i}`, ...place, run: () => waiting[i].splice(0).map((act) => act()) });
  }
  for (const { name, x, place, ticks } of actions) {
    const act = () => (ACTIONS[name] ?? BETWEEN_TICKS[name])(sim, x, notes);
    if (place === undefined || !ACTIONS[name]) act();
    else waiting[place].push(act);
    sim.step(ticks);
  }
  return seen;
}

const sight = (sim) => ({
  clock: [sim.tick, sim.time],
  settings: sim.settings,
  joints: [sim.getJointPositions(), sim.getJointVelocities(), sim.getJointTorques(), sim.getJointTargets()],
  modes: sim.getDriveModes(),
  bodies: sim.bodyNames.map((name) => [name, sim.getBodyPose(name), sim.getBodyVelocity(name)]),
  touching: sim.getContacts().map(({ linkA, linkB }) => [linkA, linkB]),
});

describe('any run, with inputs at any place in a tick', () => {
  it(
    'is unchanged by recording, and verifies, plays and branches from its file',
    async () => {
      const property = fc.asyncProperty(
        fc.array(action, { minLength: 15, maxLength: 30 }),
        fc.nat(),
        async (actions, pick) => {
          const [sim, plain] = await Promise.all([recorded({ urdf: model }), create({ urdf: model })]);
          const seen = perform(sim, actions, () => ({ hash: sim.stateHash(), ...sight(sim) }));
          perform(plain, actions, () => 0);
          expect(sim.stateHash()).toBe(plain.stateHash());

          const recording = await reopen(sim);
          expect(recording.range.lastTick).toBe(seen.length);
          expect(await recording.verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
          const playback = await recording.play();
          for (let i = 0; i < seen.length; i += 3) {
            const at = (pick + 7 * i) % seen.length;
            playback.seek(at + 1);
            expect({ hash: seen[at].hash, ...sight(playback.sim) }).toEqual(seen[at]);
          }
          const tick = pick % (seen.length + 1);
          const branch = await recording.branch(tick, { logLevel: 'silent' });
          if (tick > 0) expect(branch.stateHash()).toBe(seen[tick - 1].hash);
          wave(branch, 3);
          expect(await (await reopen(branch)).verify()).toEqual({ verified: true, stateHash: branch.stateHash() });
        },
      );
      await fc.assert(property, { seed: 5, numRuns: RUNS, endOnFailure: !process.env.LINKWORK_RUNS });
    },
    60_000 + 1000 * RUNS,
  );
});

describe('a recording', () => {
  it('carries added robots, floating bases and mesh props', async () => {
    const sim = await recorded({ urdf: model });
    wave(sim, 5);
    const following = await sim.recording.play();
    const other = await sim.addRobot({
      name: 'b',
      urdf: 'cobot-gripper',
      floatingBase: true,
      basePosition: [1, 0, 0.1],
    });
    const vertices = [0, 0, 0, 0.1, 0, 0, 0, 0.1, 0, 0, 0, 0.1];
    sim.addBody({ name: 'wedge', shape: { type: 'mesh', vertices }, mass: 1, position: [0, 1, 0.05] });
    other.setJointPositions({ joint1: 1 });
    wave(sim, 40);
    const recording = await reopen(sim);
    expect((await recording.verify()).stateHash).toBe(sim.stateHash());
    const playback = await recording.play();
    expect(playback.sim.robots).toHaveLength(1);
    playback.seek(45);
    expect(playback.sim.getBodyPose('b/link3')).toEqual(sim.getBodyPose('b/link3'));
    following.seek(45);
    expect(following.sim.getBodyPose('b/link3')).toEqual(sim.getBodyPose('b/link3'));
    const drawn = playback.sim.view.bodies.find(({ name }) => name === 'wedge');
    expect(gap(drawn.pose().position, sim.getBodyPose('wedge').position)).toBe(0);
    playback.seek(20);
    expect(drawn.pose().position).toEqual(playback.sim.getBodyPose('wedge').position);
    expect(recording.series(['b/joint1.target'], { from: 5, to: 6 })[0]).toEqual(Float64Array.of(Number.NaN, 1));
  });

  it('shows the scene as it was set up at its first tick, and the contact forces later', async () => {
    const sim = await recordedPendulum();
    sim.addBody(cube('cube', [1, 0, 0.1]));
    sim.resetJointState([0.3]);
    sim.step(100);
    const playback = await sim.recording.play();
    expect([playback.sim.bodyNames, playback.sim.getJointPositions()]).toEqual([['cube'], [0.3]]);
    playback.seek(100);
    for (const [i, { point, force, normal }] of sim.getContacts().entries()) {
      const shown = playback.sim.getContacts()[i];
      expect(gap([shown.point, shown.force, shown.normal], [point, force, normal])).toBeLessThan(1e-6);
    }
    expect(sim.recording.series(['contact.force'])[0][100]).toBeCloseTo(0.2 * 9.81, 4);
    // It falls 8 cm, which takes 0.128 s.
    expect(sim.recording.markers).toEqual([
      { kind: 'contact', text: 'cube and ground', tick: 13, time: expect.closeTo(0.13) },
    ]);
  });

  it('keeps its ticks and time rising through a reset, and marks that and warnings', async () => {
    const sim = await recordedPendulum();
    sim.step(10);
    sim.reset();
    sim.setTimeStep(0.1);
    sim.setJointPositions([5]);
    sim.step(10);
    const recording = await reopen(sim);
    expect(recording.range).toEqual({ firstTick: 0, lastTick: 20, startTime: 0, endTime: expect.closeTo(1.1, 12) });
    expect([-1, 0.1, 0.19, 0.2, 9].map((time) => recording.tickAt(time))).toEqual([0, 10, 10, 11, 20]);
    expect(recording.markers.map(({ tick, kind, text }) => `${tick} ${kind} ${text.split(':')[0]}`)).toEqual([
      '10 jump reset',
      '10 warning TARGET_CLAMPED',
    ]);
  });

  it('may start late, stop, and be read after the simulation is gone', async () => {
    const sim = await recordedPendulum({ record: false });
    await expectRefusal(sim, () => sim.saveRecording('never.mcap'), 'NOT_RECORDING', 'record: true');
    wave(sim, 30);
    await sim.startRecording();
    await expectRefusal(sim, () => sim.startRecording(), 'ALREADY_RECORDING');
    expect(sim.view.entities).toContain('logger recorder');
    wave(sim, 30);
    const hash = sim.stateHash();
    sim.stopRecording();
    wave(sim, 30);
    sim.dispose();
    const recording = await reopen(sim);
    expect(recording.range).toMatchObject({ firstTick: 30, lastTick: 60 });
    expect(await recording.verify()).toEqual({ verified: true, stateHash: hash });
  });

  it('stays replayable after a failed tick, and after a system threw in mid-tick', async () => {
    const sim = await recordedPendulum();
    const failAt = [5, 12];
    sim.addSystem({ name: 'fragile', after: 'physics', run: () => failAt.includes(sim.tick) && JSON.parse('{') });
    for (const ticks of [9, 9]) expect(() => wave(sim, ticks)).toThrow(SyntaxError);
    expect(sim.getLinkPose('arm')).toEqual(sim.robot.forwardKinematics(sim.getJointPositions()));
    expect(await (await reopen(sim)).verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
    sim.addBody(cube('cube', [1, 0, 1]));
    sim.setExternalForce('cube', { force: [1e300, 0, 0] });
    expect(() => sim.step()).toThrow(/no longer finite/);
    expect(await (await reopen(sim)).verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
  });

  it('branches across snapshots, and leaves the original as it was', async () => {
    const sim = await recordedPendulum();
    const hashes = new Map();
    const ticks = [500, 2999, 3000, 3001, 3600];
    wave(sim, 3700, () => ticks.includes(sim.tick) && hashes.set(sim.tick, sim.stateHash()));
    const original = await sim.recording.toBytes();
    for (const tick of ticks) {
      const branch = await sim.recording.branch(tick);
      expect(branch.stateHash()).toBe(hashes.get(tick));
      branch.setJointPositions([0.9]);
      branch.step(100);
      const [targets] = branch.recording.series(['j.target']);
      expect(targets.slice(0, tick + 1)).toEqual(sim.recording.series(['j.target'], { to: tick })[0]);
      expect([...targets.slice(tick + 1)]).toEqual(Array(100).fill(0.9));
    }
    expect(Buffer.compare(await sim.recording.toBytes(), original)).toBe(0);
  });

  it.each([
    [{ record: 3 }, 'INVALID_ARGUMENT'],
    [{ record: '' }, 'INVALID_ARGUMENT'],
    [{ record: { rate: 1 } }, 'UNKNOWN_OPTION'],
    [{ record: { displayRate: -1 } }, 'INVALID_ARGUMENT'],
    [{ record: { memoryLimit: 256 } }, 'INVALID_ARGUMENT'],
    [{ record: '/no/such/folder/run.mcap' }, 'WRITE_FAILED'],
  ])('refuses %j', (options, code) => expectRefusal(undefined, () => recordedPendulum(options), code));

  it('refuses ticks and series that it does not have', async () => {
    const sim = await recordedPendulum();
    sim.step(3);
    const playback = await sim.recording.play();
    await expectRefusal(playback.sim, () => playback.seek(4), 'INVALID_ARGUMENT', 'from 0 to 3');
    await expectRefusal(playback.sim, () => playback.sim.setGravity(0), 'READ_ONLY', 'take over');
    await expectRefusal(playback.sim, () => playback.sim.step(), 'READ_ONLY', 'take over');
    await expectRefusal(sim, () => sim.recording.branch(1.5), 'INVALID_ARGUMENT');
    await expectRefusal(sim, () => sim.recording.series(['k.position']), 'UNKNOWN_SERIES', 'j.position');
  });
});

describe('verification', async () => {
  const sim = await recordedPendulum();
  sim.addBody(cube('cube', [1, 0, 500]));
  wave(sim, 520);
  sim.setSurface('cube', { friction: 0.5 });
  wave(sim, 10);
  sim.setGravity(-3);
  wave(sim, 10);
  sim.random();
  wave(sim, 10);
  sim.setSurface('cube', { restitution: 0.5 });
  const bytes = await sim.recording.toBytes();
  const verify = async (changed) => (await openRecording(await changed)).verify();

  it('passes a file that was written again unchanged', async () => {
    expect((await verify(rewriteInputs(bytes, (input) => input))).verified).toBe(true);
  });

  it('fails at the tick of any drive command that is changed by one bit', async () => {
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 550 }), async (at) => {
      const nudge = (input) => ({ ...input, values: [input.values[0] * (1 + 2 ** -52) || 1e-300] });
      const changed = rewriteInputs(bytes, (input, tick) =>
        tick === at && input.type === 'drive' ? nudge(input) : input,
      );
      expect((await verify(changed)).mismatch?.tick).toBe(at);
    });
    await fc.assert(property, { seed: 5, numRuns: 8, examples: [[1], [500], [501]] });
  });

  it.each([
    ['a friction that nothing feels yet', 'surface', 521, { friction: 0.6 }, 521, 'Surface.friction'],
    ['gravity', 'settings', 531, { changes: { gravity: [0, 0, -4] } }, 531, 'Scene.settings'],
    ['a random number left out', 'drawRandom', 541, undefined, 541, 'Random'],
    ['an input after the last tick', 'surface', 551, { restitution: 0.4 }, 550, 'Surface.restitution'],
    ['a command for a robot that is not there', 'drive', 7, { robot: 3 }, 7, 'Input'],
    ['a command that is no number', 'drive', 7, { values: [Number.NaN] }, 7, 'Input'],
    ['a step of no length', 'settings', 531, { changes: { timeStep: 0 } }, 531, 'Input'],
    ['an input of an unknown type', 'surface', 521, { type: 'evaluate' }, 521, 'Input'],
    ['a body of negative mass', 'addProp', 1, { spec: { ...sim.context.world.props[0].spec, mass: -1 } }, 1, 'Input'],
  ])('names the tick and component for %s', async (_, type, at, change, tick, component) => {
    const changed = rewriteInputs(bytes, (input, now) =>
      input.type === type && now === at ? change && { ...input, ...change } : input,
    );
    expect(await verify(changed)).toEqual({
      verified: false,
      mismatch: { tick, component },
      reason: expect.stringContaining(`Tick ${tick} differs in ${component}`),
    });
  });

  it('names a stored number that is not what the inputs give', async () => {
    const changed = rewrite(bytes, (block) => {
      if (block.lastTick === 550) block.states[block.states.length - 4] += 1e-9;
      return block;
    });
    expect((await verify(changed)).reason).toMatch(/^Tick 550 differs in Velocity.twist: body.cube.vz is /);
  });

  it('says why it cannot verify under another engine revision, where a recording still plays and branches', async () => {
    const recording = await openRecording(await rewrite(bytes, undefined, { engineRevision: ENGINE_REVISION + 1 }));
    expect(await recording.verify()).toEqual({ verified: false, reason: expect.stringContaining('engine revision') });
    const playback = await recording.play();
    playback.seek(550);
    expect(playback.sim.getJointPositions()).toEqual(sim.getJointPositions());
    const branch = await recording.branch(550, { logLevel: 'silent' });
    expect([branch.getBodyPose('cube'), codesOf(branch)]).toEqual([sim.getBodyPose('cube'), ['INEXACT_BRANCH']]);
    wave(branch, 5);
    expect(branch.recording.range.firstTick).toBe(550);
    expect((await branch.recording.verify()).verified).toBe(true);
  });
});
