import { subtract, vec3 } from '../../math/vector.ts';
import { brief, describePlace, type WarningList } from '../diagnostics.ts';
import { toColor } from '../meshes/mesh.ts';
import type { MeshLibrary, MeshUse } from '../meshes/mesh-library.ts';
import { remember } from '../remember.ts';
import type { Material, MeshPart, PlacedShape, Shape } from '../robot-model.ts';
import { boundsOf } from '../solid-inertia.ts';
import { words } from '../text.ts';
import { child, childrenNamed, type XmlElement } from '../xml.ts';
import { leaveOut, readNumbers, readOrigin, requireText } from './attributes.ts';
import { isConcave } from './surfaces.ts';

type Role = MeshUse['role'];

/** In metres. */
const LARGEST_LIKELY_MESH = 20;

function longestSide(parts: readonly MeshPart[]): number {
  const { low, high } = boundsOf(parts);
  return Math.max(...subtract(high, low));
}

function readPrimitive(element: XmlElement): Exclude<Shape, { type: 'mesh' }> | undefined {
  const type = element.name.replace(/^drake:/, '');
  const number = (name: string): number => readNumbers(element, name, [1])[0];
  if (type === 'box') return { type, size: vec3(readNumbers(element, 'size', [3])) };
  if (type === 'sphere') return { type, radius: number('radius') };
  if (type === 'cylinder' || type === 'capsule') return { type, radius: number('radius'), length: number('length') };
  return undefined;
}

function hasVolume(shape: Exclude<Shape, { type: 'mesh' }>): boolean {
  if (shape.type === 'box') return shape.size.every((side) => side > 0);
  if (shape.type === 'sphere') return shape.radius > 0;
  return shape.radius > 0 && (shape.length > 0 || (shape.length === 0 && shape.type === 'capsule'));
}

const definesLook = (material: XmlElement): boolean => Boolean(child(material, 'color') ?? child(material, 'texture'));

const lookOf = (material: XmlElement): string =>
  `${words(child(material, 'color')?.attributes.rgba ?? '').map(Number)} ${child(material, 'texture')?.attributes.filename}`;

/** Reads the <visual> and <collision> elements of one robot. */
export class ShapeReader {
  readonly #meshes: MeshLibrary;
  readonly #warnings: WarningList;
  readonly #readsConcave: boolean;
  readonly #sizes = new Map<readonly MeshPart[], number>();
  readonly #named = new Map<string, XmlElement>();
  readonly #materials = new Map<XmlElement, Promise<Material | undefined>>();
  readonly #robotWide: ReadonlySet<XmlElement>;

  constructor(robot: XmlElement, meshes: MeshLibrary, warnings: WarningList, readsConcave: boolean) {
    this.#readsConcave = readsConcave;
    this.#meshes = meshes;
    this.#warnings = warnings;
    this.#robotWide = new Set(childrenNamed(robot, 'material'));
    // A material that is defined inside one visual may be named by any other.
    const visuals = childrenNamed(robot, 'link').flatMap((link) => childrenNamed(link, 'visual'));
    for (const material of [robot, ...visuals].flatMap((owner) => childrenNamed(owner, 'material'))) {
      const { name } = material.attributes;
      if (name && definesLook(material) && !this.#named.has(name)) this.#named.set(name, material);
    }
  }

  async read(link: XmlElement, role: Role, gltfUp: 'y' | 'z'): Promise<PlacedShape[]> {
    const owner = `Link "${link.attributes.name}"`;
    const placed: PlacedShape[] = [];
    for (const element of childrenNamed(link, role)) {
      const geometry = child(element, 'geometry')?.children[0];
      try {
        const origin = readOrigin(element);
        const shape =
          geometry?.name === 'mesh' ? await this.#mesh(geometry, owner, role, gltfUp) : this.#primitive(element, owner);
        const material = role === 'visual' ? await this.#material(child(element, 'material'), owner) : undefined;
        const concave =
          this.#readsConcave && role === 'collision' && shape?.type === 'mesh' && isConcave(link, element);
        if (shape) placed.push({ origin, shape, ...(material && { material }), ...(concave && { concave }) });
      } catch (error) {
        leaveOut(error, element, owner, this.#warnings);
      }
    }
    return placed;
  }

  #primitive(element: XmlElement, owner: string): Shape | undefined {
    const geometry = child(element, 'geometry')?.children[0];
    const shape = geometry && readPrimitive(geometry);
    if (shape && hasVolume(shape)) return shape;
    if (shape) {
      const message = `${owner}: a ${element.name} ${shape.type} has no volume, and is left out.`;
      this.#warnings.add('EMPTY_SHAPE', geometry, message, 'Give it sizes above 0, or remove it.');
    } else {
      const message = `${owner}: a <${element.name}> with ${geometry ? `<${geometry.name}>` : 'no geometry'} is left out.`;
      this.#warnings.add(
        'UNSUPPORTED_SHAPE',
        geometry ?? element,
        message,
        'Use a box, sphere, cylinder, capsule or mesh.',
      );
    }
    return undefined;
  }

