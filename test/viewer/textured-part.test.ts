import { expect, it } from 'vitest';
import { send } from '../../src/node/server/server.ts';
import { describeInBrowser, settle, useSite, worldPoint } from '../support/browser.ts';

/** A PNG of one pixel, pure green. */
const GREEN = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNg+M8AAAICAQB7CYF4AAAAAElFTkSuQmCC',
  'base64',
);
const FILES = {
  'tile.obj': 'mtllib tile.mtl\nusemtl label\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0.5 0.5\nf 1/1 2/1 3/1 4/1\n',
  'tile.mtl': 'newmtl label\nmap_Kd green.png\n',
  'green.png': GREEN,
};

describeInBrowser('a loaded part', () => {
  const routes = Object.entries(FILES).map(([name, data]) => [
    `GET /${name}`,
    (_, response) => send(response, 'application/octet-stream', data),
  ]);
  const visit = useSite(Object.fromEntries(routes));

  it('is drawn with its texture', async () => {
    const { page, faults } = await visit('?robot=cobot', { draws: true });
    await settle(page);
    const greenness = async () => {
      const { x, y } = await worldPoint(page, [0.35, 0, 0.01]);
      const shot = await page.screenshot({ clip: { x, y, width: 1, height: 1 } });
      return page.evaluate(async (bytes) => {
        const pixel = new OffscreenCanvas(1, 1).getContext('2d');
        pixel.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
        const [red, green, blue] = pixel.getImageData(0, 0, 1, 1).data;
        return green - Math.max(red, blue);
      }, Array.from(shot));
    };
    expect(await greenness()).toBeLessThan(20);
    await page.evaluate(() =>
      linkwork.sim.loadBody({ name: 'tile', model: '/tile.obj', scale: 0.1, fixed: true, position: [0.35, 0, 0.01] }),
    );
    await expect.poll(greenness).toBeGreaterThan(80);
    expect(faults).toEqual([]);
  });
});
