import { join } from 'node:path';
import Ajv from 'ajv';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { LinkworkError, Simulation } from 'linkwork';
import { expect, it } from 'vitest';
import SCHEMA from '../../assets/cell.schema.json' with { type: 'json' };
import { formatJson, parseJson } from '../../src/cell/json.ts';
import { firstMistake } from '../../src/cell/schema.ts';
import { bytesOf, refusalOf } from '../model/support.ts';
import { folderWith } from '../support/files.ts';
import { FILES, QUIET } from './support.ts';

const CELL = `{
  "version": 1,
  "settings": {
    "timeStep": 0.01,
    "disablePairs": [["ball", "ground"]]
  },
  "robots": [
    {
      "model": "cobot",
      "tools": [
        { "model": "gripper",
          "link": "link6" }
      ],
      "initialPositions": [0, 0, -1, 0, 1, 0, 0],
      "joints": {
        "joint1": { "damping": 1 }
      },
      "endEffector": "tool"
    },
    { "name": "chest",
      "model": "chest.urdf" }
  ],
  "props": [
    { "name": "ball", "shape": { "type": "sphere", "radius": 0.1 }, "position": [1, 0, 1],
      "mass": 1 },
    { "model": "parts/block.obj", "scale": 0.001, "fixed": true, "position": [2, 0, 0],
      "name": "block" }
  ],
  "surfaces": [{ "name": "chest/lid", "friction": 0.5 }],
  "constraints": [{ "name": "tie", "type": "point", "bodyA": "chest/case", "bodyB": "ball" }],
  "suction": [{ "name": "cup", "link": "link5", "radius": 0.02, "force": 40, "on": true }]
}`;

const load = (content, name = 'cell.json', options = {}) =>
  Simulation.load(join(folderWith({ ...FILES, [name]: content }), name), { ...QUIET, ...options });
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, bytesOf(text)])));

it.each([
  ['"version": 1', '"version": 2, "cranes": []', 'CELL_TOO_NEW', 2, 'version 2'],
  ['"version": 1', '"version": "1"', 'INVALID_ARGUMENT', 2, 'must be 1'],
  ['"timeStep": 0.01', '"timestep": 0.01', 'UNKNOWN_OPTION', 4, 'Use: timeStep'],
  ['"timeStep": 0.01', '"timeStep": 1e999', 'INVALID_ARGUMENT', 4, 'above 0'],
  ['"timeStep": 0.01', '"timeStep": 20', 'INVALID_ARGUMENT', 4, 'at most 10'],
  ['"timeStep": 0.01,', '"timeStep": 0.01', 'MALFORMED_CELL', 5, 'comma'],
  ['"ground"', '"floor"', 'UNKNOWN_LINK', 5, 'link6'],
  ['"gripper"', '"claw.urdf"', 'FILE_NOT_FOUND', 11, 'claw.urdf'],
  ['"link6"', '"link7"', 'UNKNOWN_LINK', 12, 'link6'],
  ['1, 0, 0]', '1, 0]', 'WRONG_LENGTH', 14, 'finger'],
  ['"joint1"', '"elbow"', 'UNKNOWN_JOINT', 16, 'joint1'],
  ['"damping": 1', '"damping": 1, "damping": 2', 'MALFORMED_CELL', 16, 'twice'],
  ['"damping": 1', '"__proto__": {}', 'UNKNOWN_OPTION', 16, 'armature'],
  ['"tool"', "'tool'", 'MALFORMED_CELL', 18, 'double quotes'],
  ['"tool"', '"tip"', 'UNKNOWN_LINK', 18, 'tool'],
  ['"name": "chest",', '', 'INVALID_ARGUMENT', 20, 'needs "name"'],
  ['"chest.urdf"', '"models\\chest.urdf"', 'MALFORMED_CELL', 21, 'paths with /'],
  ['"chest.urdf"', '"cell.json"', 'INVALID_ARGUMENT', 21, 'cannot be added'],
  ['[1, 0, 1]', '[1, 0]', 'INVALID_ARGUMENT', 24, 'props[0].position must be a list of 3'],
  ['"mass": 1', '"mass": 0', 'INVALID_ARGUMENT', 25, 'above 0'],
  ['"model": "parts/block.obj",', '', 'INVALID_ARGUMENT', 26, '"shape" or "model"'],
  ['"block" }', '"ball" }', 'NAME_TAKEN', 27, 'Choose another'],
  ['"chest/lid"', '"lid"', 'UNKNOWN_LINK', 29, 'chest/lid'],
  ['"chest/case"', '"case"', 'UNKNOWN_BODY', 30, 'chest/case'],
  ['"link5"', '"wrist"', 'UNKNOWN_LINK', 31, 'link5'],
])('reports %s written as %s', async (right, wrong, code, line, hint) => {
  const error = await refusalOf(load(CELL.replace(right, wrong)));
  expect(error.message).toContain(`cell.json:${line}: `);
  expect(error.message).toContain(hint);
  expect(error.code).toBe(code);
});

it('takes comments, trailing commas, a byte-order mark, UTF-16 and Windows paths', async () => {
  const loose = `\ufeff// A cell\n${CELL.replace('0.5 }]', '0.5, /* oiled */ },]').replace('parts/', 'parts\\\\')}`;
  const hash = (await load(CELL)).stateHash();
  for (const content of [loose.replaceAll('\n', '\r\n'), Buffer.from(loose, 'utf16le')])
    expect((await load(content)).stateHash()).toBe(hash);
});

