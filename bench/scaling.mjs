// How the tick's time grows with the world, what it allocates, and whether simulations leak.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { median, printTable, processorSeconds } from './support.mjs';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

const memories = [];
const { instantiate, Memory } = WebAssembly;
WebAssembly.instantiate = async (...args) => {
  const result = await instantiate(...args);
  for (const item of Object.values((result.instance ?? result).exports))
    if (item instanceof Memory) memories.push(new WeakRef(item));
  return result;
};
WebAssembly.Memory = class extends Memory {
  constructor(...args) {
    super(...args);
    memories.push(new WeakRef(this));
  }
};
const { Simulation } = await import('../dist/lib/node.js');

const BENT = [0, -0.3, -1, 0, 0.5, 0];
const WAYPOINTS = Array.from({ length: 100 }, (_, i) =>
  BENT.map((angle) => angle + 0.1 * Math.sin((2 * Math.PI * i) / 100)),
);
const spot = (i, spacing, height) => [spacing * (i % 32), 2 + spacing * Math.floor(i / 32), height];
const cube = (i, position) => ({
  name: `cube${i}`,
  shape: { type: 'box', size: [0.04, 0.04, 0.04] },
  mass: 0.2,
  position,
});

async function worldOf({ robots = 1, props = 0 }) {
  const sim = await Simulation.create({ initialPositions: BENT });
  for (let i = 1; i < robots; i++)
    await sim.addRobot({ name: `arm${i}`, initialPositions: BENT, basePosition: spot(i, 2, 0) });
  for (let i = 0; i < props; i++) sim.addBody(cube(i, spot(i, 0.2, 0.02)));
  const arms = sim.robots;
  return () => {
    for (const waypoint of WAYPOINTS) {
      for (let i = 0; i < arms.length; i++) arms[i].setJointPositions(waypoint);
      sim.step();
    }
  };
}

const rows = {};
for (const [kind, counts] of Object.entries({ robots: [1, 10, 100], props: [10, 100, 1000] })) {
  const laps = [];
  for (const count of counts) laps.push(await worldOf({ [kind]: count }));
  const timeEach = () =>
    laps.map((lap, i) => {
      const repeats = 2 * 10 ** (2 - i);
      return processorSeconds(() => Array.from({ length: repeats }, lap)) / repeats / WAYPOINTS.length;
    });
  const rounds = Array.from({ length: 7 }, timeEach).slice(2);
  const times = counts.map((_, i) => median(rounds.map((round) => round[i])));
  for (const [i, count] of counts.entries()) {
    const grown = Array.from({ length: 9 }, () => {
      const before = process.memoryUsage().heapUsed;
      laps[i]();
      return process.memoryUsage().heapUsed - before;
    });
    rows[`${count} ${count === 1 ? kind.slice(0, -1) : kind}`] = {
      'µs a tick': Number((1e6 * times[i]).toFixed(1)),
      'over the row above': i > 0 ? Number((times[i] / times[i - 1]).toFixed(1)) : undefined,
      'bytes a tick': Math.round(median(grown) / WAYPOINTS.length),
    };
  }
}
printTable('World', rows);

const megabytes = (bytes) => Number((bytes / 2 ** 20).toFixed(1));
const usage = {};
for (let made = 1; made <= 1200; made++) {
  const sim = await Simulation.create({ enableSelfCollision: true });
  for (const i of [0, 1]) sim.addBody(cube(i, [0.21, 0, 0.02 + 0.045 * i]));
  sim.step(10);
  sim.dispose();
  if (made % 500 !== 200) continue;
  // Buffers are freed a turn after they are collected.
  collect();
  await new Promise((resolve) => setTimeout(resolve, 100));
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const wasm = memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0);
  usage[`${made} made and disposed`] = {
    'JavaScript (MB)': megabytes(heapUsed + arrayBuffers),
    'WebAssembly (MB)': megabytes(wasm),
  };
}
printTable('Simulations', usage);
