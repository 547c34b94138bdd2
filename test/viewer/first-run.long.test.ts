import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as browser from '../support/browser.ts';
import { linkwork as command, ROOT } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { gap } from '../support/worlds.ts';

const { controlPoint, press, shortcut } = browser;

browser.describeInBrowser('a newcomer', { timeout: 180_000 }, () => {
  const visit = browser.forOneTest(browser.useSite());

  test('opens a robot, poses it, runs a motion, reads the plots and saves the run, by pointer and keys', async () => {
    const { page } = await visit();
    const folder = folderWith();
    await browser.dropPaths(page, [`${ROOT}test/fixtures/arm.urdf`]);
    await page.waitForFunction(() => linkwork.sim.jointNames.length < 6);
    const [joint] = await page.evaluate(() => linkwork.sim.jointNames);

    const poses = [];
    for (const along of [0.3, 0.7]) {
      await browser.settle(page);
      await browser.drag(page, await controlPoint(page, joint), await controlPoint(page, joint, along));
      poses.push(await page.evaluate(() => linkwork.sim.getJointTargets()));
      await shortcut(page, 'k');
    }
    expect(poses[1][0] - poses[0][0]).toBeGreaterThan(0.5);
    await page.waitForFunction((end) => Math.abs(linkwork.sim.getJointPositions()[0] - end) < 1e-6, poses[1][0]);
    await browser.playProgram(page);
    await shortcut(page, ' ');
    const { q, torques, lowest, hash } = await page.evaluate((joint) => {
      const { sim } = linkwork;
      const lowest = Math.min(...sim.recording.series([`${joint}.position`])[0]);
      return { q: sim.getJointPositions(), torques: sim.getJointTorques(), lowest, hash: sim.stateHash() };
    }, joint);
    expect(gap(q, poses[1])).toBeLessThan(1e-3);
    expect(lowest, 'it went by the first pose').toBeCloseTo(poses[0][0], 3);

    await press(page, 'Plots');
    const reading = async (plot) =>
      Number.parseFloat(await page.getByLabel(plot).locator('output').first().textContent());
    await expect.poll(() => reading('Position plot')).toBeCloseTo((q[0] * 180) / Math.PI, 1);
    await expect.poll(() => reading('Torque plot')).toBeCloseTo(torques[0], 1);

    await browser.openPanel(page, 'Recording');
    const file = await browser.downloaded(page, folder, () => press(page, 'Save run'));
    const { stdout } = await command(['replay', file, '--verify', '--json']);
    expect(JSON.parse(stdout)).toMatchObject({ complete: true, verified: true, stateHash: hash });

    const csv = await browser.downloaded(page, folder, () => press(page, 'CSV'));
    await command(['export', file, '--csv', 'exported.csv'], { cwd: folder });
    expect(readFileSync(csv, 'utf8')).toBe(readFileSync(`${folder}/exported.csv`, 'utf8'));
  });

  test('picks a scene and changes it, and the address brings both back', async () => {
    const { page } = await visit('?robot=cobot');
    await press(page, 'Scenes…');
    await page.getByRole('button', { name: /^pick-and-place.+friction/ }).click();
    await browser.enter(page, 'grip', 7);
    await page.waitForURL(/scene=pick-and-place&param\.grip=7$/);
    await page.reload();
    await page.waitForFunction(() => window.linkwork?.sim);
    const state = await page.evaluate(() => [linkwork.sim.bodyNames.length, linkwork.sim.robot.torqueLimits.at(-1)]);
    expect(state).toEqual([3, [-7, 7]]);
  });
});
