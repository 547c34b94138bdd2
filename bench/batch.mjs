// Whole processes of `linkwork batch`: a short batch against the clock, and a long one on two workers against one.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { corpusRobot, median, printTable, secondsFor } from './support.mjs';

const CLI = fileURLToPath(new URL('../dist/lib/cli.js', import.meta.url));
const ROUNDS = 5;
const MOST_SECONDS = 1;
const WANTED_SPEED_UP = 1.7;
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

function timeBatch(trajectories, ...flags) {
  const command = [CLI, 'batch', robot, '--trajectory', trajectories, '--json', '--log-level', 'silent', ...flags];
  let output;
  const seconds = secondsFor(() => {
    output = execFileSync(process.execPath, command, { maxBuffer: 1 << 28 });
  });
  return { seconds, runs: JSON.stringify(JSON.parse(output).runs) };
}

const short = writeTrajectories('short', 100, 200);
const seconds = median(Array.from({ length: ROUNDS }, () => timeBatch(short).seconds));

const long = writeTrajectories('long', 400, 401, 25);
const pairs = Array.from({ length: 3 }, () => ['1', '2'].map((workers) => timeBatch(long, '--workers', workers)));
const [one, two] = [0, 1].map((side) => median(pairs.map((pair) => pair[side].seconds)));
const isSame = new Set(pairs.flat().map(({ runs }) => runs)).size === 1;
printTable(`${robot.replace(/^.*[\\/]/, '')}, whole process`, {
  '100 trajectories of 200 waypoints (s)': { measured: seconds.toFixed(2), goal: `under ${MOST_SECONDS}` },
  '400 of 10,001 ticks, one worker (s)': { measured: one.toFixed(1) },
  '400 of 10,001 ticks, two workers (s)': { measured: two.toFixed(1) },
  'Two workers over one': { measured: (one / two).toFixed(2), goal: WANTED_SPEED_UP },
  Results: { measured: isSame ? 'identical' : 'DIFFERENT', goal: 'identical' },
});

if (!(isSame && seconds < MOST_SECONDS && (one / two >= WANTED_SPEED_UP || availableParallelism() < 2))) {
  console.error(`Wanted: under ${MOST_SECONDS} s, a speed-up of ${WANTED_SPEED_UP} or more, and identical results.`);
  process.exitCode = 1;
}
