import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { transformWithOxc } from 'vite';
import { expect, it } from 'vitest';
import { linkwork, ROOT, run } from '../support/command-line.ts';

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, text: readFileSync(join(ROOT, page), 'utf8') }));

/** Blocks marked "ts fragment" are not whole programs. */
const samples = pages.flatMap(({ page, text }) =>
  [...text.matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(({ 1: code, index }) => {
    return { place: `${page}:${text.slice(0, index).split('\n').length}`, code };
  }),
);

it.each(samples)('the sample at $place runs', async ({ code }) => {
  const folder = mkdtempSync(join(tmpdir(), 'linkwork-docs-'));
  try {
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules', 'linkwork'), 'junction');
    writeFileSync(join(folder, 'sample.ts'), code);
    writeFileSync(join(folder, 'sample.mjs'), (await transformWithOxc(code, 'sample.ts')).code);
    const options = { cwd: folder, timeout: 50_000 };
    const { code: exit, stderr } = await (code.includes('export default defineScenario')
      ? linkwork(['run', 'sample.ts'], options)
      : run(process.execPath, ['sample.mjs'], options));
    expect(exit, stderr).toBe(0);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

it('links only to files that exist, and lists every page in the README', () => {
  const broken = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)]
      .filter(([, target]) => !existsSync(join(ROOT, dirname(page), target)))
      .map(([, target]) => `${page}: ${target}`),
  );
  expect(broken).toEqual([]);
  expect(
    pages
      .slice(1)
      .map(({ page }) => page)
      .filter((page) => !pages[0].text.includes(`(${page})`)),
  ).toEqual([]);
});
