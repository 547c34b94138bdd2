import { defineScenario, runScenario } from 'linkwork';
import { expect, it } from 'vitest';
import { ScenarioRun } from '../../src/scenario/scenario-run.ts';

const prepare = (plugin, script = ({ wait }) => wait(0.1)) =>
  ScenarioRun.prepare(defineScenario({ plugins: [plugin], script }));

it('runs systems where they are placed, and loggers in the record system', async () => {
  const order = [];
  const run = await prepare(({ sim, addSystem, addLogger }) => {
    const add = (name, place) => addSystem({ name, ...place, run: () => order.push(`${name} ${sim.tick}`) });
    addLogger({ name: 'log', sample: () => order.push('log') });
    add('last', { after: 'record' });
    add('plain', {});
    add('first', { before: 'physics' });
    add('second', { after: 'kinematics' });
    add('between', { after: 'first', before: 'second' });
  });
  run.sim.step();
  expect(order).toEqual(['first 0', 'between 0', 'second 1', 'plain 1', 'log', 'last 1']);
});

it.each([
  ['SYSTEM_ORDER', { name: 'a', after: 'collision', before: 'physics' }],
  ['UNKNOWN_SYSTEM', { name: 'a', after: 'physic' }],
  ['NAME_TAKEN', { name: 'physics' }],
])('refuses with %s before the first tick', async (code, system) => {
  const preparing = prepare(({ addSystem }) => addSystem({ ...system, run() {} }));
  await expect(preparing).rejects.toMatchObject({ code, file: import.meta.filename, line: expect.any(Number) });
});

it('keeps a component in snapshots, and drops it with its entity', async () => {
  await runScenario(
    defineScenario({
      props: [{ name: 'ball', shape: { type: 'sphere', radius: 0.1 }, mass: 1, position: [1, 0, 1] }],
      async script({ sim, wait, addComponent, addSystem }) {
        const age = addComponent('Age', { ticks: 1, spare: 2 });
        age.add('prop ball', { ticks: [100] });
        age.add('joint joint1');
        addSystem({ name: 'ageing', run: () => age.keys.map((key) => age.get(key, 'ticks')[0]++) });
        await wait(0.05);
        const snapshot = sim.snapshot();
        sim.removeBody('ball');
        await wait(0.05);
        expect(age.keys).toEqual(['joint joint1']);
        sim.restore(snapshot);
        expect(age.keys.map((key) => age.get(key, 'ticks')[0])).toEqual([5, 105]);
        expect(() => age.add('joint1')).toThrow(/no entity "joint1"/);
        expect(() => age.get('joint joint2', 'ticks')).toThrow(/has no component "Age"/);
        expect(() => age.add('joint joint2', { spare: [1] })).toThrow(/needs 2 numbers/);
        expect(() => addComponent('Joint', {})).toThrow(/already a component/);
      },
    }),
  );
});

it('finishes the tick in which a plugin fails, then pauses, even if the script swallows the error', async () => {
  const logged = [];
  const run = await prepare(
    ({ sim, addSystem, addLogger }) => {
      addLogger({ name: 'ticks', sample: () => logged.push(sim.tick) });
      addSystem({ name: 'faulty', after: 'physics', run: () => sim.tick === 3 && [][0].length });
    },
    async ({ wait }) => {
      await wait(1).catch(() => undefined);
      await wait(1).catch(() => undefined);
    },
  );
  await expect(run.start()).rejects.toMatchObject({ code: 'PLUGIN_FAILED', cause: expect.any(TypeError) });
  expect([logged, run.sim.paused]).toEqual([[1, 2, 3], true]);
  run.sim.step();
  expect(logged.at(-1)).toBe(4);
});

it.each([
  ['a control function', (sim, fault) => sim.controllers.attach({ type: 'function', compute: fault })],
  ['a signal', (sim, fault) => sim.startRecording().then(() => sim.addSignal('faulty', fault))],
])('places an error in %s, after the script has ended too', async (_, attach) => {
  const run = await prepare(() => {});
  await run.start();
  await attach(run.sim, () => JSON.parse('{'));
  expect(() => run.sim.step()).toThrow(/plugins\.test\.ts:\d+: A callback at tick 1\d failed: .*JSON/);
});

it('refuses an async system, which could not keep to its tick', async () => {
  const run = await prepare(({ addSystem }) => addSystem({ name: 'late', async run() {} }));
  await expect(run.start()).rejects.toThrow(/plugins\.test\.ts:\d+: System "late" failed at tick 1: it is async/);
});

it('offers controls as data, and sends their errors to the run', async () => {
  const run = await prepare(({ sim, addControl }) => {
    addControl({ type: 'slider', label: 'g', value: -9.81, min: -20, max: 0, onChange: (g) => sim.setGravity(g) });
    addControl({ type: 'readout', label: 'Tick', read: () => sim.tick });
    addControl({ type: 'button', label: 'Drop', onPress: () => sim.removeBody('none') });
    expect(() => addControl({ type: 'slider', label: 'x', value: 0, onChange() {} })).toThrow(/its min/);
  });
  const errors = [];
  run.onError = (error) => errors.push(error.message);
  await run.start();
  const [slider, readout, button] = run.controls;
  slider.onChange(-1);
  expect(() => slider.onChange(1)).toThrow(/from -20 to 0/);
  expect([slider.value, run.sim.settings.gravity[2], readout.read()]).toEqual([-1, -1, 10]);
  button.onPress();
  expect(errors).toEqual([expect.stringMatching(/Control "Drop" failed at tick 10: There is no body "none"/)]);
  expect(run.sim.paused).toBe(true);
});

it('queries its own components and the built-in ones, in the order of creation', async () => {
  const ball = (name, x) => ({ name, shape: { type: 'sphere', radius: 0.1 }, mass: 1, position: [x, 0, 1] });
  await runScenario(
    defineScenario({
      props: [ball('c', 1), ball('a', 2), ball('b', 3)],
      script({ sim, addComponent, query }) {
        const marked = addComponent('Marked', {});
        const [props, both] = [query('Prop'), query('Marked', 'Transform')];
        for (const key of ['prop b', 'joint joint1', 'prop c']) marked.add(key);
        expect(both.keys).toEqual(['prop c', 'prop b']);
        const [listed, snapshot] = [props.keys, sim.snapshot()];
        sim.step(3);
        sim.setExternalForce('a', { force: [1, 0, 0] });
        expect(props.keys).toBe(listed);
        expect(query('ExternalForce').keys).toEqual(['prop a']);

        // The new prop takes the id of the first.
        sim.removeBody('c');
        sim.addBody(ball('d', 4));
        expect([props.keys, both.keys]).toEqual([['prop a', 'prop b', 'prop d'], ['prop b']]);
        sim.restore(snapshot);
        expect([props.keys, both.keys]).toEqual([listed, ['prop c', 'prop b']]);

        const hash = sim.stateHash();
        expect(both.read('prop b', 'Transform', 'frame').fill(7, 0, 9).slice(9)).toEqual([3, 0, 1]);
        expect(sim.stateHash()).toBe(hash);
        expect(() => query('Joints')).toThrow(/no component "Joints".*Joint, /);
        expect(() => query()).toThrow(/1 or more/);
        expect(() => both.read('prop b', 'Velocity', 'twist')).toThrow(/Use one of: Marked, Transform/);
        expect(() => both.read('joint joint1', 'Transform', 'frame')).toThrow(/has no component/);
        expect(() => props.read('prop b', 'Prop', 'mass')).toThrow(/no field "mass"/);
      },
    }),
  );
});
