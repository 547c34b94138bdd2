// With LINKWORK_SCREENSHOTS set to a folder, each step leaves a picture there.
import { join } from 'node:path';
import { Simulation } from 'linkwork';
import { describe, expect, test } from 'vitest';
import * as browser from '../support/browser.ts';
import { linkwork as command } from '../support/command-line.ts';
import { corpusPath, hasCorpus } from '../support/corpus.ts';
import { folderWith } from '../support/files.ts';

const { choose, press } = browser;
const PICTURES = process.env.LINKWORK_SCREENSHOTS;

describe.skipIf(!hasCorpus)('the five-minute path', () => {
  browser.describeInBrowser('by mouse and keyboard alone', { timeout: 300_000 }, () => {
    const visit = browser.forOneTest(browser.useSite());

    test('a UR5 with a 2F-85 picks a scanned bottle, through a reload, and again from the command line', async () => {
      const { page } = await visit(
        '',
        PICTURES ? { viewport: { width: 1280, height: 800 }, deviceScaleFactor: 1, draws: true } : {},
      );
      page.setDefaultTimeout(90_000);
      const picture = (name) => PICTURES && page.screenshot({ path: join(PICTURES, `${name}.png`) });
      const listed = (name) => page.getByRole('treeitem', { name });
      const type = async (label, value) => {
        await page.getByLabel(label, { exact: true }).click();
        await page.keyboard.type(`${value}\n`);
      };
      await page.getByText('Bring your own robot').waitFor();
      await picture('1-first-screen');

      await browser.dropPaths(page, [corpusPath('robots/ur5_xacro')]);
      await press(page, 'Open');
      await page.getByLabel('ur_type').press('Enter');
      await page.getByText('Next: a tool').waitFor();
      await picture('2-arm');

      await browser.dropPaths(page, [corpusPath('robots/robotiq_2f85_xacro')]);
      await page.getByLabel('Entry file').press('End');
      await press(page, 'Open');
      await choose(page, 'A tool');
      await listed('robotiq_arg2f_85_model tool').waitFor();
      expect(
        await page.evaluate(() => linkwork.sim.getLinkPose('forearm_link').position[2]),
        'the elbow is up',
      ).toBeGreaterThan(0.4);
      await picture('3-tool');

      await browser.dropPaths(page, [corpusPath('objects/mustard_bottle')]);
      await press(page, 'Add');
      await listed('mustard_bottle part').waitFor();
      await type('Mass', 0.603);
      await type('Part y', -0.2);
      await page.getByTitle('Undo: Move mustard_bottle').waitFor();
      await page.getByText('kept in this browser').waitFor();
      await picture('4-part');

      await page.keyboard.press('Escape');
      await page.reload();
      await listed('mustard_bottle part').click();
      expect(await page.getByLabel('Mass', { exact: true }).inputValue()).toBe('0.603');
      await picture('5-reloaded');

      await page.getByRole('tab', { name: 'Teach' }).click();
      await press(page, 'Pick it');
      const verdict = await page.getByText('with no fault').textContent();
      await page.waitForFunction(() => linkwork.sim.getBodyPose('mustard_bottle').position[2] > 0.05);
      await picture('6-picked');

      const folder = folderWith();
      const zip = await browser.downloaded(page, folder, () => page.keyboard.press('Control+s'));
      await picture('7-saved');
      const { code, stdout } = await command(['run', zip, '--json'], { cwd: folder });
      expect(code).toBe(0);
      expect(verdict).toBe(`Cycle time ${JSON.parse(stdout).results.cycleTime.toFixed(2)} s, with no fault.`);

      const sim = await Simulation.load(zip, { logLevel: 'silent' });
      expect(sim.getBodyPose('mustard_bottle').position[1]).toBeCloseTo(-0.2, 9);
      await sim.runProgram();
      sim.step(100);
      expect(sim.getDistance('mustard_bottle', 'ground'), 'it is still held').toBeGreaterThan(0.04);
      sim.dispose();
    });
  });
});
