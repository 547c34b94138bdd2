import { join } from 'node:path';
import { expect, it } from 'vitest';
import { describeInBrowser, dropAsNewCell, enter, settle, useSite } from '../support/browser.ts';
import { folderWith } from '../support/files.ts';

const MODEL = `<mujoco model="lever"><compiler angle="radian"/>
  <worldbody><body name="arm" pos="0 0 .3"><joint name="hinge"/><geom type="capsule" size=".02" fromto="0 0 0 .3 0 0"/></body></worldbody>
  <actuator><position name="servo" joint="hinge" kp="50" dampratio="1" ctrlrange="-2 2"/></actuator>
  <keyframe><key name="home"/><key name="aside" qpos="1" ctrl="1"/></keyframe></mujoco>`;

describeInBrowser('an MJCF file on the page', () => {
  const visit = useSite();

  it('has its keyframes and a slider for each actuator, until a drive takes over', async () => {
    const { page, faults } = await visit('?robot=cobot');
    await dropAsNewCell(page, join(folderWith({ 'lever.xml': MODEL }), 'lever.xml'));
    await expect.poll(() => page.evaluate(() => linkwork.sim.name)).toBe('lever');
    await settle(page);
    await page.getByLabel('Keyframe').selectOption('aside');
    expect(await page.evaluate(() => linkwork.sim.getControls())).toEqual([1]);
    await enter(page, 'servo', -0.5);
    expect(await page.evaluate(() => linkwork.sim.getControls())).toEqual([-0.5]);
    await page.getByLabel('Drive mode').selectOption('position');
    await enter(page, 'hinge', 90);
    expect(await page.evaluate(() => linkwork.sim.getJointTargets())).toEqual([Math.PI / 2]);
    await page.getByLabel('Drive mode').selectOption('actuator');
    expect(await page.evaluate(() => linkwork.sim.getDriveModes())).toEqual(['actuator']);
    expect(faults).toEqual([]);
  });
});
