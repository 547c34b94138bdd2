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
  ['scenario'],
  ['simulation'],
  ['cell'],
  ['planning'],
  ['recording'],
  ['engine'],
  ['systems'],
  ['components', 'ecs'],
  ['control', 'sensors'],
  ['dynamics'],
  ['geometry'],
  ['model', 'mjcf'],
  ['expressions'],
  ['math', 'wasm'],
  ['base'],
];

const SOURCE = join(ROOT, 'src');
const folderOf = (path) => path.split(sep)[0];
const depthOf = (path) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));
const sources = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => {
    const text = readFileSync(join(SOURCE, path), 'utf8');
    const code = text.replace(/\/\*[\s\S]*?\*\/|(?<=^|\s)\/\/.*/gm, '');
    const imports = [
      ...code.matchAll(/^(?:import|export|\})[^'\n]*from '(.+?)'|^import '(.+?)'|\bimport\('(.+?)'\)/gm),
    ];
    return { path, code, lines: text.split('\n').length, imports: imports.map(([, ...names]) => names.find(Boolean)) };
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

it('has no file that reaches itself through imports, of types either', () => {
  const importsOf = new Map(sources.map((file) => [file.path, localImports(file)]));
  const reachesItself = (path) => {
    const reached = new Set(importsOf.get(path));
    for (const next of reached) for (const target of importsOf.get(next) ?? []) reached.add(target);
    return reached.has(path);
  };
  expect([...importsOf.values()].flat().length).toBeGreaterThan(1000);
  expect([...importsOf.keys()].filter(reachesItself)).toEqual([]);
});

it('has no folder but the viewer with more than a sixth of the source', () => {
  const sizeOf = (files) => files.reduce((sum, { lines }) => sum + lines, 0);
  const shareOf = (folder) => sizeOf(sources.filter(({ path }) => folderOf(path) === folder)) / sizeOf(sources);
  expect(shareOf('engine')).toBeGreaterThan(0);
  expect(LAYERS.flat().filter((folder) => folder !== 'viewer' && shareOf(folder) > 1 / 6)).toEqual([]);
});

it('names a feature in one list, and has a folder for each', () => {
  const folders = readdirSync(join(SOURCE, 'engine', 'features'));
  const isFeature = (path) => path.startsWith(join('engine', 'features') + sep);
  const engine = sources.filter(({ path }) => dirname(path) === 'engine');
  expect(offences(engine, (file) => localImports(file).filter(isFeature))).toEqual(
    folders.map((name) => `${join('engine', 'features.ts')}: ${join('engine', 'features', name, name)}.ts`),
  );
});

it('lays the tests out as the source', () => {
  const others = ['corpus', 'fixtures', 'package', 'project', 'support'];
  expect(readdirSync(join(ROOT, 'test')).filter((folder) => !LAYERS.flat().includes(folder))).toEqual(others);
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
