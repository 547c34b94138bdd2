import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const robots = resolve(process.env.LINKWORK_CORPUS ?? '../shared', 'robots');

/** The vendors' robots as the manifest lists them; none where the corpus is absent. */
export const corpus = existsSync(robots) ? JSON.parse(readFileSync(resolve(robots, 'manifest.json'))).robots : [];

/** Options for `Simulation.create`, or undefined without the corpus. */
export function corpusRobot(id) {
  const robot = corpus.find((entry) => entry.id === id);
  return robot && { urdf: resolve(robots, robot.entry), xacroArgs: robot.xacro_args };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function secondsFor(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}
