import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Simulation } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { moveTo } from '../../src/simulation/program/moves.ts';
import { stepsToPick } from '../../src/simulation/program/pick.ts';
import { joint, LIMIT, link } from '../model/support.ts';
import { linkwork } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { create, createFrom, cube, distance, expectRefusal, watch } from '../support/worlds.ts';

const DOWN = [1, 0, 0, 0];
const to = (type, x, y, z, more = {}) => ({ type, position: [x, y, z], quaternion: DOWN, ...more });
const wall = { name: 'wall', shape: { type: 'box', size: [0.3, 0.01, 0.2] }, fixed: true, position: [0.45, 0, 0.1] };

async function cell(tool = 'gripper', block = cube('block', [0.4, -0.2, 0.02])) {
  const initialPositions = [0, -0.4, -0.7, 0, 1.1, 0, ...(tool === 'gripper' ? [0.04] : [])];
  const sim = await create({ model: 'cobot', tools: [{ model: tool }], initialPositions });
  if (tool !== 'gripper') sim.addSuction({ name: 'cup', link: 'suction_tcp', radius: 0.01, force: 40 });
  sim.addBody(block);
  return sim;
}

const carry = (take, leave, z) => [
  to('joint', 0.4, -0.2, 0.15),
  to('straight', 0.4, -0.2, z),
  take,
  to('straight', 0.4, -0.2, 0.15),
  to('joint', 0.4, 0.2, 0.15),
  to('straight', 0.4, 0.2, z),
  leave,
  { type: 'wait', seconds: 0.25 },
  to('straight', 0.4, 0.2, 0.15),
];
const GRIPPED = carry({ type: 'grip' }, { type: 'release' }, 0.02);
const SUCKED = carry({ type: 'suction', on: true }, { type: 'suction', on: false }, 0.041);
const faultsOf = async (sim, steps, more = {}) =>
  (await sim.runProgram({ steps, ...more })).faults.map(({ type, step, body }) => [type, step, body].join(' ').trim());

