// Installs the package outside the checkout, as a user would. It needs the npm registry, and git.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { describeInBrowser, launchBrowser } from '../support/browser.ts';
import { ROOT, run } from '../support/command-line.ts';

const PROGRAM = `
  import { openRecording, type Pose, runBatch, Simulation } from 'linkwork';
  const sim = await Simulation.create({ record: true });
  await sim.runTrajectory(sim.planner.jointTrajectory({
    start: sim.getJointPositions(), end: [1, -0.3, -1, 0, 0.5, 0], duration: 1, samples: 100,
  }).positions);
  const pose: Pose = sim.getLinkPose('link6');
  const [x] = await sim.robot.batchForwardKinematics(sim.getJointPositions());
  const { verified } = await (await openRecording(await sim.recording!.toBytes())).verify();
  const { passed } = await runBatch({ scenario: 'quick-start', workers: 1 });
  // @ts-expect-error The types are real, not "any".
  const wrong: string = sim.time;
  console.log(JSON.stringify({ hash: sim.stateHash(), agrees: Math.abs(x - pose.position[0]) < 1e-5, wrong, verified, passed }));`;

const filesIn = (...parts) =>
  readdirSync(join(...parts), { recursive: true, encoding: 'utf8' }).map((name) => join(...parts, name));

async function succeed(cwd, program, ...args) {
  const { code, stdout, stderr } = await run(program, args, { cwd });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

describe.each(['tarball', 'git URL'])('installed from a %s', (origin) => {
  let app: string;
  let inNode: unknown;
  const tool = (name) => join(ROOT, 'node_modules', '.bin', name);
  const command = () => join(app, 'node_modules', '.bin', 'linkwork');

  beforeAll(async () => {
    app = mkdtempSync(join(tmpdir(), 'linkwork-app-'));
    writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }');
    writeFileSync(join(app, 'main.ts'), PROGRAM);
    writeFileSync(join(app, 'index.html'), '<script type="module" src="./main.ts"></script>');
    if (origin === 'tarball') await succeed(ROOT, 'npm', 'pack', '--pack-destination', app);
    const source = readdirSync(app).find((name) => name.endsWith('.tgz')) ?? `git+${pathToFileURL(ROOT)}`;
    await succeed(app, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
    await succeed(app, tool('tsc'), '--strict', '--target', 'es2023', '--module', 'nodenext', 'main.ts');
    inNode = JSON.parse(await succeed(app, process.execPath, 'main.js'));
  }, 400_000);
  afterAll(() => rmSync(app, { recursive: true }));

  it('simulates, records and runs a batch in Node, with its types', () => {
    expect(inNode).toMatchObject({ agrees: true, verified: true, passed: 1 });
  });

  it('brings nothing native, and no package that it does not need', () => {
    for (const name of ['@babylonjs', 'gl', 'gpu.js', 'bullmq'])
      expect(existsSync(join(app, 'node_modules', name))).toBe(false);
    expect(filesIn(app, 'node_modules').filter((name) => /(binding\.gyp|\.node)$/.test(name))).toEqual([]);
  });

  // The build bundles Babylon, so its absence from node_modules proves nothing.
  it('has Babylon in the page, and none in the library', () => {
    const withBabylon = (folder) =>
      filesIn(app, 'node_modules/linkwork/dist', folder).filter(
        (file) => file.endsWith('.js') && readFileSync(file, 'utf8').includes('BABYLON.'),
      );
    expect(withBabylon('site')).not.toEqual([]);
    expect(withBabylon('lib')).toEqual([]);
  });

  it('runs a bundled scene', async () => {
    const { ticks } = JSON.parse(await succeed(app, command(), 'run', 'quick-start', '--json'));
    expect(ticks).toBeGreaterThanOrEqual(300);
  });

  describeInBrowser('in a browser', () => {
    async function inPage(look) {
      const browser = await launchBrowser();
      try {
        return await look(await browser.newPage({ deviceScaleFactor: 0.5 }));
      } finally {
        await browser.close();
      }
    }
    const printedBy = (server) =>
      inPage(async (page) => {
        const printed = page.waitForEvent('console', (message) => message.text().includes('"hash"'));
        await page.goto(server.resolvedUrls.local[0], { timeout: 90_000 });
        return JSON.parse((await printed).text());
      }).finally(() => server.close());
    const config = () => ({
      root: app,
      logLevel: 'error',
      server: { host: '127.0.0.1' },
      preview: { host: '127.0.0.1' },
    });

    it('serves the viewer', async () => {
      const viewer = spawn(command(), ['view', '--no-open', '--port', '0'], { cwd: app });
      try {
        const [url] = String(await once(viewer.stdout, 'data')).match(/http:\S+/);
        const ticks = await inPage(async (page) => {
          await page.goto(url);
          return (await page.waitForFunction(() => window.linkwork?.sim?.tick)).jsonValue();
        });
        expect(ticks).toBeGreaterThan(0);
      } finally {
        viewer.kill();
      }
    });

    it("gives Node's bits in a Vite app's build", async () => {
      await build(config());
      expect(await printedBy(await preview(config()))).toEqual(inNode);
    });

    it("gives Node's bits under Vite's development server", async () => {
      expect(await printedBy(await (await createServer(config())).listen())).toEqual(inNode);
    });
  });
});
