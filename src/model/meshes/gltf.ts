import type { Accessor, Document, Material as GltfMaterial, Node, Primitive } from '@gltf-transform/core';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { cos, exp, log, sin } from '../../math/elementary.ts';
import { FIRST_DIALECT } from '../dialect.ts';
import { Budget, checkLimit } from '../limits.ts';
import type { Material, MeshPart } from '../robot-model.ts';
import { decompress } from './gltf-compression.ts';
import { GltfData } from './gltf-data.ts';
import { toTexture } from './image.ts';
import {
  type Affine,
  composeAffine,
  countUp,
  type MeshContext,
  type MeshPiece,
  malformedMesh,
  scaling,
  stripTriangles,
  toColor,
  transformPart,
} from './mesh.ts';

const [TRIANGLES, STRIP, FAN] = [4, 5, 6];

async function readDocument(context: MeshContext): Promise<Document> {
  const { Accessor, Logger, WebIO } = await import('@gltf-transform/core');
  const place = { file: context.file.key };
  const data = new GltfData(context);
  const { json, resources } = data;
  if (context.dialect === FIRST_DIALECT && json.extensionsRequired?.some((name) => /draco|meshopt/.test(name))) {
    throw malformedMesh(place, 'it is compressed, and was left out when this robot was stored.');
  }
  const numbers = new Budget('meshNumbers');
  for (const { count, type } of json.accessors ?? [])
    numbers.spend(Math.abs(count) * Accessor.getElementSize(type), place);
  checkLimit('meshNodes', [json.nodes, json.accessors, json.meshes].flat().length, place);
  await data.readBuffers();
  await decompress(data);
  for (const { uri } of json.images ?? []) {
    if (uri && !uri.startsWith('data:')) resources[uri] ??= new Uint8Array((await context.texture(uri))?.bytes ?? []);
  }
  // The library drops extensions, but hands extras on.
  for (const material of json.materials ?? []) {
    material.extras = { ...(material.pbrMetallicRoughness?.baseColorTexture?.extensions?.KHR_texture_transform ?? {}) };
  }
  // The other extensions change only how a surface shines.
  const still = { ...json, extensionsRequired: [], extensionsUsed: [], animations: [] };
  return new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).readJSON({ json: still, resources });
}

/** Packers store texture coordinates as integers, and leave their scale to the material. */
function placeTexture(uvs: Float32Array, material: GltfMaterial | null): Float32Array {
  const transform: { offset?: number[]; scale?: number[]; rotation?: number } = material?.getExtras() ?? {};
  const { offset = [0, 0], scale = [1, 1], rotation = 0 } = transform;
  const [sine, cosine] = [sin(rotation), cos(rotation)];
  for (let at = 0; at < uvs.length; at += 2) {
    const [u, v] = [scale[0] * uvs[at], scale[1] * uvs[at + 1]];
    uvs[at] = offset[0] + cosine * u + sine * v;
    // glTF counts v from the top of the image.
    uvs[at + 1] = 1 - (offset[1] - sine * u + cosine * v);
  }
  return uvs;
}

function toSrgb(linear: number): number {
  if (linear >= 1) return 1;
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * exp(log(linear) / 2.4) - 0.055;
}

function convertMaterial(material: GltfMaterial): Material {
  const [red, green, blue, alpha] = material.getBaseColorFactor();
  const image = material.getBaseColorTexture()?.getImage();
  const color = toColor([...[red, green, blue].map(toSrgb), material.getAlphaMode() === 'BLEND' ? alpha : 1]);
  return { color, texture: image ? toTexture(image) : undefined };
}

function floatsOf(accessor: Accessor | null, width: number): Float32Array | undefined {
  if (accessor?.getElementSize() !== width) return undefined;
  const values = new Float32Array(accessor.getCount() * width);
  const element: number[] = [];
  for (let i = 0; i < accessor.getCount(); i++) values.set(accessor.getElement(i, element), i * width);
  return values;
}

function triangleList(corners: Uint32Array, mode: number): Uint32Array {
  if (mode === TRIANGLES) return corners;
  const fan = (): number[][] => Array.from(corners.subarray(2), (corner, at) => [corners[0], corners[at + 1], corner]);
  return Uint32Array.from((mode === STRIP ? stripTriangles(corners) : fan()).flat());
}

function readPrimitive(primitive: Primitive, { file, triangles }: MeshContext): MeshPart | undefined {
  const [mode, points, listed] = [primitive.getMode(), primitive.getAttribute('POSITION'), primitive.getIndices()];
  if (!points || ![TRIANGLES, STRIP, FAN].includes(mode)) return undefined;
  const count = points.getCount();
  // Vertices that no triangle uses cost as much as those of triangles.
  triangles.spend(Math.max(count / 3, (listed ?? points).getCount() / (mode === TRIANGLES ? 3 : 1)), {
    file: file.key,
  });
  const indices = triangleList(listed ? Uint32Array.from(listed.getArray() ?? []) : countUp(count), mode);
  const positions = floatsOf(points, 3);
  if (!positions || indices.length % 3 !== 0 || indices.some((index) => index >= count)) {
    throw malformedMesh({ file: file.key }, 'a face names a vertex that the file does not hold.');
  }
  const matching = (name: string, width: number): Float32Array | undefined =>
    primitive.getAttribute(name)?.getCount() === count ? floatsOf(primitive.getAttribute(name), width) : undefined;
  const uvs = matching('TEXCOORD_0', 2);
  return { positions, indices, normals: matching('NORMAL', 3), uvs: uvs && placeTexture(uvs, primitive.getMaterial()) };
}

function collectPieces(document: Document, context: MeshContext): MeshPiece[] {
  const root = document.getRoot();
  const materials = new Map(
    root.listMaterials().map((material) => [material as GltfMaterial | null, convertMaterial(material)]),
  );
  const pieces: MeshPiece[] = [];
  const parts = new Budget('meshNodes');
  const visit = (node: Node, outer: Affine, depth: number): void => {
    checkLimit('depth', depth, { file: context.file.key });
    const columns = node.getMatrix();
    const transform = composeAffine(
      outer,
      outer.map((_, at) => columns[4 * (at % 4) + Math.floor(at / 4)]),
    );
    const piece = (node.getMesh()?.listPrimitives() ?? []).flatMap((primitive) => {
      parts.spend(1, { file: context.file.key });
      const part = readPrimitive(primitive, context);
      return part ? { ...transformPart(part, transform), material: materials.get(primitive.getMaterial()) } : [];
    });
    pieces.push(piece);
    for (const inner of node.listChildren()) visit(inner, transform, depth + 1);
  };
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  for (const node of scene?.listChildren() ?? root.listNodes().filter((node) => !node.getParentNode())) {
    visit(node, scaling([1, 1, 1]), 0);
  }
  return pieces;
}

/** In the file's own axes. */
export async function readGltf(context: MeshContext): Promise<MeshPiece[]> {
  try {
    return collectPieces(await readDocument(context), context);
  } catch (error) {
    // The library does not validate: a faulty file fails wherever it is first misread.
    if (error instanceof LinkworkError) throw error;
    throw malformedMesh({ file: context.file.key }, `it is not a whole glTF 2.0 file (${messageOf(error)}).`);
  }
}
