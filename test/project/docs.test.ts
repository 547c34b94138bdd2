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
import { join, posix } from 'node:path';
import * as library from 'linkwork';
import { transformWithOxc } from 'vite';
import { expect, it, onTestFinished } from 'vitest';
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

const textOf = (page) => pages.find((other) => other.page === page)?.text ?? '';

/** A project that has the built package installed. */
function project() {
  const folder = mkdtempSync(join(tmpdir(), 'linkwork-docs-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules', 'linkwork'), 'junction');
  return folder;
}

it.each(samples)('the sample at $place runs', async ({ code }) => {
  const folder = project();
  writeFileSync(join(folder, 'sample.ts'), code);
  writeFileSync(join(folder, 'sample.mjs'), (await transformWithOxc(code, 'sample.ts')).code);
  const options = { cwd: folder, timeout: 50_000 };
  const { code: exit, stderr } = await (code.includes('export default defineScenario')
    ? linkwork(['run', 'sample.ts'], options)
    : run(process.execPath, ['sample.mjs'], options));
  expect(exit, stderr).toBe(0);
});

it("has samples that fit the package's types", async () => {
  const cwd = project();
  const files = samples.map(({ place }) => `${place.replace(/\W/g, '-')}.mts`);
  for (const [i, file] of files.entries()) writeFileSync(join(cwd, file), samples[i].code);
  const flags = ['--noEmit', '--strict', '--target', 'es2023', '--module', 'nodenext'];
  const { code, stdout } = await run(join(ROOT, 'node_modules', '.bin', 'tsc'), [...flags, ...files], { cwd });
  expect(code, stdout).toBe(0);
});

it('links only to files and headings that exist', () => {
  const anchorsOf = (page) =>
    Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap(({ page, text }) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? posix.join(posix.dirname(page), file) : page;
      const exists = anchor ? anchorsOf(target).includes(anchor) : existsSync(join(ROOT, target));
      return exists ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

it('lists every page in the README', () => {
  expect(pages.slice(1).flatMap(({ page }) => (textOf('README.md').includes(`(${page})`) ? [] : page))).toEqual([]);
});

/** The names that the text nowhere sets as code. */
function absentFrom(text, names) {
  const words = new Set(text.match(/`[^`\n]+`/g).flatMap((code) => code.match(/[\w-]+/g)));
  expect(names.length).toBeGreaterThan(0);
  return [...new Set(names)].filter((name) => !words.has(name));
}

it('has every export and member in the reference', async () => {
  const membersOf = (object) =>
    object === Object.prototype
      ? []
      : [...Object.getOwnPropertyNames(object), ...membersOf(Object.getPrototypeOf(object))];
  const sim = await library.Simulation.create({ record: true });
  const exported = readFileSync(join(ROOT, 'src/index.ts'), 'utf8').match(/(?<!\/\/.*)\b\w+(?=,| \})/g);
  const parts = [sim, sim.robot, sim.dynamics, sim.draw, sim.planner, sim.controllers, sim.recording];
  const internal = ['constructor', 'context', 'recordingSession'];
  const members = parts.flatMap(membersOf).filter((name) => !internal.includes(name));
  const text = ['reference', 'planning', 'control', 'recording'].map((name) => textOf(`docs/${name}.md`)).join('');
  expect(absentFrom(text, [...exported, ...members])).toEqual([]);
});

it('has every command and flag in the reference', async () => {
  const commands = (await linkwork(['--help'])).stdout.match(/(?<=^ {2})\w+(?= \[options\])/gm);
  const helps = await Promise.all(commands.map((command) => linkwork([command, '--help'])));
  const flags = helps.flatMap(({ stdout }) => stdout.match(/--[a-z-]+/g));
  expect(absentFrom(textOf('docs/reference.md'), [...commands, ...flags])).toEqual([]);
});

it("explains the library's and the command line's error and warning codes", () => {
  const codes = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts') && !path.startsWith('viewer'))
    .map((path) => readFileSync(join(ROOT, 'src', path), 'utf8'))
    .flatMap((code) => code.match(/(?<=(?:(?:LinkworkError|refusal|warnOnce|\.add)\(|code:)\s*')[A-Z_]+(?=')/g) ?? []);
  expect(absentFrom(pages.map(({ text }) => text).join(''), codes)).toEqual([]);
});
