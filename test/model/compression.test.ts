import { expect, it } from 'vitest';
import { loadBundle } from '../../src/model/load-robot.ts';
import { solidInertial } from '../../src/model/solid-inertia.ts';
import { dracoGltf, meshoptGltf } from './compressed-meshes.ts';
import { codesOf, loadBody, meshLink, near } from './support.ts';

const load = async (content) => loadBody(meshLink('t.gltf'), { 't.gltf': await content }, { gltfUp: 'z' });
const PACKERS = Object.entries({
  Draco: dracoGltf,
  meshopt: meshoptGltf,
  "meshopt under Khronos's name": (damage) => meshoptGltf(damage, 'KHR_meshopt_compression'),
});

it.each(PACKERS)('reads a mesh that is packed with %s', async (_, pack) => {
  const { links, warnings } = await load(pack());
  const { mass, center } = solidInertial(links[0].collisions);
  expect([warnings, mass, ...center]).toEqual([[], ...near([1, 0.25, 0.5, 0.75], 4)]);
  const [{ positions, uvs }] = links[0].visuals[0].shape.parts;
  const apex = positions.findIndex((value) => value > 2.5) - 2;
  expect([...uvs.subarray((2 * apex) / 3).subarray(0, 2)]).toEqual(near([0.2, 0.8]));
});

it.each(PACKERS)('leaves out a mesh whose %s data is cut short', async (_, pack) => {
  const model = await load(pack((bytes) => bytes.subarray(0, bytes.length / 2)));
  expect([model.links[0].visuals, codesOf(model)]).toEqual([[], ['MESH_UNREADABLE', 'MESH_UNREADABLE']]);
});

it("leaves it out of the first release's bundles, whose recordings were made without it", async () => {
  const { bundle } = await load(dracoGltf());
  expect((await loadBundle(bundle)).links[0].collisions).toHaveLength(1);
  expect((await loadBundle({ ...bundle, dialect: undefined })).links[0].collisions).toEqual([]);
});

it('refuses at once what would unpack to too much', async () => {
  const text = (await meshoptGltf()).replace('"count":4,"byteStride":8', '"count":4e8,"byteStride":8');
  await expect(load(text)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});
