// The package's own tests are in python/tests. This one shows that it fits the engine as built.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT, run } from '../support/command-line.ts';

const python = process.env.LINKWORK_PYTHON ?? 'python3';
const isThere = (await run(python, ['-c', 'import sys, numpy; sys.exit(sys.version_info < (3, 10))'])).code === 0;

if (!isThere) {
  const message = 'No Python 3.10 with NumPy is on PATH or named by LINKWORK_PYTHON';
  if (process.env.CI) throw new Error(`${message}, and CI must run the Python tests.`);
  console.warn(`${message}: the quick start in Python is skipped.`);
}
if (!process.env.CI) console.warn('The tests in python/tests are skipped here: "pytest python" runs them.');

it.skipIf(!isThere)('runs the quick start in Python, from the checkout', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'linkwork-python-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const env = { ...process.env, PYTHONPATH: join(ROOT, 'python'), LINKWORK_NODE: process.execPath };
  const { stdout, stderr } = await run(python, [join(ROOT, 'python/examples/quick_start.py')], { cwd, env });
  expect(stdout.trim(), stderr).toBe('The tip ends at [0.207 0.    0.112]');
});
