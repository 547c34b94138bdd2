import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { send } from '../../src/node/server/server.ts';
import { dracoGltf, meshoptGltf } from '../model/compressed-meshes.ts';
import { choose, controlPoint, describeInBrowser, dropPaths, enter, useSite } from '../support/browser.ts';
import { folderWith } from '../support/files.ts';

const INERTIAL = '<inertial><mass value="1"/><inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/></inertial>';
const MESH = 'v 0 0 0\nv .2 0 0\nv 0 .2 0\nv 0 0 .2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n';

function robot(name, { geometry = '<box size=".1 .1 .1"/>', height = 0.5, joint = 'hinge' } = {}) {
  const shape = `<geometry>${geometry}</geometry>`;
  return `<robot name="${name}" xmlns:xacro="http://www.ros.org/wiki/xacro"><link name="base"/>
    <link name="arm">${INERTIAL}<visual>${shape}</visual><collision>${shape}</collision></link>
    <joint name="${joint}" type="continuous"><parent link="base"/><child link="arm"/>
    <origin xyz="0 0 ${height}"/><axis xyz="0 0 1"/></joint></robot>`;
}

const frame = (
  parent,
  name,
  x,
) => `<link name="${name}"><visual><geometry><sphere radius=".05"/></geometry></visual></link>
  <joint name="${name}" type="fixed"><parent link="${parent}"/><child link="${name}"/><origin xyz="${x} 0 0"/></joint>`;
const meshed = (name) => robot(name, { geometry: '<mesh filename="package://kit/meshes/arm.obj"/>' });
const bytes = (text) => new TextEncoder().encode(text);
const MARKUP = '<img src=x onerror=alert(1)>';
const escaped = MARKUP.replace('<', '&lt;');

const FILES = {
  'single.urdf': robot('single'),
  'sunken.urdf': robot('sunken', { height: -0.3 }),
  'lying.urdf': robot('lying', { height: 0.1 }).replace(
    '</robot>',
    `${frame('arm', 'tool', 1)}${frame('base', 'mount', 0)}</robot>`,
  ),
  'broken.urdf': robot('broken').slice(0, -12),
  'markup.urdf': robot(escaped, { joint: escaped, geometry: `<mesh filename="${escaped}.stl"/>` }),
  'sized.xacro': robot('sized', { height: '$(arg height)' }),
  'kit/urdf/arm.urdf': meshed('from_folder'),
  'kit/meshes/arm.obj': MESH,
  'pair/first.urdf': robot('first'),
  'pair/second.urdf': robot('second'),
  'packed/arm.urdf': robot('packed', { geometry: '<mesh filename="draco.gltf" scale=".1 .1 .1"/>' }).replace(
    'draco.',
    'meshopt.',
  ),
  'packed/draco.gltf': await dracoGltf(),
  'packed/meshopt.gltf': await meshoptGltf(),
  'locked.urdf': robot('locked').replace(
    'continuous">',
    'revolute"><limit lower=".3" upper=".3" effort="9" velocity="1"/>',
  ),
  'kit.zip': zipSync({ 'kit/urdf/arm.urdf': bytes(meshed('from_zip')), 'kit/meshes/arm.obj': bytes(MESH) }),
};

