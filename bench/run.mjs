// Runs a benchmark by name, the tick's and MJCF's by default, or all of them. Further words go to the benchmark.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const NAMES = [
  'tick',
  'mjcf',
  'bins',
  'scaling',
  'loading',
  'recording',
  'planning',
  'kinematics',
  'batch',
  'sensors',
  'python',
];

const [chosen, ...words] = process.argv.slice(2);
if (chosen !== undefined && chosen !== 'all' && !NAMES.includes(chosen)) {
  console.error(`There is no benchmark "${chosen}". Use one of: ${NAMES.join(', ')}, all.`);
  process.exit(2);
}
console.log(`Node ${process.versions.node} on ${process.platform}, ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of chosen === 'all' ? NAMES : chosen ? [chosen] : ['tick', 'mjcf']) {
  console.log(`\n== ${name}`);
  const file = fileURLToPath(new URL(`${name}.mjs`, import.meta.url));
  const { status } = spawnSync(process.execPath, [file, ...(chosen === 'all' ? [] : words)], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
