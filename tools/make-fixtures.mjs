// Makes the files in test/fixtures, after `npm run build:lib`.
//   revision.mcap   pins the bits of the present engine revision. It is made again when the revision is raised.
//   v2/             a recording and a snapshot that every later release must open, as it must v1/. They are made once.
// --force makes both again, which is right only while no release has had this format or revision.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { openRecording, Simulation } from '../dist/lib/node.js';

const FORMAT = 'v2';
const force = process.argv.includes('--force');
const fixture = (name) => fileURLToPath(new URL(`../test/fixtures/${name}`, import.meta.url));

const sim = await Simulation.create({ urdf: fixture('arm.urdf'), initialPositions: [0, 1.5, 0.3], record: true });
sim.addSignal('height', () => sim.getEndEffectorPosition()[2]);
sim.addBody({ name: 'cube', shape: { type: 'box', size: [0.1, 0.1, 0.1] }, mass: 0.2, position: [0.38, 0.13, 0.05] });
const vertices = [0, 0, 0, 0.1, 0, 0, 0, 0.1, 0, 0, 0, 0.1];
sim.addBody({ name: 'wedge', shape: { type: 'mesh', vertices }, mass: 0.1, position: [0.36, 0.11, 0.12] });
sim.setJointPositions([0.4, 1.6, 0.3]);
sim.step(15);
const earlier = sim.snapshot();
sim.setJointVelocities({ joint1: sim.random() });
sim.setExternalForce('cube', { force: [0.5, 0, 0] });
sim.step(5);
sim.restore(earlier);
sim.removeBody('wedge');
sim.addBody({ name: 'ball', shape: { type: 'sphere', radius: 0.02 }, mass: 0.1, position: [0, -0.5, 0.03] });
sim.setSurface('ball', { restitution: 0.5 });
sim.configure({ gravity: [0, 0, -5], timeStep: 0.02 });
sim.controllers.attach({ type: 'pid' });
sim.setJointPositions({ joint2: 1.9 });
sim.step(20);

const pinned = existsSync(fixture('revision.mcap')) && (await openRecording(fixture('revision.mcap')));
if (force || !pinned || pinned.engineRevision !== sim.recording.engineRevision) {
  await sim.saveRecording(fixture('revision.mcap'));
  console.log(`Pinned engine revision ${sim.recording.engineRevision}.`);
} else if (!(await pinned.verify()).verified) {
  console.error('The bits have changed. Raise ENGINE_REVISION in src/engine/revision.ts, and build again.');
  process.exitCode = 1;
}

if (force || !existsSync(fixture(FORMAT))) {
  const lastState = {
    tick: sim.tick,
    time: sim.time,
    gravity: sim.settings.gravity,
    positions: sim.getJointPositions(),
    velocities: sim.getJointVelocities(),
    targets: sim.getJointTargets(),
    bodies: sim.bodyNames.map((name) => [name, sim.getBodyPose(name).position]),
  };
  const expected = { ticks: sim.recording.range.lastTick, stateHash: sim.stateHash(), lastState };
  mkdirSync(fixture(FORMAT), { recursive: true });
  await sim.saveRecording(fixture(`${FORMAT}/recording.mcap`));
  writeFileSync(fixture(`${FORMAT}/snapshot.bin`), sim.snapshot());
  writeFileSync(fixture(`${FORMAT}/expected.json`), `${JSON.stringify(expected)}\n`);
  console.log(`Made the fixtures of format ${FORMAT}.`);
}
