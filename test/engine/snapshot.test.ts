import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeSnapshot, encodeSnapshot } from '../../src/ecs/snapshot-format.ts';
import { ScenarioRun } from '../../src/scenario/scenario-run.ts';
import pickAndPlace from '../../src/scenes/pick-and-place.ts';
import { FIXTURES, LIBRARY, wave } from '../recording/support.ts';
import { run } from '../support/command-line.ts';
import { folderWith } from '../support/files.ts';
import { create, cube, expectRefusal } from '../support/worlds.ts';

const FOLLOWED = 60;

const CONTINUE = `import { readFileSync } from 'node:fs';
  import { Simulation } from '${LIBRARY}';
  const results = [];
  for (const { tick, targets } of JSON.parse(readFileSync('cases.json'))) {
    const sim = await Simulation.create({ urdf: 'cobot-gripper' });
    sim.restore(readFileSync(tick + '.bin'));
    const restored = sim.stateHash();
    for (const q of targets) {
      sim.setJointPositions(q);
      sim.step();
    }
    results.push([restored, sim.stateHash()]);
  }
  console.log(JSON.stringify(results));`;

describe('a snapshot', () => {
  it('of pick-and-place at any tick, in mid-grasp too, goes on with the same bits in a fresh process', async () => {
    const lists = fc.sample(fc.array(fc.integer({ min: 1, max: 1100 }), { minLength: 12, maxLength: 12 }), {
      seed: 5,
      numRuns: 2,
      unbiased: true,
    });
    const wanted = new Set(lists.flat().flatMap((tick) => [tick, tick + FOLLOWED]));
    const scene = await ScenarioRun.prepare(pickAndPlace);
    const { sim } = scene;
    const [targets, kept] = [[], new Map()];
    const keep = () => {
      targets.push(sim.getJointTargets());
      if (!wanted.has(sim.tick)) return;
      const held = sim.getContacts().some(({ linkA, force }) => linkA.includes('finger') && force > 1);
      kept.set(sim.tick, { snapshot: sim.snapshot(), hash: sim.stateHash(), held });
    };
    sim.addSystem({ name: 'keep', run: keep });
    expect((await scene.start()).passed).toBe(true);
    expect(lists.flat().filter((tick) => kept.get(tick).held).length).toBeGreaterThan(5);

    for (const list of lists) {
      // The first case meets a process that has simulated nothing.
      const ticks = list.toSorted((a, b) => kept.get(b).held - kept.get(a).held);
      const cases = ticks.map((tick) => ({ tick, targets: targets.slice(tick, tick + FOLLOWED) }));
      const cwd = folderWith({ 'main.mjs': CONTINUE, 'cases.json': JSON.stringify(cases) });
      for (const tick of ticks) writeFileSync(join(cwd, `${tick}.bin`), kept.get(tick).snapshot);
      const { stdout, stderr } = await run(process.execPath, ['main.mjs'], { cwd });
      expect(stderr).toBe('');
      expect(JSON.parse(stdout)).toEqual(ticks.map((tick) => [kept.get(tick).hash, kept.get(tick + FOLLOWED).hash]));
    }
  });

  it("holds controllers' memory and the random generator, whatever the other simulation did before", async () => {
    const { model } = await create({ urdf: join(FIXTURES, 'arm.urdf') });
    const jitter = (sim, ticks) =>
      wave(sim, ticks, () => sim.setExternalForce('link3', { force: [0, sim.random(), 0] }));
    const types = fc.constantFrom('pid', 'adaptive', 'robust', 'impedance');
    const property = fc.asyncProperty(types, fc.nat(60), fc.nat(30), fc.nat(), async (type, ticks, elsewhere, seed) => {
      const options = { urdf: model, initialPositions: [0, 1.7, 0.2] };
      const [first, second] = [await create({ ...options, seed }), await create(options)];
      first.addBody(cube('a', [0.33, 0.02, 0.02]));
      first.addBody(cube('b', [0.34, 0.02, 0.07]));
      first.controllers.attach({ type });
      jitter(first, ticks);
      second.addBody(cube('b', [0.3, 0, 0.02]));
      jitter(second, elsewhere);
      second.restore(first.snapshot());
      for (const sim of [first, second]) jitter(sim, 30);
      expect(second.stateHash()).toBe(first.stateHash());
    });
    await fc.assert(property, { seed: 5, numRuns: 15 });
  });

  const section = (snapshot, name) => snapshot.sections.find((found) => found.name === name);

  it.each([
    [
      'a position that is no number',
      (state) => section(state, 'Joint.position').rows[0].fill(Number.NaN),
      'Joint.position',
    ],
    ['a row too short', (state) => section(state, 'Velocity.twist').rows.fill(new Float64Array(2)), 'Velocity.twist'],
    ['an entity that is not there', (state) => section(state, 'Drive.target').keys.fill('joint x'), '"joint x"'],
    ['half a tick', (state) => section(state, 'Clock').rows[0].fill(0.5), 'tick'],
    ['no clock', (state) => state.sections.shift(), 'clock'],
    ['a step of no length', (state) => Object.assign(state.scene.settings, { timeStep: 0 }), 'timeStep'],
    ['a body of no size', (state) => state.scene.props[0].shape.size.fill(0), 'size'],
    ['two bodies of one name', (state) => state.scene.props.push(state.scene.props[0]), 'names'],
    ['limits the wrong way round', (state) => state.scene.robots[0].jointLimits[1].reverse(), 'jointLimits'],
  ])('with %s is refused, though its checksum is right', async (_, spoil, word) => {
    const sim = await create({ urdf: join(FIXTURES, 'arm.urdf') });
    sim.addBody(cube('cube', [1, 0, 0.02]));
    const state = decodeSnapshot(sim.snapshot());
    wave(sim, 5);
    spoil(state);
    await expectRefusal(sim, () => sim.restore(encodeSnapshot(state)), 'BAD_SNAPSHOT', word);
  });
});
