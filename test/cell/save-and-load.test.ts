import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv';
import { unzipSync } from 'fflate';
import { defineScenario, runScenario, Simulation } from 'linkwork';
import { expect, it, onTestFinished } from 'vitest';
import SCHEMA from '../../assets/cell.schema.json' with { type: 'json' };
import { send, startServer } from '../../src/node/server/server.ts';
import { near, refusalOf } from '../model/support.ts';
import { expectReplays, seeded } from '../simulation/cell-support.ts';
import { ROOT } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { assemble, FILES, outcomeOf, QUIET } from './support.ts';

const isValid = new Ajv({ allowUnionTypes: true }).compile(SCHEMA);

it.each([1, 2, 3, 4])(
  'gives the same cell, to the bit, from JSON that has moved and from a zip alone (%i)',
  async (seed) => {
    const [folder, moved, sent] = [folderWith(FILES), folderWith(), folderWith()];
    const sim = await assemble(folder, seeded(seed).between);
    mkdirSync(join(folder, 'cells'));
    await sim.saveCell(join(folder, 'cells/cell.json'));
    await sim.saveCell(join(sent, 'cell.zip'));
    cpSync(folder, moved, { recursive: true });
    for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });

    const text = readFileSync(join(moved, 'cells/cell.json'), 'utf8');
    expect(isValid(JSON.parse(text)), JSON.stringify(isValid.errors)).toBe(true);
    const fromJson = await Simulation.load(pathToFileURL(join(moved, 'cells/cell.json')), QUIET);
    await fromJson.saveCell(join(moved, 'cells/again.json'));
    expect(readFileSync(join(moved, 'cells/again.json'), 'utf8')).toBe(text);
    const fromZip = await Simulation.load(join(sent, 'cell.zip'), QUIET);
    await fromZip.saveCell(join(sent, 'again.zip'));
    expect(readFileSync(join(sent, 'again.zip')).equals(readFileSync(join(sent, 'cell.zip')))).toBe(true);
    const outcome = outcomeOf(sim);
    expect(outcomeOf(fromJson)).toEqual(outcome);
    expect(outcomeOf(fromZip)).toEqual(outcome);
  },
);

it('gives every rotation back to the bit', async () => {
  const [sim, { between }, file] = [await Simulation.create(QUIET), seeded(1), join(folderWith(), 'cell.json')];
  for (let i = 0; i < 300; i++) {
    const quaternion = [0, 0, between(-1, 1), between(-1, 1)];
    sim.addBody({
      name: `p${i}`,
      shape: { type: 'sphere', radius: 0.1 },
      fixed: true,
      position: [i, 2, 1],
      quaternion,
    });
  }
  await sim.saveCell(file);
  const posesOf = ({ context }) => context.world.props.map(({ spec }) => spec.pose);
  expect(posesOf(await Simulation.load(file, QUIET))).toEqual(posesOf(sim));
});

it('holds a model once in a zip, which also loads once unpacked', async () => {
  const folder = folderWith(FILES);
  const sim = await assemble(folder);
  await sim.saveCell(join(folder, 'cell.zip'));
  const files = unzipSync(readFileSync(join(folder, 'cell.zip')));
  expect(Object.keys(files).filter((name) => /(block\.obj|chest\.urdf)$/.test(name))).toHaveLength(2);
  expect(outcomeOf(await Simulation.load(join(folderWith(files), 'cell.json'), QUIET))).toEqual(outcomeOf(sim));
});

