import { matrixFromQuat } from '../../math/matrix3.ts';
import { quatFromAxisAngle } from '../../math/pose.ts';
import { norm, normalize, vec3 } from '../../math/vector.ts';
import { Budget, checkLimit } from '../limits.ts';
import { remember } from '../remember.ts';
import type { Material, MeshPart } from '../robot-model.ts';
import { child, childrenNamed, descendants, parseXml, type XmlElement } from '../xml.ts';
import { type Follow, readColladaMaterial } from './collada-materials.ts';
import {
  type Affine,
  composeAffine,
  type MeshContext,
  type MeshPiece,
  malformedMesh,
  scaling,
  stripTriangles,
  transformPart,
} from './mesh.ts';
import { readNumberList } from './number-list.ts';
import { type Attribute, PartBuilder } from './part-builder.ts';

const PRIMITIVES = ['triangles', 'polylist', 'polygons', 'trifans', 'tristrips'];

function localTransform(step: XmlElement, values: Float64Array): Affine | undefined {
  const [x, y, z, degrees] = values;
  if (step.name === 'matrix') return Array.from({ length: 12 }, (_, at) => values[at]);
  if (step.name === 'translate') return [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z];
  if (step.name === 'scale') return scaling([x, y, z]);
  if (step.name !== 'rotate' || norm(vec3(values)) === 0) return undefined;
  const rotation = matrixFromQuat(quatFromAxisAngle(normalize(vec3(values)), (degrees * Math.PI) / 180));
  return [0, 3, 6].flatMap((row) => [...vec3(rotation, row), 0]);
}

class ColladaReader {
  readonly pieces: MeshPiece[] = [];
  readonly #context: MeshContext;
  readonly #follow: Follow;
  readonly #nodes = new Budget('meshNodes');
  readonly #numberCount = new Budget('meshNumbers');
  readonly #arrays = new Map<XmlElement, Float64Array>();
  readonly #parts = new Map<XmlElement, MeshPart>();
  readonly #materials = new Map<XmlElement, Promise<Material | undefined>>();

  constructor(context: MeshContext, follow: Follow) {
    this.#context = context;
    this.#follow = follow;
  }