it.each(
  [
    ['', 'MALFORMED_CELL'],
    ['null', 'MALFORMED_CELL'],
    ['{ "name": "a-package", "version": "1.0.0" }', 'MALFORMED_CELL'],
    ['['.repeat(100_000), 'LIMIT_EXCEEDED'],
    [' '.repeat(16_000_001), 'LIMIT_EXCEEDED'],
  ].map(([text, code]) => ({ text, code })),
)('refuses what is no cell, with $code', async ({ text, code }) => {
  expect((await refusalOf(load(text))).code).toBe(code);
});

it("does not blame the cell for the caller's options", async () => {
  expect((await refusalOf(load(CELL, 'cell.json', { timeStep: -1 }))).message).toMatch(/^timeStep must/);
  expect((await refusalOf(load(CELL, 'cell.json', { model: 'cobot' }))).code).toBe('UNKNOWN_OPTION');
});

it("loads a zip of a user's own folder, and tells it from a robot's", async () => {
  const files = Object.entries({ ...FILES, 'a.json': CELL }).map(([name, text]) => [`job/${name}`, text]);
  const zip = Object.fromEntries(files);
  expect((await load(zipOf(zip), 'job.zip')).bodyNames).toEqual(['ball', 'block']);
  const two = zipOf({ ...zip, 'job/b.json': CELL.replace('"block" }', '"brick" }') });
  expect((await refusalOf(load(two, 'job.zip'))).code).toBe('AMBIGUOUS_ENTRY');
  expect((await load(two, 'job.zip', { entry: 'job/b.json' })).bodyNames).toEqual(['ball', 'brick']);
  const robot = zipOf({ 'chest.urdf': FILES['chest.urdf'], 'about.json': '{ "version": 1, "robots": ["chest"] }' });
  expect((await refusalOf(load(robot, 'robot.zip'))).message).toContain('is not a cell');
});

it('lets no path leave a zip', async () => {
  const folder = folderWith(FILES);
  const within = (robot, files = {}) => {
    const zip = zipOf({ 'cell.json': JSON.stringify({ version: 1, robots: [robot] }), ...files });
    return load(zip, 'cell.zip');
  };
  const paths = [
    '../chest.urdf',
    '..\\chest.urdf',
    'a/../../chest.urdf',
    join(folder, 'chest.urdf'),
    `file://${folder}/chest.urdf`,
  ];
  for (const model of paths) expect((await refusalOf(within({ model }))).code).toBe('UNSAFE_PATH');
  const arm = { 'arm.xacro': FILES['arm/urdf/arm.xacro'] };
  const packages = { shapes: '../far/away/shapes' };
  expect((await refusalOf(within({ model: 'arm.xacro', packages }, arm))).code).toBe('UNSAFE_PATH');
  for (const mesh of ['../parts/block.obj', join(folder, 'parts/block.obj')]) {
    const sim = await within(
      { model: 'arm.xacro' },
      { 'arm.xacro': arm['arm.xacro'].replace('package://shapes/bar.obj', mesh) },
    );
    expect([...sim.model.bundle.files.keys()]).toEqual(['arm.xacro']);
  }
});

it('has a schema with just the options that the calls take', async () => {
  const sim = await Simulation.create(QUIET);
  const optionsOf = async (call) => {
    const { message } = await refusalOf((async () => call({ unheardOf: 1 }))());
    return /Use: (.*)\.$/
      .exec(message)[1]
      .split(', ')
      .filter((name) => name !== 'urdf');
  };
  const taken = {
    settings: await optionsOf((given) => sim.configure(given)),
    robot: await optionsOf((given) => sim.addRobot(given)),
    tool: await optionsOf((given) => Simulation.create({ tools: [given] })),
    joint: await optionsOf((given) => Simulation.create({ joints: { joint1: given } })),
    prop: ['shape', ...(await optionsOf((given) => sim.loadBody(given)))],
    constraint: await optionsOf((given) => sim.addConstraint(given)),
    suction: ['on', ...(await optionsOf((given) => sim.addSuction(given)))],
    surface: ['name', ...(await optionsOf((given) => sim.setSurface('ground', given)))],
  };
  for (const [kind, options] of Object.entries(taken))
    expect(Object.keys(SCHEMA.definitions[kind].properties).sort(), kind).toEqual(options.sort());
});

it('judges altered cells as Ajv does, and refuses them in its own words', async () => {
  const isValid = new Ajv({ allowUnionTypes: true }).compile(SCHEMA);
  const placesIn = (value) =>
    typeof value === 'object' ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]) : [];
  const values = [undefined, null, true, -1, 0, 0.5, 2, '', 'x', [], [1, 2, 3], [[null, 1]], {}, { a: 1 }];
  const change = fc.tuple(fc.nat(placesIn(JSON.parse(CELL)).length - 1), fc.constantFrom(...values));
  for (const [run, [at, value]] of fc.sample(change, { seed: 1, numRuns: 600 }).entries()) {
    const altered = JSON.parse(CELL);
    const [parent, key] = placesIn(altered)[at];
    parent[key] = value;
    const text = JSON.stringify(altered);
    expect(firstMistake(JSON.parse(text)) === undefined, text).toBe(isValid(JSON.parse(text)));
    if (run < 100) await load(text).catch((error) => expect(error, text).toBeInstanceOf(LinkworkError));
  }
});

it('reads back whatever it writes', () => {
  const same = (value) => JSON.stringify(parseJson({ file: 'a', text: formatJson(value) })) === JSON.stringify(value);
  fc.assert(fc.property(fc.jsonValue(), same), { seed: 1 });
});
