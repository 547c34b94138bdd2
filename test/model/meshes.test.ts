import { describe, expect, it } from 'vitest';
import {
  ASCII_STL,
  binaryStl,
  CORNERS,
  collada,
  GLTF_BUFFER,
  glb,
  gltf,
  INSTANCE,
  OBJ,
  PNG,
  primitive,
} from './sample-meshes.ts';
import { codesOf, inertial, link, loadBody, meshLink, near, shape } from './support.ts';

const cornersOf = ({ positions, indices }) =>
  [...indices].flatMap((index) => [...positions.subarray(3 * index, 3 * index + 3)]);
const mapAxes = (change) => CORNERS.map((_, at) => change(...CORNERS.slice(at - (at % 3)))[at % 3]);

/** The first file is the mesh. */
async function loadMesh(files, attributes = '') {
  const model = await loadBody(meshLink(Object.keys(files)[0], attributes), files, { gltfUp: 'z' });
  const [{ visuals, collisions }] = model.links;
  return { ...model, seen: visuals[0]?.shape.parts, felt: collisions[0]?.shape.parts };
}

it.each([
  ['t.stl', binaryStl()],
  ['starts-with-solid.STL', binaryStl('solid part')],
  ['ascii.stl', ASCII_STL],
  ['crlf.stl', `\ufeff${ASCII_STL.toUpperCase().replaceAll('\n', '\r\n')}`],
  ['t.obj', OBJ],
  ['t.DAE', collada()],
  ['t.gltf', gltf()],
  ['t.glb', glb()],
])('reads the same triangles from %s', async (name, content) => {
  const { seen, felt, warnings } = await loadMesh({ [name]: content });
  expect([seen.map(cornersOf), felt.map(cornersOf), warnings]).toEqual([[CORNERS], [CORNERS], []]);
});

it('winds a mirrored mesh the other way, and keeps its normals outward', async () => {
  const { seen } = await loadMesh(
    { 't.obj': 'v 1 0 0\nv 0 1 0\nv 0 0 1\nvn 1 1 1\nf 1//1 2//1 3//1' },
    'scale="-2 1 1"',
  );
  expect(cornersOf(seen[0])).toEqual(near([-2, 0, 0, 0, 0, 1, 0, 1, 0]));
  expect([...seen[0].normals.subarray(0, 3)]).toEqual(near([-1 / 3, 2 / 3, 2 / 3]));
});

