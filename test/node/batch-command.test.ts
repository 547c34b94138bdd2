import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';
import { folderWith } from '../support/files.ts';
import { eventually, launch, linesOf, linkwork, read, SWEEP_FILES } from './batch-support.ts';

const SWEEP = ['batch', 'swing.ts', '--param', 'amplitude=0.1:0.8:0.1'];
const rowsOf = (folder, name) => Papa.parse(read(folder, name), { header: true, skipEmptyLines: true }).data;

describe('linkwork batch', () => {
  it('keeps what finished at Ctrl-C, and resumes to the file that one go on one worker writes', async () => {
    const folder = folderWith({ ...SWEEP_FILES, hold: '' });
    const first = launch(folder, ...SWEEP, '--out', 'out.csv', '--workers', '2');
    await eventually(() => rowsOf(folder, 'out.csv').length === 4);
    first.child.kill('SIGINT');
    expect(await first.ended).toMatchObject({ code: 130, stdout: expect.stringMatching(/4 of 8 runs.*--resume/s) });

    for (const name of ['hold', 'begun.log']) rmSync(join(folder, name));
    const rest = await linkwork(
      folder,
      ...SWEEP,
      '--out',
      'out.csv',
      '--resume',
      '--json',
      '--record-failures',
      'failed',
    );
    expect(JSON.parse(rest.stdout)).toMatchObject({ total: 8, resumed: 4, passed: 7, failed: 1, complete: true });
    expect(rest).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/swinging.*run 7 \(amplitude=0.8.*small.*8\/8/s),
    });
    expect(linesOf(folder, 'begun.log').sort()).toEqual(['0.5', '0.6', '0.7', '0.8']);
    expect(readdirSync(join(folder, 'failed'))).toEqual(['run-7.mcap']);

    const whole = await linkwork(folder, ...SWEEP, '--out', 'whole.csv', '--workers', '1');
    expect(whole.stdout).toMatch(/mean .* spread .*runs a minute/s);
    expect(read(folder, 'out.csv')).toBe(read(folder, 'whole.csv'));
    const replay = await linkwork(folder, 'replay', 'failed/run-7.mcap', '--verify', '--json');
    expect(JSON.parse(replay.stdout)).toMatchObject({
      verified: true,
      stateHash: rowsOf(folder, 'out.csv')[7].stateHash,
    });

    writeFileSync(join(folder, 'pendulum.urdf'), PENDULUM.replace('value="1"', 'value="2"'));
    const changed = await linkwork(folder, ...SWEEP, '--out', 'out.csv', '--resume');
    expect(changed).toMatchObject({ code: 2, stderr: expect.stringContaining('RESUME_MISMATCH') });
    expect(read(folder, 'out.csv')).toBe(read(folder, 'whole.csv'));
  }, 120_000);

  it('follows a folder of trajectories as linkwork run does, and reports a bad one', async () => {
    const files = { 'paths/2.csv': '0\n10\n20\n', 'paths/10.csv': '0\n-5\n', 'paths/3.csv': '0\n1\nsoon\n' };
    const folder = folderWith({ 'pendulum.urdf': PENDULUM, ...files });
    const flags = ['--degrees', '--time-step', '0.02'];
    const batch = await linkwork(
      folder,
      'batch',
      'pendulum.urdf',
      '--trajectory',
      'paths',
      '--out',
      'out.jsonl',
      ...flags,
    );
    const alone = await linkwork(folder, 'run', 'pendulum.urdf', '--trajectory', 'paths/10.csv', '--json', ...flags);
    expect(batch.code).toBe(1);
    expect(linesOf(folder, 'out.jsonl').map((line) => JSON.parse(line))).toMatchObject([
      { file: join('paths', '2.csv'), status: 'passed', ticks: 3 },
      { status: 'error', error: { message: expect.stringContaining('3.csv:3') } },
      { status: 'passed', stateHash: JSON.parse(alone.stdout).stateHash },
    ]);
  });

  it.each([
    ['quick-start --resume', '--out'],
    ['quick-start --out out.xlsx', '.jsonl'],
    ['quick-start --out absent/out.csv', 'folder does not exist'],
    ['quick-start --time-step 0 --out a.csv --overwrite', 'timeStep'],
    ['quick-start --param pace=1,2', 'pace'],
    ['cobot --trajectory a.csv --out a.csv --overwrite', 'overwrite a trajectory'],
    ['absent.urdf --trajectory a.csv --out out.csv', 'absent.urdf'],
  ])('refuses %s', async (args, word) => {
    const folder = folderWith({ 'a.csv': '0,0,0,0,0,0\n' });
    const { code, stdout, stderr } = await linkwork(folder, 'batch', ...args.split(' '));
    expect([code, stdout, readdirSync(folder), read(folder, 'a.csv')]).toEqual([2, '', ['a.csv'], '0,0,0,0,0,0\n']);
    expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(word)]);
  });
});
