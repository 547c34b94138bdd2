import { openRecording, Simulation } from 'linkwork';
import { expect, it } from 'vitest';
import { checkInput } from '../../src/engine/inputs.ts';
import { folderWith } from '../support/files.ts';

const EYE = { name: 'eye', position: [0.8, -0.5, 0.6], lookAt: [0.2, 0, 0.2], width: 64, height: 48 };
const CUBE = { name: 'cube', shape: { type: 'box', size: [0.1, 0.1, 0.1] }, mass: 1, position: [0.4, 0, 0.1] };

it('leaves a run as it would be without them, and a reading changes no state', async () => {
  const [plain, watched] = [await Simulation.create(), await Simulation.create()];
  for (const sim of [plain, watched]) sim.addBody(CUBE);
  for (const sim of [plain, watched]) sim.step(20);
  watched.addCamera({ ...EYE, noise: { depth: 0.01 } });
  watched.addLidar({ name: 'lidar', link: 'cube', noise: { range: 0.01 } });
  const before = watched.stateHash();
  expect(before).not.toBe(plain.stateHash());
  watched.capture('eye');
  watched.scan('lidar');
  expect(watched.stateHash()).toBe(before);
  for (const sim of [plain, watched]) sim.step(100);
  for (const name of watched.sensorNames) watched.removeSensor(name);
  expect(watched.stateHash()).toBe(plain.stateHash());
});

it('has noise of the stated size, which follows from the seed and the tick', async () => {
  const noisy = async (seed) => {
    const sim = await Simulation.create({ seed });
    sim.addCamera({ ...EYE, noise: { depth: 0.002, color: 0.02 } });
    sim.addLidar({ name: 'lidar', position: [1, 0, 1], elevations: [-1], samples: 3000, noise: { range: 0.002 } });
    return sim;
  };
  const sim = await noisy(1);
  const [clean, image] = [sim.capture(EYE), sim.capture('eye')];
  const spread = (errors) => Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / errors.length);
  const errorsOf = (key) => Array.from(image[key], (value, i) => value - clean[key][i]);
  expect(spread(errorsOf('depth').filter(Number.isFinite)) / 0.002).toBeCloseTo(1, 1);
  expect(spread(errorsOf('color').filter((_, i) => i % 4 < 3)) / 255 / 0.02).toBeCloseTo(1, 1);
  expect(spread([...sim.scan('lidar').ranges].map((range) => range - 1 / Math.sin(1))) / 0.002).toBeCloseTo(1, 1);
  expect((await noisy(1)).capture('eye')).toEqual(image);
  expect((await noisy(2)).capture('eye').depth).not.toEqual(image.depth);
  sim.step();
  expect(sim.capture('eye').color).not.toEqual(image.color);
});

it('keeps sensors in snapshots and through a reset, and drops one with its prop', async () => {
  const sim = await Simulation.create();
  const bare = sim.snapshot();
  sim.addBody(CUBE);
  sim.addCamera({ ...EYE, link: 'cube' });
  sim.addLidar({ name: 'lidar', link: 'link3' });
  const [snapshot, image] = [sim.snapshot(), sim.capture('eye')];
  sim.reset();
  sim.removeBody('cube');
  expect(sim.sensorNames).toEqual(['lidar']);
  sim.restore(bare);
  expect(sim.sensorNames).toEqual([]);
  sim.restore(snapshot);
  expect([sim.sensorNames, sim.capture('eye')]).toEqual([['eye', 'lidar'], image]);
});

it('gives the same pictures from a recording, which verifies', async () => {
  const sim = await Simulation.create({ record: true });
  sim.addBody({ ...CUBE, angularVelocity: [3, 2, 1] });
  sim.setJointPositions([0.5, -0.4, -0.7, 0, 1, 0]);
  sim.step(5);
  sim.addCamera({ ...EYE, noise: { depth: 0.01 } });
  sim.step(10);
  const image = sim.capture('eye');
  sim.removeSensor('eye');
  sim.step(5);
  const recording = await openRecording(await sim.recording.toBytes());
  expect((await recording.verify()).verified).toBe(true);
  const playback = await recording.play();
  playback.seek(15);
  const { color, depth, segmentation } = image;
  expect(playback.sim.capture('eye')).toMatchObject({ color, depth, segmentation });
  for (const tick of [3, 18]) {
    playback.seek(tick);
    expect(playback.sim.sensorNames).toEqual([]);
  }
});

it('refuses what would not work, and changes nothing', async () => {
  const sim = await Simulation.create();
  sim.addCamera(EYE);
  const before = sim.stateHash();
  const camera = (more) => () => sim.addCamera({ ...EYE, name: 'other', ...more });
  const lidar = (more) => () => sim.addLidar({ name: 'lidar', link: 'link1', ...more });
  const stored = (more) => () =>
    checkInput(sim.context.world, {
      type: 'addSensor',
      spec: { ...sim.context.world.sensors[0], name: 'new', ...more },
    });
  stored({})();
  for (const [call, message] of [
    [camera({ name: 'eye' }), /already a sensor/],
    [camera({ width: 1e5 }), /from 1 to 4096/],
    [camera({ fov: 60 }), /in radians/],
    [camera({ link: 'hand' }), /no link "hand"/],
    [camera({ position: undefined }), /position/],
    [camera({ lookAt: EYE.position }), /away from its position/],
    [camera({ quaternion: [0, 0, 0, 1] }), /left out/],
    [camera({ intrinsics: [500, 0, 0, 0, 500, 0, 320, 240, 1] }), /row by row/],
    [camera({ intrinsics: { fx: 0, fy: 1, cx: 0, cy: 0 } }), /fx/],
    [camera({ near: 2, far: 1 }), /beyond its near/],
    [camera({ noise: { range: 1 } }), /no option "range"/],
    [lidar({ elevations: [-15, 15] }), /in radians/],
    [lidar({ sweep: [-135, 135] }), /in radians/],
    [lidar({ samples: 1e9 }), /to 16384/],
    [stored({ height: 1e6 }), /from 1 to 4096/],
    [stored({ near: undefined }), /in full/],
    [() => sim.scan('eye'), /no lidar "eye"/],
    [() => sim.removeSensor('ear'), /one of: eye/],
    [() => sim.pointCloud({ ...sim.capture('eye'), width: 3 }), /capture\(\)/],
  ]) {
    expect(call).toThrow(message);
  }
  expect(sim.stateHash()).toBe(before);
});

it('saves sensors in a cell file, which loads to the same state and pictures', async () => {
  const sim = await Simulation.create({ seed: 7 });
  sim.addLidar({ name: 'lidar', link: 'link3', elevations: [0, 0.1], noise: { range: 0.01 } });
  sim.addCamera({ ...EYE, shadows: true, noise: { depth: 0.01 } });
  const file = `${folderWith()}/cell.json`;
  await sim.saveCell(file);
  const loaded = await Simulation.load(file, { seed: 7 });
  expect([loaded.capture('eye'), loaded.scan('lidar')]).toEqual([sim.capture('eye'), sim.scan('lidar')]);
  expect(loaded.stateHash()).toBe(sim.stateHash());
});
