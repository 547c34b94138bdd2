import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { joint, link, pendulum } from '../model/support.ts';
import { codesOf, create, createFrom, cube, distance, gap, SINUSOID } from '../support/worlds.ts';

/** `advance` leaves ticks for the next frame once it has spent 12 ms, which a busy machine can do in any tick. */
function stopClock() {
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
}

describe('the loop', () => {
  it('runs the six systems in order over entities of each kind', async () => {
    const sim = await create();
    const { entities } = sim.view;
    sim.takeProfile();
    sim.step();
    expect(Object.keys(sim.takeProfile())).toEqual([
      'physics',
      'kinematics',
      'control',
      'collision',
      'render',
      'record',
    ]);
    expect(entities).toEqual(expect.arrayContaining(['link link3', 'joint joint3', 'logger trail']));
  });

  it.each([7, 30, 60, 144])('reaches the same state at %d frames a second', async (rate) => {
    stopClock();
    const [framed, plain] = await Promise.all([create({ realTimeFactor: 0.5 }), create()]);
    for (const sim of [framed, plain]) sim.setJointVelocities([0.3, -0.2, -0.1, 1, 0.2, 1]);
    for (let frame = 0; frame < 2 * rate; frame++) await framed.advance(1 / rate);
    plain.step(100);
    expect([framed.tick, framed.stateHash()]).toEqual([100, plain.stateHash()]);
  });

  it('makes up at most a quarter of a second after a stall, and nothing while paused', async () => {
    const sim = await create({ realTimeFactor: 1 });
    await sim.advance(30);
    for (let frame = 0; frame < 10; frame++) await sim.advance(0);
    sim.paused = true;
    await sim.advance(0.1);
    expect(sim.tick).toBe(25);
  });

  it('draws between the last two ticks', async () => {
    stopClock();
    const sim = await create({ realTimeFactor: 1, gravity: [0, 0, 0] });
    sim.addBody(cube('box', [1, 0, 1], { velocity: [1, 0, 0] }));
    const drawn = sim.view.bodies.at(-1);
    await sim.advance(0.0325);
    expect(drawn.pose().position[0]).toBeCloseTo(1.0225, 12);
  });

  it('keeps time across a change of step, and resets to the start', async () => {
    const sim = await create();
    const start = sim.stateHash();
    sim.setJointPositions(SINUSOID[50]);
    sim.step(10);
    sim.setTimeStep(0.002);
    sim.step(50);
    expect([sim.tick, sim.time]).toEqual([60, expect.closeTo(0.2, 12)]);
    sim.setTimeStep(0.01);
    sim.reset();
    expect(sim.stateHash()).toBe(start);
  });
});

describe("ManipulaPy's calls", () => {
  it.each(['runTrajectory', 'runController'])('%s takes a tick a waypoint and gives the tip', async (method) => {
    const sim = await create();
    const tip = await sim[method](SINUSOID.slice(0, 30));
    expect(sim.tick).toBe(30);
    expect(distance(tip, sim.robot.forwardKinematics(SINUSOID[29]).position)).toBeLessThan(1e-6);
  });

  it('saveJointStates writes a row a joint', async () => {
    const [sim, folder] = await Promise.all([create(), mkdtemp(join(tmpdir(), 'linkwork-'))]);
    sim.resetJointState([0.5, 0, -0.25, 0, 0, 1], [0, 2, 0, 0, 0, 0]);
    await sim.saveJointStates(join(folder, 'states.csv'));
    const text = await readFile(join(folder, 'states.csv'), 'utf8');
    await rm(folder, { recursive: true });
    expect(text).toBe('Position,Velocity\n0.5,0\n0,2\n-0.25,0\n0,0\n0,0\n1,0\n');
  });

  it('plotTrajectoryInScene marks the path and its ends, and changes no state', async () => {
    const sim = await create();
    const before = sim.stateHash();
    const path = sim.plotTrajectoryInScene(SINUSOID);
    expect(gap(path.at(-1), [0.207, 0, 0.112])).toBeLessThan(1e-9);
    expect([[...sim.draw.items.values()].map(({ type }) => type), sim.stateHash()]).toEqual([
      ['line', 'points', 'points'],
      before,
    ]);
  });
});

it('continues from a snapshot with the same bits, whatever was added, removed or asked in between', async () => {
  const ACTIONS = {
    step: (sim, n) => sim.step(1 + (n % 25)),
    move: (sim, n) => sim.setJointPositions([0, 0.3 + (n % 7) / 10, -0.6, 0, (n % 5) / 5, 0]),
    drop(sim, n) {
      const shape =
        n % 2 ? { type: 'cylinder', radius: 0.03, length: 0.05 } : { type: 'box', size: [0.05, 0.06, 0.04] };
      if (!sim.bodyNames.includes(`p${n % 4}`)) sim.addBody(cube(`p${n % 4}`, [0.42, (n % 9) / 200, 0.12], { shape }));
    },
    remove: (sim, n) => sim.bodyNames.length > 0 && sim.removeBody(sim.bodyNames[n % sim.bodyNames.length]),
    configure: (sim, n) => sim.configure({ enableSelfCollision: n % 2 === 0, timeStep: [0.005, 0.01, 0.03][n % 3] }),
    push: (sim, n) => sim.setExternalForce('link4', { force: [0, n % 3, 0] }),
  };
  const action = fc.tuple(fc.constantFrom('step', 'step', 'drop', ...Object.keys(ACTIONS)), fc.nat());
  const script = fc.array(action, { minLength: 8, maxLength: 14 });
  const play = (sim, actions, ask = false) => {
    for (const [name, n] of actions) {
      ACTIONS[name](sim, n);
      if (ask) [sim.getContacts(), sim.stateHash(), sim.robot.distances(sim.getJointPositions(), { within: 0.05 })];
    }
    sim.step(10);
    return sim.stateHash();
  };
  const property = fc.asyncProperty(script, script, script, async (before, detour, after) => {
    const [sim, other] = await Promise.all([create(), create()]);
    play(sim, before);
    play(other, detour);
    other.restore(sim.snapshot());
    expect(play(other, after, true)).toBe(play(sim, after));
  });
  await fc.assert(property, { seed: 11, numRuns: 25, endOnFailure: true });
});

it('takes the tip for the end effector where no joint moves the last link, and only there', async () => {
  const frame = (name, parent) => link(name, '') + joint(`to_${name}`, parent, name, '', 'fixed');
  const body = pendulum() + frame('tool', 'arm') + frame('frame', 'base') + frame('deeper', 'frame');
  expect(await createFrom(body)).toMatchObject({ endEffector: 'tool', warnings: [] });
  expect((await createFrom(body, { endEffector: 'frame' })).endEffector).toBe('frame');
  expect((await createFrom(pendulum() + frame('tool', 'arm') + frame('camera', 'arm'))).endEffector).toBe('camera');
});

it('warns of a xacro argument for a bundled robot', async () => {
  expect(codesOf(await create({ xacroArgs: { reach: 2 } }))).toEqual(['UNUSED_XACRO_ARGUMENT']);
  expect(codesOf(await create())).toEqual([]);
});

it('announces no contact that a teleport ended before any tick', async () => {
  const sim = await create();
  const events = [];
  sim.onContact(({ type, linkA }) => events.push(`${type} ${linkA}`));
  for (const [i, name] of ['stays', 'leaves'].entries()) sim.addBody(cube(name, [1, i, 0.02]));
  sim.resetBodyState('stays', { position: [2, 0, 0.02] });
  sim.resetBodyState('leaves', { position: [1, 1, 1] });
  sim.step();
  expect(events).toEqual(['begin stays']);
});