describeInBrowser('opening robots', () => {
  const folder = folderWith(FILES, afterAll);
  let release: () => void;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const serve = (response, path) => send(response, 'text/plain', readFileSync(join(folder, path)));
  const visit = useSite({
    'GET /single.urdf': (_, response) => serve(response, 'single.urdf'),
    'GET /slow.zip': (_, response) => released.then(() => serve(response, 'kit.zip')),
  });
  let page: Page;
  let faults: string[];
  const drop = (path) => dropPaths(page, [join(folder, path)]);
  const opened = async (name) => {
    await choose(page, 'A new cell');
    await page.waitForFunction((name) => linkwork.sim.model.name === name, name);
  };
  const shapeOfArm = () => page.evaluate(() => linkwork.sim.model.links[1].visuals[0]?.shape.type);

  beforeAll(async () => {
    ({ page, faults } = await visit('?robot=/single.urdf'));
  });
  afterAll(() => {
    expect(faults).toEqual([]);
  });

  test('?robot= names a URL', async () => {
    expect(await page.evaluate(() => linkwork.sim.model.name)).toBe('single');
  });

  test.each([
    ['kit', 'from_folder'],
    ['kit.zip', 'from_zip'],
  ])('dropping %s opens it with its meshes', async (path, name) => {
    await drop(path);
    await opened(name);
    expect(await shapeOfArm()).toBe('mesh');
    await page.waitForURL(/\?cell=\w+$/);
  });

  test.each([
    ['Choose files…', 'single.urdf', 'single'],
    ['Choose a folder…', 'kit', 'from_folder'],
  ])('Open has %s', async (label, path, name) => {
    await page.getByRole('button', { name: 'Open…' }).click();
    const chooser = page.waitForEvent('filechooser');
    await page.getByRole('button', { name: label }).click();
    await (await chooser).setFiles(join(folder, path));
    await opened(name);
  });

  test('compressed glTF opens, with decoders that are fetched only then', async () => {
    const decoders = () =>
      page.evaluate(
        () => performance.getEntriesByType('resource').filter(({ name }) => /draco|meshopt/.test(name)).length,
      );
    expect(await decoders()).toBe(0);
    await drop('packed');
    await opened('packed');
    const corners = await page.evaluate(() => {
      const { visuals, collisions } = linkwork.sim.model.links[1];
      return [...visuals, ...collisions].map(({ shape }) => shape.parts[0].indices.length);
    });
    expect([corners, await decoders()]).toEqual([[12, 12], 3]);
  });

  test('a locked joint stays where it is, whatever its slider is given', async () => {
    await drop('locked.urdf');
    await opened('locked');
    await enter(page, 'hinge', 90);
    const { x, y } = await controlPoint(page, 'hinge', 0.8);
    await page.mouse.click(x, y);
    expect(await page.evaluate(() => [linkwork.sim.getJointTargets(), linkwork.sim.getJointPositions()])).toEqual([
      [0.3],
      [0.3],
    ]);
  });

  test('a slow load shows that it is under way, while the scene runs on', async () => {
    await page.keyboard.press('o');
    await page.getByRole('textbox', { name: 'URL or link' }).fill('/slow.zip');
    await page.keyboard.press('Enter');
    const progress = page.getByText('Opening /slow.zip');
    await progress.waitFor();
    await page.waitForFunction((tick) => linkwork.sim.tick > tick, await page.evaluate(() => linkwork.sim.tick));
    release();
    await opened('from_zip');
    await progress.waitFor({ state: 'detached' });
    expect(new URL(page.url()).searchParams.get('robot')).toBe('/slow.zip');
  });

  test('it asks which robot is meant', async () => {
    await drop('pair');
    await page.getByLabel('Entry file').selectOption('pair/second.urdf');
    await page.getByRole('button', { name: 'Open', exact: true }).click();
    await opened('second');
  });

  test('it asks for a xacro argument', async () => {
    await drop('sized.xacro');
    await page.locator('dialog').getByLabel('height').fill('0.75');
    await page.keyboard.press('Enter');
    await opened('sized');
    expect(await page.evaluate(() => linkwork.sim.getLinkPose('arm').position[2])).toBe(0.75);
  });

  test('a failed load says where the fault is, and leaves the scene running', async () => {
    const before = await page.evaluateHandle(() => linkwork.sim);
    await drop('broken.urdf');
    expect(await page.getByRole('alert').textContent()).toMatch(/broken\.urdf:\d+/);
    const tick = await page.evaluate(() => linkwork.sim.tick);
    await page.waitForFunction(([sim, tick]) => linkwork.sim === sim && sim.tick > tick, [before, tick]);
  });

  test('a robot that starts in the ground is lifted clear, with a warning', async () => {
    await drop('sunken.urdf');
    await opened('sunken');
    expect(await page.evaluate(() => linkwork.sim.getDistance('arm', 'ground'))).toBeCloseTo(0, 6);
    await page.getByText('The base was lifted by 0.35 m').waitFor();
  });

  test('the tip is at the end of the arm, and the view has room for it to stand up', async () => {
    await drop('lying.urdf');
    await opened('lying');
    expect(await page.evaluate(() => linkwork.sim.endEffector)).toBe('tool');
    expect(await page.evaluate(() => linkwork.app.viewport.project([0, 0, 1]).y)).toBeGreaterThan(0);
  });

  test('names from a file show as text', async () => {
    await drop('markup.urdf');
    await opened(MARKUP);
    await page
      .locator('.warning', { hasText: `${MARKUP}.stl` })
      .first()
      .waitFor();
    expect(await page.title()).toContain(MARKUP);
    expect(await page.locator('img[src=x]').count()).toBe(0);
  });
});
