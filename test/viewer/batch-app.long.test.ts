import { cpSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runBatch } from 'linkwork';
import { build, createServer, preview } from 'vite';
import { expect, it, onTestFinished } from 'vitest';
import { describeInBrowser, launchBrowser } from '../support/browser.ts';
import { folderWith } from '../support/files.ts';

const TRAJECTORIES = [0.1, 0.2, 0.3].map((angle) => new Array(30).fill(new Array(6).fill(angle)));

const APP = {
  'index.html': '<script type="module" src="./main.js"></script>',
  'scenario.js': `import { defineScenario } from 'linkwork';
    export default defineScenario({
      params: { fate: { default: 'pass' } },
      async script({ sim, params: { fate }, wait }) {
        sim.setJointPositions([sim.random(), 0, 0, 0, 0, 0]);
        await wait(0.1);
        if (fate === 'spin') for (;;);
        if (fate === 'close') await new Promise(() => self.close());
        if (fate === 'throw') throw new Error('broken');
      },
    });`,
  'worker.js': `import { serveBatch } from 'linkwork';
    import scenario from './scenario.js';
    serveBatch(scenario);`,
  'main.js': `import { runBatch, Simulation } from 'linkwork';
    import scenario from './scenario.js';
    const createWorker = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    window.go = async (trajectories, fate) => {
      const sim = await Simulation.create();
      await sim.robot.batchForwardKinematics(trajectories[0][0], { backend: 'gpu' });
      const followed = await runBatch({ trajectories, workers: 2 });
      const scene = await runBatch({ scenario: 'quick-start' });
      const own = await runBatch({ scenario, createWorker, params: { fate }, workers: 2, timeout: 4, recordFailures: true });
      return { backend: sim.robot.lastBatchBackend, followed: followed.runs, scene: scene.runs, own: own.runs };
    };`,
};

/** The built package is copied in, because Vite treats a linked one as source. */
function installedApp() {
  const root = folderWith(APP);
  const installed = join(root, 'node_modules', 'linkwork');
  for (const path of ['package.json', 'dist/lib']) cpSync(path, join(installed, path), { recursive: true });
  symlinkSync(resolve('node_modules'), join(installed, 'node_modules'), 'junction');
  const listening = { host: '127.0.0.1', port: 0 };
  return { root, configFile: false, logLevel: 'error', server: listening, preview: listening };
}

describeInBrowser("batches in someone's Vite app", () => {
  it.each([
    ['built', async (config) => (await build(config)) && preview(config), ['spin', 'close', 'throw', 'pass']],
    ['in development', async (config) => (await createServer(config)).listen(), ['throw', 'pass']],
  ])(
    'run on Web Workers with the bits that Node gets, %s',
    async (_, serve, fates) => {
      const server = await serve(installedApp());
      const browser = await launchBrowser();
      onTestFinished(() => Promise.all([browser.close(), server.close()]));
      const page = await browser.newPage();
      await page.goto(server.resolvedUrls.local[0], { timeout: 90_000 });
      const { backend, followed, scene, own } = await page.evaluate(
        (given) => window.go(...given),
        [TRAJECTORIES, fates],
      );
      expect(backend).toBe('gpu');
      expect(followed).toEqual((await runBatch({ trajectories: TRAJECTORIES, workers: 1 })).runs);
      expect(scene).toEqual((await runBatch({ scenario: 'quick-start' })).runs);
      const endings = { spin: 'RUN_TIMED_OUT', close: 'WORKER_DIED', throw: 'SCRIPT_FAILED', pass: 'passed' };
      expect(own.map(({ status, error }) => error?.code ?? status)).toEqual(fates.map((fate) => endings[fate]));
      expect(own.at(-2).recording.length).toBeGreaterThan(1000);
    },
    240_000,
  );
});
