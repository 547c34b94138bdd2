import { join } from 'node:path';
import { defineScenario, openRecording, runBatch, runScenario, serveBatch } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { PENDULUM } from '../scenario/support.ts';
import { folderWith } from '../support/files.ts';
import { create, expectRefusal, SINUSOID } from '../support/worlds.ts';

const TRAJECTORIES = [0.1, 0.2, 0.3, 0.4, 0.5].map((scale) =>
  SINUSOID.slice(0, 60).map((q) => q.map((angle) => scale * angle)),
);

const TROUBLES = `import { defineScenario } from 'linkwork';
let runs = 0;
export default defineScenario({
  params: { fate: { default: 'pass' } },
  simulation: { urdf: 'pendulum.urdf' },
  async script({ sim, params: { fate }, wait, until, check }) {
    sim.setJointPositions([sim.random()]);
    await wait(0.2);
    if (fate === 'throw') throw new Error('broken');
    if (fate === 'spin') for (;;);
    if (fate === 'stall') await new Promise(() => {});
    if (fate === 'exit') process.exit(3);
    if (fate === 'stray') await new Promise(() => Promise.reject(new Error('stray')));
    if (fate === 'wait') await until(() => false, { timeout: 0.1 });
    if (fate === 'litter') globalThis.littered = true;
    if (fate === 'pass' && globalThis.littered) process.exit(4);
    check('fate', fate !== 'fail');
    return { runs: ++runs };
  },
});`;

const troubles = () => join(folderWith({ 'troubles.ts': TROUBLES, 'pendulum.urdf': PENDULUM }), 'troubles.ts');
const fatesOf = ({ runs }) => runs.map(({ status, error }) => error?.code ?? status);

const drop = defineScenario({
  params: { height: { default: 0.2, min: 0 }, mass: { default: 1 } },
  props: ({ height, mass }) => [
    { name: 'ball', shape: { type: 'sphere', radius: 0.02 }, mass, position: [1, 1, height] },
  ],
  async script({ sim, wait }) {
    await wait(0.1);
    return { z: sim.getBodyPose('ball').position[2], draw: sim.random() };
  },
});

