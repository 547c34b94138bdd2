import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { send } from '../../src/node/server/server.ts';
import {
  controlPoint,
  describeInBrowser,
  enter,
  forOneTest,
  settle,
  useSite,
  withoutWebGl,
} from '../support/browser.ts';
import { linkwork as command, ROOT, view } from '../support/command-line.ts';

function snake(joints) {
  const segment = (_, i) => `<link name="l${i + 1}"><visual><geometry><sphere radius=".03"/></geometry></visual></link>
    <joint name="j${i + 1}" type="continuous"><parent link="l${i}"/><child link="l${i + 1}"/><origin xyz="0 0 .05"/></joint>`;
  return `<robot name="snake"><link name="l0"/>${Array.from({ length: joints }, segment).join('')}</robot>`;
}

describeInBrowser('the page', () => {
  const visit = forOneTest(useSite({ 'GET /snake.urdf': (_, response) => send(response, 'text/xml', snake(29)) }));

  test('under a sub-path it needs less than 2 MB, shows a cell at work with no warning, and then obeys the sliders', async () => {
    const { page, responses } = await visit('', { draws: true });
    await page.waitForFunction(() => linkwork.sim.tick > 0);
    const bodies = await Promise.all(responses.map((response) => response.body()));
    expect(responses.some((response) => response.url().endsWith('.wasm'))).toBe(true);
    expect(bodies.reduce((sum, body) => sum + gzipSync(body).length, 0)).toBeLessThan(2e6);

    await page.waitForFunction(() => linkwork.sim.getBodyPose('block 1').position[2] > 0.15);
    expect(await page.evaluate(() => linkwork.sim.warnings)).toEqual([]);
    expect(await page.locator('.notice').count()).toBe(0);
    expect(await page.locator('#next-step').textContent()).toContain('Bring your own robot');
    await enter(page, 'joint1', 30);
    await page.waitForFunction(() => Math.abs(linkwork.sim.getJointPositions()[0] - Math.PI / 6) < 1e-4);
  });

  test('?scene=quick-start plays the quick start, and words its warning in degrees', async () => {
    const { page } = await visit('?scene=quick-start', { beforeLoad: withoutWebGl });
    await page.waitForFunction(() => linkwork.sim.warnings.length > 0);
    await expect
      .poll(() => page.locator('.warning').allTextContents())
      .toEqual([expect.stringMatching(/^joint3 was sent to 11.*its limit of 11°/)]);
  });

  test('linkwork view serves a robot from disk', async () => {
    const { url } = await view(ROOT, 'assets/cobot/cobot-gripper.urdf');
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const { page } = await visit(url);
    expect(await page.evaluate(() => linkwork.sim.jointNames.at(-1))).toBe('finger');
  });

  test('linkwork view refuses a missing robot before it serves anything', async () => {
    const { code, stdout, stderr } = await command(['view', '--no-open', 'absent.urdf']);
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toContain('absent.urdf');
  });

  test('with no WebGL it says so, and still simulates', async () => {
    const { page } = await visit('?robot=cobot', { beforeLoad: withoutWebGl });
    expect(await page.getByRole('alert').textContent()).toContain('no WebGL');
    await enter(page, 'joint1', 30);
    await page.waitForFunction(() => linkwork.sim.getJointPositions()[0] > 0.5);
  });

  test('a lost context, and a tab that gets no frames, lose no state', async () => {
    const { page } = await visit('?robot=cobot', { draws: true });
    await settle(page);
    const loser = await page.evaluateHandle(() =>
      linkwork.app.viewport.canvas.getContext('webgl2').getExtension('WEBGL_lose_context'),
    );
    await loser.evaluate((extension) => extension.loseContext());
    const notice = page.getByText('took away the graphics context');
    await notice.waitFor();
    const hash = await page.evaluate(() => linkwork.sim.stateHash());
    await page.waitForTimeout(200);
    expect(await page.evaluate(() => linkwork.sim.stateHash())).toBe(hash);
    const tick = await page.evaluate(() => linkwork.sim.tick);
    await loser.evaluate((extension) => extension.restoreContext());
    await notice.waitFor({ state: 'detached' });
    await page.waitForFunction((tick) => linkwork.sim.tick > tick, tick);
    await settle(page);
    const brightest = await page.evaluate(() => {
      const { viewport } = linkwork.app;
      const copy = new OffscreenCanvas(100, 100).getContext('2d');
      viewport.withoutControls(() => copy.drawImage(viewport.canvas, 0, 0, 100, 100));
      return Math.max(...copy.getImageData(0, 0, 100, 100).data.filter((_, i) => i % 4 === 0));
    });
    expect(brightest, 'the white arm is drawn again').toBeGreaterThan(180);

    // A hidden tab gets no frames, and its next one comes with a late time.
    const leap = await page.evaluate(async () => {
      const request = requestAnimationFrame;
      const before = linkwork.sim.time;
      window.requestAnimationFrame = (callback) => request((now) => callback(now + 3_600_000));
      for (let frame = 0; frame < 3; frame++) await new Promise(request);
      return linkwork.sim.time - before;
    });
    expect(leap).toBeGreaterThan(0);
    expect(leap).toBeLessThan(1.1);
  });

  test('on a tablet, a finger reaches the last of 29 joints', async () => {
    const { page } = await visit('?robot=/snake.urdf', { viewport: { width: 820, height: 1180 }, hasTouch: true });
    await page.evaluate(() => Object.assign(linkwork.sim, { paused: true }));
    await settle(page);
    const touches = await page.context().newCDPSession(page);
    const swipeUp = async ({ x, y }) => {
      await touches.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [{ x, y }] });
      for (const step of [1, 2, 3]) {
        await touches.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: [{ x, y: y - 120 * step }] });
      }
      await touches.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    };
    const onSlider = await controlPoint(page, 'j10', 0.8);
    for (let swipe = 0; swipe < 3; swipe++) await swipeUp(onSlider);
    await settle(page);
    const { x, y } = await controlPoint(page, 'j29', 0.75);
    await page.touchscreen.tap(x, y);
    const targets = await page.evaluate(() => linkwork.sim.getJointTargets());
    expect(targets.pop()).toBeGreaterThan(1);
    expect(targets, 'scrolling moves no joint').toEqual(Array(28).fill(0));
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(820);
  });
});
