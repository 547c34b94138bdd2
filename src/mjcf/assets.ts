// Meshes, materials and textures. Each is read when a geom first needs it.

import type { Inertial } from '../math/inertia.ts';
import { matrixFromQuat } from '../math/matrix3.ts';
import { invertPose } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import { extensionOf, nameOf } from '../model/files/paths.ts';
import { composeAffine, mergeParts, scaling, toColor, transformPart } from '../model/meshes/mesh.ts';
import type { MeshLibrary } from '../model/meshes/mesh-library.ts';
import { remember } from '../model/remember.ts';
import type { Material, MeshPart } from '../model/robot-model.ts';
import { childrenNamed, type XmlElement } from '../model/xml.ts';
import { type Compiler, unitQuat } from './compiler.ts';
import type { Defaults } from './defaults.ts';
import { fullHull } from './full-hull.ts';
import { MESH_RULES, meshInertial } from './mesh-inertia.ts';
import { entriesOf, invalidMjcf, Names, type NotModelled, Spec, unsupported } from './spec.ts';

const UNSCALED: Vec3 = [1, 1, 1];

export interface MeshAsset {
  readonly drawn: readonly MeshPart[];
  /** One part, since all of a mesh collides as one hull. */
  readonly whole: readonly MeshPart[];
  /** At density 1. Files from before meshes had an `inertia` ask for a shell on the geom. */
  inertial(isShell: boolean): Inertial;
}

function writtenMesh(spec: Spec): MeshPart {
  if (spec.text('builtin')) throw unsupported(spec.element, 'built-in meshes', 'Give a file or vertices.');
  const positions = Float32Array.from(spec.list('vertex'));
  const [faces, uvs] = [spec.list('face'), spec.list('texcoord')];
  const count = positions.length / 3;
  const isCorner = (index: number): boolean => Number.isInteger(index) && index >= 0 && index < count;
  const isWhole = Number.isInteger(count) && faces.length % 3 === 0 && faces.every(isCorner);
  const indices = faces.length > 0 || !isWhole ? Uint32Array.from(faces) : fullHull(positions);
  if (!isWhole || indices.length === 0) {
    throw invalidMjcf(
      spec.element,
      '<mesh> needs a file, or x, y, z of vertices that span a volume, with three of them to a face.',
    );
  }
  // MJCF counts v from the image's top.
  const flipped = Float32Array.from(uvs, (value, at) => (at % 2 ? 1 - value : value));
  return { positions, indices, ...(uvs.length === 2 * count && { uvs: flipped }) };
}

