import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/command-line.ts';

/** Top first. Folders on one line may import each other. */
const LAYERS = [
  ['viewer', 'node'],
  ['scenes'],
  ['index.ts'],
  ['batch'],
  ['simulation'],
  ['systems'],
  ['components', 'ecs'],
  ['recording'],
  ['motion', 'control'],
  ['dynamics'],
  ['geometry'],
  ['model'],
  ['math'],
  ['base'],
];

const SOURCE = join(ROOT, 'src');
const folderOf = (path) => path.split(sep)[0];
const depthOf = (path) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));
const sources = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => {
    const code = readFileSync(join(SOURCE, path), 'utf8').replace(/\/\*[\s\S]*?\*\/|(?<=^|\s)\/\/.*/gm, '');
    const imports = [
      ...code.matchAll(/^(?:import|export|\})[^'\n]*from '(.+?)'|^import '(.+?)'|\bimport\('(.+?)'\)/gm),
    ];
    return { path, code, imports: imports.map(([, ...names]) => names.find(Boolean)) };
  });
const core = sources.filter(({ path }) => depthOf(path) > 0);
const localImports = ({ path, imports }) =>
  imports
    .filter((name) => name.startsWith('.'))
    .map((name) => relative(SOURCE, join(SOURCE, dirname(path), name)))
    .filter((target) => !target.startsWith('..'));
const offences = (files, find) => files.flatMap((file) => find(file).map((what) => `${file.path}: ${what}`));

it('has every source file in a layer', () => {
  expect(sources.length).toBeGreaterThan(100);
  expect(sources.filter(({ path }) => depthOf(path) < 0)).toEqual([]);
});

it('imports downwards only', () => {
  expect(offences(sources, (file) => localImports(file).filter((to) => depthOf(to) < depthOf(file.path)))).toEqual([]);
});

it('writes scenes on the public interface alone', () => {
  const scenes = sources.filter(({ path }) => folderOf(path) === 'scenes');
  const isPublic = (target) => ['index.ts', 'scenes'].includes(folderOf(target));
  expect(offences(scenes, (file) => localImports(file).filter((target) => !isPublic(target)))).toEqual([]);
});

it.each([
  ['Node', 'node', /from 'node:|import\('node:|\bprocess\.\w|\bBuffer\.\w/g],
  [
    'the DOM and Babylon',
    'viewer',
    /@babylonjs|\bdocument\.(?:body|create|query|getElement)|\b(?:window|navigator)\.\w/g,
  ],
])('leaves %s to %s/', (_, folder, pattern) => {
  const others = sources.filter(({ path }) => folderOf(path) !== folder);
  expect(offences(others, ({ code }) => code.match(pattern) ?? [])).toEqual([]);
});

it('keeps out of the simulation what engines round differently, clocks and unseeded randomness', () => {
  const barred =
    /\bMath\.(?:a?(?:sin|cos|tan)h?|atan2|exp|expm1|log\w*|pow|cbrt|hypot|random)\b|[\w)\]] \*\*=? [\w(]|\bDate\.|\bnew Date\b|\bperformance\.|\blocaleCompare\b/g;
  expect(offences(core, ({ code }) => code.match(barred) ?? [])).toEqual([]);
});