it.each([
  ['LFS_POINTER', 't.stl', 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n', /Git LFS pointer/],
  ['MESH_UNREADABLE', 't.stl', binaryStl('solid').subarray(0, 200), /4 triangles has 284 bytes, not 200/],
  ['MESH_UNREADABLE', 't.stl', ASCII_STL.slice(0, 200), /ends in the middle/],
  ['MESH_UNREADABLE', 't.obj', `${OBJ}\nf 1 2 9`, /vertex that the file does not hold/],
  ['MESH_UNREADABLE', 't.obj', OBJ.replace('v 1', 'v nan'), /finite/],
  ['MESH_UNREADABLE', 't.dae', collada().slice(0, 900), /malformed XML/],
  ['UNSUPPORTED_MESH', 't.step', 'ISO-10303', /t\.step/],
])('loads the robot after %s of %s', async (code, name, content, message) => {
  const { seen, warnings } = await loadMesh({ [name]: content });
  expect([seen, warnings[0]]).toMatchObject([undefined, { code, line: 2, message: expect.stringMatching(message) }]);
});

it('warns of a mesh that seems to be in millimetres', async () => {
  expect(codesOf(await loadMesh({ 't.obj': OBJ }, 'scale="100"'))).toEqual(['HUGE_MESH', 'HUGE_MESH']);
});

describe('OBJ', () => {
  const square = 'mtllib my look.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0.25 0.75\n';
  const faces = 'o a\nusemtl red\nf -4/1 -3/1 -2/1 -1/1\nusemtl skin\nf 1 2 3 # last\ng b\nf 1 3 4';
  const mtl = 'newmtl red\nKd 1 0 0\nd 0.5\nnewmtl skin\nmap_Kd -s 1 1 1 skin.png';

  it('draws a part for each material, and collides as a piece for each group', async () => {
    const { seen, felt, warnings } = await loadMesh({
      'm/t.obj': square + faces,
      'm/my look.mtl': mtl,
      'm/skin.png': PNG,
    });
    expect(seen.map(({ material }) => material.texture?.mimeType ?? material.color)).toEqual([
      [1, 0, 0, 0.5],
      'image/png',
      'image/png',
    ]);
    expect([...seen[0].uvs.subarray(0, 2)]).toEqual([0.25, 0.75]);
    expect(felt.map(cornersOf)).toEqual([[...cornersOf(seen[0]), ...cornersOf(seen[1])], cornersOf(seen[2])]);
    expect([seen[0].indices.length, warnings]).toEqual([6, []]);
  });

  it('keeps the shape where the materials are missing', async () => {
    const model = await loadMesh({ 't.obj': square + faces });
    expect([model.seen.length, codesOf(model)]).toEqual([3, ['MESH_FILE_NOT_FOUND']]);
  });
});

describe('COLLADA', () => {
  const load = (parts, attributes?) => loadMesh({ 't.dae': collada(parts), 'skin tone.png': PNG }, attributes);

  it("ignores up_axis, and applies the nodes, the unit and then the URDF's scale", async () => {
    const nodes = `<node><translate>10 0 0</translate><rotate>0 0 1 90</rotate>
      <node><matrix>1 0 0 0 0 1 0 0 0 0 1 5 0 0 0 1</matrix><scale>2 2 2</scale>${INSTANCE}</node></node>`;
    const { seen } = await load({ asset: '<unit meter="0.01"/><up_axis>Y_UP</up_axis>', nodes }, 'scale="3 1 1"');
    expect(cornersOf(seen[0])).toEqual(near(mapAxes((x, y, z) => [0.03 * (10 - 2 * y), 0.02 * x, 0.01 * (2 * z + 5)])));
  });

  it.each([
    ['polylist', '<vcount>4</vcount><p>0 1 2 3</p>'],
    ['polygons', '<p>0 1 2</p><p>0 2 3</p>'],
    ['trifans', '<p>0 1 2 3</p>'],
  ])('reads %s', async (kind, body) => {
    const { seen } = await load({ faces: primitive(kind, body) });
    expect(cornersOf(seen[0])).toEqual([0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 3]);
  });

  it('winds all of a strip alike', async () => {
    expect([...(await load({ faces: primitive('tristrips', '<p>0 1 2 3</p>') })).seen[0].indices]).toEqual([
      0, 1, 2, 2, 1, 3,
    ]);
  });

  it('collides as a piece for each instance, however many materials it has', async () => {
    const faces = primitive('triangles', '<p>0 1 2</p>').repeat(3);
    const { seen, felt } = await load({
      faces,
      nodes: `<node id="n">${INSTANCE}</node><node><instance_node url="#n"/></node>`,
    });
    expect([seen.length, felt.length]).toEqual([6, 2]);
  });

  it('reads colours and textures', async () => {
    expect((await load({})).seen[0].material.color).toEqual([1, 0.5, 0, 1]);
    expect((await load({ diffuse: '<texture texture="sampler"/>' })).seen[0].material.texture.bytes).toEqual(PNG);
  });
});

describe('glTF', () => {
  it('follows nodes and side files, makes colours sRGB and counts v from the bottom', async () => {
    const content = gltf({
      nodes: [
        { translation: [1, 0, 0], children: [1] },
        { mesh: 0, scale: [2, 2, 2] },
      ],
      buffers: [{ byteLength: 92, uri: 't.bin' }],
      images: [{ uri: 't.png' }],
      textures: [{ source: 0 }],
      materials: [{ pbrMetallicRoughness: { baseColorFactor: [1, 0.21404114, 0, 1], baseColorTexture: { index: 0 } } }],
    });
    const [part] = (await loadMesh({ 't.gltf': content, 't.bin': GLTF_BUFFER, 't.png': PNG })).seen;
    expect(cornersOf(part)).toEqual(mapAxes((x, y, z) => [2 * x + 1, 2 * y, 2 * z]));
    expect([part.material, part.uvs[1]]).toMatchObject([
      { color: near([1, 0.5, 0, 1]), texture: { bytes: PNG } },
      0.75,
    ]);
  });

  const turned = mapAxes((x, y, z) => [x, -z, y]);
  const box = (size, center) => shape('collision', `<box size="${size}"/>`, `<origin xyz="${center}"/>`);
  const zUpBox = box('1 2 3', '0.5 1 1.5');

  it.each([
    ['Y-up with nothing to go by', '', undefined, turned, []],
    ['Y-up by the collision shape', box('1 3 2', '0.5 -1.5 1'), undefined, turned, []],
    ['Z-up by the collision shape', zUpBox, undefined, CORNERS, ['GLTF_Z_UP']],
    [
      'Z-up by the centre of mass',
      inertial(1, undefined, '<origin xyz="0.3 0.6 1"/>'),
      undefined,
      CORNERS,
      ['GLTF_Z_UP'],
    ],
    ['Y-up when told so', zUpBox, 'y', turned, []],
  ])('takes a mesh as %s', async (_, rest, gltfUp, corners, codes) => {
    const model = await loadBody(
      link('l', shape('visual', '<mesh filename="t.glb"/>') + rest),
      { 't.glb': glb() },
      { gltfUp },
    );
    expect([cornersOf(model.links[0].visuals[0].shape.parts[0]), codesOf(model)]).toEqual([near(corners), codes]);
  });
});
