// Inverse kinematics and path planning on the vendors' arms, or on the bundled one where the corpus is absent.
import { Simulation } from '../dist/lib/node.js';
import { ARMS, clutter, execute, randomPosture, reaches } from './planning-problems.mjs';
import { corpus, corpusRobot, median, printTable, secondsFor } from './support.mjs';

const POSES = 1000;
const PROBLEMS = 100;

function timed(work) {
  let result;
  const seconds = secondsFor(() => {
    result = work();
  });
  return { ...result, ms: 1000 * seconds };
}

const count = (results, test) => results.filter(test).length;
const times = (results) => ({
  'median ms': Number(median(results.map(({ ms }) => ms)).toPrecision(3)),
  'worst ms': Number(Math.max(...results.map(({ ms }) => ms)).toPrecision(3)),
});

function inverseKinematics(sim) {
  const results = Array.from({ length: POSES }, () => {
    const pose = sim.robot.forwardKinematics(randomPosture(sim));
    return { pose, ...timed(() => sim.robot.inverseKinematics(pose)) };
  });
  return {
    solved: count(results, ({ success }) => success),
    'false successes': count(results, ({ success, q, pose }) => success && !reaches(sim, q, pose)),
    ...times(results),
  };
}

function paths(sim) {
  const results = Array.from({ length: PROBLEMS }, () => {
    const { start, goal } = clutter(sim);
    const plan = timed(() => sim.planner.planPath({ start, goal }));
    return { ...plan, ...(plan.success && execute(sim, plan.positions)) };
  });
  const planned = results.filter(({ success }) => success);
  return {
    planned: planned.length,
    touched: count(planned, ({ touched }) => touched.length > 0),
    'worst lag, rad': Number(Math.max(...planned.map(({ lag }) => lag)).toPrecision(2)),
    'median duration, s': Number(median(planned.map(({ duration }) => duration)).toFixed(2)),
    ...times(results),
  };
}

const arms = corpus.length > 0 ? ARMS : { cobot: undefined };
for (const [title, measure] of [
  [`Of ${POSES.toLocaleString('en')} poses`, inverseKinematics],
  [`Of ${PROBLEMS} problems`, paths],
]) {
  const table = {};
  for (const [id, endEffector] of Object.entries(arms)) {
    const sim = await Simulation.create({
      ...corpusRobot(id),
      endEffector,
      enableSelfCollision: true,
      logLevel: 'silent',
    });
    table[id] = measure(sim);
    sim.dispose();
  }
  printTable(title, table);
}
