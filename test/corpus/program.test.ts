import { describe, expect, it } from 'vitest';
import { stepsToPick } from '../../src/simulation/program/pick.ts';
import { corpusPath, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { create, cube, distance } from '../support/worlds.ts';

const TOOLS = {
  'the 2F-85 of ROS': () => vendorRobot('robotiq_2f85_xacro'),
  'the 2F-85 of MuJoCo': () => ({ model: corpusPath('mjcf/robotiq_2f85/2f85.xml'), prefix: 'tool_' }),
  'the bundled gripper': () => ({ model: 'gripper' }),
};

async function cellWith(tool, scan, position = [0.35, -0.4, 0.03]) {
  const sim = await create({ ...vendorRobot('ur5_xacro'), tools: [TOOLS[tool]()], liftBase: true });
  await sim.loadBody({ name: 'part', model: corpusPath('objects', scan, 'textured.obj'), mass: 0.2, position });
  return sim;
}

describe.skipIf(!hasCorpus)('a UR5, from lying flat', () => {
  it.each([
    ['the 2F-85 of ROS', 'mustard_bottle'],
    ['the 2F-85 of ROS', 'banana'],
    ['the 2F-85 of ROS', 'mug'],
    ['the 2F-85 of MuJoCo', 'c_cups'],
    ['the bundled gripper', 'hammer'],
  ])('picks with %s the scan %s, and has no fault', async (tool, scan) => {
    const steps = await stepsToPick(await cellWith(tool, scan), 'part', { steps: [] });
    const sim = await cellWith(tool, scan);
    expect((await sim.runProgram({ steps })).faults).toEqual([]);
    const lifted = sim.getBodyPose('part').position;
    sim.step(100);
    expect(lifted[2]).toBeGreaterThan(0.07);
    expect(distance(sim.getBodyPose('part').position, lifted)).toBeLessThan(0.005);
  });

  it('says so when the part was put inside the arm', async () => {
    const sim = await cellWith('the 2F-85 of ROS', 'mustard_bottle', [0.5, 0.1, 0.005]);
    await expect(stepsToPick(sim, 'part', { steps: [] })).rejects.toThrow(/part lies against \w+_link/);
  });
});

describe.skipIf(!hasCorpus)('an arm that comes with its hand', () => {
  it.each([
    ['the Panda, folded into itself at home', () => vendorRobot('panda')],
    ['the xArm7 of MuJoCo', () => ({ model: corpusPath('mjcf/ufactory_xarm7/scene.xml') })],
  ])('picks a block: %s', async (_, options) => {
    const sim = await create(options());
    sim.addBody(cube('block', [0.35, -0.3, 0.02]));
    expect((await sim.runProgram({ steps: await stepsToPick(sim, 'block', { steps: [] }) })).faults).toEqual([]);
    expect(sim.getBodyPose('block').position[2]).toBeCloseTo(0.12, 2);
  });
});

describe.skipIf(!hasCorpus)('an arm of five joints with one moving jaw', () => {
  it.each([
    ['the SO-101', () => vendorRobot('so101'), 'gripper_frame_link', [0.2, -0.08, 0.0125]],
    ['the SO-100', () => ({ model: corpusPath('mjcf/trs_so_arm100/scene.xml') }), 'Fixed_Jaw', [0.05, -0.2, 0.0125]],
  ])('names the tip that it needs, and then picks a block: %s', async (_, options, endEffector, position) => {
    const block = cube('block', position, { mass: 0.05, quaternion: [0, 0, 0.3, 1] }, 0.025);
    const plain = await create(options());
    plain.addBody(block);
    await expect(stepsToPick(plain, 'block', { steps: [] })).rejects.toThrow(`to "${endEffector}"`);
    const sim = await create({ ...options(), endEffector, liftBase: true });
    sim.addBody(block);
    expect((await sim.runProgram({ steps: await stepsToPick(sim, 'block', { steps: [] }) })).faults).toEqual([]);
    expect(sim.getDistance('block', 'ground')).toBeGreaterThan(0.02);
  });
});
