import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineScenario, runScenario } from 'linkwork';
import { describe, expect, it } from 'vitest';
import { binaryStl, collada, GLTF_BUFFER, glb, gltf, OBJ, PNG } from '../model/sample-meshes.ts';
import { inertial, joint, link, meshLink, near, pendulum, robot, shape } from '../model/support.ts';
import { folderWith } from '../support/files.ts';
import { codesOf, create, emptyWorld, expectRefusal, gap } from '../support/worlds.ts';
import { boxObj, expectReplays, seeded } from './cell-support.ts';

const CUBE = boxObj([0.04, 0.04, 0.04]);
const propOf = (sim, name = 'part') => sim.context.world.props.find(({ spec }) => spec.name === name);
const textured = (image = PNG) => ({
  'can.obj': `mtllib can.mtl\nusemtl label\n${CUBE}`,
  'can.mtl': 'newmtl label\nmap_Kd label.png',
  'label.png': image,
});

/** Loads the first file as "part". */
async function withPart(files, options = {}) {
  const [sim, folder] = [await emptyWorld(), folderWith(files)];
  await sim.loadBody({ name: 'part', model: join(folder, Object.keys(files)[0]), position: [0, 0, 0], ...options });
  return { sim, folder, prop: propOf(sim) };
}

describe('mass properties', () => {
  it("are a box's closed form, at any place in the file, scale and density", async () => {
    const { between, vector } = seeded(1);
    for (let trial = 0; trial < 8; trial++) {
      const [size, low, scale, density] = [vector(3, 0.1, 0.5), vector(3), vector(3, 0.2, 2), between(100, 8000)];
      const { sim, prop } = await withPart({ 'box.obj': boxObj(size, low) }, { scale, density });
      const [x, y, z] = size.map((side, i) => side * scale[i]);
      const { mass, center, tensor } = prop.inertial;
      expect(mass / (density * x * y * z)).toBeCloseTo(1, 5);
      expect(center).toEqual(near(low.map((value, i) => (value + size[i] / 2) * scale[i])));
      const moments = [y * y + z * z, 0, 0, 0, x * x + z * z, 0, 0, 0, x * x + y * y];
      expect(
        gap(
          tensor.map((entry) => (12 * entry) / mass),
          moments,
        ),
      ).toBeLessThan(1e-5);
      expect(codesOf(sim)).toEqual([]);
    }
  });

  it('come from the true volume of a concave part', async () => {
    const ell = boxObj([0.3, 0.1, 0.1]) + boxObj([0.1, 0.2, 0.1], [0, 0.1, 0]);
    const { prop } = await withPart({ 'ell.obj': ell }, { density: 1000 });
    expect([prop.inertial.mass, ...prop.inertial.center]).toEqual(near([5, 0.11, 0.11, 0.05], 5));
  });

  it.each([
    ['a missing lid', [0, 2, 3, 4, 5]],
    ['two open ends, which cancel', [2, 3, 4, 5]],
  ])("are the hull's, with a warning, for %s", async (_, faces) => {
    const { sim, prop } = await withPart({ 'open.obj': boxObj([0.1, 0.1, 0.2], [0, 0, 0], faces) }, { density: 500 });
    expect(prop.inertial.mass).toBeCloseTo(1, 5);
    expect(codesOf(sim)).toEqual(['OPEN_MESH']);
  });

  it("are the file's for a URDF, whose fixed links are joined and scaled", async () => {
    const ball = (name, mass) => link(name, inertial(mass) + shape('collision', '<sphere radius="0.1"/>'));
    const files = {
      'two.urdf': robot(ball('a', 1) + ball('b', 3) + joint('j', 'a', 'b', '<origin xyz="0.4 0 0"/>', 'fixed')),
    };
    const { sim, prop } = await withPart(files, { scale: 0.5 });
    expect([prop.inertial.mass, ...prop.inertial.center]).toEqual(near([4, 0.15, 0, 0]));
    expect(prop.inertial.tensor[4]).toBeCloseTo((0.2 + 0.09 + 3 * 0.01) / 4, 12);
    expect(sim.castRay([0.2, 0, 1], [0, 0, -1]).distance).toBeCloseTo(0.95, 5);
    expect((await withPart(files, { mass: 8 })).prop.inertial.tensor[0]).toBeCloseTo(0.4, 12);
  });
});

