import fc from 'fast-check';
import { defineScenario, runScenario, type ScenarioOutcome, sin } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { ScenarioRun } from '../../src/scenario/scenario-run.ts';

const scripted = (script, rest = {}) => runScenario(defineScenario({ ...rest, script }));
const cube = { name: 'cube', shape: { type: 'box', size: [0.05, 0.05, 0.05] }, mass: 0.1, position: [0.6, 0, 1.025] };

describe('parameters', () => {
  const scenario = defineScenario({
    params: {
      speed: { default: 1, min: 0, max: 2 },
      count: { default: 3, integer: true },
      law: { default: 'pd', choices: ['pd', 'pid'] },
      loaded: { default: false },
      tag: { default: 'a' },
    },
    simulation: ({ speed }) => ({ timeStep: 0.01 / speed, seed: 1 }),
    props: ({ loaded }) => (loaded ? [cube] : []),
    script: ({ params }) => params,
  });

  it('takes values or their text, and builds the world from them', async () => {
    const { results, sim } = await runScenario(scenario, {
      params: { speed: '2', loaded: 'true', tag: '7', count: 4 },
    });
    expect(results).toEqual({ speed: 2, count: 4, law: 'pd', loaded: true, tag: '7' });
    expect([sim.settings.timeStep, sim.bodyNames]).toEqual([0.005, ['cube']]);
  });

  it("lets the caller's options win, but not the ones left undefined", async () => {
    const simulation = { timeStep: undefined, gravity: [0, 0, -1] };
    const { sim } = await runScenario(scenario, { params: { speed: 0.5 }, simulation });
    expect(sim.settings).toMatchObject({ timeStep: 0.02, gravity: [0, 0, -1] });
  });

  it.each([
    [{ sped: 1 }, /no parameter "sped". Use one of: speed, count/],
    [{ toString: 1 }, /no parameter "toString"/],
    [{ speed: 3 }, /"speed" must be from 0 to 2, but got 3/],
    [{ speed: '' }, /finite number/],
    [{ speed: '1,5' }, /finite number, but got "1,5"/],
    [{ count: 1.5 }, /whole number/],
    [{ law: 'PD' }, /one of "pd", "pid"/],
    [{ loaded: 'yes' }, /true or false/],
  ])('refuses %o', (params, message) => expect(runScenario(scenario, { params })).rejects.toThrow(message));

  it.each([1, {}, { default: 5, max: 2 }, { default: 'a', min: 0 }, { default: 1, choices: ['1'] }])(
    'refuses the declaration %o',
    (spec) => expect(() => defineScenario({ params: { gain: spec }, script() {} })).toThrow(/Parameter "gain"/),
  );
});

describe('waiting', () => {
  it('rounds up to whole ticks, and never drifts', async () => {
    await scripted(async ({ sim, wait }) => {
      await wait(0);
      expect(sim.tick).toBe(0);
      for (let i = 0; i < 100; i++) await wait(0.07);
      expect(sim.tick).toBe(700);
      await Promise.all([wait(0.011), wait(0.05)]);
      expect(sim.tick).toBe(705);
    });
  });

  it('ends on the first tick at which the condition holds', async () => {
    const { sim } = await scripted(({ sim, until }) => until(() => sim.getContacts().length > 0), { props: [cube] });
    expect(Math.abs(sim.time - Math.sqrt(2 / 9.81))).toBeLessThan(0.015);
  });

  it('times out by simulated time, at the line that waited', async () => {
    const run = await ScenarioRun.prepare(
      defineScenario({ script: ({ until }) => until(() => false, { timeout: 2 }) }),
    );
    await expect(run.start()).rejects.toMatchObject({ code: 'TIMED_OUT', file: import.meta.filename });
    expect(run.sim.tick).toBe(200);
  });

  it('refuses a motion that was not awaited, and an async condition', async () => {
    await expect(scripted(({ wait }) => void wait(1))).rejects.toMatchObject({ code: 'NOT_AWAITED' });
    await expect(scripted(({ until }) => until(async () => true))).rejects.toThrow(/true or false/);
  });

  it('gives the same ticks and hash at any frame rate, with pauses and slow awaits', async () => {
    const scenario = defineScenario({
      props: [{ ...cube, position: [0.6, 0, 0.2], angularVelocity: [1, 2, 3] }],
      async script({ sim, wait, until }) {
        const path = Array.from({ length: 20 }, (_, i) => [sin(i / 50), 0, 0, 0, 0, 0]);
        await Promise.all([sim.runTrajectory(path), wait(0.05).then(() => sim.setGravity(-5))]);
        await new Promise((resolve) => setTimeout(resolve, 3));
        sim.setJointPositions([sim.random(), 0, 0, 0, 0, 0]);
        await until(() => sim.getJointPositions()[0] > 0.4 || sim.time > 0.4);
        await wait(0.03);
        return { tick: sim.tick, hash: sim.stateHash() };
      },
    });
    const { results } = await runScenario(scenario);
    const frames = fc.array(fc.double({ min: 0.001, max: 0.4, noNaN: true }), { minLength: 1, maxLength: 5 });
    const property = fc.asyncProperty(frames, fc.constantFrom(0.5, 1, 8, Infinity), async (seconds, realTimeFactor) => {
      const run = await ScenarioRun.prepare(scenario, { simulation: { realTimeFactor } });
      await run.sim.advance(1);
      let outcome: ScenarioOutcome | undefined;
      run.start().then((ended) => {
        outcome = ended;
      });
      for (let frame = 0; !outcome; frame++) {
        run.sim.paused = frame % 7 === 3;
        void run.sim.advance(seconds[frame % seconds.length]);
        await new Promise(setImmediate);
      }
      expect(outcome.results).toEqual(results);
    });
    await fc.assert(property, { seed: 6, numRuns: 20 });
  });
});

describe('checks and results', () => {
  it('notes every check, keeps a failure, and fails NaN', async () => {
    const { passed, checks } = await scripted(({ check }) => {
      for (const value of [1, 5, 1]) check.below('repeated', value, 2);
      check.above('above', 3, 2);
      check.near('vector', [3, 4], [0, 0], 5);
      check.near('far', 1.2, 1, 0.1);
      check.below('lost', Number.NaN, 1);
      check('plain', true);
    });
    expect(passed).toBe(false);
    expect(checks.filter((check) => !check.passed).map(({ name }) => name)).toEqual(['repeated', 'far', 'lost']);
    expect(checks).toHaveLength(6);
    expect(checks[0].detail).toBe('5, wanted below 2');
  });

  it('refuses a check that could not fail, and a result that is no cell', async () => {
    await expect(scripted(({ check }) => check('lazy', () => false))).rejects.toThrow(/true or false/);
    await expect(scripted(() => ({ path: [1, 2] }))).rejects.toThrow(/The result "path" must be a number/);
  });
});
