import { norm, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { extensionOf } from '../files/paths.ts';
import type { RobotFile } from '../files/robot-source.ts';
import { Budget, checkLimit, LIMITS } from '../limits.ts';
import type { Material } from '../robot-model.ts';
import { decodeText, words } from '../text.ts';
import { fansOf } from './ears.ts';
import { type MeshContext, type MeshPiece, malformedMesh, toColor } from './mesh.ts';
import { PartBuilder } from './part-builder.ts';
import { FIELDS, readPlainFields } from './plain-numbers.ts';

/** Options such as "-s 1 1 1" or "-clamp on" come before a texture's file name. */
const TEXTURE_OPTIONS = /^(-\w+\s+((on|off|[-+.\d]+)\s+)+)+/;

const [NEWLINE, RETURN, SPACE, F, N, T, V] = [...'\n\r fntv'].map((sign) => sign.charCodeAt(0));

/** `takePlain` sees each line first, as bytes, which are quicker to read. It says whether it has dealt with it. */
function forEachStatement(
  content: Uint8Array,
  visit: (keyword: string, fields: string[]) => void,
  takePlain?: (bytes: Uint8Array, start: number, end: number) => boolean,
): void {
  const text = decodeText(content).text.replace(/\\\r?\n/g, ' ');
  const bytes = new TextEncoder().encode(text);
  const decoder = bytes.length === text.length ? undefined : new TextDecoder();
  const ending = text.includes('\n') ? NEWLINE : RETURN;
  for (let start = 0, end = 0; start < bytes.length; start = ++end) {
    while (end < bytes.length && bytes[end] !== ending) end++;
    if (end === start || takePlain?.(bytes, start, end)) continue;
    const fields = words(decoder?.decode(bytes.subarray(start, end)) ?? text.slice(start, end));
    const comment = fields.findIndex((field) => field.startsWith('#'));
    if (fields.length > 0 && comment !== 0) visit(fields[0], fields.slice(1, comment < 0 ? undefined : comment));
  }
}

async function readMtl(file: RobotFile, context: MeshContext, materials: Map<string, Material>): Promise<void> {
  // Blender writes a library of comments alone for a mesh with no material.
  let isEmptyLibrary = extensionOf(file.key) === 'mtl';
  const entries: { name: string; rgb?: number[]; alpha?: number; image?: string }[] = [];
  forEachStatement(file.bytes, (keyword, fields) => {
    isEmptyLibrary = false;
    if (keyword === 'newmtl') entries.push({ name: fields.join(' ') });
    const entry = entries.at(-1);
    if (!entry) return;
    if (keyword === 'Kd') entry.rgb = [0, 1, 2].map((at) => Number(fields[at] ?? fields[0]));
    // Exporters disagree on which way Tr runs, and nobody means a part to be invisible.
    else if (keyword === 'Tr') entry.alpha ??= 1 - Number(fields[0]) || 1;
    else if (keyword === 'd') entry.alpha = Number(fields.at(-1)) || 1;
    else if (keyword === 'map_Kd') entry.image = fields.join(' ').replace(TEXTURE_OPTIONS, '');
  });
  if (entries.length === 0 && !isEmptyLibrary) throw malformedMesh({ file: file.key }, 'it defines no material.');
  for (const { name, rgb = [1, 1, 1], alpha = 1, image } of entries) {
    const texture = image ? await context.texture(image, file.key) : undefined;
    materials.set(name, { color: toColor([...rgb, alpha]), texture });
  }
}

function cornerOf(field: string): number[] {
  const [position, uv, normal] = field.split('/');
  return [position, uv, normal].map((text) => Number(text || Number.NaN));
}

/** Indices count from 1, or back from the last so far. */
function indexOf(index: number, count: number): number {
  if (!Number.isInteger(index)) return -1;
  return index < 0 ? count + index : index - 1;
}

/** A mesh's mass depends on how its faces are cut. MuJoCo cuts a quad along its shorter diagonal. */
function mujocoFans(points: readonly Vec3[]): number[][] {
  if (points.length > 4) return fansOf(points);
  const [a, b, c, d] = points;
  return [norm(subtract(a, c)) < norm(subtract(b, d)) ? [0, 1, 2, 3] : [1, 2, 3, 0]];
}

/** Counts vertices and the corners of faces, which is far quicker than reading them. */
function checkSize({ key: file, bytes }: RobotFile): void {
  // A corner or a vertex takes two bytes at least.
  if (bytes.length < 2 * Math.min(LIMITS.triangles.most, LIMITS.meshNumbers.most / 3)) return;
  let [triangles, vertices, keyword, corners] = [0, 0, 0, 0];
  for (let at = 1; at < bytes.length; at++) {
    if (bytes[at - 1] === NEWLINE) {
      keyword = bytes[at];
      corners = 0;
      if (keyword === V) checkLimit('meshNumbers', 3 * ++vertices, { file });
    } else if (keyword === F && bytes[at - 1] <= SPACE && bytes[at] > SPACE && ++corners > 2) {
      checkLimit('triangles', ++triangles, { file });
    }
  }
}

export async function readObj(context: MeshContext): Promise<MeshPiece[]> {
  const place = { file: context.file.key };
  checkSize(context.file);
  const [positions, normals, uvs]: number[][] = [[], [], []];
  const libraries = new Set<string>();
  const groups = [new Map<string, PartBuilder>()];
  const parts = new Budget('meshNodes');
  let material = '';
  const corners: number[] = [];
  /** `numbers` has three for each corner: its position, uv and normal. */
  const addFace = (numbers: ArrayLike<number>, count: number): void => {
    context.triangles.spend(Math.max(0, count - 2), place);
    const group = groups[groups.length - 1];
    let builder = group.get(material);
    if (!builder) {
      parts.spend(1, place);
      builder = new PartBuilder();
      group.set(material, builder);
    }
    for (let at = 0; at < 3 * count; at += 3) {
      const position = indexOf(numbers[at], positions.length / 3);
      const uv = indexOf(numbers[at + 1], uvs.length / 2);
      corners[at / 3] = builder.vertex(position, indexOf(numbers[at + 2], normals.length / 3), uv);
    }
    if (!context.isBare || count < 4) builder.polygon(corners, count);
    else {
      const points = Array.from({ length: count }, (_, i) =>
        vec3(positions, 3 * indexOf(numbers[3 * i], positions.length / 3)),
      );
      for (const fan of mujocoFans(points)) builder.polygon(fan.map((i) => corners[i]));
    }
  };
  const takePlain = (bytes: Uint8Array, start: number, end: number): boolean => {
    const kind = bytes[start + 1];
    if (bytes[start] === F && kind === SPACE) {
      const count = readPlainFields(bytes, start + 2, end, 2);
      if (count >= 0) addFace(FIELDS, count);
      return count >= 0;
    }
    if (bytes[start] !== V) return false;
    const list =
      kind === SPACE ? positions : bytes[start + 2] !== SPACE ? undefined : kind === N ? normals : kind === T && uvs;
    if (!list || readPlainFields(bytes, start + 2, end, 0) < (list === uvs ? 2 : 3)) return false;
    if (list === uvs) list.push(FIELDS[0], FIELDS[3]);
    else list.push(FIELDS[0], FIELDS[3], FIELDS[6]);
    return true;
  };
  const visit = (keyword: string, fields: string[]): void => {
    if (keyword === 'v') positions.push(Number(fields[0]), Number(fields[1]), Number(fields[2]));
    else if (keyword === 'vn') normals.push(Number(fields[0]), Number(fields[1]), Number(fields[2]));
    else if (keyword === 'vt') uvs.push(Number(fields[0]), Number(fields[1] ?? 0));
    else if (keyword === 'f') addFace(fields.flatMap(cornerOf), fields.length);
    else if (keyword === 'usemtl') material = fields.join(' ');
    else if ((keyword === 'o' || keyword === 'g') && groups[groups.length - 1].size > 0) groups.push(new Map());
    else if (keyword === 'mtllib') for (const name of fields.join(' ').split(/(?<=\.mtl) /i)) libraries.add(name);
  };
  forEachStatement(context.file.bytes, visit, takePlain);
  const materials = new Map<string, Material>();
  for (const library of context.isBare ? [] : libraries) {
    await context.sideFile(library, 'material library', (file) => readMtl(file, context, materials));
  }
  const attributes = {
    positions: { values: positions, stride: 3 },
    normals: { values: normals, stride: 3 },
    uvs: { values: uvs, stride: 2 },
  };
  return groups.map((group) =>
    Array.from(group, ([name, builder]) => ({ ...builder.build(attributes, place), material: materials.get(name) })),
  );
}
