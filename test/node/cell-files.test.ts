import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { assemble, FILES } from '../cell/support.ts';
import { linkwork } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const scenario = (fields) => `import { defineScenario, Simulation } from 'linkwork';
  export default defineScenario({ ${fields} });`;

async function cellFolder() {
  const cwd = folderWith({
    ...FILES,
    'move.csv': '0,0.02\n0.01,0.02\n0.02,0.02\n',
    'jobs/job.ts': scenario("simulation: { model: '../cell.json' }, script: ({ wait }) => wait(0.05)"),
    'jobs/own.ts': scenario("async script() { await Simulation.load('cell.json'); }"),
  });
  const sim = await assemble(cwd);
  for (const name of ['cell.json', 'cell.zip']) await sim.saveCell(join(cwd, name));
  const json = async (...args) => {
    const { code, stdout, stderr } = await linkwork([...args, '--json'], { cwd });
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const edit = (from, to) =>
    writeFileSync(join(cwd, 'cell.json'), readFileSync(join(cwd, 'cell.json'), 'utf8').replace(from, to));
  return { cwd, sim, json, edit };
}

it('takes a cell for a robot in inspect, run and batch, and records it whole', async () => {
  const { cwd, sim, json } = await cellFolder();
  expect(await json('inspect', 'cell.json')).toMatchObject({
    otherRobots: [{ name: 'chest' }, { name: 'loose' }],
    props: sim.bodyNames,
  });
  await sim.runTrajectory([0, 0.01, 0.02].map((angle) => [angle, 0.02]));
  const stateHash = sim.stateHash();
  expect(await json('run', 'cell.json', '--trajectory', 'move.csv', '--record', 'run.mcap')).toMatchObject({
    stateHash,
  });
  for (const folder of ['arm', 'far', 'parts']) rmSync(join(cwd, folder), { recursive: true });
  expect((await json('batch', 'cell.zip', '--trajectory', 'move.csv', '--workers', '1')).runs).toMatchObject([
    { stateHash },
  ]);
  expect(await json('replay', 'run.mcap', '--verify')).toMatchObject({ verified: true });
});

it.each(['jobs/job.ts', 'jobs/own.ts'])('resumes a batch of %s only while its cell is the same', async (file) => {
  const { cwd, json, edit } = await cellFolder();
  const batch = ['batch', file, '--workers', '1', '--out', 'out.csv'];
  expect(await json(...batch)).toMatchObject({ passed: 1 });
  expect(await json(...batch, '--resume')).toMatchObject({ resumed: 1 });
  edit('"mass": 0.1', '"mass": 0.2');
  expect((await linkwork([...batch, '--resume'], { cwd })).code).toBe(2);
});

it('refuses a mistake at the terminal, with its line', async () => {
  const { cwd, edit } = await cellFolder();
  edit('"chest/case"', '"chest/box"');
  const { code, stderr } = await linkwork(['view', 'cell.json', '--no-open'], { cwd, timeout: 20_000 });
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/cell\.json:\d+: in settings.disablePairs: There is no link "chest\/box"/),
  ]);
});
