// Whole processes of `linkwork batch`: a short batch against the clock, and a long one on two workers against one.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { corpusRobot, median, printTable } from './support.mjs';

const CLI = fileURLToPath(new URL('../dist/lib/cli.js', import.meta.url));
const ROUNDS = 5;
const MOST_SECONDS = 1;
const WANTED_SPEED_UP = 1.8;
const SHARES = [1, 0.8, 0.6, 0.4, 0.2, 0.1];

const folder = mkdtempSync(join(tmpdir(), 'linkwork-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const robot = corpusRobot('xarm6')?.urdf ?? 'cobot';

/** The quick start's sinusoid at `count` amplitudes, as CSV files of `rows` rows, `ticks` apart. */
function writeTrajectories(name, count, rows, ticks = 1) {
  mkdirSync(join(folder, name));
  for (let run = 0; run < count; run++) {
    const lines = Array.from({ length: rows }, (_, row) => {
      const angle = (0.1 + (0.2 * run) / count) * Math.sin((2 * Math.PI * row * ticks) / 200);
      return [(0.01 * row * ticks).toFixed(2), ...SHARES.map((share) => (share * angle).toFixed(6))].join();
    });
    const header = ['time', ...SHARES.map((_, joint) => `joint${joint + 1}`)].join();
    writeFileSync(join(folder, name, `${run}.csv`), [header, ...lines, ''].join('\n'));
  }
  return join(folder, name);
}

async function timeBatch(trajectories, ...flags) {
  const command = [CLI, 'batch', robot, '--trajectory', trajectories, '--json', '--log-level', 'silent', ...flags];
  const start = performance.now();
  const { stdout } = await promisify(execFile)(process.execPath, command, { maxBuffer: 1 << 28 });
  return { seconds: (performance.now() - start) / 1000, runs: JSON.stringify(JSON.parse(stdout).runs) };
}

const short = writeTrajectories('short', 100, 200);
const shortTimes = [];
while (shortTimes.length < ROUNDS) shortTimes.push((await timeBatch(short)).seconds);
const seconds = median(shortTimes);

const long = writeTrajectories('long', 800, 401, 25);
const pairs = [];
const sideBySide = [];
while (pairs.length < 3) {
  pairs.push([await timeBatch(long, '--workers', '1'), await timeBatch(long, '--workers', '2')]);
  // Two processes that share nothing show what the machine's second core is worth.
  const both = await Promise.all([0, 1].map(() => timeBatch(long, '--workers', '1')));
  sideBySide.push(Math.max(...both.map((batch) => batch.seconds)));
}
const [one, two] = [0, 1].map((side) => median(pairs.map((pair) => pair[side].seconds)));
const isSame = new Set(pairs.flat().map(({ runs }) => runs)).size === 1;
printTable(`${robot.replace(/^.*[\\/]/, '')}, whole process`, {
  '100 trajectories of 200 waypoints (s)': { measured: seconds.toFixed(2), goal: `under ${MOST_SECONDS}` },
  '800 of 10,001 ticks, one worker (s)': { measured: one.toFixed(1) },
  '800 of 10,001 ticks, two workers (s)': { measured: two.toFixed(1) },
  'Two workers over one': { measured: (one / two).toFixed(2), goal: WANTED_SPEED_UP },
  'Two separate processes over one': { measured: ((2 * one) / median(sideBySide)).toFixed(2) },
  Results: { measured: isSame ? 'identical' : 'DIFFERENT', goal: 'identical' },
});

if (!(isSame && seconds < MOST_SECONDS && (one / two >= WANTED_SPEED_UP || availableParallelism() < 2))) {
  console.error(`Wanted: under ${MOST_SECONDS} s, a speed-up of ${WANTED_SPEED_UP} or more, and identical results.`);
  process.exitCode = 1;
}
