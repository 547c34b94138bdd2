import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, view } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';

const CELL = { version: 1, robots: [{ model: 'arm.urdf' }] };
const TEXT = `// Bay 2\n${JSON.stringify(CELL)}\n`;
const ARM = readFileSync(`${ROOT}test/fixtures/arm.urdf`);

async function stampAt(url) {
  const [, launch] = /linkwork-launch" content="(.*?)"/.exec(await (await fetch(url)).text());
  return JSON.parse(decodeURIComponent(launch)).cellFile;
}

const put = (url, cell, version, headers = {}) =>
  fetch(`${url}cell`, { method: 'PUT', body: JSON.stringify(cell), headers: { 'If-Match': version, ...headers } });

test('linkwork view cell.json writes that file, and nothing that it should not', async () => {
  const folder = folderWith({ 'cell.json': TEXT, 'arm.urdf': ARM });
  const { url } = await view(folder, 'cell.json');
  const onDisk = () => readFileSync(join(folder, 'cell.json'), 'utf8');
  const { version } = await stampAt(url);
  const changed = { ...CELL, settings: { timeStep: 0.005 } };

  expect((await put(url, changed, version, { Origin: 'http://localhost:1' })).status).toBe(403);
  expect((await put(url, { version: 1, robots: 'none' }, version)).status).toBe(400);
  const withDropped = { ...CELL, props: [{ name: 'mug', model: 'dropped/mug.stl', position: [0, 0, 0] }] };
  expect((await (await put(url, withDropped, version)).json()).refusal).toContain('mug.stl');
  expect(onDisk()).toBe(TEXT);

  const { saved } = await (await put(url, changed, version)).json();
  expect(onDisk()).toMatch(/^\/\/ Bay 2\n.*"model":"arm.urdf".*"timeStep": 0.005/s);
  expect(await stampAt(url)).toEqual(saved);
  expect(await (await fetch(`${url}robot/cell`)).text()).toBe(onDisk());
  expect((await (await put(url, CELL, version)).json()).refusal, 'from a second tab').toContain('has changed');

  writeFileSync(join(folder, 'cell.json'), '{ "half');
  expect((await (await put(url, CELL, saved.version)).json()).refusal).toContain('has changed');
  expect([onDisk(), readdirSync(folder).sort()]).toEqual(['{ "half', ['arm.urdf', 'cell.json']]);
  expect(await stampAt(url), 'the page still comes').toEqual(saved);

  const other = await view(folder, 'arm.urdf');
  expect((await put(other.url, CELL, version)).status).toBe(404);
});
