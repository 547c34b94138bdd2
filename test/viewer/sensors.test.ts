import { expect, it } from 'vitest';
import { describeInBrowser, openPanel, settle, useSite } from '../support/browser.ts';

describeInBrowser('sensors in the page', () => {
  const visit = useSite();

  it("shows a live inset of each kind, and the lidar's points, until they are switched off", async () => {
    const { page, faults } = await visit('?robot=cobot');
    await settle(page);
    const inset = page.locator('.inset');
    expect(await inset.isVisible()).toBe(false);
    await page.evaluate(() => {
      linkwork.sim.paused = true;
      linkwork.sim.addCamera({
        name: 'eye',
        position: [0.6, 0.3, 0.5],
        lookAt: [0.2, 0, 0.2],
        width: 160,
        height: 120,
      });
      linkwork.sim.addLidar({ name: 'lidar', position: [0.4, -0.3, 0.2], elevations: [-0.6, -0.4, 0.2] });
    });
    const shown = () =>
      page.evaluate(() =>
        document.querySelector('.inset canvas').getContext('2d').getImageData(0, 0, 160, 120).data.join(),
      );
    const isLive = async () =>
      (await shown()) === (await page.evaluate(() => linkwork.sim.capture('eye').color.join()));
    const points = () =>
      page.evaluate(() => linkwork.app.viewport.scene.getMeshByName('lidar')?.getTotalVertices() ?? 0);
    await expect.poll(isLive).toBe(true);
    const pictures = [await shown()];
    await page.evaluate(() =>
      linkwork.sim.addBody({
        name: 'ball',
        shape: { type: 'sphere', radius: 0.06 },
        mass: 1,
        position: [0.35, 0, 0.06],
      }),
    );
    await expect.poll(isLive).toBe(true);
    pictures.push(await shown());
    expect(await points()).toBeGreaterThan(720);
    for (const kind of ['Depth', 'Labels']) {
      await page.getByLabel('Kind of image').selectOption(kind);
      await expect.poll(async () => pictures.includes(await shown())).toBe(false);
      pictures.push(await shown());
    }
    expect(new Set(pictures).size).toBe(4);
    await openPanel(page, 'Overlays');
    await page.getByLabel('Sensors').uncheck();
    await expect.poll(async () => [await inset.isVisible(), await points()]).toEqual([false, 0]);
    expect(faults).toEqual([]);
  });
});