  async visit(node: XmlElement | undefined, outer: Affine, depth: number): Promise<void> {
    if (!node) return;
    this.#nodes.spend(1 + node.children.length / 8, node);
    checkLimit('depth', depth, node);
    let transform = outer;
    for (const step of node.children) {
      const local = localTransform(step, this.#numbers(step));
      if (local) transform = composeAffine(transform, local);
    }
    for (const inner of node.children) {
      const target = this.#follow(inner.attributes.url);
      const skinned = this.#follow(child(target, 'skin')?.attributes.source);
      if (inner.name === 'instance_geometry') await this.place(target, inner, transform);
      else if (inner.name === 'instance_controller') await this.place(skinned, inner, transform);
      else if (inner.name === 'instance_node') await this.visit(target, transform, depth + 1);
      else if (inner.name === 'node') await this.visit(inner, transform, depth + 1);
    }
  }

  async place(geometry: XmlElement | undefined, instance: XmlElement, transform: Affine): Promise<void> {
    if (!geometry) throw malformedMesh(instance, 'a node names a geometry that the file does not hold.');
    const bindings = childrenNamed(child(child(instance, 'bind_material'), 'technique_common'), 'instance_material');
    const parts: MeshPart[] = [];
    for (const primitive of child(geometry, 'mesh')?.children.filter(({ name }) => PRIMITIVES.includes(name)) ?? []) {
      this.#nodes.spend(1, primitive);
      const known = this.#parts.get(primitive);
      if (known) this.#context.triangles.spend(known.indices.length / 3, primitive);
      const part = known ?? this.#readPrimitive(primitive);
      this.#parts.set(primitive, part);
      const symbol = primitive.attributes.material;
      const target = bindings.find(({ attributes }) => attributes.symbol === symbol)?.attributes.target;
      parts.push({ ...transformPart(part, transform), material: await this.#material(this.#follow(target ?? symbol)) });
    }
    this.pieces.push(parts);
  }

  async #material(element: XmlElement | undefined): Promise<Material | undefined> {
    return (
      element && remember(this.#materials, element, () => readColladaMaterial(element, this.#follow, this.#context))
    );
  }

  #numbers(element: XmlElement | undefined): Float64Array {
    if (!element) return new Float64Array();
    const known = this.#arrays.get(element);
    if (known) return known;
    const values = readNumberList(element.text, (count) => this.#numberCount.spend(count, element));
    this.#arrays.set(element, values);
    return values;
  }

  /** An input of the primitive, or one of its vertices, which shares their index. */
  #input(primitive: XmlElement, semantic: string): (Attribute & { offset: number }) | undefined {
    const find = (owner: XmlElement | undefined, wanted: string): XmlElement | undefined =>
      childrenNamed(owner, 'input').find(({ attributes }) => attributes.semantic === wanted);
    const [own, vertices] = [find(primitive, semantic), find(primitive, 'VERTEX')];
    const source = this.#follow((own ?? find(this.#follow(vertices?.attributes.source), semantic))?.attributes.source);
    if (!source) return undefined;
    const stride = child(child(source, 'technique_common'), 'accessor')?.attributes.stride;
    return {
      values: this.#numbers(child(source, 'float_array')),
      stride: Number(stride ?? (semantic === 'TEXCOORD' ? 2 : 3)),
      offset: Number((own ?? vertices)?.attributes.offset ?? 0),
    };
  }

  #readPrimitive(primitive: XmlElement): MeshPart {
    const { triangles } = this.#context;
    checkLimit('triangles', Number(primitive.attributes.count) || 0, primitive);
    const [positions, normals, uvs] = ['POSITION', 'NORMAL', 'TEXCOORD'].map((name) => this.#input(primitive, name));
    const offsets = childrenNamed(primitive, 'input').map(({ attributes }) => Number(attributes.offset ?? 0));
    const width = 1 + offsets.reduce((a, b) => Math.max(a, b), 0);
    if (!positions || !Number.isInteger(width)) throw malformedMesh(primitive, `<${primitive.name}> has no vertices.`);
    const builder = new PartBuilder();
    const corners: number[] = [];
    for (const list of childrenNamed(primitive, 'p')) {
      const indices = this.#numbers(list);
      const total = indices.length / width;
      const sizes = primitive.name === 'polylist' ? this.#numbers(child(primitive, 'vcount')) : undefined;
      for (let corner = 0, face = 0; corner < total; face++) {
        const size = sizes ? sizes[face] : primitive.name === 'triangles' ? 3 : total;
        if (!(size >= 0 && corner + size <= total))
          throw malformedMesh(list, 'a list of faces ends in the middle of one.');
        triangles.spend(Math.max(0, size - 2), list);
        let count = 0;
        for (const end = corner + size; corner < end; corner++) {
          const at = corner * width;
          const normal = normals ? indices[at + normals.offset] : -1;
          const uv = uvs ? indices[at + uvs.offset] : -1;
          corners[count++] = builder.vertex(indices[at + positions.offset], normal, uv);
        }
        if (primitive.name !== 'tristrips') builder.polygon(corners, count);
        else for (const triangle of stripTriangles(corners.slice(0, count))) builder.polygon(triangle);
      }
    }
    return builder.build({ positions, normals, uvs }, primitive);
  }
}

/** As RViz does: the unit and the nodes' transforms apply, and `up_axis` does not. */
export async function readCollada(context: MeshContext): Promise<MeshPiece[]> {
  const root = parseXml(context.file);
  const elements = descendants(root);
  // Exporters give a node the id of its geometry or material, and it is the latter that a URL means.
  const named = elements
    .filter(({ attributes }) => attributes.id)
    .sort((a, b) => Number(b.name === 'node') - Number(a.name === 'node'));
  const ids = new Map(named.map((element) => [element.attributes.id, element]));
  const follow: Follow = (url) => ids.get(url?.replace(/^#/, ''));
  const meter = Number(child(child(root, 'asset'), 'unit')?.attributes.meter?.replace(',', '.')) || 1;
  const unit = scaling([meter, meter, meter]);
  const chosen = follow(child(child(root, 'scene'), 'instance_visual_scene')?.attributes.url);
  const scene = chosen ?? elements.find(({ name }) => name === 'visual_scene');
  const reader = new ColladaReader(context, follow);
  if (scene) await reader.visit(scene, unit, 0);
  else
    for (const geometry of elements.filter(({ name }) => name === 'geometry'))
      await reader.place(geometry, geometry, unit);
  return reader.pieces;
}
