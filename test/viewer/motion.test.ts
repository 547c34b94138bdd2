import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';
import * as browser from '../support/browser.ts';
import { linkwork as command } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { gap } from '../support/worlds.ts';

const { press, shortcut } = browser;

async function keep(page, degrees) {
  for (const [joint, value] of Object.entries(degrees)) await browser.enter(page, joint, value);
  await shortcut(page, 'k');
  return page.evaluate(() => linkwork.sim.getJointTargets());
}

const arrivesAt = (page, q) =>
  page.waitForFunction((q) => {
    const { sim } = linkwork;
    return !sim.context.runner.isBusy && sim.getJointPositions().every((value, i) => Math.abs(value - q[i]) < 1e-6);
  }, q);

browser.describeInBrowser('motions', { timeout: 120_000 }, () => {
  const visit = browser.forOneTest(browser.useSite());

  test('taught poses are previewed, checked, planned round a wall, played and exported', async () => {
    const { page } = await visit('?robot=cobot');
    const folder = folderWith();
    const left = await keep(page, { joint3: -40, joint1: 60 });
    await keep(page, { joint1: 0 });
    const right = await keep(page, { joint1: -60 });
    await press(page, 'Remove pose 2');
    await press(page, 'Move pose 2 earlier');
    await arrivesAt(page, right);
    await page.evaluate(() => {
      const shape = { type: 'box', size: [0.3, 0.02, 0.4] };
      linkwork.sim.addBody({ name: 'wall', shape, position: [0.55, 0, 0.2], fixed: true });
      linkwork.sim.paused = true;
    });
    await page
      .getByRole('button', { name: /hits wall/ })
      .first()
      .waitFor();

    const hash = await page.evaluate(() => linkwork.sim.stateHash());
    await press(page, 'Preview');
    await page.waitForFunction(
      () => linkwork.app.viewport.scene.getTransformNodeByName('preview link6')?.position.y > 0,
    );
    await press(page, 'Preview');
    expect(await page.evaluate(() => linkwork.sim.stateHash())).toBe(hash);

    await page.getByLabel('Avoid obstacles').check();
    await page.getByText('clear of obstacles').waitFor();
    await keep(page, { joint1: 0 });
    await page.getByText(/In pose 3, \w+ hits wall/).waitFor();
    await page.evaluate((q) => linkwork.sim.setJointPositions(q), right);
    await press(page, 'Remove pose 3');
    await browser.enter(page, 'Pace (%)', 100);
    await shortcut(page, 'm');
    await arrivesAt(page, left);
    expect(await page.evaluate(() => linkwork.sim.recording.markers)).toEqual([]);

    const scenario = await browser.downloaded(page, folder, () => press(page, 'Export scenario'));
    const csv = await browser.downloaded(page, folder, () => press(page, 'Export CSV'));
    expect(readFileSync(scenario, 'utf8')).toContain('"wall"');
    for (const args of [[scenario], ['cobot', '--trajectory', csv, `--initial-positions=${right}`]]) {
      const { jointPositions, warnings } = JSON.parse((await command(['run', ...args, '--json'])).stdout);
      expect(warnings).toEqual([]);
      expect(gap(jointPositions, left)).toBeLessThan(1e-3);
    }
  });

  test('names from the file stay text in what is exported', async () => {
    const joint = '=1+1"\'];process.exit(3);//`';
    const urdf = PENDULUM.replace('"swing"', `"${joint.replace('"', '&quot;')}"`).replaceAll('"bob"', '"*/ bob"');
    const folder = folderWith({ "o'dd.urdf": urdf });
    const { page } = await visit('?robot=cobot');
    await browser.dropPaths(page, [join(folder, "o'dd.urdf")]);
    await keep(page, { [joint]: 0 });
    const [end] = await keep(page, { [joint]: 30 });
    const advice = page.getByText("the folder that holds o'dd.urdf").waitFor();
    const scenario = await browser.downloaded(page, folder, () => press(page, 'Export scenario'));
    await advice;
    const csv = await browser.downloaded(page, folder, () => press(page, 'Export CSV'));
    expect(readFileSync(csv, 'utf8')).toMatch(/^time,"'=1\+1""/);
    for (const args of [[scenario], ["o'dd.urdf", '--trajectory', csv]]) {
      const { stdout } = await command(['run', ...args, '--json'], { cwd: folder });
      expect(JSON.parse(stdout).jointPositions[0]).toBeCloseTo(end, 3);
    }
  });

  test('a dropped CSV plays with its violations listed; one in degrees waits; a bad one is refused', async () => {
    const header = 'time;joint1;joint2;joint3;joint4;joint5;joint6\n';
    const folder = folderWith({
      'stop.csv': `${header}0;0;-1;0;0;0;0\n3;0,3;-1;0,3;0;0;0\n`,
      'degrees.csv': `${header}0;0;0;-20;0;0;0\n1;30;0;-20;0;0;0\n`,
      'slow.csv': `${header}0;0;0;0;0;0;0\n30;1;0;0;0;0;0\n`,
      'pendulum.urdf': PENDULUM,
      'bad.csv': `${header}0;0;0;x;0;0;0\n`,
    });
    const { page } = await visit('?robot=cobot');
    await browser.dropPaths(page, [join(folder, 'stop.csv')]);
    // joint3 passes its stop at 0.192 after 1.92 s. The rows are checked in parts, which must not split the stretch.
    await page
      .getByRole('button', { name: /^1\.92 to 3\.00 s · joint3: position 0\.3, beyond its limit of 0\.19198/ })
      .waitFor();
    await arrivesAt(page, [0.3, -1, 0.19198, 0, 0, 0]);

    await browser.dropPaths(page, [join(folder, 'bad.csv')]);
    expect(await page.getByRole('alert').textContent()).toContain('bad.csv:2');
    await browser.dropPaths(page, [join(folder, 'degrees.csv')]);
    await page.getByText('tick the box').waitFor();
    expect(await page.evaluate(() => linkwork.sim.context.runner.isBusy)).toBe(false);
    await page.getByLabel('Angles are in degrees').check();
    await press(page, 'Play motion');
    await arrivesAt(page, [Math.PI / 6, 0, -Math.PI / 9, 0, 0, 0]);

    await browser.dropPaths(page, [join(folder, 'slow.csv')]);
    await page.waitForFunction(() => linkwork.sim.context.runner.isBusy);
    await browser.enter(page, 'Time step', 0.005);
    await page.getByText('timed for the last time step').waitFor();
    expect(await page.evaluate(() => linkwork.sim.context.runner.isBusy)).toBe(false);
    await browser.dropPaths(page, [join(folder, 'pendulum.urdf')]);
    await page.getByRole('button', { name: 'Close the file' }).waitFor({ state: 'hidden' });
  });

  test("the workspace is 100,000 points on a pendulum's circle, and goes when it is turned off", async () => {
    const tip =
      '<link name="tip"/><joint name="rod" type="fixed"><parent link="bob"/><child link="tip"/><origin xyz="0 0 -0.3"/></joint>';
    const folder = folderWith({ 'pendulum.urdf': PENDULUM.replace('</robot>', `${tip}</robot>`) });
    const { page } = await visit('?robot=cobot');
    const cloud = () =>
      page.evaluate(() => {
        const mesh = linkwork.app.viewport.scene.getMeshByName('workspace');
        if (!mesh) return undefined;
        const [at, colors] = ['position', 'color'].map((kind) => mesh.getVerticesData(kind));
        const offCircle = (_, i) => Math.abs(Math.hypot(at[3 * i], at[3 * i + 1], at[3 * i + 2] - 0.5) - 0.3) > 1e-5;
        const strays = Array.from({ length: at.length / 3 }, offCircle).filter(Boolean).length;
        return { points: at.length / 3, strays, isColoured: new Set(colors).size > 1000 };
      });
    await shortcut(page, 'w');
    await expect.poll(cloud).toMatchObject({ points: 100_000, isColoured: true });
    await browser.dropPaths(page, [join(folder, 'pendulum.urdf')]);
    await expect.poll(cloud).toMatchObject({ points: 100_000, strays: 0 });
    await shortcut(page, 'w');
    expect(await cloud()).toBeUndefined();
  });
});
