// A million tip positions through the public call, beside MuJoCo's mj_kinematics on the same joint vectors.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Simulation } from '../dist/lib/node.js';
import { corpusRobot, median, printTable, secondsFor } from './support.mjs';

const POSES = 1_000_000;
const ROUNDS = 5;
const TOLERANCE = 1e-5;
const WANTED_RATIO = 25;

const sim = await Simulation.create({ ...corpusRobot('xarm6'), logLevel: 'silent' });
const joints = sim.jointNames.length;
const q = new Float64Array(joints * POSES);
for (let i = 0; i < q.length; i++) q[i] = 6 * ((i * Math.SQRT2) % 1) - 3;

async function timeCall(options) {
  const start = performance.now();
  const positions = await sim.robot.batchForwardKinematics(q, options);
  const seconds = (performance.now() - start) / 1000;
  if (sim.robot.lastBatchBackend !== (options?.backend ?? 'simd')) throw new Error(sim.warnings.at(-1).message);
  return { seconds, positions };
}

if (process.argv[2] === 'fresh') {
  console.log(JSON.stringify([(await timeCall()).seconds, (await timeCall()).seconds]));
  process.exit();
}

const { createPeer, mujoco } = await import('./mujoco.mjs');
const { model, data, coordinates } = createPeer(sim);
const expected = new Float64Array(3 * POSES);

function runPeer() {
  const { qpos, site_xpos: tip } = data;
  for (let pose = 0; pose < POSES; pose++) {
    for (let i = 0; i < joints; i++) qpos[coordinates[i]] = q[pose * joints + i];
    mujoco.mj_kinematics(model, data);
    for (let i = 0; i < 3; i++) expected[3 * pose + i] = tip[i];
  }
}

function worstError(positions) {
  let worst = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const [x, y, z] = [0, 1, 2].map((i) => positions[at + i] - expected[at + i]);
    worst = Math.max(worst, Math.hypot(x, y, z));
  }
  return worst;
}

const out = new Float64Array(3 * POSES);
const FRESH = ['First call of a process', 'Second call'];
const WARM = { 'Warm, with `out`': { backend: 'simd', out }, 'Warm, with `out`, in f64': { backend: 'f64', out } };
const seconds = Object.fromEntries(['MuJoCo', ...FRESH, ...Object.keys(WARM)].map((name) => [name, []]));
const errors = {};
for (let round = 0; round < ROUNDS; round++) {
  seconds.MuJoCo.push(secondsFor(runPeer));
  const calls = JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), 'fresh']));
  for (const [i, name] of FRESH.entries()) seconds[name].push(calls[i]);
  for (const [name, options] of Object.entries(WARM)) {
    out.fill(0);
    const call = await timeCall(options);
    seconds[name].push(call.seconds);
    if (round === 0) errors[name] = worstError(call.positions);
  }
}

const ratio = (name) => median(seconds.MuJoCo) / median(seconds[name]);
const rowOf = (name) => ({
  ms: Math.round(1000 * median(seconds[name])),
  "over MuJoCo's": Number(ratio(name).toFixed(1)),
  'worst difference (m)': errors[name]?.toExponential(1),
});
printTable(
  `A million poses of ${sim.name}`,
  Object.fromEntries(Object.keys(seconds).map((name) => [name, rowOf(name)])),
);
if (!(Math.max(...Object.values(errors)) <= TOLERANCE && ratio(FRESH[1]) >= WANTED_RATIO)) {
  console.error(`Wanted: within ${TOLERANCE} m, and the second call at ${WANTED_RATIO} times MuJoCo or more.`);
  process.exitCode = 1;
}
