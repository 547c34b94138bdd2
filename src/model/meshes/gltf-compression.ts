// Turns meshopt and Draco data into plain buffers. Each decoder is fetched only when a file needs it.
import type { GLTF } from '@gltf-transform/core';
import type { Attribute, Decoder, DecoderModule, Mesh } from 'draco3d';
import { Budget } from '../limits.ts';
import { type GltfData, meshoptOf } from './gltf-data.ts';
import { malformedMesh } from './mesh.ts';

const [UNSIGNED_INT, FLOAT] = [5125, 5126] as const;
const ATTRIBUTES = ['POSITION', 'NORMAL', 'TEXCOORD_0'];
/** What a normalised integer is divided by, for each of glTF's component types. */
const FULL_SCALE: Readonly<Record<number, number>> = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535 };

/** What the decoder's published types leave out. */
type DracoAttribute = Attribute & { ptr: number; normalized(): boolean };

interface DracoExtension {
  readonly bufferView: number;
  readonly attributes: Readonly<Record<string, number>>;
}

const dracoOf = ({ extensions }: GLTF.IMeshPrimitive): unknown => extensions?.KHR_draco_mesh_compression;

async function decodeMeshopt(data: GltfData, numbers: Budget): Promise<void> {
  for (const view of data.json.bufferViews ?? []) {
    const span = meshoptOf(view);
    if (!span) continue;
    const { MeshoptDecoder } = await import('meshoptimizer/decoder');
    await MeshoptDecoder.ready;
    const { count, byteStride, mode, filter } = span;
    numbers.spend(Math.abs(count * byteStride) / 4, data.place);
    const plain = new Uint8Array(count * byteStride);
    MeshoptDecoder.decodeGltfBuffer(plain, count, byteStride, data.bytesOf(span), mode, filter);
    Object.assign(view, data.add(plain));
  }
}

let dracoCode: Promise<WebAssembly.Module> | undefined;

/** A decoder for each file: its memory never shrinks, and a faulty file can leave it in any state. */
async function startDraco(): Promise<DecoderModule> {
  const [{ default: start }, { default: dataUrl }, { BufferUtils }] = await Promise.all([
    import('draco3dgltf/draco_decoder_gltf_nodejs.js'),
    import('draco3dgltf/draco_decoder_gltf.wasm?url&inline'),
    import('@gltf-transform/core'),
  ]);
  dracoCode ??= WebAssembly.compile(BufferUtils.createBufferFromDataURI(dataUrl));
  const code = await dracoCode;
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void =>
      void WebAssembly.instantiate(code, imports).then(receive).catch(reject);
    start({ instantiateWasm, printErr: () => {} }).then(resolve, reject);
  });
}

/** The bytes that `write` leaves at an address in the decoder's memory. */
function copyOut(draco: DecoderModule, length: number, write: (address: number) => void): Uint8Array<ArrayBuffer> {
  const address = draco._malloc(length);
  write(address);
  const bytes = new Uint8Array(draco.HEAPU8.subarray(address, address + length));
  draco._free(address);
  return bytes;
}

function decodeMesh(draco: DecoderModule, decoder: Decoder, bytes: Uint8Array): Mesh | undefined {
  const [buffer, mesh] = [new draco.DecoderBuffer(), new draco.Mesh()];
  buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
  return decoder.DecodeBufferToMesh(buffer, mesh).ok() ? mesh : undefined;
}

function decodePrimitive(draco: DecoderModule, data: GltfData, primitive: GLTF.IMeshPrimitive, numbers: Budget): void {
  const { accessors = [], bufferViews = [] } = data.json;
  const { bufferView, attributes } = dracoOf(primitive) as DracoExtension;
  const decoder = new draco.Decoder();
  const mesh = decodeMesh(draco, decoder, data.bytesOf(bufferViews[bufferView]));
  if (!mesh) throw malformedMesh(data.place, 'its Draco data is damaged.');
  const addAccessor = (bytes: Uint8Array<ArrayBuffer>, accessor: GLTF.IAccessor): number =>
    accessors.push({ ...accessor, bufferView: bufferViews.push(data.add(bytes)) - 1 }) - 1;
  const [points, corners] = [mesh.num_points(), 3 * mesh.num_faces()];
  numbers.spend(corners, data.place);
  const indices = copyOut(draco, 4 * corners, (address) => decoder.GetTrianglesUInt32Array(mesh, 4 * corners, address));
  primitive.indices = addAccessor(indices, { componentType: UNSIGNED_INT, count: corners, type: 'SCALAR' });
  primitive.mode = 4;
  for (const name of ATTRIBUTES.filter((each) => each in attributes)) {
    const { type, componentType, normalized } = accessors[primitive.attributes[name]];
    const attribute = decoder.GetAttributeByUniqueId(mesh, attributes[name]) as DracoAttribute;
    if (!attribute.ptr || `VEC${attribute.num_components()}` !== type) {
      throw malformedMesh(data.place, `its Draco data holds no ${name} that fits.`);
    }
    const length = 4 * points * attribute.num_components();
    numbers.spend(length / 4, data.place);
    const bytes = copyOut(draco, length, (address) => {
      decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco.DT_FLOAT32, length, address);
    });
    // Draco scales an integer by itself only where its own header says so.
    if (normalized && !attribute.normalized()) {
      const values = new Float32Array(bytes.buffer);
      values.set(values.map((value) => Math.max(-1, value / FULL_SCALE[componentType])));
    }
    primitive.attributes[name] = addAccessor(bytes, { componentType: FLOAT, count: points, type });
  }
  draco.destroy(mesh);
}

export async function decompress(data: GltfData): Promise<void> {
  const numbers = new Budget('meshNumbers');
  await decodeMeshopt(data, numbers);
  let draco: DecoderModule | undefined;
  for (const primitive of (data.json.meshes ?? []).flatMap((mesh) => mesh.primitives ?? [])) {
    if (!dracoOf(primitive)) continue;
    draco ??= await startDraco();
    decodePrimitive(draco, data, primitive, numbers);
  }
}
