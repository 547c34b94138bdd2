import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { openRecording } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';
import { run } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { codesOf, cube, expectRefusal } from '../support/worlds.ts';
import { LIBRARY, recordedPendulum, reopen, wave } from './support.ts';

/** A folder with a program that records to run.mcap. */
const programThat = (body, more = {}) =>
  folderWith({
    'arm.urdf': PENDULUM,
    'main.mjs': `import { writeSync } from 'node:fs';
      import { Simulation } from '${LIBRARY}';
      const sim = await Simulation.create({ urdf: 'arm.urdf', record: { file: 'run.mcap', displayRate: 0 } });
      const report = () => writeSync(1, sim.tick + ' ' + performance.now() + '\\n');
      ${body}`,
    ...more,
  });

/** Kills the program once it has reported for 1.5 s. Gives the last tick that was a second old by then. */
async function killMidway(folder) {
  const child = spawn(process.execPath, ['main.mjs'], { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'exit');
  const reports = [];
  for await (const line of createInterface(child.stdout)) {
    reports.push(line.split(' ').map(Number));
    if (reports.at(-1)[1] - reports[0][1] > 1500) break;
  }
  child.kill('SIGKILL');
  await ended;
  return reports.findLast(([, at]) => at < reports.at(-1)[1] - 1000)[0];
}

const NEVER_YIELDS = `for (const cell = new Int32Array(new SharedArrayBuffer(4)); ; Atomics.wait(cell, 0, 0, 20)) {
  sim.setJointPositions([sim.random()]); sim.step(); report(); }`;

describe('a streamed recording', () => {
  it('loses less than a second when a process that never yields is killed', async () => {
    const folder = programThat(NEVER_YIELDS);
    const safeTick = await killMidway(folder);
    const recording = await openRecording(join(folder, 'run.mcap'));
    expect(recording.complete).toBe(false);
    expect(recording.range.lastTick).toBeGreaterThanOrEqual(safeTick);
    expect(await recording.verify()).toEqual({ verified: true, stateHash: recording.stateHash });
  });

  it('has reached the disk when an idle process is killed, and leaves an earlier file alone', async () => {
    const folder = programThat('sim.step(7); setInterval(report, 50);', { 'run.mcap': 'earlier' });
    await killMidway(folder);
    expect(readFileSync(join(folder, 'run.mcap'), 'utf8')).toBe('earlier');
    expect((await openRecording(join(folder, 'run.partial.mcap'))).range.lastTick).toBe(7);
  });

  it("is completed when the process ends, by an error too, and then takes the earlier file's place", async () => {
    const folder = programThat('sim.step(7); throw new Error("a bug");', { 'run.mcap': 'earlier' });
    expect((await run(process.execPath, ['main.mjs'], { cwd: folder })).code).toBe(1);
    const recording = await openRecording(join(folder, 'run.mcap'));
    expect([recording.complete, recording.range.lastTick]).toEqual([true, 7]);
    expect(readdirSync(folder).sort()).toEqual(['arm.urdf', 'main.mjs', 'run.mcap']);
  });

  it('is complete after saveRecording, goes on, and can be copied meanwhile', async () => {
    const folder = folderWith({});
    const [file, copy] = [join(folder, 'run.mcap'), join(folder, 'copy.mcap')];
    const sim = await recordedPendulum({ record: file });
    for (const [target, lastTick] of [
      [file, 600],
      [copy, 1200],
      [file, 1800],
    ]) {
      wave(sim, 600);
      await sim.saveRecording(target);
      const recording = await openRecording(target);
      expect([recording.complete, recording.range.lastTick]).toEqual([true, lastTick]);
      expect((await recording.verify()).stateHash).toBe(sim.stateHash());
    }
    sim.dispose();
  });

  it('says so if its file is replaced while it is open', async () => {
    const file = join(folderWith({}), 'run.mcap');
    const sim = await recordedPendulum();
    wave(sim, 10);
    await sim.saveRecording(file);
    const recording = await openRecording(file);
    writeFileSync(file, 'something else');
    await expectRefusal(sim, () => recording.verify(), 'RECORDING_CHANGED', file);
    rmSync(file);
    await expectRefusal(sim, () => recording.series(['time']), 'RECORDING_CHANGED', file);
  });
});

describe.skipIf(!existsSync('/dev/full'))('a full disk', () => {
  it('is named when a recording starts or is saved, and the run is kept', async () => {
    await expectRefusal(undefined, () => recordedPendulum({ record: '/dev/full' }), 'WRITE_FAILED', 'The disk is full');
    const sim = await recordedPendulum();
    wave(sim, 10);
    await expectRefusal(sim, () => sim.saveRecording('/dev/full'), 'WRITE_FAILED', '/dev/full', 'The disk is full');
    expect((await reopen(sim)).range.lastTick).toBe(10);
  });

  it('stops a run midway with an error, and leaves what was written readable', async () => {
    const folder = programThat(
      'try { sim.step(1e6); } catch ({ code, message }) { console.log(code, message); } sim.step(); sim.dispose();',
    );
    // A limit on the size of files makes writes fail as they do on a full disk.
    const { code, stdout } = await run('sh', ['-c', 'ulimit -f 500 && exec "$0" main.mjs', process.execPath], {
      cwd: folder,
    });
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/^WRITE_FAILED Could not write run.mcap. .* Write elsewhere/),
    ]);
    const recording = await openRecording(join(folder, 'run.mcap'));
    expect([recording.complete, (await recording.verify()).verified]).toEqual([false, true]);
  });
});

describe('a recording in memory', () => {
  it('says that it will drop its oldest part before it does, and stays within its limit', async () => {
    const sim = await recordedPendulum({ record: { memoryLimit: 500_000 } });
    sim.addBody(cube('cube', [1, 0, 0.02]));
    const stages = new Set();
    for (let i = 0; i < 150; i++) {
      wave(sim, 20);
      stages.add(`${codesOf(sim)} ${sim.recording.range.firstTick > 0 ? 'trimmed' : 'whole'}`);
    }
    expect([...stages]).toEqual([
      ' whole',
      'RECORDING_NEARLY_FULL whole',
      'RECORDING_NEARLY_FULL,RECORDING_TRIMMED trimmed',
    ]);
    const recording = await reopen(sim);
    const { firstTick, lastTick } = recording.range;
    const bytesOfRows = 8 * recording.seriesNames.length * (lastTick - firstTick);
    expect([lastTick, bytesOfRows > 50_000, bytesOfRows < 500_000]).toEqual([3000, true, true]);
    expect(await recording.verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
    expect((await recording.play()).sim.tick).toBe(firstTick);
    expect((await recording.branch(firstTick)).tick).toBe(firstTick);
  });

  it('drops nothing in Node, where what does not fit waits on disk', async () => {
    const sim = await recordedPendulum();
    for (let i = 0; i < 500; i++) sim.addSignal(`${i}`, () => i);
    // These rows come to 25 MB.
    wave(sim, 6000);
    expect([sim.warnings, sim.recording.range.firstTick]).toEqual([[], 0]);
    expect(await (await reopen(sim)).verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
  });
});
