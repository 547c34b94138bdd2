// Shapes that are alike share one mesh on the GPU, and are drawn in one call, each with its own size and colour.
import '@babylonjs/core/Meshes/instancedMesh.js';
import { Color3 } from '@babylonjs/core/Maths/math.color.js';
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { hashBytes } from '../../math/hash.ts';
import type { Vec3 } from '../../math/vector.ts';
import { remember } from '../../model/remember.ts';
import type { Material, PlacedShape, Shape } from '../../model/robot-model.ts';
import { materialsOf } from '../../sensors/looks.ts';
import { createMaterial, litColor, partMesh, place, primitiveMesh } from './shapes.ts';
import type { Color } from './sketch.ts';

type Primitive = Exclude<Shape, { type: 'mesh' }>;

const hashes = new WeakMap<ArrayBufferView, string>();

function hashOf(data: ArrayBufferView | undefined): string {
  if (!data) return '';
  const hash = hashes.get(data) ?? hashBytes(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  hashes.set(data, hash);
  return hash;
}

/** The shape of unit size, and the scaling that makes this one of it. A capsule's caps cannot be stretched. */
function unitOf(shape: Primitive): [Primitive, Vec3] {
  if (shape.type === 'box') return [{ type: 'box', size: [1, 1, 1] }, shape.size];
  const { type, radius } = shape;
  if (type === 'sphere') return [{ type, radius: 1 }, [radius, radius, radius]];
  if (type === 'cylinder') return [{ type, radius: 1, length: 1 }, [radius, radius, shape.length]];
  return [shape, [1, 1, 1]];
}

/** Light adds up to white, so a white link can glow only if its own colour gives way. */
export function tint(mesh: InstancedMesh, glow: Color | undefined): void {
  const own: Color3 = mesh.metadata;
  mesh.instancedBuffers.instanceColor = (glow ? Color3.Lerp(own, Color3.FromArray(glow), 0.7) : own).toColor4();
}

export class Instances {
  readonly #scene: Scene;
  readonly #sources = new Map<string, Mesh>();

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  create(parent: TransformNode, placed: PlacedShape): InstancedMesh[] {
    const { shape, origin } = placed;
    const materials = materialsOf(placed);
    const copy = (geometry: string, make: () => Mesh, { color, texture }: Material) => {
      const key = [geometry, color[3], hashOf(texture?.bytes)].join();
      const source = remember(this.#sources, key, () => this.#finish(make(), { color: [1, 1, 1, color[3]], texture }));
      const mesh = Object.assign(source.createInstance(source.name), { parent, metadata: litColor(color) });
      place(mesh, origin);
      tint(mesh, undefined);
      return mesh;
    };
    if (shape.type === 'mesh') {
      return shape.parts.map((part, i) => {
        const geometry = [part.positions, part.indices, part.normals, part.uvs].map(hashOf).join();
        return copy(geometry, () => partMesh(this.#scene, part), materials[i]);
      });
    }
    const [unit, scaling] = unitOf(shape);
    const mesh = copy(JSON.stringify(unit), () => primitiveMesh(this.#scene, unit), materials[0]);
    mesh.scaling.fromArray(scaling);
    return [mesh];
  }

  /** Call after the new bodies are made, so that a cell that is built again keeps its meshes and shaders. */
  dropUnused(): void {
    for (const [key, source] of this.#sources) {
      if (source.instances.length > 0) continue;
      source.dispose(false, true);
      this.#sources.delete(key);
    }
  }

  #finish(source: Mesh, material: Material): Mesh {
    source.registerInstancedBuffer('instanceColor', 4);
    source.instancedBuffers.instanceColor = Color3.White().toColor4();
    return Object.assign(source, {
      material: createMaterial(this.#scene, material),
      isVisible: false,
      receiveShadows: true,
    });
  }
}
