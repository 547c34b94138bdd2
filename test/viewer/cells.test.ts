import { join } from 'node:path';
import { expect, it } from 'vitest';
import { assemble, FILES } from '../cell/support.ts';
import { describeInBrowser, dropPaths, forOneTest, useSite } from '../support/browser.ts';
import { view } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

describeInBrowser('a cell in the page', () => {
  const visit = forOneTest(useSite());
  const contents = (sim = linkwork.sim) => [sim.bodyNames, sim.robots.map(({ name }) => name), sim.poses, sim.settings];

  it('opens under linkwork view, and from a dropped zip or folder', async () => {
    const folder = folderWith(FILES);
    const sim = await assemble(folder);
    await sim.saveCell(join(folder, 'cell.json'));
    const { page } = await visit((await view(folder, 'cell.json')).url);
    expect(await page.evaluate(contents)).toEqual(contents(sim));

    sim.removeBody('ball');
    const zip = join(folderWith(), 'cell.zip');
    await sim.saveCell(zip);
    await dropPaths(page, [zip]);
    await expect.poll(() => page.evaluate(contents)).toEqual(contents(sim));
    await dropPaths(page, [folder]);
    await expect.poll(() => page.evaluate(() => linkwork.sim.bodyNames)).toContain('ball');
  });
});
