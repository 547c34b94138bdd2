// The Python package beside PyBullet. LINKWORK_PYTHON names a Python that has numpy, gymnasium and pybullet.
import { fileURLToPath } from 'node:url';
import { corpusRobot, printTable, runPython } from './support.mjs';

const SHARES = [1, 0.8, 0.6, 0.4, 0.2, 0.1];
const THIRD_JOINTS_STOP = 0.19;

const urdf = corpusRobot('xarm6')?.urdf ?? fileURLToPath(new URL('../assets/cobot/cobot.urdf', import.meta.url));
const waypoints = Array.from({ length: 300 }, (_, tick) => {
  const q = SHARES.map((share) => 0.5 * Math.sin((2 * Math.PI * tick) / 299) * share);
  return q.with(2, Math.min(q[2], THIRD_JOINTS_STOP));
});

const answer = runPython('The Python benchmark', 'python-loops.py', { urdf, waypoints });
if (answer) {
  for (const line of answer.skipped) console.log(line);
  const rows = Object.entries(answer.results).map(([name, { rate, ratio }]) => [
    name,
    {
      'Steps a second': Math.round(rate),
      ...(ratio && !name.includes('five ticks') && { "Over PyBullet's": ratio.toFixed(2) }),
    },
  ]);
  printTable('From Python', Object.fromEntries(rows));
}
