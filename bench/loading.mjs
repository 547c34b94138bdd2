// The time from a file's name to a simulation, and how time and memory grow with links and triangles.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { corpus, corpusRobot, median, printTable } from './support.mjs';

/** Each load is the first of a fresh process. */
function load(options) {
  const program = `
    const { Simulation } = await import(${JSON.stringify(new URL('../dist/lib/node.js', import.meta.url))});
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    const [before, start] = [used(), performance.now()];
    const sim = await Simulation.create(${JSON.stringify({ ...options, logLevel: 'silent' })});
    const [seconds, megabytes, loaded] = [(performance.now() - start) / 1000, (used() - before) / 2 ** 20, performance.now()];
    sim.step();
    console.log(JSON.stringify([seconds, megabytes, performance.now() - loaded]));`;
  const runs = [0, 1, 2].map(() =>
    JSON.parse(execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', program])),
  );
  const middle = (i, digits) => Number(median(runs.map((run) => run[i])).toFixed(digits));
  return { seconds: middle(0, 2), 'MB held': middle(1, 0), 'first tick (ms)': middle(2, 0) };
}

const INERTIAL = '<inertial><mass value="1"/><inertia ixx="0.1" iyy="0.1" izz="0.1"/></inertial>';
const shapes = (geometry) =>
  ['visual', 'collision'].map((role) => `<${role}><geometry>${geometry}</geometry></${role}>`).join('');

function chain(links, geometry) {
  const parts = Array.from({ length: links }, (_, i) => {
    return `<link name="l${i + 1}">${INERTIAL}${shapes(geometry)}</link>
      <joint name="j${i}" type="continuous"><parent link="l${i}"/><child link="l${i + 1}"/>
      <origin xyz="0 0 0.1" rpy="0 0 1"/></joint>`;
  });
  return `<robot name="chain"><link name="l0"/>${parts.join('\n')}</robot>`;
}

/** A binary STL of a ball, the worst case for a hull: every vertex is on it. */
function ball(triangles) {
  const side = Math.round(Math.sqrt(triangles / 2));
  const bytes = Buffer.alloc(84 + 100 * side * side);
  bytes.writeUInt32LE(2 * side * side, 80);
  for (let i = 0; i < 2 * side * side; i++) {
    const [row, column] = [Math.floor(i / 2 / side), (i >> 1) % side];
    for (const [corner, [down, across]] of (i % 2
      ? [
          [0, 0],
          [1, 0],
          [1, 1],
        ]
      : [
          [0, 0],
          [1, 1],
          [0, 1],
        ]
    ).entries()) {
      const [polar, turn] = [(Math.PI * (row + down)) / side, (2 * Math.PI * (column + across)) / side];
      const point = [Math.sin(polar) * Math.cos(turn), Math.sin(polar) * Math.sin(turn), Math.cos(polar)];
      for (const [k, value] of point.entries()) bytes.writeFloatLE(0.05 * value, 96 + 50 * i + 12 * corner + 4 * k);
    }
  }
  return bytes;
}

const rows = Object.fromEntries(corpus.map(({ id }) => [id, load(corpusRobot(id))]));
const folder = mkdtempSync(join(tmpdir(), 'linkwork-bench-'));
const urdf = join(folder, 'robot.urdf');
try {
  for (const links of [10, 100, 1000]) {
    writeFileSync(urdf, chain(links, '<box size="0.05 0.05 0.05"/>'));
    rows[`${links.toLocaleString('en')} links`] = load({ urdf });
  }
  writeFileSync(urdf, chain(1, '<mesh filename="ball.stl"/>'));
  for (const triangles of [1e4, 1e5, 1e6]) {
    writeFileSync(join(folder, 'ball.stl'), ball(triangles));
    rows[`${triangles.toLocaleString('en')} triangles`] = load({ urdf });
  }
} finally {
  rmSync(folder, { recursive: true });
}
printTable('Robot', rows);

/** From a scan's file to the first tick with it, in a fresh process that has a simulation. */
function loadPart(model) {
  const program = `
    const { Simulation } = await import(${JSON.stringify(new URL('../dist/lib/node.js', import.meta.url))});
    const sim = await Simulation.create();
    const times = [];
    for (const x of [1, 2, 3]) {
      const start = performance.now();
      await sim.loadBody({ name: 'at ' + x, model: ${JSON.stringify(model)}, mass: 0.1, position: [x, 0, 0] });
      sim.step();
      times.push(performance.now() - start);
    }
    console.log(JSON.stringify(times));`;
  const runs = [0, 1, 2].map(() => JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', program])));
  const middle = (i) => Math.round(median(runs.map((run) => run[i])));
  return { 'first (ms)': middle(0), 'third copy (ms)': middle(2) };
}

const scanOf = (name) => join(process.env.LINKWORK_CORPUS ?? '../shared', 'objects', name, 'textured.obj');
const scans = ['mug', 'bowl', 'mustard_bottle'].filter((name) => existsSync(scanOf(name)));
if (scans.length > 0) printTable('Scan', Object.fromEntries(scans.map((name) => [name, loadPart(scanOf(name))])));
