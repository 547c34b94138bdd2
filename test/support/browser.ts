import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page, type Response } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { type LocalServer, type Routes, startServer } from '../../src/node/server/server.ts';
import { siteRoutes } from '../../src/node/server/viewer-routes.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

const executablePath =
  process.env.LINKWORK_CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

if (!executablePath) {
  const message = 'No Chromium is on PATH or named by LINKWORK_CHROMIUM';
  if (process.env.CI) throw new Error(`${message}, and CI must run the browser tests.`);
  console.warn(`${message}: the browser tests are skipped.`);
}

export const describeInBrowser = describe.skipIf(!executablePath);

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath, args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'] });
}

interface Visit {
  page: Page;
  /** Uncaught errors, failed requests and requests to other hosts. */
  faults: string[];
  responses: Response[];
}

/**
 * A browser and a server for the enclosing suite. The production build (or the one in LINKWORK_SITE) is served under a
 * sub-path, beside `routes`. The returned function opens a page and waits for its simulation.
 */
export function useSite(routes: Routes = {}) {
  let browser: Browser;
  let server: LocalServer;
  beforeAll(async () => {
    const site = Object.entries(siteRoutes({}, process.env.LINKWORK_SITE));
    const nested = site.map(([route, handler]) => [route.replace(' /', ' /tools/linkwork/'), handler]);
    [browser, server] = await Promise.all([launchBrowser(), startServer({ ...Object.fromEntries(nested), ...routes })]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  return async (
    address = '',
    options: BrowserContextOptions & { beforeLoad?: () => void; quota?: number; draws?: boolean } = {},
  ): Promise<Visit> => {
    const { beforeLoad, quota, draws, ...context } = options;
    const url = new URL(address, `${server.url}tools/linkwork/`);
    // Software drawing costs by the pixel; half the density is a quarter of the pixels.
    const tabs = await browser.newContext({
      viewport: { width: 1280, height: 720 },
      deviceScaleFactor: 0.5,
      ...context,
    });
    const page = await tabs.newPage();
    page.setDefaultTimeout(30_000);
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
    page.on('response', (response) => response.ok() || faults.push(`${response.status()} ${response.url()}`));
    page.on('request', (request) => new URL(request.url()).origin === url.origin || faults.push(request.url()));
    const responses: Response[] = [];
    page.on('response', (response) => responses.push(response));
    if (!draws) await tabs.addInitScript(skipDrawing);
    if (beforeLoad) await tabs.addInitScript(beforeLoad);
    // Chromium notes the room in its store at the first write, so this must come before.
    if (quota)
      await (await tabs.newCDPSession(page)).send('Storage.overrideQuotaForOrigin', {
        origin: url.origin,
        quotaSize: quota,
      });
    await page.goto(url.href);
    // The timeline takes up a new simulation only in the next frame, and until then its tick reads 0.
    await page.waitForFunction(() => window.linkwork?.sim && linkwork.timeline.run);
    return { page, faults, responses };
  };
}

/** Software drawing is most of a test's time, so a test that looks at the picture asks for it, with `draws`. */
function skipDrawing(): void {
  for (const name of ['drawArrays', 'drawElements', 'drawArraysInstanced', 'drawElementsInstanced', 'clear'])
    WebGL2RenderingContext.prototype[name] = () => {};
}

/** For `beforeLoad`. A test that looks at no picture is several times quicker so. */
export function withoutWebGl(): void {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (type, ...rest) {
    return type.includes('webgl') ? null : getContext.call(this, type, ...rest);
  };
}

/** Makes each visit end with its test, which then fails if the page had a fault. */
export function forOneTest(open: ReturnType<typeof useSite>): ReturnType<typeof useSite> {
  return async (...given) => {
    const visit = await open(...given);
    onTestFinished(async () => {
      await visit.page.context().close();
      expect(visit.faults).toEqual([]);
    });
    return visit;
  };
}

/** Waits until the page has drawn what it holds. The simulation must be paused or at rest. */
export async function settle(page: Page): Promise<void> {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.waitForFunction(() => linkwork.app.viewport.settled);
}

/** A point of one of the overlay's controls, `along` of the way from its left end. */
export function controlPoint(page: Page, name: string, along = 0.5) {
  return page.evaluate(
    ([name, along]) => {
      const { scene, canvas } = linkwork.app.viewport;
      const control = scene.getTextureByName('controls').getControlByName(name);
      const box = canvas.getBoundingClientRect();
      const density = canvas.width / box.width;
      const x = control.centerX + (along - 0.5) * control.widthInPixels;
      return { x: box.x + x / density, y: box.y + control.centerY / density };
    },
    [name, along],
  );
}

export async function clickControl(page: Page, name: string): Promise<void> {
  const { x, y } = await controlPoint(page, name);
  await page.mouse.click(x, y);
}

/** Types into the field of that label, and presses Enter. */
export async function enter(page: Page, label: string, value: string | number): Promise<void> {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press('Enter');
}

/** Presses a shortcut, away from any field. */
export async function shortcut(page: Page, key: string): Promise<void> {
  await page.evaluate(() => document.activeElement.blur());
  await page.keyboard.press(key);
}

export const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

/** Goes to its tab first. */
export async function openPanel(page: Page, title: string): Promise<void> {
  const panel = page.locator(`details[aria-label="${title}"]`);
  const tab = await panel.evaluate((node) => node.closest('[role=tabpanel][hidden]')?.ariaLabel);
  if (tab) await page.getByRole('tab', { name: tab }).click();
  if (!(await panel.evaluate((node) => node.open))) await panel.locator('> summary').click();
}

/** Picks a card in a dialog, by the start of its text. */
export const choose = (page: Page, name: string) =>
  page
    .getByRole('dialog')
    .getByRole('button', { name: new RegExp(`^${name} `) })
    .click();

/** Drops a robot while a cell is open, and answers that it is to be opened by itself. */
export async function dropAsNewCell(page: Page, path: string): Promise<void> {
  await dropPaths(page, [path]);
  await choose(page, 'A new cell');
}

/** Drops files or folders from the disk, as a file manager would. */
export async function dropPaths(page: Page, files: string[]): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', { type, x: 600, y: 300, data });
  }
}

/** Where a point of the world shows on the page. */
export function worldPoint(page: Page, point: readonly number[]) {
  return page.evaluate((point) => {
    const { viewport } = linkwork.app;
    const [{ x, y }, box] = [viewport.project(point), viewport.canvas.getBoundingClientRect()];
    return { x: box.x + x, y: box.y + y };
  }, point);
}

type Point = { x: number; y: number };

/** `whileHeld` runs at the end of the stroke, before the button is let go. */
export async function drag(page: Page, from: Point, to: Point, whileHeld?: () => Promise<unknown>): Promise<void> {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 3 });
  await whileHeld?.();
  await page.mouse.up();
}

/** Does something that starts a download, and gives the file's path, under the name that the page chose. */
export async function downloaded(page: Page, folder: string, start: () => Promise<unknown>): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent('download'), start()]);
  const path = join(folder, download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

/** Presses Play program, and waits for the end of the run that this starts. */
export async function playProgram(page: Page): Promise<void> {
  const before = await page.evaluateHandle(() => linkwork.sim);
  await press(page, 'Play program');
  await page.waitForFunction(
    (before) => linkwork.sim !== before && linkwork.sim.time > 0 && !linkwork.sim.context.runner.isBusy,
    before,
  );
}
