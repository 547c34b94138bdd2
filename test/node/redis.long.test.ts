import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';
import { folderWith } from '../support/files.ts';
import { ARM_FILES, eventually, launch, linesOf, linkwork, pendulumOf, read, SWEEP_FILES } from './batch-support.ts';

const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
if (!hasRedis && process.env.CI) throw new Error('No redis-server is on PATH, and CI must run the queue tests.');
if (!hasRedis) console.warn('No redis-server is on PATH: the queue tests are skipped.');

const SWEEP = ['batch', 'swing.ts', '--param', 'amplitude=0.1:0.8:0.1', '--seeds', '2', '--time-step', '0.02'];

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function startRedis(port, ...more) {
  const server = spawn('redis-server', [
    '--port',
    `${port}`,
    '--bind',
    '127.0.0.1',
    '--save',
    '',
    '--dir',
    tmpdir(),
    '--dbfilename',
    `none-${port}.rdb`,
    ...more,
  ]);
  onTestFinished(() => void server.kill('SIGKILL'));
  let log = '';
  server.stdout.on('data', (data) => (log += data));
  await eventually(() => log.includes('Ready to accept'));
  return { server, url: `redis://127.0.0.1:${port}` };
}

async function startWorker(folder, subject, url) {
  const worker = launch(folder, 'worker', subject, '--redis', url, '--workers', '1', '--lease', '2');
  await eventually(() => worker.output.stderr.includes('Ready'));
  return worker;
}

function openQueue(url) {
  const connection = new Redis(url).on('error', () => {});
  onTestFinished(() => connection.disconnect());
  return { connection, queue: new Queue('linkwork', { connection }).on('error', () => {}) };
}

