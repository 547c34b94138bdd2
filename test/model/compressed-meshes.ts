// The sample tetrahedron, packed by Draco's and meshoptimizer's own encoders.
import draco3d from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { FACES, gltf, POINTS } from './sample-meshes.ts';

const UVS = Uint16Array.of(0, 0, 65535, 0, 0, 65535, 13107, 13107);
const bytesIn = (array) => new Uint8Array(array.buffer);
const inlined = (bytes) => ({
  byteLength: bytes.length,
  uri: `data:application/octet-stream;base64,${Buffer.from(bytes).toString('base64')}`,
});
const UV_ACCESSOR = { componentType: 5123, normalized: true, count: 4, type: 'VEC2' };

/** `damage` may change the compressed bytes. */
export async function dracoGltf(damage = (bytes) => bytes) {
  const draco = await draco3d.createEncoderModule();
  const [builder, mesh, output] = [new draco.MeshBuilder(), new draco.Mesh(), new draco.DracoInt8Array()];
  builder.AddFacesToMesh(mesh, 4, Uint32Array.from(FACES.flat()));
  const attributes = {
    TEXCOORD_0: builder.AddUInt16Attribute(mesh, draco.TEX_COORD, 4, 2, UVS),
    POSITION: builder.AddFloatAttribute(mesh, draco.POSITION, 4, 3, Float32Array.from(POINTS.flat())),
  };
  const encoder = new draco.ExpertEncoder(mesh);
  encoder.SetAttributeQuantization(attributes.POSITION, 20);
  const bytes = damage(
    Uint8Array.from({ length: encoder.EncodeToDracoBuffer(false, output) }, (_, at) => output.GetValue(at)),
  );
  const extensions = { KHR_draco_mesh_compression: { bufferView: 0, attributes } };
  return gltf({
    extensionsRequired: Object.keys(extensions),
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, indices: 2, extensions }] }],
    accessors: [
      { componentType: 5126, count: 4, type: 'VEC3' },
      UV_ACCESSOR,
      { componentType: 5123, count: 12, type: 'SCALAR' },
    ],
    bufferViews: [{ buffer: 0, byteLength: bytes.length }],
    buffers: [inlined(bytes)],
  });
}

/** As gltfpack writes it: whole numbers, scaled by the node and the material, and a fallback buffer with no data. */
export async function meshoptGltf(damage = (bytes) => bytes, name = 'EXT_meshopt_compression') {
  await MeshoptEncoder.ready;
  const streams = [
    [Uint16Array.from(POINTS.flatMap((point) => [...point.map((x) => 1024 * x), 0])), 4, 8, 'ATTRIBUTES'],
    [UVS.map((value) => value / 3), 4, 4, 'ATTRIBUTES'],
    [Uint16Array.from(FACES.flat()), 12, 2, 'TRIANGLES'],
  ];
  const packed = streams.map(([values, ...rest]) => damage(MeshoptEncoder.encodeGltfBuffer(bytesIn(values), ...rest)));
  const extensions = { KHR_texture_transform: { scale: [3, 3] } };
  return gltf({
    extensionsRequired: [name, 'KHR_mesh_quantization'],
    nodes: [{ mesh: 0, scale: [1 / 1024, 1 / 1024, 1 / 1024] }],
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0, extensions } } }],
    textures: [{ source: 0 }],
    images: [{ uri: 'data:image/png;base64,iVBORw0KGgo=' }],
    accessors: [
      { bufferView: 0, componentType: 5123, count: 4, type: 'VEC3' },
      { bufferView: 1, ...UV_ACCESSOR },
      { bufferView: 2, componentType: 5123, count: 12, type: 'SCALAR' },
    ],
    bufferViews: streams.map(([values, count, byteStride, mode], at) => ({
      buffer: 3,
      byteOffset: 32 * at,
      byteLength: values.byteLength,
      ...(mode === 'ATTRIBUTES' && { byteStride }),
      extensions: { [name]: { buffer: at, byteLength: packed[at].length, count, byteStride, mode } },
    })),
    buffers: [...packed.map(inlined), { byteLength: 96, extensions: { [name]: { fallback: true } } }],
  });
}
