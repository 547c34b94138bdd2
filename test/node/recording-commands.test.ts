import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { recordedPendulum, rewriteInputs, wave } from '../recording/support.ts';
import { linkwork } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const sim = await recordedPendulum();
wave(sim, 1100);
const bytes = await sim.recording.toBytes();

/** Runs the command in a folder that holds only run.mcap. */
async function runOn(contents, ...args) {
  const folder = folderWith({});
  writeFileSync(join(folder, 'run.mcap'), contents);
  return {
    ...(await linkwork(args, { cwd: folder })),
    read: (name) => readFileSync(join(folder, name)),
  };
}

it('verifies a file with nothing beside it', async () => {
  const { code, stdout, stderr } = await runOn(bytes, 'replay', 'run.mcap', '--verify', '--json');
  expect([code, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout)).toMatchObject({ ticks: 1100, complete: true, verified: true, stateHash: sim.stateHash() });
});

it('summarises a cut file, and warns', async () => {
  const { code, stdout, stderr } = await runOn(bytes.subarray(0, -1000), 'replay', 'run.mcap');
  expect([code, stdout]).toEqual([0, expect.stringContaining('run.mcap: ticks 0 to 1000, 10.000 s, incomplete')]);
  expect(stderr).toContain('INCOMPLETE_RECORDING');
});

it('exits with 1, and names the tick, if an input was changed', async () => {
  const changed = await rewriteInputs(bytes, (input, tick) => (tick === 77 ? { ...input, values: [0.5] } : input));
  const { code, stdout, stderr } = await runOn(changed, 'replay', 'run.mcap', '--verify', '--json');
  expect([code, stderr]).toEqual([1, expect.stringContaining('Tick 77 differs in Joint.position: j.position is')]);
  expect(JSON.parse(stdout)).toMatchObject({ verified: false, mismatch: { tick: 77, component: 'Joint.position' } });
});

it('exits with 2 and one line for a damaged file', async () => {
  const { code, stdout, stderr } = await runOn(bytes.with(5000, ~bytes[5000]), 'replay', 'run.mcap', '--json');
  expect([code, stdout, stderr]).toEqual([
    2,
    '',
    expect.stringMatching(/^error BAD_RECORDING: run.mcap is damaged: .*\n$/),
  ]);
});

it('exports the time series, but not over the recording', async () => {
  const done = await runOn(bytes, 'export', 'run.mcap', '--csv', 'run.csv');
  const lines = done.read('run.csv').toString().trimEnd().split('\n');
  expect([done.code, lines.length, lines[1101].split(',', 2)]).toEqual([0, 1102, ['11', `${sim.getJointPositions()}`]]);
  const refused = await runOn(bytes, 'export', 'run.mcap', '--csv', './run.mcap');
  expect([refused.code, Buffer.compare(refused.read('run.mcap'), bytes)]).toEqual([2, 0]);
});