it.each([
  ['STL', { 'm.stl': binaryStl() }],
  ['OBJ', { ' m 100%20.OBJ': OBJ }],
  ['COLLADA', { 'm.dae': collada({}) }],
  ['glTF', { 'm.gltf': gltf(), 'm.bin': GLTF_BUFFER }],
  ['GLB', { 'm.glb': glb() }],
  ['URDF', { 'm.urdf': robot(meshLink('m.stl')), 'm.stl': binaryStl() }],
])('loads %s, which comes to rest on the ground and replays without its files', async (_, files) => {
  const { sim, folder } = await withPart(files, { scale: 0.05, mass: 0.3, position: [0, 0, 0.3] });
  rmSync(join(folder, Object.keys(files)[0]));
  await sim.startRecording();
  sim.step(150);
  expect(Math.abs(sim.getDistance('part', 'ground'))).toBeLessThan(1e-3);
  await expectReplays(sim, 10);
});

it("keeps the file's frame, and takes addBody's options", async () => {
  const options = { fixed: true, position: [1, 0, 0], quaternion: [0, 0, 1, 1], friction: 0.3, restitution: 0.2 };
  const { sim, prop } = await withPart({ 'far.obj': boxObj([0.1, 0.1, 0.1], [0.5, 0, 0.2]) }, options);
  expect(sim.castRay([0.95, 0.55, 1], [0, 0, -1])).toMatchObject({ name: 'part', distance: expect.closeTo(0.7, 5) });
  expect(prop.spec).toMatchObject({ friction: 0.3, restitution: 0.2, fixed: true });
});

it('names the scale for a file in millimetres, until it is given', async () => {
  const files = { 'nut.obj': boxObj([10, 10, 5]) };
  const { sim } = await withPart(files, { mass: 0.01 });
  expect(sim.warnings).toMatchObject([{ code: 'HUGE_MESH', message: expect.stringContaining('scale: 0.001') }]);
  expect((await withPart(files, { mass: 0.01, scale: 0.001 })).sim.warnings).toEqual([]);
  const described = { 'big.urdf': robot(meshLink('big.obj')), 'big.obj': boxObj([90, 90, 90]) };
  expect((await withPart(described, { mass: 1, scale: 0.001 })).sim.warnings).toEqual([]);
});

it('keeps each texture with its part, unless a colour is given, and reads an edited file again', async () => {
  const { sim, folder } = await withPart(textured(), { mass: 1 });
  const other = Uint8Array.from([...PNG, 7]);
  const load = (name, more) =>
    sim.loadBody({ name, model: join(folder, 'can.obj'), mass: 1, position: [1, 0, 0], ...more });
  writeFileSync(join(folder, 'label.png'), other);
  await load('relabelled', {});
  await load('red', { color: [1, 0, 0] });
  const [first, second, red] = ['part', 'relabelled', 'red'].map((name) => propOf(sim, name).links[0].visuals[0]);
  expect([first, second, red].map((each) => each.shape.parts[0].material?.texture.bytes)).toEqual([
    PNG,
    other,
    undefined,
  ]);
  expect(red.material.color).toEqual([1, 0, 0, 1]);
});

it('holds twenty copies as one, in the world, a snapshot and a recording', async () => {
  const { between } = seeded(2);
  const folder = folderWith(
    textured(Uint8Array.from([...PNG, ...Array.from({ length: 300_000 }, () => between(0, 256))])),
  );
  const sim = await emptyWorld({ record: true });
  sim.step(3);
  for (let i = 0; i < 20; i++) {
    await sim.loadBody({ name: `can${i}`, model: join(folder, 'can.obj'), mass: 0.1, position: [0.1 * i, 0, 0.01] });
  }
  sim.step(5);
  const [first, ...rest] = sim.context.world.props.map(({ links }) => links[0]);
  expect(rest.filter(({ collisions, solid }) => collisions === first.collisions && solid === first.solid)).toHaveLength(
    19,
  );
  expect(new TextDecoder().decode(sim.snapshot())).not.toContain('indices');
  const { bytes } = await expectReplays(sim, 5);
  expect(bytes.length).toBeGreaterThan(300_000);
  expect(bytes.length).toBeLessThan(450_000);
});

