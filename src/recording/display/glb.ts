// A body's meshes as one binary glTF. glTF Transform writes only asynchronously, and a tick cannot wait.
import { joinBytes } from '../../math/buffers.ts';
import { exp, log } from '../../math/elementary.ts';
import type { Material, MeshPart, PlacedShape } from '../../model/robot-model.ts';
import { materialsOf } from '../../sensors/looks.ts';

const [MAGIC, JSON_CHUNK, BINARY_CHUNK] = [0x46546c67, 0x4e4f534a, 0x004e4942];
const [UNSIGNED_SHORT, UNSIGNED_INT, FLOAT] = [5123, 5125, 5126];
/** glTF has y up, and viewers turn it back. */
const Z_UP_TO_Y_UP = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];

const linear = (srgb: number): number => (srgb <= 0.04045 ? srgb / 12.92 : exp(2.4 * log((srgb + 0.055) / 1.055)));
const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
const padding = (length: number, byte = 0): Uint8Array => new Uint8Array(-length & 3).fill(byte);

function boundsOf(positions: Float32Array): { min: number[]; max: number[] } {
  const [min, max] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  for (let at = 0; at < positions.length; at++) {
    min[at % 3] = Math.min(min[at % 3], positions[at]);
    max[at % 3] = Math.max(max[at % 3], positions[at]);
  }
  return { min, max };
}

class Builder {
  readonly lists: Record<string, object[]> = {};
  readonly pieces: Uint8Array[] = [];
  size = 0;
  readonly #textures = new Map<Uint8Array, number>();

  /** Returns its index. */
  add(list: string, item: object): number {
    this.lists[list] ??= [];
    return this.lists[list].push(item) - 1;
  }

  primitive({ positions, normals, uvs, indices }: MeshPart, material: Material): object {
    const isTextured = uvs !== undefined && /^image\/(png|jpeg)$/.test(material.texture?.mimeType ?? '');
    const floats = (values: Float32Array, width: number, more = {}): number =>
      this.#accessor(values, { componentType: FLOAT, type: `VEC${width}`, count: values.length / width, ...more });
    const isFew = positions.length / 3 < 0xffff;
    const componentType = isFew ? UNSIGNED_SHORT : UNSIGNED_INT;
    return {
      attributes: {
        POSITION: floats(positions, 3, boundsOf(positions)),
        NORMAL: normals && floats(normals, 3),
        // glTF counts an image's rows from the top.
        TEXCOORD_0: isTextured
          ? floats(
              uvs.map((value, at) => (at % 2 ? 1 - value : value)),
              2,
            )
          : undefined,
      },
      indices: this.#accessor(isFew ? new Uint16Array(indices) : indices, {
        componentType,
        type: 'SCALAR',
        count: indices.length,
      }),
      material: this.#material(isTextured ? material : { color: material.color }),
    };
  }

  #material({ color: [red, green, blue, alpha], texture }: Material): number {
    if (texture && !this.#textures.has(texture.bytes)) {
      const source = this.add('images', { bufferView: this.#view(texture.bytes), mimeType: texture.mimeType });
      this.#textures.set(texture.bytes, this.add('textures', { source }));
    }
    const pbrMetallicRoughness = {
      baseColorFactor: [...[red, green, blue].map((value) => Math.min(1, linear(value))), alpha],
      baseColorTexture: texture && { index: this.#textures.get(texture.bytes) },
      metallicFactor: 0,
      roughnessFactor: 0.6,
    };
    return this.add('materials', {
      pbrMetallicRoughness,
      alphaMode: alpha < 1 ? 'BLEND' : 'OPAQUE',
      doubleSided: true,
    });
  }

  #accessor(values: ArrayBufferView, about: object): number {
    return this.add('accessors', { bufferView: this.#view(values), ...about });
  }

  #view({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const index = this.add('bufferViews', { buffer: 0, byteOffset: this.size, byteLength });
    this.pieces.push(new Uint8Array(buffer, byteOffset, byteLength), padding(byteLength));
    this.size += byteLength + (-byteLength & 3);
    return index;
  }
}

/** Undefined if they have no triangle. */
export function encodeGlb(shapes: readonly PlacedShape[]): Uint8Array | undefined {
  const out = new Builder();
  const children = shapes.flatMap((each) => {
    const [{ origin, shape }, materials] = [each, materialsOf(each)];
    const parts = shape.type === 'mesh' ? shape.parts : [];
    const primitives = parts.flatMap((part, i) => (part.indices.length > 0 ? out.primitive(part, materials[i]) : []));
    if (primitives.length === 0) return [];
    const mesh = out.add('meshes', { primitives });
    return out.add('nodes', { mesh, translation: origin.position, rotation: origin.quaternion });
  });
  if (children.length === 0) return undefined;
  const scene = out.add('scenes', { nodes: [out.add('nodes', { rotation: Z_UP_TO_Y_UP, children })] });
  out.add('buffers', { byteLength: out.size });
  const text = new TextEncoder().encode(JSON.stringify({ asset: { version: '2.0' }, scene, ...out.lists }));
  const spaces = padding(text.length, 0x20);
  const textSize = text.length + spaces.length;
  const head = words(MAGIC, 2, 28 + textSize + out.size, textSize, JSON_CHUNK);
  return joinBytes([head, text, spaces, words(out.size, BINARY_CHUNK), ...out.pieces]);
}
