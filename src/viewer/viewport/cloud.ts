import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Color3 } from '@babylonjs/core/Maths/math.color.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Scene } from '@babylonjs/core/scene.js';

/** Any number of points in one call: x, y, z and red, green, blue, alpha of each. `size` is in CSS pixels. */
export function createCloud(scene: Scene, positions: Float32Array, colors: Float32Array, size: number): Mesh {
  const material = new StandardMaterial('cloud', scene);
  material.pointsCloud = true;
  material.pointSize = size * devicePixelRatio;
  material.disableLighting = true;
  material.emissiveColor = Color3.White();
  material.fogEnabled = false;
  const mesh = new Mesh('cloud', scene);
  mesh.setVerticesData('position', positions);
  mesh.setVerticesData('color', colors);
  mesh.isUnIndexed = true;
  mesh.isPickable = false;
  mesh.material = material;
  mesh.onDisposeObservable.add(() => material.dispose());
  return mesh;
}