  async #mesh(place: XmlElement, owner: string, role: Role, gltfUp: 'y' | 'z'): Promise<Shape | undefined> {
    const [x, y = x, z = x] = place.attributes.scale?.trim() ? readNumbers(place, 'scale', [3, 1]) : [1];
    if (x * y * z === 0) {
      const message = `${owner}: a ${role} mesh is scaled to nothing, and is left out.`;
      this.#warnings.add('EMPTY_SHAPE', place, message, 'Give a scale with no 0 in it.');
      return undefined;
    }
    const reference = requireText(place, 'filename');
    const parts = await this.#meshes.parts({ reference, place, owner, role, scale: [x, y, z] }, gltfUp);
    if (!parts) return undefined;
    const size = remember(this.#sizes, parts, () => longestSide(parts));
    if (size > LARGEST_LIKELY_MESH) {
      const message = `${owner}: the ${role} mesh "${reference}" is ${brief(size)} m long. It may be in millimetres.`;
      this.#warnings.add('HUGE_MESH', place, message, 'If so, give it scale="0.001 0.001 0.001".');
    }
    return { type: 'mesh', parts };
  }

  async #material(use: XmlElement | undefined, owner: string): Promise<Material | undefined> {
    if (!use) return undefined;
    const { name } = use.attributes;
    const named = this.#named.get(name ?? '');
    const element = definesLook(use) && !(named && this.#robotWide.has(named)) ? use : named;
    if (!element) {
      const message = `${owner}: the material "${name}" is not defined, so the default colour is used.`;
      if (name) this.#warnings.add('UNKNOWN_MATERIAL', use, message, 'Define it with a <color rgba="…"/>.');
      return undefined;
    }
    if (definesLook(use) && lookOf(use) !== lookOf(element)) {
      const message = `${owner}: the robot's material "${name}", at ${describePlace(element)}, replaces this one, as in ROS.`;
      this.#warnings.add('MATERIAL_REPLACED', use, message, 'Give this one a name of its own.');
    }
    return remember(this.#materials, element, () =>
      this.#define(element, owner).catch((error) => leaveOut(error, element, owner, this.#warnings)),
    );
  }

  async #define(element: XmlElement, owner: string): Promise<Material> {
    const [color, image] = [child(element, 'color'), child(element, 'texture')];
    let rgba = color?.attributes.rgba ? readNumbers(color, 'rgba', [4, 3]) : [];
    if (color && rgba.some((value) => value < 0 || value > 1)) {
      const isBytes = rgba.some((value) => value > 2);
      const message = `The colour "${rgba.join(' ')}" is outside 0 to 1, and is ${isBytes ? 'read as 0 to 255' : 'clamped'}.`;
      this.#warnings.add('COLOR_OUT_OF_RANGE', color, message, 'Give red, green, blue and alpha from 0 to 1.');
      if (isBytes) rgba = rgba.map((value, at) => (at === 3 && value <= 1 ? value : value / 255));
    }
    const reference = image?.attributes.filename;
    const texture = reference ? await this.#meshes.texture({ reference, place: image, owner }) : undefined;
    return { color: toColor(rgba), ...(texture && { texture }) };
  }
}
