import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as browser from '../support/browser.ts';
import { ROOT, view } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const { choose, press, shortcut } = browser;
const draftIn = (page) => page.evaluate(() => JSON.parse(JSON.stringify(linkwork.doc.draft)));
const loaded = (page) => page.waitForFunction(() => window.linkwork?.doc.isShown);
const kept = (page) => page.getByText('kept in this browser').waitFor();
const write = (page, script) =>
  page.evaluate((script) => linkwork.doc.edit('Write', (draft) => ({ ...draft, script })), script);

async function addBox(page) {
  const count = await page.getByRole('treeitem').count();
  await shortcut(page, 'b');
  await page.getByRole('treeitem').nth(count).waitFor();
}

browser.describeInBrowser('keeping a cell', { timeout: 120_000 }, () => {
  const open = browser.forOneTest(browser.useSite());
  const visit = (address, options = {}) => open(address, { beforeLoad: browser.withoutWebGl, ...options });

  test('it comes back after a crash, is listed after a change of scene, and goes through a zip whole', async () => {
    const { page: first } = await visit('?robot=cobot');
    await browser.dropAsNewCell(first, `${ROOT}test/fixtures/arm.urdf`);
    await kept(first);
    await addBox(first);
    await write(first, '// mine');
    await shortcut(first, 'k');
    await first.waitForFunction(() => linkwork.doc.cell.program);
    await browser.openPanel(first, 'Cell');
    await kept(first);
    const [draft, bare] = [await draftIn(first), first.url().split('?')[0]];
    const crashed = first.waitForEvent('crash');
    (await first.context().newCDPSession(first)).send('Page.crash').catch(() => undefined);
    await crashed;

    const page = await first.context().newPage();
    await page.goto(bare);
    await loaded(page);
    expect(await draftIn(page)).toEqual(draft);
    const hash = await page.evaluate(async () => (await linkwork.doc.build()).stateHash());
    const zip = await browser.downloaded(page, folderWith(), () => page.keyboard.press('Control+s'));

    await press(page, 'Scenes…');
    await choose(page, 'cobot-gripper');
    await page.locator('.recent').getByRole('button', { name: draft.name }).first().click();
    await expect.poll(() => draftIn(page)).toEqual(draft);

    await browser.dropPaths(page, [zip]);
    await page.waitForFunction(() => linkwork.doc.cell.robots[0].model.startsWith('models/'));
    const { robots: _, ...rest } = draft.cell;
    expect(await draftIn(page)).toMatchObject({ ...draft, cell: rest });
    expect(await page.evaluate(async () => (await linkwork.doc.build()).stateHash())).toBe(hash);
  });

  test('a second tab and a full store are reported, and overwrite nothing; a link holds a bundled cell', async () => {
    const { page } = await visit('?robot=cobot', { quota: 5e5 });
    await addBox(page);
    await page.waitForURL(/cell=/);
    const draft = await draftIn(page);
    const second = await page.context().newPage();
    await second.goto(page.url());
    await second.getByText('is open in another tab').waitFor();
    await addBox(second);
    await second.getByText('Your changes are kept as “cobot copy”').waitFor();
    await expect.poll(() => second.url()).not.toBe(page.url());

    await press(second, 'Share…');
    const [link, shared] = [await second.getByRole('textbox', { name: 'Link' }).inputValue(), await draftIn(second)];
    await second.close();

    await write(page, Array.from({ length: 1e5 }, Math.random).join());
    await page.getByRole('alert').getByText('store is full').waitFor();
    await page.getByText('not kept', { exact: true }).waitFor();
    page.once('dialog', (dialog) => dialog.accept());
    await page.reload();
    await loaded(page);
    expect(await draftIn(page)).toEqual(draft);

    await page.goto(link);
    await loaded(page);
    expect(await draftIn(page)).toEqual(shared);
  });

  test('under linkwork view cell.json, Save writes that file, also after a reload', async () => {
    const folder = folderWith({ 'cell.json': '{ "version": 1, "robots": [{ "model": "cobot" }] }' });
    const { page } = await visit((await view(folder, 'cell.json')).url);
    const props = () => JSON.parse(readFileSync(join(folder, 'cell.json'), 'utf8')).props?.length;
    await addBox(page);
    await press(page, 'Save');
    await page.getByText('Saved cell.json.').waitFor();
    expect(props()).toBe(1);
    await addBox(page);
    await kept(page);
    await page.reload();
    await loaded(page);
    await press(page, 'Save');
    await expect.poll(props).toBe(2);
  });
});
