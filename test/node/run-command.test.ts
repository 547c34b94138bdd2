import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRecording, Simulation } from 'linkwork';
import { expect, it } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';
import { linkwork, ROOT } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const run = (cwd: string, ...args: string[]) => linkwork(['run', ...args], { cwd });

const scenario = (body: string) =>
  `import { defineScenario } from 'linkwork';\nexport default defineScenario({\n${body}\n});`;

const SWING = {
  'lab/pendulum.urdf': PENDULUM,
  'lab/swing.ts': scenario(`
    params: { angle: { default: 0.5 } },
    simulation: { urdf: 'pendulum.urdf' },
    async script({ sim, params, wait, check }) {
      console.log('chatter');
      sim.setJointPositions([params.angle]);
      await wait(1);
      check.near('arrives', sim.getJointPositions(), [params.angle], 1e-6);
      return { torque: sim.getJointTorques()[0] };
    },`),
};

it('prints one JSON value, with settings and a profile from its flags', async () => {
  const flags = ['--json', '--profile', '--gravity', '-2', '--time-step', '0.005', '--param', 'angle=1'];
  const { code, stdout, stderr } = await run(folderWith(SWING), 'lab/swing.ts', ...flags);
  const summary = JSON.parse(stdout);
  expect([code, stderr]).toEqual([0, 'chatter\n']);
  expect(summary).toMatchObject({ ticks: 200, time: 1, passed: true, params: { angle: 1 }, warnings: [] });
  expect(summary.results.torque).toBeCloseTo(2 * 0.3 * Math.sin(1), 6);
  expect(Object.keys(summary.profile.systems)).toEqual(expect.arrayContaining(['physics', 'collision']));
  expect(summary.profile.memory.peakResident).toBeGreaterThan(summary.profile.memory.heap);
});

it('exits 1 on a failed check, and on a timeout', async () => {
  const folder = folderWith({ ...SWING, 'never.js': scenario('script: ({ until }) => until(() => false),') });
  const [failed, late] = await Promise.all([
    run(folder, 'lab/swing.ts', '--param', 'angle=3'),
    run(folder, 'never.js'),
  ]);
  expect([failed.code, late.code]).toEqual([1, 1]);
  expect(failed.stdout).toMatch(/FAIL {2}arrives: 1 from \[3\]/);
  expect(late.stdout).toMatch(/FAIL {2}until: .*never\.js:3: The condition did not come true in 60 s/);
});

it('follows a CSV in degrees as the library follows it in radians', async () => {
  const degrees = Array.from({ length: 30 }, (_, i) => [i / 2, -i / 4, -i / 2, 0, 0, 0]);
  const folder = folderWith({ 'path.csv': degrees.map((row) => row.join(';')).join('\r\n') });
  const { stdout } = await run(folder, 'cobot', '--trajectory', 'path.csv', '--degrees', '--json');
  const sim = await Simulation.create();
  const endEffector = await sim.runTrajectory(degrees.map((row) => row.map((angle) => angle * (Math.PI / 180))));
  expect(JSON.parse(stdout)).toMatchObject({ ticks: 30, endEffector, stateHash: sim.stateHash(), warnings: [] });
});

it("keeps the recording and the series up to a plugin's error", async () => {
  const folder = folderWith({
    'faulty.ts': scenario(`plugins: [({ sim, addSystem }) => addSystem({ name: 'nudge', after: 'control', run() {
      sim.setJointPositions({ joint1: sim.tick < 25 ? sim.time : NaN });
    } })], script: ({ wait }) => wait(1),`),
  });
  const { code, stderr } = await run(folder, 'faulty.ts', '--record', 'a.mcap', '--csv', 'a.csv');
  expect([code, stderr]).toEqual([2, expect.stringMatching(/faulty\.ts:4: System "nudge" failed at tick 25/)]);
  const recording = await openRecording(join(folder, 'a.mcap'));
  expect([recording.complete, recording.range.lastTick]).toEqual([true, 25]);
  expect(await recording.verify()).toMatchObject({ verified: true });
  expect(readFileSync(join(folder, 'a.csv'), 'utf8').trim().split('\n')).toHaveLength(1 + 26);
});

it('completes the recording on Ctrl-C', async () => {
  const folder = folderWith({
    'long.js': scenario("async script({ wait }) { await wait(1); console.log('under way'); await wait(1e6); }"),
  });
  const child = spawn(process.execPath, [`${ROOT}dist/lib/cli.js`, 'run', 'long.js', '--record', 'a.mcap'], {
    cwd: folder,
  });
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  const { complete, range } = await openRecording(join(folder, 'a.mcap'));
  expect([complete, range.lastTick >= 100]).toEqual([true, true]);
});

it.each([
  [['cobot', '--trajectory', 'bad.csv', '--csv', './bad.csv'], /would overwrite bad\.csv/],
  [['quick-start', '--csv', 'none/a.csv'], /WRITE_FAILED: .* folder does not exist/],
  [['thrown.ts'], /SCRIPT_FAILED: .*thrown\.ts:4: The script failed: no luck/],
  [['stray.ts'], /SCRIPT_FAILED: .*stray\.ts:3: Something that was not awaited failed: stray/],
  [['stalled.ts'], /SCRIPT_STALLED/],
  [['quickstart'], /UNKNOWN_SCENE: .* quick-start/],
  [['cobot'], /--trajectory FILE.csv/],
  [['cobot', '--trajectory', 'bad.csv'], /bad\.csv:2: .*"x"/],
])('exits 2 with one line for %o', async (args, message) => {
  const folder = folderWith({
    'thrown.ts': scenario("script() {\nthrow new Error('no luck'); }"),
    'stray.ts': scenario("script() { Promise.reject(new Error('stray')); return new Promise(() => {}); }"),
    'stalled.ts': scenario('script: () => new Promise(() => {})'),
    'bad.csv': '0,0,0,0,0,0\n0,0,x,0,0,0\n',
  });
  const { code, stdout, stderr } = await run(folder, ...args, '--json');
  expect([code, stdout, stderr.trim().split('\n')]).toEqual([2, '', [expect.stringMatching(message)]]);
});

it('finishes a run whose output nobody reads any more', async () => {
  const child = spawn(process.execPath, [`${ROOT}dist/lib/cli.js`, 'run', 'quick-start', '--log-level', 'debug']);
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await once(child, 'exit'))[0]).toBe(0);
});
