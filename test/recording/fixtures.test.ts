import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRecording } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { ENGINE_REVISION } from '../../src/engine/revision.ts';
import { create } from '../support/worlds.ts';
import { FIXTURES } from './support.ts';

const stateOf = (sim) =>
  JSON.parse(
    JSON.stringify({
      tick: sim.tick,
      time: sim.time,
      gravity: sim.settings.gravity,
      positions: sim.getJointPositions(),
      velocities: sim.getJointVelocities(),
      targets: sim.getJointTargets(),
      bodies: sim.bodyNames.map((name) => [name, sim.getBodyPose(name).position]),
    }),
  );

// Users have files like these. If a test here fails, change the code, not the fixtures.
describe.each(['v1', 'v2'])('the fixtures in %s', (folder) => {
  const expected = JSON.parse(readFileSync(join(FIXTURES, folder, 'expected.json'), 'utf8'));

  it('opens, plays every tick, and branches', async () => {
    const recording = await openRecording(join(FIXTURES, folder, 'recording.mcap'));
    expect([recording.complete, recording.range.lastTick, recording.stateHash]).toEqual([
      true,
      expected.ticks,
      expected.stateHash,
    ]);
    const [heights, signal] = recording.series(['tip.z', 'signal.height'], { from: 1 });
    expect(signal).toEqual(heights);
    const playback = await recording.play();
    for (let tick = 1; tick <= expected.ticks; tick++) {
      playback.seek(tick);
      expect(playback.sim.getEndEffectorPosition()[2]).toBeCloseTo(heights[tick - 1], 12);
    }
    expect(stateOf(playback.sim)).toEqual(expected.lastState);
    const branch = await recording.branch(expected.ticks, { logLevel: 'silent' });
    expect([branch.tick, branch.bodyNames]).toEqual([expected.lastState.tick, ['cube', 'ball']]);
  });

  it('restores whole', async () => {
    const sim = await create({ urdf: join(FIXTURES, 'arm.urdf') });
    sim.restore(readFileSync(join(FIXTURES, folder, 'snapshot.bin')));
    expect(stateOf(sim)).toEqual(expected.lastState);
    expect([sim.warnings, sim.controllers.list().map(({ type }) => type)]).toEqual([[], ['pid']]);
    sim.step(10);
    expect(sim.getBodyPose('cube').position[2]).toBeCloseTo(0.05, 1);
  });
});

it('computes the bits that its engine revision stands for', async () => {
  const remedy =
    'Raise ENGINE_REVISION in src/engine/revision.ts if the same inputs now give other bits, ' +
    'then run `npm run build:lib && node tools/make-fixtures.mjs`';
  const [pinned, first] = await Promise.all(
    ['revision.mcap', 'v1/recording.mcap'].map((name) => openRecording(join(FIXTURES, name))),
  );
  expect(await pinned.verify(), remedy).toEqual({ verified: true, stateHash: pinned.stateHash });
  expect((await first.verify()).verified, remedy).toBe(first.engineRevision === ENGINE_REVISION);
});
