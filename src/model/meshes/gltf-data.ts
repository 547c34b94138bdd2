import type { GLTF } from '@gltf-transform/core';
import type { Place } from '../diagnostics.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { decodeText, peek } from '../text.ts';
import { type MeshContext, malformedMesh } from './mesh.ts';

/** Some bytes of a buffer. */
export interface Span {
  readonly buffer: number;
  readonly byteOffset?: number;
  readonly byteLength: number;
}

export interface MeshoptSpan extends Span {
  readonly byteStride: number;
  readonly count: number;
  readonly mode: string;
  readonly filter?: string;
}

export function meshoptOf({ extensions }: GLTF.IBufferView): MeshoptSpan | undefined {
  return (extensions?.EXT_meshopt_compression ?? extensions?.KHR_meshopt_compression) as MeshoptSpan | undefined;
}

/** A GLB is a 12-byte header, then chunks that each start with their length and type. */
function splitChunks(bytes: Uint8Array): { json: Uint8Array; binary?: Uint8Array } {
  if (peek(bytes, 4) !== 'glTF') return { json: bytes };
  const end = 20 + new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(12, true);
  return { json: bytes.subarray(20, end), binary: bytes.subarray(end + 8) };
}

/** A glTF file's JSON and its buffers, each of which ends up in `resources` under a name of its own. */
export class GltfData {
  readonly json: GLTF.IGLTF;
  readonly place: Place;
  readonly resources: Record<string, Uint8Array<ArrayBuffer>> = Object.create(null);
  readonly #context: MeshContext;
  readonly #binary?: Uint8Array;

  constructor(context: MeshContext) {
    this.#context = context;
    this.place = { file: context.file.key };
    const chunks = splitChunks(context.file.bytes);
    this.#binary = chunks.binary;
    try {
      this.json = JSON.parse(decodeText(chunks.json).text);
    } catch {
      // The parser's own message would quote the file, which may be anything.
      throw malformedMesh(this.place, 'it is not a whole glTF 2.0 file (its JSON cannot be read).');
    }
  }

  /** Leaves unread the buffers that nothing uses, such as the plain twin of a compressed one. */
  async readBuffers(): Promise<void> {
    const { buffers = [], bufferViews = [] } = this.json;
    const used = new Set(bufferViews.map((view) => (meshoptOf(view) ?? view).buffer));
    const read = new Map<string | undefined, GLTF.IBuffer>();
    this.json.buffers = [];
    for (const [index, buffer] of buffers.entries()) {
      if (!used.has(index)) this.json.buffers.push(this.#hold(new Uint8Array()));
      else {
        // A copy, because the library's views of it need aligned memory of their own.
        const held = read.get(buffer.uri) ?? this.#hold(new Uint8Array(await this.#read(buffer)));
        read.set(buffer.uri, held);
        this.json.buffers.push(held);
      }
    }
  }

  bytesOf({ buffer, byteOffset = 0, byteLength }: Span): Uint8Array {
    const bytes = this.resources[this.json.buffers?.[buffer].uri ?? ''].subarray(byteOffset, byteOffset + byteLength);
    if (bytes.length !== byteLength) throw malformedMesh(this.place, 'its compressed data is cut short.');
    return bytes;
  }

  add(bytes: Uint8Array<ArrayBuffer>): Span {
    return { buffer: (this.json.buffers ?? []).push(this.#hold(bytes)) - 1, byteOffset: 0, byteLength: bytes.length };
  }

  #hold(bytes: Uint8Array<ArrayBuffer>): GLTF.IBuffer {
    const uri = `@buffer${this.json.buffers?.length}`;
    this.resources[uri] = bytes;
    return { uri, byteLength: bytes.length };
  }

  async #read({ uri, byteLength }: GLTF.IBuffer): Promise<Uint8Array> {
    if (uri?.startsWith('data:'))
      return (await import('@gltf-transform/core')).BufferUtils.createBufferFromDataURI(uri);
    // Any bytes can pass for vertices, so only the name or the length tells that a file is a buffer.
    const check = ({ key, bytes }: RobotFile): Uint8Array => {
      if (/\.(bin|glbin|glbuf)$/i.test(key) || bytes.length === byteLength) return bytes;
      throw malformedMesh({ file: key }, `it is not a .bin file, nor of the ${byteLength} bytes that the mesh states.`);
    };
    const bytes = uri ? await this.#context.sideFile(uri, 'buffer', check) : this.#binary;
    if (!bytes) throw malformedMesh(this.place, `its vertices are in "${uri ?? 'a buffer'}", which is not there.`);
    return bytes;
  }
}
