import { describe, expect, it } from 'vitest';
import { stepsToPick } from '../../src/simulation/program/pick.ts';
import { corpusPath, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { create } from '../support/worlds.ts';

const TOOLS = {
  'the 2F-85 of ROS': () => vendorRobot('robotiq_2f85_xacro'),
  'the 2F-85 of MuJoCo': () => ({ model: corpusPath('mjcf/robotiq_2f85/2f85.xml') }),
  'the bundled gripper': () => ({ model: 'gripper' }),
  'the bundled cup': () => ({ model: 'suction-cup' }),
};

describe.skipIf(!hasCorpus)('a UR5 from its default home', () => {
  it.each(
    Object.keys(TOOLS).flatMap((t) =>
      ['mustard_bottle', 'banana', 'mug', 'hammer', 'c_cups', 'bowl'].map((o) => [t, o]),
    ),
  )('picks with %s the scan of the %s', async (tool, scan) => {
    const sim = await create({ ...vendorRobot('ur5_xacro'), tools: [TOOLS[tool]()] });
    if (tool.endsWith('cup')) sim.addSuction({ name: 'cup', link: 'suction_tcp', radius: 0.01, force: 40 });
    await sim.loadBody({
      name: 'part',
      model: corpusPath('objects', scan, 'textured.obj'),
      mass: 0.2,
      position: [0.5, 0.1, 0.005],
    });
    sim.step(100);
    const t = performance.now();
    const program = { steps: await stepsToPick(sim, 'part', { steps: [] }) };
    const { faults, cycleTime } = await sim.runProgram(program);
    console.log(
      tool,
      scan,
      performance.now() - t,
      cycleTime,
      sim.homePositions.join(),
      Math.max(...sim.getContacts().map((c) => c.force)),
    );
    expect(faults).toEqual([]);
    sim.step(100);
    expect(sim.getBodyPose('part').position[2]).toBeGreaterThan(0.07);
  });
});
