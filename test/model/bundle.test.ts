import { expect, it } from 'vitest';
import { loadBundle } from '../../src/model/load-robot.ts';
import { collada, GLTF_BUFFER, gltf, OBJ, PNG } from './sample-meshes.ts';
import { codesOf, link, loadBody, meshLink, shape } from './support.ts';

const NOTES = 'BM: private notes, which are longer than the buffer of the sample mesh. '.repeat(3);
const textured = (filename) =>
  link('a', shape('visual', '<sphere radius="1"/>', `<material><texture filename="${filename}"/></material>`));
const withBuffer = (uri, more = {}) => gltf({ buffers: [{ byteLength: 92, uri }], ...more });
const SPARE_BUFFER = gltf({ buffers: [...JSON.parse(gltf()).buffers, { byteLength: 9, uri: 'n.bin' }] });

it.each([
  ...['n.stl', 'n.obj', 'n.dae', 'n.gltf', 'n.glb'].map((name) => [name, meshLink(name), {}, ['MESH_UNREADABLE']]),
  ['n.txt', meshLink('n.txt'), {}, ['UNSUPPORTED_MESH']],
  ['n.png', textured('n.png'), {}, ['UNSUPPORTED_TEXTURE']],
  ['n.txt', textured('n.txt'), {}, ['UNSUPPORTED_TEXTURE']],
  ['n.txt', meshLink('t.obj'), { 't.obj': `mtllib n.txt\n${OBJ}` }, ['MESH_UNREADABLE']],
  [
    'n.txt',
    meshLink('t.obj'),
    { 't.obj': `mtllib t.mtl\n${OBJ}`, 't.mtl': 'newmtl a\nmap_Kd n.txt' },
    ['UNSUPPORTED_TEXTURE'],
  ],
  [
    'skin tone.png',
    meshLink('t.dae'),
    { 't.dae': collada({ diffuse: '<texture texture="sampler"/>' }) },
    ['UNSUPPORTED_TEXTURE'],
  ],
  ['n.bin', meshLink('t.gltf'), { 't.gltf': SPARE_BUFFER }, []],
  ['n.txt', `${link('a')}<xacro:include filename="n.txt"/>`, {}, ['XACRO_LEFT_OVER']],
])('leaves %s out of the bundle, where it is not what it is used as (%#)', async (name, body, others, codes) => {
  const model = await loadBody(body, { ...others, [name]: NOTES });
  expect([[...model.bundle.files.keys()], [...new Set(codesOf(model))]]).toEqual([
    ['r.urdf', ...Object.keys(others)],
    codes,
  ]);
  expect(JSON.stringify([model.bundle.references, model.warnings])).not.toContain('private');
  expect(await loadBundle(model.bundle)).toEqual(model);
});

it.each([
  ['a buffer that is some other file', withBuffer('n.txt'), { 'n.txt': NOTES }],
  [
    'the files of a mesh that is left out',
    withBuffer('t.bin', { nodes: [{}], images: [{ uri: 't.png' }] }),
    { 't.bin': GLTF_BUFFER, 't.png': PNG },
  ],
])('does not bundle %s', async (_, mesh, others) => {
  const model = await loadBody(meshLink('t.gltf'), { 't.gltf': mesh, ...others });
  expect([[...model.bundle.files.keys()], model.links[0].visuals]).toEqual([['r.urdf'], []]);
  expect((await loadBundle(model.bundle)).links).toEqual(model.links);
});
