import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { describeInBrowser, drag, enter, openPanel, settle, useSite, worldPoint } from '../support/browser.ts';

describeInBrowser('tools and overlays', () => {
  const visit = useSite();
  let page: Page;
  let faults: string[];
  const read = (what, argument?) => page.evaluate(what, argument);
  const positionOf = (name) => read((name) => linkwork.sim.getBodyPose(name).position, name);
  const addCube = async (position) => {
    const cube = { name: 'cube', shape: { type: 'box', size: [0.1, 0.1, 0.1] }, mass: 2, position };
    await read((cube) => linkwork.sim.addBody(cube), cube);
    await settle(page);
  };
  /** The canvas's pixels, without the controls. */
  const picture = async () => {
    await settle(page);
    return read(() => linkwork.app.viewport.withoutControls(() => linkwork.app.viewport.canvas.toDataURL()));
  };

  beforeAll(async () => {
    ({ page, faults } = await visit('?robot=cobot', { draws: true }));
  });
  beforeEach(async () => {
    await read(() => {
      const { sim, app } = linkwork;
      for (const name of sim.bodyNames) sim.removeBody(name);
      sim.reset();
      sim.paused = true;
      app.selected = undefined;
      document.activeElement.blur();
    });
    await settle(page);
  });
  afterAll(() => expect(faults).toEqual([]));

  test('shift-dragging lifts a prop on a spring that bears its weight, and letting go drops it', async () => {
    await addCube([0.2, -0.25, 0.05]);
    await page.keyboard.down('Shift');
    await drag(page, await worldPoint(page, [0.2, -0.25, 0.1]), await worldPoint(page, [0.2, -0.25, 0.4]), async () => {
      await read(() => linkwork.sim.step(500));
      expect((await positionOf('cube'))[2]).toBeGreaterThan(0.2);
      const [, , lift] = await read(() => linkwork.sim.view.inspect('prop cube').ExternalForce.force);
      expect(lift).toBeCloseTo(2 * 9.81, 1);
    });
    await page.keyboard.up('Shift');
    await read(() => linkwork.sim.step(200));
    expect((await positionOf('cube'))[2]).toBeCloseTo(0.05, 2);
  });

  test('the Pull tool swings an arm whose drives give way', async () => {
    await read(() => linkwork.sim.setJointTorques({ joint1: 0 }));
    await page.getByRole('button', { name: 'Pull' }).click();
    await drag(page, await worldPoint(page, [0.207, 0, 0.17]), await worldPoint(page, [0, -0.25, 0.17]), () =>
      read(() => linkwork.sim.step(300)),
    );
    await page.keyboard.press('g');
    const [turn] = await read(() => linkwork.sim.getJointPositions());
    expect(turn).toBeLessThan(-0.5);
    expect(await read(() => Math.abs(linkwork.sim.getJointVelocities()[0]))).toBeLessThan(0.05);
  });

  test('the tip follows its gizmo, and says when a pose is out of reach or collides', async () => {
    const tipAfterMoving = () =>
      read(() => {
        linkwork.sim.step(200);
        return linkwork.sim.getEndEffectorPosition();
      });
    await page.getByRole('button', { name: 'Move tip' }).click();
    await enter(page, 'Tip x', 0.35);
    const start = await tipAfterMoving();
    expect(start[0]).toBeCloseTo(0.35, 3);
    // The gizmo's code is fetched on first use.
    await page.waitForFunction(() => linkwork.app.viewport.scene.getTransformNodeByName('handle') !== null);
    await settle(page);
    const { x, y } = await worldPoint(page, start);
    await drag(page, { x, y: y - 65 }, { x, y: y - 165 }, () => settle(page));
    const raised = await tipAfterMoving();
    expect(raised[2]).toBeGreaterThan(start[2] + 0.1);
    expect(raised[0]).toBeCloseTo(0.35, 3);

    await enter(page, 'Tip x', 2);
    await page.getByRole('status').getByText('Out of reach').waitFor();
    expect((await tipAfterMoving())[0]).toBeCloseTo(0.35, 3);
    await enter(page, 'Tip x', 0.35);
    await enter(page, 'Tip z', -0.02);
    await page.locator('#labels', { hasText: 'Collides: link6 with ground' }).waitFor();
    await page.getByRole('button', { name: 'Move tip' }).click();
  });

  test('a gain that is changed acts at once: a PD sags by torque over stiffness', async () => {
    await openPanel(page, 'Gains');
    await page.getByLabel('Law', { exact: true }).selectOption('pd');
    for (const kp of [200, 400]) {
      await enter(page, 'kp of joint2', kp);
      const [sag, torque] = await read(() => {
        linkwork.sim.step(1000);
        return [linkwork.sim.getJointPositions()[1], linkwork.sim.getJointTorques()[1]];
      });
      expect(-torque / sag).toBeCloseTo(kp, 0);
    }
    await page.getByLabel('kp of joint2, slider').press('ArrowRight');
    expect(await read(() => linkwork.sim.controllers.list()[0].gains.kp[1])).toBeGreaterThan(400);
    await page.getByLabel('Law', { exact: true }).selectOption('joint drives');
    expect(await read(() => linkwork.sim.controllers.list().length)).toBe(0);
  });

  test('the list of entities follows a click, and shows live components', async () => {
    await addCube([0.2, -0.25, 0.3]);
    await openPanel(page, 'Entities');
    const { x, y } = await worldPoint(page, [0.2, -0.25, 0.3]);
    await page.mouse.click(x, y);
    await page.locator('.components', { hasText: '0.2, -0.25, 0.3' }).waitFor();
    await read(() => linkwork.sim.step(100));
    await page.locator('.components', { hasText: '0.2, -0.25, 0.05' }).waitFor();
  });

  test('each overlay changes the picture, and takes its marks away again', async () => {
    await read(() => {
      linkwork.sim.setJointPositions({ joint1: -1 });
      linkwork.sim.step(100);
    });
    const plain = await picture();
    const pictures = new Set([plain]);
    for (const key of '1234567') {
      await page.keyboard.press(key);
      pictures.add(await picture());
      await page.keyboard.press(key);
    }
    expect(pictures.size).toBe(8);
    expect((await picture()) === plain).toBe(true);
  });

  test('contacts show their force, and links that touch are tinted', async () => {
    await addCube([0.2, -0.25, 0.05]);
    await read(() => {
      linkwork.sim.setJointPositions({ joint2: 1.5 });
      linkwork.sim.step(150);
    });
    await page.keyboard.press('8');
    await page.locator('#labels', { hasText: '19.6 N' }).waitFor();
    await page.keyboard.press('8');
    const touching = await read(() => linkwork.sim.getContacts().find(({ linkA }) => linkA !== 'cube').linkA);
    await page.waitForFunction((name) => linkwork.app.bodies.tints.has(name), touching);
    const tinted = await picture();
    await page.keyboard.press('9');
    await page.waitForFunction(() => linkwork.app.bodies.tints.size === 0);
    expect((await picture()) === tinted).toBe(false);
  });

  test('scripts draw lines, points, frames and labels', async () => {
    const pictures = new Set([await picture()]);
    const points = [
      [0.3, 0, 0.3],
      [0.3, 0.2, 0.4],
    ];
    for (const [method, subject] of [
      ['line', points],
      ['points', points],
      ['points', Array.from({ length: 500 }, (_, i) => [0.3, i / 1000, 0.3])],
      ['frame', { position: points[0] }],
    ]) {
      await read(([method, subject]) => linkwork.sim.draw[method]('mark', subject), [method, subject]);
      pictures.add(await picture());
    }
    expect(pictures.size).toBe(5);
    await read(() => linkwork.sim.draw.label('mark', '<b>goal</b>', [0.3, 0, 0.3]));
    await page.locator('#labels', { hasText: '<b>goal</b>' }).waitFor();
    await read(() => linkwork.sim.draw.clear());
  });

  test('S saves a PNG the size of the view', async () => {
    const download = page.waitForEvent('download');
    await page.keyboard.press('s');
    const png = readFileSync(await (await download).path());
    expect(png.toString('latin1', 1, 4)).toBe('PNG');
    expect(png.readUInt32BE(16)).toBe(await read(() => linkwork.app.viewport.canvas.width));
    expect(png.length, 'a blank picture packs far smaller').toBeGreaterThan(20_000);
  });

  test('when physics cannot keep up, the page says so, names the system, and still answers', async () => {
    await openPanel(page, 'Performance');
    await read(() => {
      const run = () => {
        for (const end = performance.now() + 20; performance.now() < end; );
      };
      linkwork.sim.addSystem({ name: 'sluggish', run });
      linkwork.sim.paused = false;
    });
    await page.locator('#status .caution', { hasText: /0\.\d\d× real time/ }).waitFor();
    const row = page.getByRole('row', { name: 'sluggish' });
    expect(Number.parseFloat(await row.getByRole('cell').textContent())).toBeGreaterThan(19_000);
    await page.getByRole('row', { name: /JavaScript heap \d+ MB/ }).waitFor();
    await page.keyboard.press('Space');
    expect(await read(() => linkwork.sim.paused)).toBe(true);
  });
});