it('restores a removed part, and says what another simulation lacks', async () => {
  const { sim } = await withPart({ 'cube.obj': CUBE }, { mass: 1, position: [0, 0, 0.1] });
  sim.step(5);
  const [snapshot, hash] = [sim.snapshot(), sim.stateHash()];
  sim.removeBody('part');
  sim.restore(snapshot);
  expect(sim.stateHash()).toBe(hash);
  const other = await emptyWorld();
  await expectRefusal(other, () => other.restore(snapshot), 'SNAPSHOT_MISMATCH', '"part"', 'loadBody');
  await other.loadBody({
    name: 'any',
    model: join(folderWith({ 'copy.obj': CUBE }), 'copy.obj'),
    fixed: true,
    position: [0, 0, 0],
  });
  other.restore(snapshot);
  expect(other.stateHash()).toBe(hash);
});

it('is no way to load a robot', async () => {
  const model = join(folderWith({ 'cube.obj': CUBE }), 'cube.obj');
  await expectRefusal(undefined, () => create({ model }), 'NOT_URDF', 'loadBody');
});

it.each([
  ['absent.obj', {}, 'FILE_NOT_FOUND', 'absent.obj'],
  ['torn.obj', {}, 'MESH_UNREADABLE', 'torn.obj'],
  ['empty.stl', {}, 'MESH_UNREADABLE', 'empty.stl'],
  ['scan.ply', {}, 'UNSUPPORTED_MESH', 'Export it as STL'],
  ['lost.urdf', {}, 'MESH_NOT_FOUND', 'gone.stl'],
  ['door.urdf', {}, 'PART_HAS_JOINTS', 'passive'],
  ['bare.urdf', {}, 'INVALID_ARGUMENT', 'no shape'],
  ['cube.obj', { mass: undefined }, 'INVALID_ARGUMENT', 'density'],
  ['cube.obj', { density: 5 }, 'INVALID_ARGUMENT', 'both'],
  ['cube.obj', { scale: 0 }, 'INVALID_ARGUMENT', 'scale'],
  ['cube.obj', { scale: 1e60 }, 'INVALID_ARGUMENT', 'scale'],
  ['cube.urdf', { scale: [1, 2, 1] }, 'INVALID_ARGUMENT', 'one number'],
  ['cube.obj', { friction: -1 }, 'INVALID_ARGUMENT', 'friction'],
  ['cube.obj', { name: 'base' }, 'NAME_TAKEN', 'base'],
  ['cube.obj', { shape: {} }, 'UNKNOWN_OPTION', 'loadBody'],
  ['cube.obj', { urdf: 'cube.urdf' }, 'INVALID_ARGUMENT', 'model alone'],
])('refuses %s with %o, and changes nothing', async (file, options, code, word) => {
  const folder = folderWith({
    'cube.obj': CUBE,
    'cube.urdf': robot(meshLink('cube.obj')),
    'torn.obj': 'v 0 0 0\nf 1 2 3\n',
    'empty.stl': '',
    'scan.ply': 'ply',
    'lost.urdf': robot(meshLink('gone.stl')),
    'door.urdf': robot(pendulum()),
    'bare.urdf': robot(link('base')),
  });
  const sim = await emptyWorld();
  const load = () =>
    sim.loadBody({ name: 'part', model: join(folder, file), mass: 1, position: [0, 0, 0], ...options });
  await expectRefusal(sim, load, code, word);
  expect([sim.warnings.length, sim.context.world.models.size]).toEqual([0, 1]);
});

it('gives a name to only one of two loads that run at once', async () => {
  const [sim, model] = [await emptyWorld(), join(folderWith({ 'cube.obj': CUBE }), 'cube.obj')];
  const outcomes = await Promise.allSettled(
    [1, 2].map((mass) => sim.loadBody({ name: 'a', model, mass, position: [0, 0, 0] })),
  );
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
});

it("loads a scenario's props from beside its file", async () => {
  const folder = folderWith({ 'cube.obj': CUBE });
  const props = [{ name: 'part', model: 'cube.obj', scale: 2, density: 1000, position: [1, 0, 0] }];
  const scenario = defineScenario({ simulation: { tools: [{ model: 'gripper' }] }, props, script() {} });
  const { sim } = await runScenario({ ...scenario, file: join(folder, 'cell.ts') });
  expect(propOf(sim).inertial.mass).toBeCloseTo(0.512, 6);
});
