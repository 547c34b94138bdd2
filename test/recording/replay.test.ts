import { openRecording } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { create, cube, useFolder, wave } from './support.ts';

const inFolder = useFolder();

describe('a recording', () => {
  it.each([true, inFolder('run.mcap')])('verifies, plays and branches (record: %s)', async (record) => {
    const sim = await create({ record });
    sim.addBody(cube());
    const hashes = [];
    wave(sim, 700, () => hashes.push(sim.stateHash()));
    await sim.saveRecording(inFolder('run.mcap'));
    const recording = await openRecording(inFolder('run.mcap'));
    expect(await recording.verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
    const playback = await recording.play();
    playback.seek(700);
    expect(playback.sim.getBodyPose('cube')).toEqual(sim.getBodyPose('cube'));
    expect(playback.sim.getContacts()).toHaveLength(4);
    const branch = await recording.branch(650);
    expect(branch.stateHash()).toBe(hashes[649]);
    wave(branch, 50);
    expect(await branch.recording.verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
    sim.dispose();
  });
});
