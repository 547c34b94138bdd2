import { readdirSync, readFileSync } from 'node:fs';
import { openRecording, runScenario } from 'linkwork';
import { describe, expect, it, vi } from 'vitest';
import { ScenarioRun } from '../../src/scenario/scenario-run.ts';
import { SCENES } from '../../src/scenes/index.ts';

const FOLDER = new URL('../../src/scenes/', import.meta.url);

it('lists every scene file', () => {
  const files = readdirSync(FOLDER).filter((file) => file.endsWith('.ts') && file !== 'index.ts');
  expect(Object.keys(SCENES).sort()).toEqual(files.map((file) => file.replace('.ts', '')).sort());
});

describe.each(Object.keys(SCENES))('%s', (name) => {
  it('is short, and written on the public interface', () => {
    const source = readFileSync(new URL(`${name}.ts`, FOLDER), 'utf8');
    expect(source.split('\n').length).toBeLessThanOrEqual(80);
    const imports = source.match(/ from '.*'/g).filter((from) => !from.includes(`'./${name}/`));
    expect(imports).toEqual([" from '../index.ts'"]);
  });

  it('passes its checks', async () => {
    const scenario = await SCENES[name].load();
    const params = name === 'bin-picking' ? { parts: 2 } : {};
    const record = ['conveyor', 'drawer'].includes(name);
    const { checks, sim } = await runScenario(scenario, { params, simulation: { logLevel: 'silent', record } });
    expect(scenario.name).toBe(name);
    expect(checks.length).toBeGreaterThan(1);
    expect(checks.filter(({ passed }) => !passed)).toEqual([]);
    const expected = { 'quick-start': 'TARGET_CLAMPED', 'self-collision': 'SELF_COLLISION' }[name];
    expect(sim.warnings.filter(({ code }) => code !== expected)).toEqual([]);
    if (record)
      expect(await (await openRecording(await sim.recording.toBytes())).verify()).toMatchObject({ verified: true });
  });
});

// Both fingers share the grip, so a cube of weight mg needs grip × friction > mg: 2.45 N.
it.each([
  ['pick-and-place', { grip: 2.2 }, 'amber stays in the grip (m)'],
  ['conveyor', { force: 3 }, 'box 0 comes off the belt'],
  ['drawer', { friction: 60 }, 'the drawer opens (m)'],
  ['self-collision', { selfCollision: false }, 'the links press on each other (N)'],
])('%s fails with %o', async (name, params, failure) => {
  const { checks } = await runScenario(await SCENES[name].load(), { params, simulation: { logLevel: 'silent' } });
  expect(checks).toContainEqual(expect.objectContaining({ name: failure, passed: false }));
});

it('picks from a bin by sight, tries again after a miss, and its recording verifies', async () => {
  const run = await ScenarioRun.prepare(await SCENES['bin-picking'].load(), {
    params: { parts: 4 },
    simulation: { record: { displayRate: 0 } },
  });
  const { sim } = run;
  const [setSuction, getBodyPose] = [vi.spyOn(sim, 'setSuction'), vi.spyOn(sim, 'getBodyPose')];
  // The cup fails once.
  setSuction.mockImplementationOnce(() => {});
  const { results } = await run.start();
  expect(results.moved).toBe(4);
  expect(results.misses).toBeGreaterThan(0);
  expect(getBodyPose.mock.invocationCallOrder[0]).toBeGreaterThan(setSuction.mock.invocationCallOrder.at(-1));
  expect((await sim.recording.verify()).verified).toBe(true);
});