it('saves what has moved where it stands, at rest, and leaves out what is gone', async () => {
  const folder = folderWith(FILES);
  const sim = await assemble(folder);
  sim.setJointPositions({ swing: 1.5 });
  sim.step(20);
  sim.removeBody('blue');
  sim.setSurface('ball', { friction: 0.25 });
  const saving = sim.saveCell(join(folder, 'cell.json'));
  const names = ['block', 'ball', 'loose/case', 'loose/lid', 'g_right_finger'];
  const poses = names.map((name) => sim.getBodyPose(name));
  expect(sim.getBodyVelocity('block').linear[2]).not.toBe(0);
  sim.step(20);
  await saving;
  const loaded = await Simulation.load(join(folder, 'cell.json'), QUIET);
  for (const [i, name] of names.entries()) {
    expect(loaded.getBodyPose(name)).toEqual({
      position: near(poses[i].position, 12),
      quaternion: near(poses[i].quaternion, 12),
    });
    expect(Math.hypot(...loaded.getBodyVelocity(name).linear)).toBe(0);
  }
  expect(loaded.context.world.props[1].spec).toMatchObject({ name: 'ball', friction: 0.25 });
  expect([loaded.time, loaded.settings.disablePairs]).toEqual([0, []]);
});

it('keeps a welded part, a pinned one, one that is sucked up and a running belt, in mid-run', async () => {
  const file = join(folderWith(), 'cell.json');
  const sim = await Simulation.create({
    ...QUIET,
    tools: [{ model: 'suction-cup' }],
    initialPositions: [0, 0, -1, 0, 1, 0],
  });
  const [x, y, z] = sim.getEndEffectorPosition();
  const add = (name, position, more = {}) =>
    sim.addBody({ name, shape: { type: 'box', size: [0.1, 0.1, 0.1] }, mass: 0.3, position, ...more });
  add('sucked', [x, y, z - 0.05]);
  add('welded', [x, y + 0.2, z]);
  add('pinned', [x, y + 0.4, z]);
  add('carried', [2, 0, 0.05]);
  sim.setSurface('ground', { velocity: [0, 0.2, 0] });
  sim.addSuction({ name: 'cup', link: 'suction_tcp', radius: 0.02, force: 40 });
  sim.setSuction('cup', true);
  sim.addConstraint({ name: 'weld', type: 'weld', bodyA: 'link6', bodyB: 'welded' });
  sim.addConstraint({ name: 'pin', type: 'point', bodyA: 'link6', bodyB: 'pinned', point: [x, y + 0.4, z + 0.1] });
  await sim.runTrajectory(sim.planner.jointMove({ end: [0.5, 0, -1, 0, 1, 0], speed: 0.1 }));
  await sim.saveCell(file);

  const loaded = await Simulation.load(file, QUIET);
  expect([loaded.getSuction('cup'), loaded.constraintNames]).toEqual([
    { on: true, holding: 'sucked' },
    ['weld', 'pin'],
  ]);
  loaded.step(100);
  for (const name of ['sucked', 'welded'])
    expect(loaded.getBodyPose(name).position).toEqual(near(sim.getBodyPose(name).position, 3));
  const pin = [x * Math.cos(0.5) - 0.4 * Math.sin(0.5), x * Math.sin(0.5) + 0.4 * Math.cos(0.5), z + 0.1];
  expect(Math.hypot(...loaded.getBodyPose('pinned').position.map((value, i) => value - pin[i]))).toBeCloseTo(0.1, 3);
  expect(loaded.getBodyVelocity('carried').linear).toEqual(near([0, 0.2, 0], 4));
});

it('records from the whole cell on, and serves as a model, under the options of the caller', async () => {
  const folder = folderWith(FILES);
  const file = join(folder, 'cell.json');
  await (await assemble(folder)).saveCell(file);
  const sim = await Simulation.load(file, { ...QUIET, record: true, timeStep: 0.01, xacroArgs: { reach: 0.5 } });
  expect([sim.settings.timeStep, sim.settings.gravity[2], sim.getLinkPose('arm').position[0]]).toEqual([0.01, -9, 0.5]);
  sim.step(10);
  await expectReplays(sim, 5);
  expect((await Simulation.create({ ...QUIET, model: sim.model })).bodyNames).toEqual([]);

  const scenario = defineScenario({
    simulation: { ...QUIET, model: file },
    props: [{ name: 'extra', shape: { type: 'sphere', radius: 0.1 }, mass: 1, position: [5, 5, 1] }],
    script: ({ sim }) => ({ bodies: sim.bodyNames.join(), open: sim.poses.open[1] }),
  });
  expect((await runScenario(scenario)).results).toEqual({ bodies: 'block,blue,ball,wedge,extra', open: 0.03 });
  expect((await refusalOf(sim.addRobot({ name: 'more', model: file }))).message).toContain('Simulation.load');
});