describe('a program', () => {
  it.each([
    ['gripper', GRIPPED],
    ['suction-cup', SUCKED],
  ])('carries a block by the %s, and no contact of that is a fault', async (tool, steps) => {
    const sim = await cell(tool);
    const { cycleTime, durations, faults } = await sim.runProgram({ steps });
    expect(faults).toEqual([]);
    expect(distance(sim.getBodyPose('block').position, [0.4, 0.2, 0.02])).toBeLessThan(0.002);
    expect(cycleTime).toBe(sim.time);
    expect(durations.reduce((a, b) => a + b)).toBeCloseTo(cycleTime, 9);
    expect(durations[7]).toBeCloseTo(0.25, 9);
  });

  it('keeps a straight move on its line, and takes longer at a lower speed', async () => {
    const sim = await cell();
    await sim.runProgram({ steps: [to('joint', 0.4, -0.2, 0.2)] });
    const strays = [];
    sim.addSystem({ name: 'watch', run: () => strays.push(Math.abs(sim.getEndEffectorPosition()[0] - 0.4)) });
    const steps = [to('straight', 0.4, 0.2, 0.2), to('straight', 0.4, -0.2, 0.2, { speed: 0.25 })];
    const { durations } = await sim.runProgram({ steps });
    expect(Math.max(...strays)).toBeLessThan(0.001);
    expect(durations[1] / durations[0]).toBeCloseTo(2, 1);
  });

  it('takes a joint beside the arm for no finger, and moves it in either kind of move', async () => {
    const shaped = (name) =>
      link(name).replace('</link>', '<collision><geometry><sphere radius="0.01"/></geometry></collision></link>');
    const beside = (name, y) => shaped(name) + joint(name, 'base', name, `<origin xyz="0 ${y} 1"/>${LIMIT}`);
    const sim = await createFrom(link('base') + beside('arm', 0) + beside('table', 1), { endEffector: 'arm' });
    expect(moveTo(sim, 'joint', [0.1, 0.2]).joints).toEqual({ arm: 0.1, table: 0.2 });
    expect(await faultsOf(sim, [moveTo(sim, 'straight', [0, 0.3])])).toEqual([]);
    expect(sim.getJointTargets()).toEqual([0, expect.closeTo(0.3, 9)]);
    await expectRefusal(sim, () => sim.runProgram({ steps: [{ type: 'grip' }] }), 'NO_GRIPPER');
  });

  it('names what goes wrong, and in which step', async () => {
    expect(await faultsOf(await cell(), [{ type: 'grip' }])).toEqual(['missed 0']);
    expect(await faultsOf(await cell(), [{ type: 'grip', joints: { finger: 0.02 } }])).toEqual([]);
    expect(await faultsOf(await cell('suction-cup'), [SUCKED[2]])).toEqual(['missed 0']);
    expect(await faultsOf(await cell(), [to('straight', 2, 0, 0.2), GRIPPED[2]])).toEqual(['unreachable 0']);
    const heavy = await cell('suction-cup', cube('block', [0.4, -0.2, 0.02], { mass: 6 }));
    expect(await faultsOf(heavy, SUCKED.slice(0, 4))).toEqual(['dropped 3 block']);
  });

  it('blames a push on the step, unless the step is meant to touch', async () => {
    const push = (more) => [
      to('joint', 0.4, -0.1, 0.1),
      to('straight', 0.4, -0.1, 0.03),
      to('straight', 0.4, -0.25, 0.03, more),
    ];
    expect(await faultsOf(await cell(), push({}))).toEqual(['collision 2 block']);
    expect(await faultsOf(await cell(), push({ touches: ['block'] }))).toEqual([]);
  });

  it('does not blame the program for what the robot rests on at the start', async () => {
    const sim = await create({
      tools: [{ model: 'gripper' }],
      initialPositions: [0, 1, 0, 0, -1, 0, 0],
      liftBase: true,
    });
    expect(await faultsOf(sim, [{ type: 'wait', seconds: 0.05 }])).toEqual([]);
    expect(sim.getContacts().map(({ linkB }) => linkB)).toContain('ground');
  });

  it('finds a wall that only the load would hit, and can plan over it', async () => {
    const [blind, careful] = [await cell('suction-cup'), await cell('suction-cup')];
    for (const sim of [blind, careful]) sim.addBody({ ...wall, position: [0.45, 0, 0.03] });
    expect(await faultsOf(blind, SUCKED)).toContain('collision 4 wall');
    expect(await faultsOf(careful, SUCKED, { avoidObstacles: true })).toEqual([]);
  });

  it('is refused before anything moves if it is malformed, or names what the cell lacks', async () => {
    const sim = await cell();
    const refused = (step, ...what) => expectRefusal(sim, () => sim.runProgram({ steps: [GRIPPED[0], step] }), ...what);
    await refused({ type: 'wait' }, 'INVALID_ARGUMENT', 'steps[1]', '"seconds"');
    await refused({ type: 'grip', speed: 1 }, 'UNKNOWN_OPTION', '"speed"');
    await refused({ type: 'joint', joints: { elbow: 0 } }, 'UNKNOWN_JOINT', 'Step 2', 'joint3');
    await refused({ type: 'joint', pose: 'rest' }, 'UNKNOWN_POSE', 'Step 2');
    await refused({ type: 'suction', on: true }, 'NO_GRIPPER', 'Step 2');
    await expectRefusal(sim, () => sim.runProgram(), 'NO_PROGRAM');
  });

  it('is saved with its cell, and gives the same bits on the command line', async () => {
    const [sim, cwd] = [await cell(), folderWith()];
    sim.program = { steps: GRIPPED };
    await sim.saveCell(join(cwd, 'cell.json'));
    const again = await Simulation.load(join(cwd, 'cell.json'));
    const { cycleTime } = await again.runProgram();
    const { code, stdout } = await linkwork(['run', 'cell.json', '--json'], { cwd });
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ results: { cycleTime }, stateHash: again.stateHash() });

    const saved = JSON.parse(readFileSync(join(cwd, 'cell.json'), 'utf8'));
    const other = folderWith({
      'empty.json': JSON.stringify({ ...saved, props: [] }),
      'bare.json': JSON.stringify({ ...saved, robots: [{ model: 'cobot' }] }),
    });
    const [empty, bare] = await Promise.all(
      ['empty.json', 'bare.json'].map((file) => linkwork(['run', file], { cwd: other })),
    );
    expect([empty.code, empty.stdout]).toEqual([1, expect.stringMatching(/step 3, .*close on nothing/)]);
    expect([bare.code, bare.stderr]).toEqual([2, expect.stringMatching(/bare\.json: Step 3 .* has no gripper/)]);
  });
});

