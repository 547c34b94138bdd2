import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { readTrajectoryCsv } from '../../src/planning/trajectory-csv/trajectory-csv.ts';
import { joint, link } from '../model/support.ts';
import { folderWith } from '../support/files.ts';
import { createFrom, expectRefusal } from '../support/worlds.ts';
import { recorded, recordedPendulum, reopen, wave } from './support.ts';

async function exported(sim) {
  const file = join(folderWith({}), 'run.csv');
  await (await reopen(sim)).saveCsv(file);
  const bytes = readFileSync(file);
  const [header, ...rows] = Papa.parse(bytes.toString().trimEnd(), { delimiter: ',' }).data;
  const asTrajectory = () => readTrajectoryCsv(bytes, { file, jointNames: sim.jointNames, timeStep: 0.01 });
  return { header, rows, asTrajectory };
}

it('exports what the simulation reported at every tick, to the last digit, and reads back as a trajectory', async () => {
  const sim = await recorded();
  const positions = [];
  const expected = [];
  const look = () => {
    const joints = [sim.getJointPositions(), sim.getJointVelocities(), sim.getJointTorques(), sim.getJointTargets()];
    const { position, quaternion } = sim.getLinkPose(sim.endEffector);
    const row = [
      sim.time,
      ...sim.jointNames.flatMap((_, i) => joints.map((values) => values[i])),
      ...position,
      ...quaternion,
    ];
    positions.push(joints[0].map((value) => value + 0));
    expected.push(row.map(String));
  };
  sim.setJointPositions([0.1, 0, 0, 0, 0, 0]);
  look();
  sim.step();
  look();
  wave(sim, 520, look);
  const { header, rows, asTrajectory } = await exported(sim);
  expect(header.slice(0, 6)).toEqual([
    'time',
    'joint1.position',
    'joint1.velocity',
    'joint1.torque',
    'joint1.target',
    'joint2.position',
  ]);
  expect(header.slice(-7)).toEqual(['tip.x', 'tip.y', 'tip.z', 'tip.qx', 'tip.qy', 'tip.qz', 'tip.qw']);
  expect(rows).toEqual(expected);
  expect(asTrajectory()).toEqual({ waypoints: positions, warnings: [] });
});

it('keeps names from becoming formulas or further cells', async () => {
  const names = ['=1+1', '+a', '-b', '@c', 'd,=e', 'f;=g', "'h"];
  const links = names.map((name, i) => link(`l${i}`) + joint(name, 'base', `l${i}`));
  const sim = await createFrom(link('base') + links.join(''), { record: true });
  sim.addSignal('x"\n=y', () => 1);
  sim.setJointPositions(names.map((_, i) => 0.1 * i));
  sim.step(3);
  const { header, rows, asTrajectory } = await exported(sim);
  expect(header).toHaveLength(rows[0].length);
  expect(header.filter((cell) => /^[=+\-@]/.test(cell))).toEqual([]);
  expect([header[1], header[17], header.at(-1)]).toEqual(["'=1+1.position", 'd,=e.position', 'signal.x"\n=y']);
  expect(asTrajectory().waypoints.at(-1)).toEqual(sim.getJointPositions());
});

it('has a column for each signal, empty while there is none', async () => {
  const sim = await recordedPendulum();
  sim.step();
  const end = sim.addSignal('twice', () => 2 * sim.tick);
  sim.addSignal('even', () => sim.tick % 2 === 0);
  sim.step(2);
  end();
  sim.step();
  const { header, rows, asTrajectory } = await exported(sim);
  expect([header, ...rows].map((row) => row.slice(-2).join())).toEqual([
    'signal.twice,signal.even',
    ',',
    ',',
    '4,1',
    '6,0',
    ',1',
  ]);
  expect(asTrajectory().warnings).toEqual([]);
  expect((await sim.recording.verify()).verified).toBe(true);
});

it('refuses a signal that is taken, or gives no number, and the run stays replayable', async () => {
  const sim = await recordedPendulum();
  const end = sim.addSignal('a', () => 'high');
  await expectRefusal(sim, () => sim.addSignal('a', () => 1), 'NAME_TAKEN');
  await expectRefusal(sim, () => sim.addSignal('b', 1), 'INVALID_ARGUMENT');
  expect(() => sim.step()).toThrow('The value of signal "a" must be a number or a boolean, but got "high"');
  end();
  wave(sim, 3);
  expect(await sim.recording.verify()).toEqual({ verified: true, stateHash: sim.stateHash() });
});
