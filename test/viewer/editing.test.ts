import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import * as browser from '../support/browser.ts';
import { ROOT } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { gap } from '../support/worlds.ts';

const { choose, press, shortcut, settle, worldPoint } = browser;
const wedge = (side) => `v 0 0 0\nv ${side} 0 0\nv 0 ${side} 0\nv 0 0 ${side}\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n`;
const TWENTY = Array.from({ length: 20 }, (_, i) => `piece${i}.obj`);
const visual = (file) => `<visual><geometry><mesh filename="package://kit/meshes/${file}"/></geometry></visual>`;
const FILES = {
  'wedge.obj': wedge(40),
  'photo.png': 'x',
  'blue.urdf': `<robot name="blue"><link name="blue"><visual><geometry><sphere radius="0.02"/></geometry>
    <material name="m"><color rgba="0 0 1 1"/></material></visual></link></robot>`,
  'tongs.xml': `<mujoco><worldbody><body name="hand" pos="0 0 0.3"><joint name="turn"/><geom size="0.05"/>
    <body name="jaw" pos="0.2 0 0"><joint name="jaw" range="0 60"/><geom size="0.02"/></body></body></worldbody></mujoco>`,
  'hand.urdf': readFileSync(`${ROOT}test/fixtures/arm.urdf`),
  'kit/urdf/stand.urdf': `<robot name="stand"><link name="stand">${TWENTY.map(visual).join('')}</link></robot>`,
  ...Object.fromEntries(TWENTY.map((file) => [`kit/meshes/${file}`, wedge(0.1)])),
};

