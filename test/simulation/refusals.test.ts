import { describe, expect, it } from 'vitest';
import { joint, link } from '../model/support.ts';
import { create, createFrom, cube, expectRefusal, flywheel } from '../support/worlds.ts';

const ZEROS = [0, 0, 0, 0, 0, 0];

describe('Simulation.create refuses', () => {
  it.each([
    [{ urdf: 'no/such/arm.urdf' }, 'FILE_NOT_FOUND', 'arm.urdf'],
    [{ timeStep: 0 }, 'INVALID_ARGUMENT', 'timeStep'],
    [{ timestep: 0.01 }, 'UNKNOWN_OPTION', 'timeStep'],
    [{ jointLimits: [[-1, 1]] }, 'WRONG_LENGTH', 'joint6'],
    [{ torqueLimits: ZEROS.map(() => [3, -3]) }, 'INVALID_ARGUMENT', 'joint1'],
    [{ endEffector: 'hand' }, 'UNKNOWN_LINK', 'link6'],
    [{ disablePairs: [['link1', 'nose']] }, 'UNKNOWN_LINK', 'nose'],
    [{ initialPositions: NaN }, 'WRONG_LENGTH', 'initialPositions'],
    [{ urdf: 'cobot', entry: 'arm.urdf' }, 'FILE_NOT_FOUND', 'arm.urdf'],
    [{ integrator: 'euler' }, 'INVALID_ARGUMENT', 'rk4'],
    [{ gravity: [0, -9.81] }, 'WRONG_LENGTH', 'gravity'],
  ])('%j', (options, code, word) => expectRefusal(undefined, () => create(options), code, word));

  it('malformed XML and a cycle, by place', async () => {
    await expectRefusal(undefined, () => createFrom('<link name="a">'), 'MALFORMED_XML', 'r.urdf:3');
    const cycle = [link('a'), link('b'), joint('j', 'a', 'b'), joint('k', 'b', 'a')].join('\n');
    await expectRefusal(undefined, () => createFrom(cycle), 'KINEMATIC_CYCLE', 'r.urdf');
  });
});

describe('a running simulation refuses, and stays as it was, for', () => {
  const box = (more) => (sim) => sim.addBody({ ...cube('new', [1, 1, 1]), ...more });
  it.each([
    ['a short vector', (sim) => sim.setJointPositions([1, 2]), 'WRONG_LENGTH', '6 numbers', 'got 2'],
    ['NaN', (sim) => sim.setJointVelocities([1, 1, 1, NaN, 1, 1]), 'NOT_FINITE', 'joint4', 'NaN'],
    ['text', (sim) => sim.setJointTorques(['1', 0, 0, 0, 0, 0]), 'NOT_FINITE', 'joint1'],
    ['a bad second vector', (sim) => sim.resetJointState(ZEROS.with(0, 1), [1]), 'WRONG_LENGTH', 'qd'],
    ['an unknown joint', (sim) => sim.setJointPositions({ joint1: 1, elbow: 1 }), 'UNKNOWN_JOINT', 'elbow', 'joint3'],
    ['an empty trajectory', (sim) => sim.runTrajectory([]), 'EMPTY_TRAJECTORY', 'at least one'],
    ['a late bad waypoint', (sim) => sim.runController([ZEROS, ZEROS.with(2, NaN)]), 'NOT_FINITE', 'waypoint 1'],
    ['a time step of 0', (sim) => sim.setTimeStep(0), 'INVALID_ARGUMENT', 'above 0'],
    ['a negative time step', (sim) => sim.setTimeStep(-0.01), 'INVALID_ARGUMENT', '-0.01'],
    ['half a step', (sim) => sim.step(0.5), 'INVALID_ARGUMENT', '0.5'],
    ['an unknown link', (sim) => sim.getLinkPose('hand'), 'UNKNOWN_LINK', 'hand', 'link6'],
    ['one bad setting of two', (sim) => sim.configure({ ground: false, substeps: 0 }), 'INVALID_ARGUMENT', 'substeps'],
    ['a negative size', box({ shape: { type: 'box', size: [1, -1, 1] } }), 'INVALID_ARGUMENT', 'y size', 'new'],
    [
      'a vertex of null',
      box({ shape: { type: 'mesh', vertices: [null, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1] } }),
      'INVALID_ARGUMENT',
      'vertices',
    ],
    ['a negative mass', box({ mass: -1 }), 'INVALID_ARGUMENT', 'mass'],
    ['a position of NaN', box({ position: [0, NaN, 0] }), 'NOT_FINITE', 'position'],
    ["a prop's name", box({ name: 'old' }), 'NAME_TAKEN', 'old'],
    ["a link's name", box({ name: 'link2' }), 'NAME_TAKEN', 'link2'],
    ['an unknown prop', (sim) => sim.removeBody('link2'), 'UNKNOWN_BODY', 'old'],
    ['a cut snapshot', (sim) => sim.restore(sim.snapshot().slice(0, -9)), 'BAD_SNAPSHOT', 'cut short'],
    ["another robot's snapshot", async (sim) => sim.restore((await flywheel()).snapshot()), 'SNAPSHOT_MISMATCH', 'j'],
  ])('%s', async (_, action, code, ...words) => {
    const sim = await create();
    sim.addBody(cube('old', [1, 0, 0.02]));
    sim.step(3);
    await expectRefusal(sim, () => action(sim), code, ...words);
  });

  it.each([0.01, 0.05])('a tick of %f s that would not be finite, and names the joint', async (timeStep) => {
    const sim = await flywheel('', { timeStep });
    sim.step(3);
    sim.setJointTorques([1e300]);
    await expectRefusal(sim, () => sim.step(10), 'NON_FINITE_STATE', 'joint "j"', 'tick 3');
    sim.setJointTorques([0]);
    sim.step();
    expect([sim.tick, sim.getJointPositions()]).toEqual([4, [0]]);
  });
});

it('refuses to run once disposed', async () => {
  const sim = await create();
  sim.dispose();
  await expectRefusal(undefined, () => sim.step(), 'DISPOSED');
});
