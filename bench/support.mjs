import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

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

/** Prints rows, which are keyed by their first cell, as a Markdown table. */
export function printTable(heading, rows) {
  const columns = [...new Set(Object.values(rows).flatMap(Object.keys))];
  const text = (value = '') => (value >= 1000 ? value.toLocaleString('en') : String(value));
  const body = Object.entries(rows).map(([name, row]) => [name, ...columns.map((column) => text(row[column]))]);
  const lines = [[heading, ...columns], ...body];
  const widths = lines[0].map((_, i) => Math.max(...lines.map((cells) => cells[i].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  console.log(
    `\n${lines.map((cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`).join('\n')}`,
  );
}

/** The process's own time, so that other programs count less. */
export function processorSeconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export function secondsFor(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export const corpusFile = (...parts) => resolve(robots, '..', ...parts);

export const PYTHON = process.env.LINKWORK_PYTHON ?? 'python3';

/** What a script of this folder prints after "RESULT". Without Python or a module, `what` is skipped. */
export function runPython(what, script, job) {
  const [file, PYTHONPATH] = [script, '../python'].map((path) => fileURLToPath(new URL(path, import.meta.url)));
  const options = { encoding: 'utf8', env: { ...process.env, PYTHONPATH } };
  const { stdout, stderr, error } = spawnSync(PYTHON, [file, JSON.stringify(job)], options);
  const result = stdout?.match(/^RESULT (.*)/m)?.[1];
  if (result) return JSON.parse(result);
  const missing = error?.message ?? stderr.match(/^ModuleNotFoundError: (.*)/m)?.[1];
  if (!missing) throw new Error(`${script} failed:\n${stderr}`);
  console.log(`${what} is skipped: ${missing}`);
}
