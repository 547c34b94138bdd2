import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js';
import { Color3 } from '@babylonjs/core/Maths/math.color.js';
import { Matrix, Quaternion } from '@babylonjs/core/Maths/math.vector.js';
import { CreateBoxVertexData } from '@babylonjs/core/Meshes/Builders/boxBuilder.js';
import { CreateCapsuleVertexData } from '@babylonjs/core/Meshes/Builders/capsuleBuilder.js';
import { CreateCylinderVertexData } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js';
import { CreateSphereVertexData } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { VertexData } from '@babylonjs/core/Meshes/mesh.vertexData.js';
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import type { Scene } from '@babylonjs/core/scene.js';
import type { Pose } from '../../math/pose.ts';
import { withNormals } from '../../model/meshes/normals.ts';
import type { Material, MeshPart, PlacedShape, Shape } from '../../model/robot-model.ts';
import { DARKEST, GLOSS } from '../../sensors/looks.ts';

const Y_TO_Z = Matrix.RotationX(Math.PI / 2);

export function place(node: TransformNode, { position, quaternion }: Pose): void {
  node.position.fromArray(position);
  node.rotationQuaternion = Quaternion.FromArray(quaternion);
}

export const litColor = (color: readonly number[]): Color3 =>
  Color3.FromArray(color.map((channel) => Math.max(channel, DARKEST)));

export function createMaterial(scene: Scene, { color, texture }: Material): StandardMaterial {
  const material = new StandardMaterial('surface', scene);
  material.diffuseColor = litColor(color);
  material.alpha = color[3];
  material.specularColor = new Color3(GLOSS, GLOSS, GLOSS);
  material.specularPower = 48;
  material.fogEnabled = false;
  if (texture) {
    const url = URL.createObjectURL(new Blob([texture.bytes.slice()], { type: texture.mimeType }));
    material.diffuseTexture = new Texture(url, scene);
    material.onDisposeObservable.add(() => URL.revokeObjectURL(url));
  }
  return material;
}

function primitiveData(shape: Exclude<Shape, { type: 'mesh' }>): VertexData {
  if (shape.type === 'box')
    return CreateBoxVertexData({ width: shape.size[0], height: shape.size[1], depth: shape.size[2] });
  const { radius } = shape;
  if (shape.type === 'sphere') return CreateSphereVertexData({ diameter: 2 * radius, segments: 16 });
  const alongY =
    shape.type === 'cylinder'
      ? CreateCylinderVertexData({ diameter: 2 * radius, height: shape.length, tessellation: 32 })
      : CreateCapsuleVertexData({ radius, height: shape.length + 2 * radius, tessellation: 24, capSubdivisions: 6 });
  return alongY.transform(Y_TO_Z);
}

/** Going back and forth on the timeline makes the same meshes again. */
const shaded = new WeakMap<MeshPart, MeshPart>();

export function partMesh(scene: Scene, part: MeshPart): Mesh {
  const { positions, indices, normals, uvs } = shaded.get(part) ?? withNormals(part);
  shaded.set(part, { positions, indices, normals, uvs });
  const mesh = new Mesh('part', scene);
  Object.assign(new VertexData(), { positions, indices, normals, uvs }).applyToMesh(mesh);
  // Babylon's own builders wind their faces the other way.
  mesh.sideOrientation = 1;
  return mesh;
}

export function primitiveMesh(scene: Scene, shape: Exclude<Shape, { type: 'mesh' }>): Mesh {
  const mesh = new Mesh(shape.type, scene);
  primitiveData(shape).applyToMesh(mesh);
  return mesh;
}

/** Meshes under `parent`, all in one material. */
export function createShapeMeshes(
  parent: TransformNode,
  { shape, origin }: PlacedShape,
  material: StandardMaterial,
): Mesh[] {
  const scene = parent.getScene();
  const meshes =
    shape.type === 'mesh' ? shape.parts.map((part) => partMesh(scene, part)) : [primitiveMesh(scene, shape)];
  for (const mesh of meshes) place(Object.assign(mesh, { parent, material }), origin);
  return meshes;
}
