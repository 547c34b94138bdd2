import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { inertial, link, robot } from '../model/support.ts';
import { boxObj } from '../simulation/cell-support.ts';
import { linkwork } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const FILES = {
  'cell/block.obj': boxObj([0.04, 0.04, 0.04]),
  'cell/plate.urdf': robot(link('plate', inertial(0.2))),
  'cell/drop.ts': `import { defineScenario } from 'linkwork';
    export default defineScenario({
      simulation: { tools: [{ model: 'plate.urdf' }, { model: 'gripper', link: 'plate' }], joints: { joint1: { armature: 1 } } },
      props: [{ name: 'block', model: 'block.obj', density: 700, position: [1, 0, 0.1] }],
      async script({ sim, wait }) {
        sim.setJointPositions({ joint1: 1 });
        await wait(0.2);
      },
    });`,
};

async function json(cwd, ...args) {
  const { code, stdout, stderr } = await linkwork([...args, '--json'], { cwd });
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

it("runs a scenario's tools and parts alike alone, in a batch, and from its recording with the files gone", async () => {
  const cwd = folderWith(FILES);
  const { stateHash, jointNames } = await json(cwd, 'run', 'cell/drop.ts', '--record', 'run.mcap');
  expect(jointNames.at(-1)).toBe('finger');
  const { runs } = await json(cwd, 'batch', 'cell/drop.ts', '--workers', '1', '--out', 'out.csv');
  expect(runs).toMatchObject([{ status: 'passed', stateHash }]);
  expect(await json(cwd, 'batch', 'cell/drop.ts', '--workers', '1', '--out', 'out.csv', '--resume')).toMatchObject({
    resumed: 1,
  });
  writeFileSync(join(cwd, 'cell/block.obj'), boxObj([0.05, 0.04, 0.04]));
  const stale = await linkwork(['batch', 'cell/drop.ts', '--workers', '1', '--out', 'out.csv', '--resume'], { cwd });
  expect(stale.stderr).toContain('block.obj');
  rmSync(join(cwd, 'cell'), { recursive: true });
  expect(await json(cwd, 'replay', 'run.mcap', '--verify')).toMatchObject({ verified: true, stateHash });
});

it('takes --tool as a model or as JSON, in the place of the scenario’s', async () => {
  const cwd = folderWith(FILES);
  const tools = ['--tool', 'cell/plate.urdf', '--tool', '{"model": "gripper", "prefix": "g_"}'];
  expect((await json(cwd, 'run', 'cell/drop.ts', ...tools)).jointNames.slice(6)).toEqual(['g_finger']);
  expect(await linkwork(['inspect', 'cobot', '--tool', '{model}'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('JSON such as'),
  });
});
