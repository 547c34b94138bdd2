// Steps per second on MJCF files, beside MuJoCo, in WebAssembly and native, on the same file with the same controls.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Simulation } from '../dist/lib/node.js';
import { mujoco, openPeer } from './mujoco.mjs';
import { openNative } from './native-mujoco.mjs';
import { median, printTable, secondsFor } from './support.mjs';

const WARM_UP_ROUNDS = 3;
const ROUNDS = 5;
const TICKS = 2000;
const LAPS = 5;
/** In metres. The race counts only if both sides did the same thing. */
const SAME_MOTION = 0.01;

const top = resolve(process.env.LINKWORK_CORPUS ?? '../shared', 'mjcf');
const WORKLOADS = [
  { name: 'iiwa 14', folder: 'kuka_iiwa_14', entry: 'iiwa14.xml', goal: 3 },
  { name: 'SO-100', folder: 'trs_so_arm100', entry: 'so_arm100.xml', goal: 3 },
  { name: 'xArm7 with its gripper', folder: 'ufactory_xarm7', entry: 'xarm7.xml', goal: 1.5 },
];

/** A sinusoid about the keyframe, in which a gripper half closes. */
function controlsOf(sim) {
  const start = sim.getControls();
  return Array.from({ length: TICKS }, (_, tick) =>
    sim.model.machinery.actuators.map(({ controlRange: [, upper] }, i) => {
      const reach = upper > 100 ? 75 : 0.15;
      return start[i] + reach * (1 - Math.cos((2 * Math.PI * tick) / TICKS));
    }),
  );
}

async function race({ folder, entry, goal }) {
  const started = performance.now();
  const sim = await Simulation.create({ model: join(top, folder, entry), logLevel: 'silent' });
  const loading = (performance.now() - started) / 1000;
  const paths = readdirSync(join(top, folder), { recursive: true }).filter((path) => /\.\w+$/.test(path));
  const { model, data, dispose } = openPeer(
    paths.map((path) => [path, readFileSync(join(top, folder, path))]),
    entry,
  );
  const [controls, { ctrl }] = [controlsOf(sim), data];
  const native = await openNative({ model, data }, controls, { file: join(top, folder, entry) });
  const rateOf = (step) =>
    (LAPS * TICKS) /
    secondsFor(() => {
      for (let lap = 0; lap < LAPS; lap++) for (const values of controls) step(values);
    });
  const ours = (values) => {
    sim.setControls(values);
    sim.step();
  };
  const theirs = (values) => {
    ctrl.set(values);
    mujoco.mj_step(model, data);
  };
  const rounds = [];
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const rates = [rateOf(ours), rateOf(theirs), native && (LAPS * TICKS) / (await native.secondsFor(LAPS))];
    if (round >= 0) rounds.push(rates);
  }
  native?.dispose();
  const last = model.nbody - 1;
  const { position } = sim.getLinkPose(mujoco.mj_id2name(model, mujoco.mjtObj.mjOBJ_BODY.value, last));
  const apart = Math.hypot(...position.map((value, k) => value - data.xpos[3 * last + k]));
  dispose();
  sim.dispose();
  if (!(apart < SAME_MOTION)) throw new Error(`${entry}: the two ended ${apart} m apart.`);
  return {
    Linkwork: Math.round(median(rounds.map(([rate]) => rate))),
    MuJoCo: Math.round(median(rounds.map(([, rate]) => rate))),
    Ratio: median(rounds.map(([a, b]) => a / b)).toFixed(2),
    Goal: goal,
    ...(native && {
      [native.heading]: Math.round(median(rounds.map(([, , rate]) => rate))),
      'Over native': median(rounds.map(([a, , c]) => a / c)).toFixed(2),
    }),
    'Load, s': loading.toFixed(2),
  };
}

const words = process.argv.slice(2);
const chosen = WORKLOADS.filter(({ name }) => existsSync(top) && words.every((word) => name.includes(word)));
const rows = {};
for (const workload of chosen) rows[workload.name] = await race(workload);
if (chosen.length > 0) printTable('MJCF, steps a second', rows);