browser.describeInBrowser('editing a cell', () => {
  const visit = browser.useSite();
  const folder = folderWith(FILES, afterAll);
  let page: Page;
  let faults: string[];
  const read = (what, argument?) => page.evaluate(what, argument);
  const cell = () => read(() => linkwork.doc.whenIdle().then(() => JSON.parse(JSON.stringify(linkwork.doc.cell))));
  const listed = () => page.getByRole('treeitem').allTextContents();
  const selected = (name) => page.locator('[aria-label=Properties] .badge').getByText(name, { exact: true }).waitFor();
  const drop = (path) => browser.dropPaths(page, [join(folder, path)]);
  const add = async (card, name) => {
    await shortcut(page, 'a');
    await choose(page, card);
    await selected(name);
  };
  /** As a person does: a click, and then the digits. */
  const type = async (label, value) => {
    await page.getByLabel(label, { exact: true }).click();
    await page.keyboard.type(`${value}\n`);
  };

  beforeAll(async () => {
    ({ page, faults } = await visit('?robot=cobot'));
  });
  beforeEach(() =>
    read(async () => {
      while (linkwork.doc.labels.undo) await linkwork.doc.undo();
      linkwork.app.holdForEditing();
    }),
  );
  afterAll(() => expect(faults).toEqual([]));

  test("a part has no swatch while it has its file's look, and can go back to that", async () => {
    await drop('blue.urdf');
    await choose(page, 'A part');
    await selected('blue');
    const [own, swatch] = [page.getByLabel('Look as in its file'), page.getByLabel('Colour')];
    expect([await own.isChecked(), await swatch.count()]).toEqual([true, 0]);
    await own.click();
    await swatch.fill('#ff0000');
    await expect.poll(async () => (await cell()).props[0].color).toEqual([1, 0, 0, 1]);
    await own.click();
    await expect.poll(() => swatch.count()).toBe(0);
    expect((await cell()).props[0].color).toBeUndefined();
  });

  test('a box is sized, weighed and put on a table; Reset keeps that, and every step is undone and redone', async () => {
    const empty = await cell();
    await add('Table', 'table');
    await add('Box', 'box');
    await type('Size z', 0.2);
    await type('Mass', -1);
    await page.getByRole('alert').getByText('Mass must be above 0 kg, so it stays 0.1 kg.').waitFor();
    await type('Mass', 2);
    await type('Friction', 0.3);
    await page.getByLabel('Colour').fill('#ff0000');
    await type('Part y', (await cell()).props[0].position[1] + 0.1);
    await type('Part z', 0.05);
    await press(page, 'Set down');
    await expect.poll(async () => (await cell()).props[1].position[2]).toBeCloseTo(0.22, 6);
    const built = await cell();
    const box = { shape: { size: [0.05, 0.05, 0.2] }, mass: 2, friction: 0.3, color: [1, 0, 0, 1] };
    expect(built.props[1]).toMatchObject(box);
    expect(await page.getByRole('alert').count()).toBe(0);

    await read(() => {
      linkwork.sim.setExternalForce('box', { force: [30, 0, 0] });
      linkwork.sim.step(50);
    });
    expect(await cell(), 'running changes no description').toEqual(built);
    await shortcut(page, 'r');
    expect(gap(await read(() => linkwork.sim.getBodyPose('box').position), built.props[1].position)).toBeLessThan(
      1e-12,
    );

    for (let i = 0; i < 9; i++) await page.keyboard.press('Control+z');
    expect([await cell(), await read(() => linkwork.sim.bodyNames)]).toEqual([empty, []]);
    for (let i = 0; i < 9; i++) await page.keyboard.press('Control+Shift+Z');
    expect(await cell()).toEqual(built);
  });

  test('the gizmo snaps, a dragged part lands on what is under it, and a copy stands clear', async () => {
    await add('Conveyor', 'conveyor');
    await add('Box', 'box');
    const position = async (index = 1) => (await cell()).props[index].position;
    const start = await position();
    expect(start[2]).toBeCloseTo(0.085, 6);
    await settle(page);
    const { x, y } = await worldPoint(page, start);
    await browser.drag(page, { x, y: y - 65 }, { x, y: y - 130 });
    await expect.poll(async () => (await position())[2]).toBeGreaterThan(0.12);
    const raised = await position();
    expect(raised).toEqual([start[0], start[1], Number(raised[2].toFixed(2))]);

    await settle(page);
    const grip = await worldPoint(page, raised);
    await browser.drag(page, { x: grip.x - 7, y: grip.y + 2 }, await worldPoint(page, [0, -0.5, 0.1]));
    await expect.poll(async () => (await position())[2]).toBeCloseTo(0.025, 6);
    await page.keyboard.press('Control+d');
    await selected('box 2');
    expect(await read(() => linkwork.sim.getDistance('box', 'box 2'))).toBeGreaterThan(0.01);
  });

  test('a copy of a tool, a robot or a part has what is attached to it, and a weld can be copied', async () => {
    const copy = async (row, name) => {
      await page.getByRole('treeitem', { name: row, exact: true }).click();
      await press(page, 'Duplicate');
      await selected(name);
    };
    await add('Suction cup', 'suction-cup');
    await copy('suction-cup tool', 'suction-cup 2');
    const apart = await read(() =>
      ['suction_tcp', 'tool1_suction_tcp'].map((link) => linkwork.sim.getLinkPose(link).position),
    );
    expect(gap(...apart)).toBeGreaterThan(0.04);
    expect(await read(() => linkwork.sim.endEffector)).toBe('suction_tcp');
    await copy('cobot robot', 'cobot 2');
    await add('Box', 'box');
    await add('Weld', 'weld');
    await copy('box part', 'box 2');
    await copy('weld weld', 'weld 3');
    const { suction, constraints } = await cell();
    const links = ['suction_tcp', 'tool1_suction_tcp'];
    expect(suction.map(({ link }) => link)).toEqual([...links, ...links.map((link) => `cobot 2/${link}`)]);
    expect(constraints.map(({ bodyB }) => bodyB)).toEqual(['box', 'box 2', 'box']);

    await read(() =>
      linkwork.doc.editCell('Wait', (cell) => ({ ...cell, program: { steps: [{ type: 'wait', seconds: 1 }] } })),
    );
    await page.getByRole('treeitem', { name: 'cobot robot', exact: true }).click();
    await press(page, 'Delete');
    await expect
      .poll(async () => (await cell()).program.robot, { message: 'it does not pass to the copy' })
      .toBe('cobot');
  });

  test('what names a body follows its renaming and goes with it; a new tool keeps the home', async () => {
    await add('Box', 'box');
    await add('Weld', 'weld');
    await add('Camera', 'camera');
    await page.getByLabel('Rides on').selectOption('box');
    await page.getByRole('treeitem', { name: 'box' }).click();
    await browser.enter(page, 'Name', 'lid');
    await selected('lid');
    expect(await cell()).toMatchObject({ constraints: [{ bodyB: 'lid' }], cameras: [{ link: 'lid' }] });
    await shortcut(page, 'Delete');
    await expect.poll(listed).toEqual(['cobot robot']);

    await page.getByRole('treeitem').click();
    await type('Home of joint1', 30);
    await type('Base z', 0.1);
    await add('Suction cup', 'suction-cup');
    expect(await listed()).toEqual(['cobot robot', 'suction-cup tool', 'cup suction']);
    await shortcut(page, 'a');
    await choose(page, 'Gripper');
    await choose(page, 'Replace it');
    await expect.poll(listed).toEqual(['cobot robot', 'gripper tool']);
    expect(gap(await read(() => linkwork.sim.getJointPositions()), [Math.PI / 6, 0, 0, 0, 0, 0, 0])).toBeLessThan(
      1e-12,
    );
    expect(await read(() => linkwork.sim.getLinkPose('base').position)).toEqual([0, 0, 0.1]);
  });

  test('a mesh in millimetres is asked about, a second model too, and a good load clears an old error', async () => {
    await drop('photo.png');
    await page.getByRole('alert').getByText('photo.png is a picture.').waitFor();
    await drop('wedge.obj');
    await choose(page, 'Millimetres');
    await selected('wedge');
    expect(await page.getByRole('alert').count()).toBe(0);
    expect(await page.getByLabel('Size x').inputValue()).toBe('0.04');
    for (const role of ['A tool', 'Another robot', 'A mechanism']) {
      const count = (await listed()).length;
      await drop('hand.urdf');
      await choose(page, role);
      await expect.poll(listed).toHaveLength(count + 1);
    }
    expect((await listed()).map((text) => text.split(' ').at(-1))).toEqual([
      'robot',
      'tool',
      'robot',
      'mechanism',
      'part',
    ]);
  });

  test('twenty missing meshes are one message, whose button takes the folder', async () => {
    await drop('kit/urdf/stand.urdf');
    await choose(page, 'A tool');
    await page.getByText('20 meshes are missing.').waitFor();
    expect(await page.locator('.warning').count()).toBe(1);
    const chooser = page.waitForEvent('filechooser');
    await press(page, 'Choose the folder…');
    await (await chooser).setFiles(join(folder, 'kit'));
    await page.waitForFunction(
      () => linkwork.sim.model.links.find(({ name }) => name === 'stand').visuals.length === 20,
    );
  });

  test('a click and "30" gives 30, and a value beyond a limit is said to be', async () => {
    await type('joint1', 30);
    await type('joint1', 30);
    await type('joint3', 90);
    await page.getByText('90° is beyond the upper limit of joint3, so it is set to 11°.').waitFor();
    expect(await read(() => linkwork.sim.getJointTargets().slice(0, 3))).toEqual([Math.PI / 6, 0, 0.19198]);
  });

  test('Tab goes through the canvas and reaches every control of every tab, and each has a name', async () => {
    await add('Box', 'box');
    for (const tab of ['Inspect', 'Run', 'Teach', 'Build']) {
      await page.getByRole('tab', { name: tab }).click();
      const count = await read(() => {
        window.due = new Set(
          [...document.querySelectorAll('button, input, select, summary, #canvas')].filter(
            (node) => node.checkVisibility() && !node.disabled && node.tabIndex >= 0,
          ),
        );
        addEventListener('focusin', ({ target }) => due.delete(target));
        return due.size;
      });
      await page.locator('#toolbar button').first().focus();
      for (let i = 0; i < count; i++) await page.keyboard.press('Tab');
      expect(await read(() => [...due].map((node) => node.outerHTML))).toEqual([]);
      const unnamed = /^\s*- (button|spinbutton|textbox|combobox|slider|checkbox|treeitem|tab)(:.*| \[.*)?$/gm;
      expect((await page.locator('body').ariaSnapshot()).match(unnamed)).toBeNull();
    }
    await page.getByRole('treeitem', { name: 'box' }).press('ArrowUp');
    await selected('cobot');
  });

  test('a hundred parts of many sizes and colours take no more draw calls than one', async () => {
    const callsWith = async (count) => {
      await read((count) => {
        const part = (_, i) => ({
          name: `part ${i}`,
          shape: { type: 'box', size: [0.02, 0.02 + i / 1e4, 0.02] },
          color: [i / 100, 0.5, 0.5],
          mass: 0.1,
          position: [0.3 + 0.03 * (i % 10), -0.2 + 0.04 * Math.floor(i / 10), 0.01],
        });
        return linkwork.doc.editCell('Fill', (cell) => ({ ...cell, props: Array.from({ length: count }, part) }));
      }, count);
      await settle(page);
      return read(() => {
        const { viewport } = linkwork.app;
        const counter = viewport.scene.getEngine()._drawCalls;
        const before = counter.current;
        viewport.withoutControls(() => undefined);
        return counter.current - before;
      });
    };
    const one = await callsWith(1);
    expect([one > 5, await callsWith(100)]).toEqual([true, one]);
  });

  test('at 820 × 600 with the plots open, all seven joints show', async () => {
    await add('Gripper', 'gripper');
    await page.setViewportSize({ width: 820, height: 600 });
    await press(page, 'Plots');
    const hidden = () =>
      read(() => {
        const [list, card] = ['.scrolling .slider-inputs', '.card'].map((name) => document.querySelector(name));
        const spill =
          card.getBoundingClientRect().bottom - document.querySelector('.timeline').getBoundingClientRect().top;
        return [
          list.children.length,
          list.scrollHeight - list.clientHeight,
          Math.max(0, spill),
          document.body.scrollWidth,
        ];
      });
    await page.getByLabel('Position plot').waitFor();
    await expect.poll(hidden).toEqual([7, 0, 0, 820]);
  });

  test('an MJCF arm has its tip and tool on the fixed jaw, gets a ground, and is not replaced in silence', async () => {
    await browser.dropAsNewCell(page, join(folder, 'tongs.xml'));
    await expect
      .poll(() => read(() => [linkwork.sim.endEffector, linkwork.sim.settings.ground]))
      .toEqual(['hand', false]);
    await add('Box', 'box');
    await read(() => linkwork.sim.step(50));
    expect(await read(() => linkwork.sim.getBodyPose('box').position[2])).toBeCloseTo(0.025, 3);
    await add('Suction cup', 'suction-cup');
    expect(await read(() => linkwork.sim.model.bundle.tools[0].mount.link)).toBe('hand');

    await shortcut(page, 'k');
    await expect.poll(async () => (await cell()).program?.steps.length).toBe(1);
    await drop('hand.urdf');
    await choose(page, 'The new arm');
    await page.getByText('joint positions of the old arm').waitFor();
  });
});
