import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';
import * as browser from '../support/browser.ts';
import { ROOT } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const { press, shortcut } = browser;

const arrivesAt = (page, q) =>
  page.waitForFunction((q) => {
    const { sim } = linkwork;
    return !sim.context.runner.isBusy && sim.getJointPositions().every((value, i) => Math.abs(value - q[i]) < 1e-6);
  }, q);

browser.describeInBrowser('motions', { timeout: 120_000 }, () => {
  const visit = browser.forOneTest(browser.useSite());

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
    await browser.dropAsNewCell(page, join(folder, 'pendulum.urdf'));
    await page.getByRole('button', { name: 'Close the file' }).waitFor({ state: 'hidden' });
  });

  test("a bag's commands are followed beside the ghost of its measured joints, with the difference plotted", async () => {
    const { page } = await visit('?robot=cobot');
    await browser.dropPaths(page, [`${ROOT}test/fixtures/bags/controller`]);
    await expect.poll(() => page.getByLabel('Robot follows').inputValue()).toBe('/arm/joint_trajectory');
    await press(page, 'Play motion');
    await arrivesAt(page, [0.5, 0, 0, 0, 0, 0]);
    await page.evaluate(async () => {
      const { timeline, sim } = linkwork;
      const halfway = sim.recording.series(['joint1.target'])[0].findIndex((target) => target > 0.2499);
      await timeline.seek(sim.recording.range.firstTick + halfway);
    });
    // Half way the command is 0.25, and the real arm was at 0.225.
    const reading = async () =>
      Number.parseFloat(await page.getByLabel('Difference plot').locator('output').first().textContent());
    await expect.poll(reading).toBeCloseTo((0.025 * 180) / Math.PI, 1);
    await page.waitForFunction(() => {
      const { viewport, sim } = linkwork.app;
      const [x, y] = sim.robot.forwardKinematics([0.225, 0, 0, 0, 0, 0], 'link6').position;
      const { position } = viewport.scene.getTransformNodeByName('bag link6') ?? {};
      return Math.hypot(position?.x - x, position?.y - y) < 1e-4;
    });

    await shortcut(page, 'l');
    await browser.dropPaths(page, [`${ROOT}test/fixtures/bags/plain/plain.mcap`]);
    await arrivesAt(page, [-0.1, -0.2, -0.3, -0.4, -0.5, -0.6]);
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
    await browser.dropAsNewCell(page, join(folder, 'pendulum.urdf'));
    await expect.poll(cloud).toMatchObject({ points: 100_000, strays: 0 });
    await shortcut(page, 'w');
    expect(await cloud()).toBeUndefined();
  });
});