it('loads from a server, and then names its models by URL', async () => {
  const cell = JSON.stringify({ version: 1, robots: [{ model: '../chest.urdf' }] });
  const reply = (text) => (_, response) => send(response, 'application/octet-stream', text);
  const server = await startServer(
    { 'GET /cells/a.json': reply(cell), 'GET /chest.urdf': reply(FILES['chest.urdf']) },
    0,
  );
  onTestFinished(() => server.close());
  const file = join(folderWith(), 'cell.json');
  await (await Simulation.load(new URL('cells/a.json', server.url), QUIET)).saveCell(file);
  expect(JSON.parse(readFileSync(file, 'utf8')).robots[0].model).toBe(new URL('chest.urdf', server.url).href);
  expect((await Simulation.load(file, QUIET)).jointNames).toEqual(['hinge']);
});

it('does not take a folder called cobot for the bundled robot', async () => {
  const folder = folderWith({ 'cobot/chest.urdf': FILES['chest.urdf'] });
  await (await Simulation.create({ ...QUIET, model: join(folder, 'cobot') })).saveCell(join(folder, 'cell.json'));
  expect((await Simulation.load(join(folder, 'cell.json'), QUIET)).jointNames).toEqual(['hinge']);
});

it('writes a file whole or not at all', async () => {
  const folder = folderWith(FILES);
  await (await assemble(folder)).saveCell(join(folder, 'cell.zip'));
  const sim = await Simulation.load(join(folder, 'cell.zip'), QUIET);
  writeFileSync(join(folder, 'old.json'), 'as it was');
  expect((await refusalOf(sim.saveCell(join(folder, 'old.json')))).code).toBe('MODEL_HAS_NO_PATH');
  expect(readFileSync(join(folder, 'old.json'), 'utf8')).toBe('as it was');
  expect((await refusalOf(sim.saveCell(join(folder, 'none/cell.zip')))).code).toBe('WRITE_FAILED');
  expect((await refusalOf(sim.saveCell(join(folder, 'cell.yaml')))).code).toBe('INVALID_ARGUMENT');
  expect(existsSync(join(folder, 'cell.yaml'))).toBe(false);
});

it('names, replaces and removes poses', async () => {
  const sim = await Simulation.create({ ...QUIET, initialPositions: [0.5, 0, 0, 0, 0, 0] });
  sim.namePose('start');
  sim.poses.start[0] = 9;
  expect(sim.poses).toEqual({ start: [0.5, 0, 0, 0, 0, 0] });
  expect(() => sim.namePose('start', [1])).toThrow('6 numbers');
  sim.removePose('start');
  expect(() => sim.removePose('start')).toThrow('There is no pose "start"');
});

it.each(['cell.json', 'cell.zip'])('opens %s of version 1', async (name) => {
  const sim = await Simulation.load(join(ROOT, 'test/fixtures/cell-v1', name), QUIET);
  expect(sim.robots.map((robot) => [robot.name, robot.poses, robot.getJointPositions()])).toEqual([
    ['r', { open: [0, 0.03] }, [0, 0.02]],
    ['chest', { ajar: [0.3] }, [0]],
    ['loose', {}, [0]],
  ]);
  expect(sim.bodyNames).toEqual(['block', 'blue', 'ball', 'wedge']);
  expect([sim.constraintNames, sim.getSuction('cup').on]).toEqual([['cord'], false]);
  expect(sim.getEndEffectorPosition()).toEqual(near([0.55, 0, 1.097], 12));
  expect(sim.context.world.props[0].spec).toMatchObject({ mass: expect.closeTo(0.0448, 6), spinningFriction: 0.01 });
  expect(sim.settings).toMatchObject({ timeStep: 0.005, disablePairs: [['blue', 'chest/case']] });
});
