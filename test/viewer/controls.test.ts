import type { Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { clickControl, controlPoint, describeInBrowser, drag, enter, settle, useSite } from '../support/browser.ts';

describeInBrowser('the overlay', () => {
  const visit = useSite();
  let page: Page;
  let faults: string[];
  const read = (what) => page.evaluate(what);
  const until = (what) => page.waitForFunction(what);
  const dragSlider = async (name, from, to) =>
    drag(page, await controlPoint(page, name, from), await controlPoint(page, name, to));

  beforeAll(async () => {
    ({ page, faults } = await visit('?robot=cobot'));
  });
  beforeEach(async () => {
    await read(() => {
      linkwork.sim.reset();
      linkwork.sim.configure({ gravity: [0, 0, -9.81], timeStep: 0.01 });
      linkwork.sim.paused = true;
      document.activeElement.blur();
    });
    await settle(page);
  });
  afterAll(() => expect(faults).toEqual([]));

  test('a dragged slider sets a target, which the joint then reaches, and leaves the camera alone', async () => {
    const alpha = await read(() => linkwork.app.viewport.camera.alpha);
    await dragSlider('joint1', 0.5, 0.6);
    const [target, ...others] = await read(() => linkwork.sim.getJointTargets());
    const [, upper] = await read(() => linkwork.sim.robot.jointLimits[0]);
    expect(target / upper).toBeGreaterThan(0.18);
    expect(target / upper).toBeLessThan(0.28);
    expect(others).toEqual([0, 0, 0, 0, 0]);
    expect(await read(() => linkwork.sim.getJointPositions()[0])).toBe(0);
    await read(() => linkwork.sim.step(200));
    expect(await read(() => linkwork.sim.getJointPositions()[0])).toBeCloseTo(target, 4);
    expect(await read(() => linkwork.app.viewport.camera.alpha)).toBe(alpha);
  });

  test('gravity and the time step span their ranges', async () => {
    await dragSlider('Gravity', 0.3, 1);
    await dragSlider('Time step', 0.3, 0);
    expect(await read(() => linkwork.sim.settings)).toMatchObject({ gravity: [0, 0, 20], timeStep: 0.001 });
    await enter(page, 'Gravity', -99);
    await enter(page, 'Time step', 5);
    expect(await read(() => linkwork.sim.settings)).toMatchObject({ gravity: [0, 0, -20], timeStep: 0.1 });
  });

  test('Step, Pause and Reset answer to the mouse and to keys', async () => {
    await clickControl(page, 'Step');
    await page.keyboard.press('.');
    expect(await read(() => linkwork.sim.tick)).toBe(2);
    await enter(page, 'joint1', 20);
    await clickControl(page, 'Pause');
    await until(() => linkwork.sim.getJointPositions()[0] > 0.1);
    await page.keyboard.press('Space');
    expect(await read(() => linkwork.sim.paused)).toBe(true);
    await clickControl(page, 'Reset');
    expect(await read(() => [linkwork.sim.tick, linkwork.sim.getJointPositions()[0]])).toEqual([0, 0]);
  });

  test('typed values are degrees or radians, stay within the limits, and move with the arrow keys', async () => {
    await enter(page, 'joint2', -45);
    expect(await read(() => linkwork.sim.getJointTargets()[1])).toBeCloseTo(-Math.PI / 4, 12);
    await page.getByLabel('Angle unit').selectOption('rad');
    await expect.poll(() => page.getByLabel('joint2', { exact: true }).inputValue()).toBe('-0.785');
    await enter(page, 'joint3', 3);
    expect(await read(() => linkwork.sim.getJointTargets()[2])).toBe(0.19198);
    await page.keyboard.press('ArrowDown');
    expect(await read(() => linkwork.sim.getJointTargets()[2])).toBeCloseTo(0.151, 3);
    await enter(page, 'joint2', '');
    expect(await read(() => linkwork.sim.getJointTargets()[1])).toBeCloseTo(-Math.PI / 4, 12);
    await page.getByLabel('Angle unit').selectOption('deg');
  });

  test('the drive mode changes what the sliders command', async () => {
    const unitIs = (unit) => page.getByTitle(`joint1 (${unit})`).waitFor();
    await page.getByLabel('Drive mode').selectOption('velocity');
    await unitIs('°/s');
    await enter(page, 'joint1', 18);
    await read(() => linkwork.sim.step(50));
    expect(await read(() => linkwork.sim.getJointVelocities()[0])).toBeCloseTo(Math.PI / 10, 6);

    await read(() => linkwork.sim.reset());
    await page.getByLabel('Drive mode').selectOption('torque');
    await unitIs('N·m');
    await read(() => linkwork.sim.step(50));
    expect(await read(() => linkwork.sim.getDriveModes()[1])).toBe('torque');
    // It starts from the torques that carry the arm.
    expect(await read(() => Math.max(...linkwork.sim.getJointPositions().map(Math.abs)))).toBeLessThan(1e-6);
  });

  test('a joint at its torque limit says so', async () => {
    await read(() => {
      linkwork.sim.setJointPositions({ joint2: 1.5 });
      linkwork.sim.step(150);
    });
    await until(() => {
      const controls = linkwork.app.viewport.scene.getTextureByName('controls').getDescendants();
      return controls.some(({ text }) => text === '50.0 / 50 N·m');
    });
  });

  test('a slider takes over from a running trajectory', async () => {
    await read(() => {
      linkwork.sim.runTrajectory(Array(5000).fill([-1, 0, 0, 0, 0, 0])).catch(({ code }) => {
        window.outcome = code;
      });
    });
    await enter(page, 'joint1', 90);
    await read(() => linkwork.sim.step(5));
    expect(await read(() => [window.outcome, linkwork.sim.getJointTargets()[0]])).toEqual(['INTERRUPTED', Math.PI / 2]);
  });

  test('? lists the shortcuts, no two of which share a key', async () => {
    await page.keyboard.press('?');
    const keys = await page.locator('dialog kbd').allTextContents();
    expect(keys).toEqual(expect.arrayContaining(['Space', 'R', 'O', '?']));
    expect(new Set(keys).size).toBe(keys.length);
    await page.keyboard.press('Escape');
    await page.locator('dialog').waitFor({ state: 'detached' });
  });

  test('a drag orbits, and F frames the robot again', async () => {
    const alpha = await read(() => linkwork.app.viewport.camera.alpha);
    await drag(page, { x: 850, y: 150 }, { x: 750, y: 150 });
    await settle(page);
    expect(Math.abs((await read(() => linkwork.app.viewport.camera.alpha)) - alpha)).toBeGreaterThan(0.2);
    await page.keyboard.press('f');
    expect(await read(() => linkwork.app.viewport.camera.alpha)).toBeCloseTo(alpha, 4);
  });
});