describe('runBatch', () => {
  it('gives for trajectories what a simulation of its own would, on any number of workers', async () => {
    const simulation = { timeStep: 0.005, torqueLimits: new Array(6).fill([-40, 40]) };
    const trajectories = [...TRAJECTORIES, [[0, 0]]];
    const [one, three] = await Promise.all([1, 3].map((workers) => runBatch({ trajectories, simulation, workers })));
    expect(three.runs).toEqual(one.runs);
    expect(three).toMatchObject({ total: 6, passed: 5, failed: 0, errors: 1, complete: true });
    expect(one.runs[5].error.code).toBe('WRONG_LENGTH');
    for (const [run, waypoints] of TRAJECTORIES.entries()) {
      const sim = await create(simulation);
      let peakTorque = 0;
      for (const q of waypoints) {
        sim.setJointPositions(q);
        sim.step();
        peakTorque = Math.max(peakTorque, ...sim.getJointTorques().map(Math.abs));
      }
      const endEffector = sim.getEndEffectorPosition();
      expect(one.runs[run]).toMatchObject({
        run,
        ticks: 60,
        endEffector,
        stateHash: sim.stateHash(),
        results: { peakTorque },
      });
    }
  });

  it('spans the grid and the seeds in order, and sums up the times', async () => {
    const times = [];
    const onResult = (_, { done, total, seconds }) => expect([done, total]).toEqual([times.push(seconds), 8]);
    const batch = await runBatch({
      scenario: drop,
      params: { height: [0.5, 1], mass: [1, 2] },
      seeds: [7, 9],
      onResult,
    });
    const grid = ['0.5 1 7', '0.5 1 9', '0.5 2 7', '0.5 2 9', '1 1 7', '1 1 9', '1 2 7', '1 2 9'];
    expect(batch.runs.map(({ params, seed }) => `${params.height} ${params.mass} ${seed}`)).toEqual(grid);
    const alone = await runScenario(drop, { params: { height: 1, mass: 2 }, simulation: { seed: 9 } });
    expect(batch.runs[7]).toMatchObject({ results: alone.results, stateHash: alone.sim.stateHash() });
    const mean = times.reduce((sum, time) => sum + time) / 8;
    expect(batch.runTime.mean).toBeCloseTo(mean, 12);
    expect(batch.runTime.spread).toBeCloseTo(Math.hypot(...times.map((time) => time - mean)) / Math.sqrt(7), 12);
    expect(batch.runsPerMinute).toBeCloseTo((60 * 8) / batch.seconds, 6);
  });

  it('reports runs that throw or kill their worker, blames no other, and records the failures', async () => {
    const fate = ['pass', 'throw', 'fail', 'wait', 'litter', 'pass', 'exit', 'stray', 'pass'];
    const batch = await runBatch({ scenario: troubles(), params: { fate }, workers: 1, recordFailures: true });
    expect(fatesOf(batch)).toEqual([
      'passed',
      'SCRIPT_FAILED',
      'failed',
      'failed',
      'passed',
      'passed',
      'WORKER_DIED',
      'WORKER_DIED',
      'passed',
    ]);
    expect(batch.runs[1].error.message).toMatch(/troubles\.ts:9: .*broken/);
    expect(batch.runs[6].error.message).toContain('exit(3)');
    expect(batch.runs[7].error.message).toContain('stray');
    expect(batch.runs[4].results).toEqual({ runs: 1 });
    expect(batch.runs.flatMap(({ run, recording }) => (recording ? [run] : []))).toEqual([1, 2, 3]);
    const recording = await openRecording(batch.runs[1].recording);
    expect(await recording.verify()).toMatchObject({ verified: true, stateHash: batch.runs[1].stateHash });
  }, 120_000);

  it('stops runs that hang, and goes on', async () => {
    const batch = await runBatch({
      scenario: troubles(),
      params: { fate: ['spin', 'stall', 'pass'] },
      workers: 2,
      timeout: 3,
    });
    expect(fatesOf(batch)).toEqual(['RUN_TIMED_OUT', 'RUN_TIMED_OUT', 'passed']);
  });

  it("starts trajectories on the caller's thread, stops a slow one there, and goes on in workers", async () => {
    const endless = new Array(200_000).fill(TRAJECTORIES[0].at(-1));
    const simulation = { substeps: 100 };
    const short = TRAJECTORIES.map((waypoints) => waypoints.slice(0, 3));
    const trajectories = [short[0], endless, ...short];
    const mixed = await runBatch({ trajectories, simulation, timeout: 2 });
    const threads = await runBatch({ trajectories: trajectories.with(1, trajectories[0]), simulation, workers: 1 });
    expect(mixed.runs[1].error.code).toBe('RUN_TIMED_OUT');
    expect(mixed.runs.toSpliced(1, 1)).toEqual(threads.runs.toSpliced(1, 1));
  });

  it('keeps what finished when it is aborted', async () => {
    const stop = new AbortController();
    const onResult = (_, { done }) => void (done === 2 && stop.abort());
    const batch = await runBatch({ scenario: drop, seeds: 50, signal: stop.signal, onResult });
    expect(batch).toMatchObject({ total: 50, passed: 2, complete: false, runs: [{ seed: 0 }, { seed: 1 }] });
  });

  it('refuses what would fail every run', async () => {
    const nested = `import { runBatch } from 'linkwork'; await runBatch({ scenario: import.meta.url });`;
    const trajectories = TRAJECTORIES;
    for (const [options, code, word] of [
      [{}, 'INVALID_ARGUMENT', 'either'],
      [{ trajectories: [] }, 'INVALID_ARGUMENT', 'one or more'],
      [{ trajectories: TRAJECTORIES[0] }, 'INVALID_ARGUMENT', 'joint vectors'],
      [{ trajectories, worker: 2 }, 'UNKNOWN_OPTION', 'workers'],
      [{ trajectories, workers: 0 }, 'INVALID_ARGUMENT', 'workers'],
      [{ trajectories, seeds: 3 }, 'INVALID_ARGUMENT', 'scenario'],
      [{ trajectories, workers: 1, simulation: { urdf: 'absent.urdf' } }, 'FILE_NOT_FOUND', 'absent.urdf'],
      [{ trajectories, workers: 1, simulation: { timeStep: -1 } }, 'INVALID_ARGUMENT', 'timeStep'],
      [{ scenario: drop, params: { hieght: [1] } }, 'UNKNOWN_PARAMETER', 'height'],
      [{ scenario: drop, params: { height: [1, -1] } }, 'INVALID_ARGUMENT', '0 or more'],
      [{ scenario: drop, params: { height: [1, 2] }, seeds: 1e6 }, 'LIMIT_EXCEEDED', '2000000'],
      [{ scenario: drop, workers: 2 }, 'INVALID_ARGUMENT', 'file'],
      [{ scenario: join(folderWith({ 'self.ts': nested }), 'self.ts') }, 'NESTED_BATCH', 'another file'],
    ]) {
      await expectRefusal(undefined, () => runBatch(options), code, word);
    }
    await expectRefusal(undefined, () => serveBatch(drop), 'NOT_A_WORKER');
  });
});