describe('a pick that is found', () => {
  it('lifts a block wherever it lies or falls in front of the arm', async () => {
    const within = (min, max) => fc.double({ min, max, noNaN: true });
    const lifts = async (tool, x, y, z, yaw) => {
      const sim = await cell(tool, cube('block', [x, y, z], { quaternion: [0, 0, Math.sin(yaw), Math.cos(yaw)] }));
      const steps = await stepsToPick(sim, 'block', { steps: [] });
      expect(sim.time).toBe(0);
      expect(await faultsOf(sim, steps)).toEqual([]);
      expect(Math.min(...watch(sim, 50, () => sim.getBodyPose('block').position[2]))).toBeGreaterThan(0.11);
    };
    const tools = fc.constantFrom('gripper', 'suction-cup');
    const places = [within(0.25, 0.45), within(-0.3, 0.3), within(0.02, 0.05), within(-1.5, 1.5)];
    await fc.assert(fc.asyncProperty(tools, ...places, lifts), { seed: 1, numRuns: 8 });
  });

  it('is refused for a block that is too wide, and leaves the cell as it was', async () => {
    const sim = await cell('gripper', cube('block', [0.4, -0.3, 0.06], {}, 0.12));
    await expectRefusal(sim, () => stepsToPick(sim, 'block', { steps: [] }), 'NO_GRASP', 'block', 'too wide');
  });

  it('says that a block is out of reach, or has nothing to lie on', async () => {
    const sim = await cell('gripper', cube('block', [1.5, 0, 0.02]));
    await expectRefusal(sim, () => stepsToPick(sim, 'block', { steps: [] }), 'NO_GRASP', 'cannot reach');
    sim.configure({ ground: false });
    await expectRefusal(sim, () => stepsToPick(sim, 'block', { steps: [] }), 'NO_GRASP', 'no ground');
  });

  it('takes a tray that is too wide by its rim', async () => {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((k) => [
      k & 1 ? 0.05 : -0.05,
      k & 2 ? 0.05 : -0.05,
      k & 4 ? 0.05 : 0,
    ]);
    const sides = [
      [0, 2, 3, 1],
      [0, 1, 5, 4],
      [1, 3, 7, 5],
      [3, 2, 6, 7],
      [2, 0, 4, 6],
    ];
    const inner = corners.map((value, i) => (i % 3 === 2 ? Math.max(value, 0.004) : 0.92 * value));
    const lips = sides.slice(1).map(([, , a, b]) => [b, a, a + 8, b + 8]);
    const quads = [...sides, ...sides.map((quad) => quad.map((k) => k + 8).reverse()), ...lips];
    const indices = quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]);
    const shape = { type: 'mesh', vertices: [...corners, ...inner], indices };
    const sim = await cell('gripper', { name: 'tray', shape, mass: 0.05, position: [0.4, -0.2, 0] });
    expect(await faultsOf(sim, await stepsToPick(sim, 'tray', { steps: [] }))).toEqual([]);
    expect(sim.getDistance('tray', 'ground')).toBeGreaterThan(0.05);
  });
});
