// A million tip positions through the public call, beside MuJoCo's mj_kinematics on the same joint vectors.
import { Simulation } from '../dist/lib/node.js';
import { createPeer, mujoco } from './mujoco.mjs';
import { corpusRobot, median, printTable, secondsFor } from './support.mjs';

const POSES = 1_000_000;
const ROUNDS = 5;
const TOLERANCE = 1e-5;
const WANTED_RATIO = 20;

const sim = await Simulation.create({ ...corpusRobot('xarm6'), logLevel: 'silent' });
const joints = sim.jointNames.length;
const { q } = await sim.robot.sampleWorkspace({ count: POSES, seed: 1 });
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
const WAYS = {
  f64: { backend: 'f64', out },
  SIMD: { backend: 'simd', out },
  'SIMD, into a new array': { backend: 'simd' },
};
const seconds = Object.fromEntries(['MuJoCo', ...Object.keys(WAYS)].map((name) => [name, []]));
const errors = {};
for (let round = 0; round < ROUNDS; round++) {
  seconds.MuJoCo.push(secondsFor(runPeer));
  for (const [name, options] of Object.entries(WAYS)) {
    out.fill(0);
    const start = performance.now();
    const positions = await sim.robot.batchForwardKinematics(q, options);
    seconds[name].push((performance.now() - start) / 1000);
    if (sim.robot.lastBatchBackend !== options.backend) throw new Error(sim.warnings.at(-1).message);
    if (round === 0) errors[name] = worstError(positions);
  }
}

const ratio = (name) => median(seconds.MuJoCo) / median(seconds[name]);
console.log(`${sim.name}: ${POSES.toLocaleString('en')} poses, median of ${ROUNDS}`);
const rowOf = (name) => ({
  'million poses/s': Number((POSES / median(seconds[name]) / 1e6).toFixed(2)),
  "over MuJoCo's": Number(ratio(name).toFixed(1)),
  'worst difference (m)': errors[name]?.toExponential(1),
});
printTable('Back end', Object.fromEntries(Object.keys(seconds).map((name) => [name, rowOf(name)])));
if (!(Math.max(...Object.values(errors)) <= TOLERANCE && ratio('SIMD') >= WANTED_RATIO)) {
  console.error(`Wanted: within ${TOLERANCE} m, and SIMD at ${WANTED_RATIO} times MuJoCo or more.`);
  process.exitCode = 1;
}
