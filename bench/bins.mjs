// Parts that fall into a bin, beside MuJoCo; a bin that sleeps; and scans that collide by their triangles.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { anyRotation, create, fillBin, TICKS, walls } from './bin-scene.mjs';
import { createPeer, mujoco } from './mujoco.mjs';
import { corpusFile, median, printTable, secondsFor } from './support.mjs';

const SCANS = {
  mug: 0.118,
  banana: 0.066,
  bowl: 0.147,
  c_cups: 0.017,
  d_cups: 0.019,
  fork: 0.034,
  hammer: 0.665,
  mustard_bottle: 0.603,
};

const deepest = (sim) => Math.max(0, ...sim.getContacts().map(({ depth }) => depth));

function peerDepth({ data }) {
  const contacts = data.contact;
  let depth = 0;
  for (let i = 0; i < data.ncon; i++) {
    const contact = contacts.get(i);
    depth = Math.max(depth, -contact.dist);
    contact.delete();
  }
  contacts.delete();
  return depth;
}

/** Milliseconds a step, and the deepest overlap in millimetres. The overlaps come from a second, equal run. */
async function drop(count, seed) {
  const run = { peerDepth: 0, depth: 0 };
  for (const isTimed of [true, false]) {
    const { sim, props, parts } = await fillBin(count, seed);
    const peer = count <= 100 ? createPeer(sim, { props }) : undefined;
    if (isTimed) run.ours = (1000 * secondsFor(() => sim.step(TICKS))) / TICKS;
    const stepPeer = () => {
      for (let tick = 0; tick < TICKS; tick++) {
        mujoco.mj_step(peer.model, peer.data);
        if (!isTimed) run.peerDepth = Math.max(run.peerDepth, 1000 * peerDepth(peer));
      }
    };
    if (peer && isTimed) run.peer = (1000 * secondsFor(stepPeer)) / TICKS;
    else if (peer) stepPeer();
    for (let tick = 0; !isTimed && tick < TICKS; tick++) {
      sim.step();
      run.depth = Math.max(run.depth, 1000 * deepest(sim));
    }
    run.lost = parts.filter(({ name }) =>
      sim.getBodyPose(name).position.some((x, k) => k < 2 && Math.abs(x) > 0.12),
    ).length;
    peer?.dispose();
    sim.dispose();
  }
  return run;
}

/** The most megabytes that the parts add during the drop, in a fresh process, WebAssembly's memories included. */
function megabytesFor(count) {
  const program = `
    const { fillBin, TICKS } = await import(${JSON.stringify(new URL('bin-scene.mjs', import.meta.url))});
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().external);
    const empty = await fillBin(0, 0);
    const before = used();
    const { sim } = await fillBin(${count}, 0);
    const samples = Array.from({ length: 10 }, () => (sim.step(TICKS / 10), used()));
    console.log((Math.max(...samples) - before) / 2 ** 20);
    empty.sim.dispose();`;
  return Number(execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', program]));
}

const rounded = (value) => (value === undefined ? '' : Number(value.toPrecision(3)));
const rows = {};
for (const [label, count, seeds] of [
  ['40, first in the process', 40, [9]],
  ['10', 10, [0, 1, 2, 3, 4]],
  ['40', 40, [0, 1, 2, 3, 4]],
  ['100', 100, [0, 1, 2]],
  ['400', 400, [0]],
]) {
  const runs = [];
  for (const seed of seeds) runs.push(await drop(count, seed));
  const hasPeer = runs[0].peer !== undefined;
  const worst = (key) => rounded(Math.max(...runs.map((run) => run[key])));
  rows[label] = {
    'ms a step': rounded(median(runs.map(({ ours }) => ours))),
    "MuJoCo's": hasPeer ? rounded(median(runs.map(({ peer }) => peer))) : '',
    ratio: hasPeer ? rounded(median(runs.map(({ ours, peer }) => peer / ours))) : '',
    'deepest (mm)': worst('depth'),
    "MuJoCo's (mm)": hasPeer ? worst('peerDepth') : '',
    'left the bin': worst('lost'),
    MB: label === String(count) ? rounded(megabytesFor(count)) : '',
  };
}
printTable('Parts', rows);

function swing(sim) {
  const ticks = 20_000;
  const targets = sim.getJointPositions();
  const seconds = secondsFor(() => {
    for (let tick = 0; tick < ticks; tick++) {
      targets[0] = 0.5 * Math.sin(tick / 50);
      sim.setJointPositions(targets);
      sim.step();
    }
  });
  return (1e6 * seconds) / ticks;
}

const [alone, { sim: beside }] = [await create(0), await fillBin(400, 0)];
while (beside.context.world.awake.length > 1 && beside.time < 30) beside.step(10);
const [settled, awake] = [beside.time, beside.context.world.awake.length - 1];
const swings = Array.from({ length: awake > 4 ? 0 : 7 }, () => [swing(alone), swing(beside)]);
printTable('Sleep', {
  '400 parts': {
    'asleep after (s)': rounded(settled),
    'still awake': awake,
    'µs a tick, arm alone': rounded(median(swings.map(([time]) => time))),
    'beside the bin': rounded(median(swings.map(([, time]) => time))),
  },
});

/** Each scan starts at the lowest random pose that is clear of all else. */
async function dropScans(seed) {
  const sim = await create(seed);
  for (const wall of walls(0.5, 0.6)) sim.addBody(wall);
  for (let i = 0; i < 20; i++) {
    const [kind, mass] = Object.entries(SCANS)[i % 8];
    const name = `scan ${i}`;
    await sim.loadBody({ name, model: corpusFile('objects', kind, 'textured.obj'), mass, position: [0, 0, 5] });
    const isClear = () =>
      [...sim.bodyNames, 'ground'].every((other) => other === name || sim.getDistance(name, other) > 0.005);
    for (let height = 0.1; height === 0.1 || !isClear(); height += 0.01) {
      const position = [0.36 * (sim.random() - 0.5), 0.36 * (sim.random() - 0.5), height];
      sim.resetBodyState(name, { position, quaternion: anyRotation(sim) });
    }
  }
  let [seconds, depth] = [0, 0];
  for (let tick = 0; tick < TICKS; tick++) {
    seconds += secondsFor(() => sim.step());
    depth = Math.max(depth, deepest(sim));
  }
  const times = { 'ms a step': rounded((1000 * seconds) / TICKS), 'of real time': rounded(sim.time / seconds) };
  return { ...times, 'deepest (mm)': rounded(1000 * depth) };
}

if (existsSync(corpusFile('objects')))
  printTable('Twenty scans', { first: await dropScans(0), second: await dropScans(1), third: await dropScans(2) });
else console.log('The scans are left out: they are in the corpus.');
