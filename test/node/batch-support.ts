import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';

const CLI = fileURLToPath(new URL('../../dist/lib/cli.js', import.meta.url));

export function launch(folder, ...args) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folder });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (data) => (output[name] += data));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

export const linkwork = (folder, ...args) => launch(folder, ...args).ended;

export const read = (folder, name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '');

export const linesOf = (folder, name) => read(folder, name).split('\n').filter(Boolean);

export const eventually = (condition) => vi.waitUntil(condition, { timeout: 50_000, interval: 20 });

/** Notes each run that it begins in begun.log. While the file "hold" exists, runs of `amplitude` 0.5 or more wait. */
export const SWEEP_FILES = {
  'pendulum.urdf': PENDULUM,
  'swing.ts': `import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { defineScenario } from 'linkwork';
export default defineScenario({
  params: { amplitude: { default: 0.1 }, label: { default: 'plain' } },
  simulation: { urdf: 'pendulum.urdf' },
  async script({ sim, params, wait, check }) {
    appendFileSync('begun.log', params.amplitude + '\\n');
    while (params.amplitude >= 0.5 && existsSync('hold')) await setTimeout(20);
    console.log('swinging');
    sim.setJointPositions([params.amplitude + 0.01 * sim.random()]);
    await wait(0.5);
    check.below('small', params.amplitude, 0.75);
    return { angle: sim.getJointPositions()[0], ...(params.amplitude > 0.25 && { note: 'two\\nlines, "quoted"', odd: 0 / 0 }) };
  },
});`,
};

export const pendulumOf = (mass) => PENDULUM.replace('value="1"', `value="${mass}"`);

/** The keys in test/fixtures/first-release-batch were made of this very text, by release b8a221a. */
export const ARM_FILES = {
  'a.urdf': pendulumOf(1),
  'b.urdf': pendulumOf(2),
  'arms.js': `import { defineScenario } from 'linkwork';
export default defineScenario({
  params: { arm: { default: 'a' } },
  simulation: ({ arm }) => ({ urdf: arm + '.urdf' }),
  script: ({ sim }) => ({ mass: sim.model.links[1].inertial.mass }),
});`,
};
