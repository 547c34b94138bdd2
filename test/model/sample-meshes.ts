// One tetrahedron, with edges of 1, 2 and 3 along the axes and so a volume of 1, in every format.

export const POINTS = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 2, 0],
  [0, 0, 3],
];
export const FACES = [
  [0, 2, 1],
  [0, 1, 3],
  [0, 3, 2],
  [1, 2, 3],
];
export const CORNERS = FACES.flat().flatMap((index) => POINTS[index]);
export const PNG = Uint8Array.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0, 0]);

export function binaryStl(header = '', corners = CORNERS) {
  const bytes = Buffer.alloc(84 + (50 * corners.length) / 9);
  bytes.write(header);
  bytes.writeUInt32LE(corners.length / 9, 80);
  for (const [at, value] of corners.entries()) bytes.writeFloatLE(value, 96 + 50 * Math.floor(at / 9) + 4 * (at % 9));
  return new Uint8Array(bytes);
}

const facet = (face) =>
  `facet normal 0 0 0\nouter loop\n${face.map((index) => `vertex ${POINTS[index].join(' ')}\n`).join('')}endloop\nendfacet\n`;

export const ASCII_STL = `solid vertex\n${FACES.map(facet).join('')}endsolid vertex\n`;

export const OBJ = [
  ...POINTS.map((point) => `v ${point.join(' ')}`),
  ...FACES.map((face) => `f ${face.map((index) => index + 1).join(' ')}`),
].join('\n');

export const INSTANCE = `<instance_geometry url="#g"><bind_material><technique_common>
  <instance_material symbol="paint" target="#m"/></technique_common></bind_material></instance_geometry>`;

export const primitive = (kind, body) =>
  `<${kind} material="paint"><input semantic="VERTEX" source="#v" offset="0"/>${body}</${kind}>`;

export const collada = ({
  asset = '',
  faces = primitive('triangles', `<p>${FACES.flat().join(' ')}</p>`),
  nodes = `<node>${INSTANCE}</node>`,
  diffuse = '<color>1 0.5 0 1</color>',
} = {}) => `<COLLADA><asset>${asset}</asset>
<library_images><image id="i"><init_from>skin%20tone.png</init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON>
  <newparam sid="surface"><surface><init_from>i</init_from></surface></newparam>
  <newparam sid="sampler"><sampler2D><source>surface</source></sampler2D></newparam>
  <technique><phong><diffuse>${diffuse}</diffuse></phong></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
  <source id="s"><float_array>${POINTS.flat().join(' ')}</float_array></source>
  <vertices id="v"><input semantic="POSITION" source="#s"/></vertices>${faces}</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene">${nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>`;

const floats = (values) => Buffer.from(Float32Array.from(values).buffer);

export const GLTF_BUFFER = Buffer.concat([
  floats(POINTS.flat()),
  floats([0, 0.25, 1, 0, 0, 1, 1, 1]),
  Buffer.from(FACES.flat()),
]);

export const gltf = (changes = {}) =>
  JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, indices: 2, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorFactor: [1, 0.21404114, 0, 1] } }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 4, type: 'VEC3' },
      { bufferView: 0, byteOffset: 48, componentType: 5126, count: 4, type: 'VEC2' },
      { bufferView: 0, byteOffset: 80, componentType: 5121, count: 12, type: 'SCALAR' },
    ],
    bufferViews: [{ buffer: 0, byteLength: 92 }],
    buffers: [{ byteLength: 92, uri: `data:application/octet-stream;base64,${GLTF_BUFFER.toString('base64')}` }],
    ...changes,
  });

export function glb() {
  const text = gltf({ buffers: [{ byteLength: 92 }] });
  const json = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const header = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const start = header(0x46546c67, 2, 28 + json.length + 92, json.length, 0x4e4f534a);
  return new Uint8Array(Buffer.concat([start, json, header(92, 0x004e4942), GLTF_BUFFER]));
}
