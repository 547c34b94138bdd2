// What recording costs: speed beside the same run unrecorded, seeking in an hour, and memory over ten hours.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { openRecording, Simulation } from '../dist/lib/node.js';
import { corpusRobot, median, printTable, processorSeconds, secondsFor } from './support.mjs';

const TICKS_AN_HOUR = 360_000;
const ROUNDS = 5;
const folder = mkdtempSync(join(tmpdir(), 'linkwork-bench-'));
const file = join(folder, 'run.mcap');
const robot = corpusRobot('xarm6') ?? { urdf: 'cobot' };
const { model } = await Simulation.create({ ...robot, logLevel: 'silent' });

/** A simulation, and a function that runs it with a new target every tick. */
async function start(record, props = 0) {
  const sim = await Simulation.create({ urdf: model, record, logLevel: 'silent' });
  for (let i = 0; i < props; i++) {
    const shape = { type: 'box', size: [0.05, 0.05, 0.05] };
    sim.addBody({ name: `cube ${i}`, shape, mass: 0.1, position: [1.2, 0.2 * i, 0.025] });
  }
  const path = Array.from({ length: 997 }, (_, i) =>
    sim.homePositions.map((home, joint) => home - 0.2 * (1 - Math.cos((2 * Math.PI * i * (joint + 1)) / 997))),
  );
  const run = (ticks) => {
    for (let i = 0; i < ticks; i++) {
      sim.setJointPositions(path[i % path.length]);
      sim.step();
    }
  };
  return { sim, run };
}

async function speed(props, ticks) {
  const ways = {
    unrecorded: false,
    'to a file, no display channels': { file, displayRate: 0 },
    'to a file, display channels at 10 Hz': file,
    'record: true': true,
  };
  const times = Object.fromEntries(Object.keys(ways).map((way) => [way, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [way, record] of Object.entries(ways)) {
      const { sim, run } = await start(record, props);
      run(2000);
      times[way].push(processorSeconds(() => run(ticks)));
      sim.dispose();
      rmSync(file, { force: true });
    }
  }
  const rowOf = (seconds) => ({
    'ticks/s': Math.round(ticks / median(seconds)),
    'of unrecorded': median(seconds.map((spent, round) => times.unrecorded[round] / spent)).toFixed(2),
  });
  const rows = Object.entries(times).map(([way, seconds]) => [way, rowOf(seconds)]);
  printTable(`${model.name}, ${props} props in contact`, Object.fromEntries(rows));
}

async function seeking(record) {
  const { sim, run } = await start(record);
  run(TICKS_AN_HOUR);
  await sim.saveRecording(file);
  sim.dispose();
  const before = performance.now();
  const recording = await openRecording(file);
  const opened = performance.now();
  const playback = await recording.play();
  const shown = performance.now();
  const times = Array.from(
    { length: 200 },
    (_, i) => 1000 * secondsFor(() => playback.seek((i * 104_729) % TICKS_AN_HOUR)),
  );
  const { size } = statSync(file);
  rmSync(file);
  return {
    MB: Math.round(size / 1e6),
    'opens (ms)': Math.round(opened - before),
    'to its first tick (ms)': Math.round(shown - before),
    'median seek (ms)': median(times).toFixed(1),
    'slowest of 200 (ms)': Math.max(...times).toFixed(1),
  };
}

async function memory(record) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const { sim, run } = await start(record);
  const megabytes = Array.from({ length: 10 }, () => {
    run(TICKS_AN_HOUR);
    collect();
    collect();
    const { heapUsed, external } = process.memoryUsage();
    return ((heapUsed + external) / 1e6).toFixed(1);
  });
  sim.dispose();
  rmSync(file, { force: true });
  return Object.fromEntries([1, 2, 5, 10].map((hour) => [`${hour} h`, megabytes[hour - 1]]));
}

const parts = {
  async speed() {
    await speed(0, 100_000);
    await speed(3, 100_000);
  },
  async seek() {
    printTable('One hour at 100 Hz', {
      'streamed, no display channels': await seeking({ file, displayRate: 0 }),
      'saved, with display channels': await seeking(true),
    });
  },
  async memory() {
    printTable('MB in use at 100 Hz, after', {
      'to a file, no display channels': await memory({ file, displayRate: 0 }),
      'record: true': await memory(true),
    });
  },
};

try {
  const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
  for (const part of chosen) {
    if (!Object.hasOwn(parts, part))
      throw new Error(`There is no part "${part}". Use: ${Object.keys(parts).join(', ')}.`);
    await parts[part]();
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
