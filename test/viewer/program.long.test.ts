import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SCENES } from '../../src/scenes/index.ts';
import { scriptOfScene } from '../../src/viewer/script/templates.ts';
import { PENDULUM } from '../scenario/support.ts';
import * as browser from '../support/browser.ts';
import { linkwork as command } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { cube, gap } from '../support/worlds.ts';

const { press, shortcut, enter } = browser;
const WALL = {
  name: 'wall',
  shape: { type: 'box', size: [0.2, 0.01, 0.16] },
  fixed: true,
  position: [0.45, 0.05, 0.08],
};

const steps = (page) => page.evaluate(() => linkwork.doc.cell.program.steps);
const addProp = (page, prop) =>
  page.evaluate(
    (prop) => linkwork.doc.editCell('Add', (cell) => ({ ...cell, props: [...(cell.props ?? []), prop] })),
    prop,
  );
const stands = (page) => page.waitForFunction(() => linkwork.sim.time > 0 && !linkwork.sim.context.runner.isBusy);

async function startFrom(page, name) {
  await press(page, 'Start from…');
  await page.getByRole('dialog').getByRole('button', { name }).click();
  await page.locator('.cm-focused').waitFor();
}

browser.describeInBrowser('programs and scripts', { timeout: 120_000 }, () => {
  const visit = browser.forOneTest(browser.useSite());

  test('a pick is found, carried on by hand, checked after each change, and played as checked', async () => {
    const { page } = await visit('?robot=cobot-gripper');
    await addProp(page, cube('block', [0.4, -0.2, 0.02]));
    await page.evaluate(() => Object.assign(linkwork.sim, { realTimeFactor: 20 }).time);
    await browser.openPanel(page, 'Program');
    await press(page, 'Pick it');
    await page.getByText('with no fault').waitFor();
    await stands(page);
    await enter(page, 'joint1', 40);
    await shortcut(page, 'k');
    await page.getByRole('button', { name: 'Step 6: Joint move' }).click();
    await page.getByText('with no fault').waitFor();

    await addProp(page, WALL);
    expect(await page.locator('.cycle').textContent()).not.toContain('no fault');
    await page.getByRole('button', { name: 'Allow step 6 to touch wall' }).waitFor();
    await shortcut(page, 'Control+z');
    await enter(page, 'Speed (%)', 400);
    await enter(page, 'Speed (%)', 80);
    await press(page, 'Wait');
    await press(page, 'Move the step earlier');
    await enter(page, 'Seconds', 0.1);
    await page.getByRole('button', { name: 'Step 6: Wait 0.1 s' }).waitFor();
    expect((await steps(page))[6]).toMatchObject({ type: 'joint', speed: 0.8 });

    const verdict = await page.getByText('with no fault').textContent();
    await browser.playProgram(page);
    const [x, y, z] = await page.evaluate(() => linkwork.sim.getBodyPose('block').position);
    expect(gap([Math.atan2(y, x), z], [(40 * Math.PI) / 180, 0.12])).toBeLessThan(0.01);

    await press(page, 'Script');
    await startFrom(page, /taught program/);
    const cwd = folderWith({ 'cell.json': JSON.stringify(await page.evaluate(() => linkwork.doc.cell)) });
    await browser.downloaded(page, cwd, () => press(page, 'Download'));
    const runs = await Promise.all(
      ['cell.json', 'scenario.ts'].map((file) => command(['run', file, '--json'], { cwd })),
    );
    for (const { passed, results, jointPositions } of runs.map(({ stdout }) => JSON.parse(stdout))) {
      const played = await page.evaluate((time) => {
        const { recording, jointNames } = linkwork.sim;
        const [from, names] = [recording.tickAt(time), jointNames.map((name) => `${name}.position`)];
        return recording.series(names, { from }).map(([position]) => position);
      }, results.cycleTime);
      expect(gap(played, jointPositions)).toBe(0);
      expect([passed, verdict]).toEqual([true, `Cycle time ${results.cycleTime.toFixed(2)} s, with no fault.`]);
    }
  });

  test('fingers that were moved by their slider become a step, and names stay text in what is exported', async () => {
    const { page } = await visit('?robot=cobot-gripper');
    await enter(page, 'finger', 0.02);
    await shortcut(page, 'k');
    await expect.poll(async () => (await steps(page))[0].joints).toEqual({ finger: 0.02 });

    const joint = '=1+1"\'];process.exit(3);//`';
    const urdf = PENDULUM.replace('"swing"', `"${joint.replace('"', '&quot;')}"`);
    const cell = JSON.stringify({ version: 1, robots: [{ model: 'odd.urdf' }] });
    const cwd = folderWith({ 'odd.urdf': urdf, 'cell.json': cell });
    await browser.dropPaths(page, [cwd]);
    await enter(page, joint, 30);
    await shortcut(page, 'k');
    const csv = await browser.downloaded(page, cwd, () => press(page, 'Export CSV'));
    expect(readFileSync(csv, 'utf8')).toMatch(/^time,"'=1\+1""/);
    await shortcut(page, 'j');
    await startFrom(page, /taught program/);
    const scenario = await browser.downloaded(page, cwd, () => press(page, 'Download'));
    for (const args of [[scenario], ['cell.json', '--trajectory', csv]]) {
      const { stdout } = await command(['run', ...args, '--json'], { cwd });
      expect(JSON.parse(stdout).jointPositions[0]).toBeCloseTo(Math.PI / 6, 2);
    }
  });

  test('a script waits for its key, and each kind of error marks its line', async () => {
    const { page } = await visit('?robot=cobot');
    const withLine = (line) => `import { defineScenario } from 'linkwork';
globalThis.runs = (globalThis.runs ?? 0) + 1;
export default defineScenario({
  simulation: { model: 'cell.json' },
  async script({ sim, wait }) {
    const turns: number = 1;
    await wait(0.02);
    ${line}
  },
});`;
    const folder = folderWith({ 'mine.ts': withLine('return { answer: 41 + turns };') });
    await browser.dropPaths(page, [join(folder, 'mine.ts')]);
    await page.getByText('mine.ts has not been run').waitFor();
    await page.keyboard.type('// kept\n');
    await expect.poll(() => page.evaluate(() => linkwork.doc.draft.script)).toMatch(/^\/\/ kept\nimport/);
    expect(await page.evaluate(() => [globalThis.runs, linkwork.doc.cell.program])).toEqual([undefined, undefined]);
    await page.keyboard.press('Control+Enter');
    await page.getByRole('row', { name: 'answer 42' }).waitFor();
    expect(await page.evaluate(() => globalThis.runs)).toBe(1);
    await page.reload();
    await page.waitForFunction(() => window.linkwork?.doc.draft.script.startsWith('// kept'));
    expect(await page.evaluate(() => globalThis.runs)).toBeUndefined();

    for (const [line, words] of [
      ['const = 1;', 'Unexpected token'],
      ['const turns = 2;', 'already been declared'],
      ['sim.nothing();', 'not a function'],
      ['sim.setJointPositions({ elbow: 1 });', 'no joint "elbow"'],
    ]) {
      writeFileSync(join(folder, 'mine.ts'), withLine(line));
      await browser.dropPaths(page, [join(folder, 'mine.ts')]);
      await page.getByLabel('Script text').getByText(line).waitFor();
      await page.keyboard.press('Control+Enter');
      await page.getByText(new RegExp(`^Line 8: .*${words}`)).waitFor();
      expect((await page.locator('.cm-lintRange-error').allTextContents()).join('')).toBe(line);
    }

    await startFrom(page, /^quick-start/);
    await press(page, 'Run');
    await page.waitForFunction(() => linkwork.app.subject === 'quick-start');
  });
});

test('each bundled scene becomes one file that imports the package alone', async () => {
  const texts = await Promise.all(Object.keys(SCENES).map(scriptOfScene));
  for (const text of texts) expect(text.match(/\bfrom '.*'/g)).toEqual(["from 'linkwork'"]);
  const cwd = folderWith({ 'joined.ts': await scriptOfScene('bin-picking') });
  const [joined, bundled] = await Promise.all(
    ['joined.ts', 'bin-picking'].map((scene) => command(['run', scene, '--param', 'parts=1', '--json'], { cwd })),
  );
  expect(JSON.parse(joined.stdout).stateHash).toBe(JSON.parse(bundled.stdout).stateHash);
});