export class Assets {
  readonly #mainFile: string;
  readonly #compiler: Compiler;
  readonly #library: MeshLibrary;
  readonly #notModelled: NotModelled;
  readonly #specs = {
    mesh: new Names<Spec>('mesh'),
    material: new Names<Spec>('material'),
    texture: new Names<Spec>('texture'),
  };
  readonly #meshes = new Map<Spec, Promise<MeshAsset | undefined>>();
  readonly #materials = new Map<Spec, Promise<Material>>();

  constructor(
    root: XmlElement,
    defaults: Defaults,
    compiler: Compiler,
    library: MeshLibrary,
    notModelled: NotModelled,
  ) {
    this.#mainFile = root.file;
    this.#notModelled = notModelled;
    this.#compiler = compiler;
    this.#library = library;
    for (const element of entriesOf(root, 'asset')) {
      const {
        name: kind,
        attributes: { name, file = '' },
      } = element;
      if (kind !== 'mesh' && kind !== 'material' && kind !== 'texture') continue;
      const stem = nameOf(file.replaceAll('\\', '/')).replace(/\.[^.]*$/, '');
      this.#specs[kind].add(name || stem, defaults.specOf(element), element);
    }
  }

  /** Nothing, after a warning, where its file cannot be had. */
  meshOf(geom: Spec): Promise<MeshAsset | undefined> {
    const spec = this.#specs.mesh.of(geom, 'mesh');
    return remember(this.#meshes, spec, () => this.#readMesh(spec, `Mesh "${geom.text('mesh')}"`));
  }

  materialOf(geom: Spec): Promise<Material> | undefined {
    const spec = geom.text('material') && this.#specs.material.of(geom, 'material');
    return spec ? remember(this.#materials, spec, () => this.#readMaterial(spec)) : undefined;
  }

  async #readMesh(spec: Spec, owner: string): Promise<MeshAsset | undefined> {
    const { element: place } = spec;
    const [file, scale, rule] = [spec.text('file'), spec.vector('scale', UNSCALED), spec.choice('inertia', MESH_RULES)];
    if (scale.includes(0)) throw invalidMjcf(place, `${owner} is scaled to nothing. Give a scale with no 0 in it.`);
    const isPlain = file && !spec.text('refpos') && !spec.text('refquat');
    const reference = this.#compiler.pathOf(file ?? '', 'meshdir');
    const use = { reference, mainFile: this.#mainFile, place, owner, scale: isPlain ? scale : UNSCALED, isBare: true };
    const parts = file ? await this.#library.parts({ ...use, role: 'visual' }, 'z') : [writtenMesh(spec)];
    if (!parts) return undefined;
    const isGrouped = parts.length > 1 && extensionOf(reference) === 'obj';
    const groups = (isGrouped && (await this.#library.parts({ ...use, role: 'collision' }, 'z'))) || [
      mergeParts(parts),
    ];
    if (groups.length > 1) {
      const message = `${owner} has several objects. All are drawn, but as in MuJoCo only the first collides and has mass.`;
      this.#notModelled('objects', place, message, 'Give each object a file and a geom of its own.');
    }
    const { position, quaternion } = invertPose({
      position: spec.vector('refpos'),
      quaternion: unitQuat(spec.numbers('refquat', [1, 0, 0, 0]), place),
    });
    const rotation = matrixFromQuat(quaternion);
    const move = composeAffine(
      scaling(scale),
      position.flatMap((shift, row) => [...rotation.slice(3 * row, 3 * row + 3), shift]),
    );
    const [drawn, whole] = [parts, groups.slice(0, 1)].map((list) =>
      isPlain ? list : list.map((part) => transformPart(part, move)),
    );
    const weighed = new Map<boolean, Inertial>();
    const inertial = (isShell: boolean): Inertial => {
      const known = remember(weighed, isShell, () => meshInertial(whole[0], isShell ? 'shell' : rule));
      if (known.mass > 0) return known;
      throw invalidMjcf(
        place,
        `${owner} encloses no volume, so it gives no mass. Give it inertia="shell", or its body an <inertial>.`,
      );
    };
    return { drawn, whole, inertial };
  }

  async #readMaterial(spec: Spec): Promise<Material> {
    const rgba = spec.numbers('rgba', [1, 1, 1, 1]);
    const layer = childrenNamed(spec.element, 'layer').find(({ attributes }) => /^rgba?$/.test(attributes.role ?? ''));
    const user = layer ? new Spec([layer]) : spec;
    if (!user.text('texture')) return { color: toColor(rgba) };
    const image = this.#specs.texture.of(user, 'texture');
    const file = image.text('file');
    if (!file) {
      const [first, second] = [image.vector('rgb1', [0.8, 0.8, 0.8]), image.vector('rgb2', [0.5, 0.5, 0.5])];
      const other = image.text('builtin') === 'flat' ? first : second;
      return { color: toColor(rgba.map((value, k) => (k < 3 ? (value * (first[k] + other[k])) / 2 : value))) };
    }
    const reference = this.#compiler.pathOf(file, 'texturedir');
    const texture = await this.#library.texture({
      reference,
      mainFile: this.#mainFile,
      place: image.element,
      owner: `Material "${spec.text('name')}"`,
    });
    return { color: toColor(rgba), ...(texture && { texture }) };
  }
}