describe.skipIf(!hasRedis)('batches through Redis', () => {
  it('loses no run and counts none twice when a worker is killed midway', async () => {
    const { url } = await startRedis(await freePort());
    const [home, doomedHome, otherHome] = [SWEEP_FILES, { ...SWEEP_FILES, hold: '' }, SWEEP_FILES].map((files) =>
      folderWith(files),
    );
    const doomed = await startWorker(doomedHome, 'swing.ts', url);
    const batch = launch(
      home,
      ...SWEEP,
      '--redis',
      url,
      '--out',
      'queue.jsonl',
      '--json',
      '--record-failures',
      'failed',
    );
    await eventually(() => linesOf(doomedHome, 'begun.log').includes('0.5'));
    const other = await startWorker(otherHome, 'swing.ts', url);
    await eventually(() => linesOf(home, 'queue.jsonl').length === 15);
    doomed.child.kill('SIGKILL');

    const summary = JSON.parse((await batch.ended).stdout);
    expect(summary).toMatchObject({ total: 16, passed: 14, failed: 2, errors: 0 });
    expect(summary.runs.map(({ run }) => run)).toEqual([...new Array(16).keys()]);
    expect(read(home, 'begun.log')).toBe('');
    expect(readdirSync(join(home, 'failed'))).toEqual(['run-14.mcap', 'run-15.mcap']);
    await linkwork(home, ...SWEEP, '--out', 'local.jsonl');
    expect(read(home, 'queue.jsonl')).toBe(read(home, 'local.jsonl'));
    other.child.kill('SIGINT');
    expect(await other.ended).toMatchObject({ code: 0, stdout: 'Stopped after 8 runs.\n' });
  }, 120_000);

  it('goes on when the server restarts empty', async () => {
    const port = await freePort();
    const { server, url } = await startRedis(port);
    const folder = folderWith({ ...SWEEP_FILES, hold: '' });
    await startWorker(folder, 'swing.ts', url);
    const batch = launch(folder, ...SWEEP, '--redis', url, '--json');
    await eventually(() => linesOf(folder, 'begun.log').includes('0.5'));
    server.kill('SIGKILL');
    await eventually(() => batch.output.stderr.includes('went away'));
    await startRedis(port);
    rmSync(join(folder, 'hold'));
    expect(JSON.parse((await batch.ended).stdout)).toMatchObject({ passed: 14, failed: 2, errors: 0 });
  }, 120_000);

  it('runs trajectories, and refuses a job for another subject or one that names a file', async () => {
    const { url } = await startRedis(await freePort());
    const folder = folderWith({
      ...SWEEP_FILES,
      'a.csv': '0\n0.01\n',
      'heavy.urdf': PENDULUM.replace('value="1"', 'value="2"'),
    });
    const worker = await startWorker(folderWith({ 'arm.urdf': PENDULUM }), 'arm.urdf', url);
    const ask = (...args) => linkwork(folder, 'batch', ...args, '--redis', url, '--json');
    const [good, ...refused] = await Promise.all([
      ask('pendulum.urdf', '--trajectory', 'a.csv'),
      ask('heavy.urdf', '--trajectory', 'a.csv'),
      ask('swing.ts'),
    ]);
    expect(JSON.parse(good.stdout).runs).toMatchObject([{ file: 'a.csv', status: 'passed', ticks: 2 }]);
    for (const outcome of refused)
      expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining('WRONG_SCENARIO') });

    const connection = new Redis(url);
    const queue = new Queue('linkwork', { connection });
    expect(await queue.getJobs()).toEqual([]);
    const [, fingerprint] = /arm\.urdf \((\w+)\)/.exec(worker.output.stderr);
    await queue.add('run', { run: 0, subject: { fingerprint }, settings: { urdf: 'other.urdf' } });
    await eventually(() => worker.output.stderr.includes('no option "urdf"'));
    await queue.close();
    connection.disconnect();
  });

  it("refuses a result that was made with a worker's own b.urdf", async () => {
    const { url } = await startRedis(await freePort());
    await startWorker(folderWith({ ...ARM_FILES, 'b.urdf': pendulumOf(9) }), 'arms.js', url);
    const folder = folderWith(ARM_FILES);
    const ask = (arm) =>
      linkwork(folder, 'batch', 'arms.js', '--param', `arm=${arm}`, '--redis', url, '--out', `${arm}.csv`);
    const [same, other] = await Promise.all([ask('a'), ask('b')]);
    expect(same.code).toBe(0);
    expect(other).toMatchObject({ code: 2, stderr: expect.stringMatching(/WRONG_SCENARIO.*b\.urdf/) });
    expect(read(folder, 'b.csv')).toBe('');
  });

  it('takes its jobs back when it loses its terminal, and has them removed when it is killed', async () => {
    const { url } = await startRedis(await freePort());
    const { connection, queue } = openQueue(url);
    const folder = folderWith(SWEEP_FILES);
    const queued = async (count, ...args) => {
      const batch = launch(folder, 'batch', 'swing.ts', ...args, '--redis', url);
      await eventually(async () => (await queue.getWaitingCount()) === count);
      return batch;
    };
    const hungUp = await queued(200, '--seeds', '200');
    hungUp.child.kill('SIGHUP');
    hungUp.child.kill('SIGHUP');
    expect([(await hungUp.ended).stdout, await queue.getWaitingCount()]).toEqual([
      expect.stringContaining('Stopped'),
      0,
    ]);

    const killed = await queued(200, '--seeds', '200');
    const next = await queued(201, '--param', 'amplitude=0.2');
    await eventually(() => next.output.stderr.includes('Waiting behind 200'));
    killed.child.kill('SIGKILL');
    await eventually(() => next.output.stderr.includes('Removed 200 jobs'));
    // A suspended batch loses its job to the worker's own tidying, and sends it again.
    next.child.kill('SIGSTOP');
    await connection.del(await connection.keys('bull:linkwork:batch:*'));
    await startWorker(folder, 'swing.ts', url);
    await eventually(async () => (await queue.getJobs()).length === 0);
    expect(read(folder, 'begun.log')).toBe('');
    next.child.kill('SIGCONT');
    expect([(await next.ended).code, read(folder, 'begun.log')]).toEqual([0, '0.2\n']);
  }, 120_000);

  it('says that its only worker died, and finishes with a worker that waits out a full server', async () => {
    const { url } = await startRedis(await freePort());
    const { connection } = openQueue(url);
    const folder = folderWith({ ...SWEEP_FILES, hold: '' });
    const doomed = await startWorker(folder, 'swing.ts', url);
    const batch = launch(folder, 'batch', 'swing.ts', '--param', 'amplitude=0.5,0.6', '--redis', url, '--json');
    await eventually(() => linesOf(folder, 'begun.log').length === 1);
    doomed.child.kill('SIGKILL');
    await eventually(() => /died or was lost in run 0\. No worker/.test(batch.output.stderr));

    const worker = await startWorker(folder, 'swing.ts', url);
    await eventually(() => linesOf(folder, 'begun.log').length === 2);
    await connection.config('SET', 'maxmemory', '1');
    rmSync(join(folder, 'hold'));
    await eventually(() => [worker, batch].every(({ output }) => output.stderr.includes('is full')));
    await connection.config('SET', 'maxmemory', '0');
    expect(JSON.parse((await batch.ended).stdout)).toMatchObject({ passed: 2, errors: 0 });
    expect(worker.output.stderr.match(/OOM/g)).toHaveLength(1);
  }, 120_000);

  it('says why a server cannot be used, without showing the password', async () => {
    const port = await freePort();
    const { server } = await startRedis(port, '--requirepass', 'right');
    const ask = () => linkwork(tmpdir(), 'batch', 'quick-start', '--redis', `redis://:mistaken@127.0.0.1:${port}`);
    const denied = await ask();
    await once(server.kill('SIGKILL') && server, 'exit');
    for (const [{ code, stderr }, word] of [
      [denied, 'WRONGPASS'],
      [await ask(), 'ECONNREFUSED'],
    ]) {
      expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`^error REDIS_UNREACHABLE.*${word}.*\n$`))]);
      expect(stderr).not.toContain('mistaken');
    }
  });
});
