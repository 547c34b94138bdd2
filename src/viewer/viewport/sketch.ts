import '@babylonjs/core/Meshes/thinInstanceMesh.js';
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { Color3 } from '@babylonjs/core/Maths/math.color.js';
import { CreateCylinder } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js';
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { type Pose, rotate, transformPoint } from '../../math/pose.ts';
import { add, cross, norm, perpendicular, scale, subtract, type Vec3 } from '../../math/vector.ts';

/** Red, green and blue from 0 to 1, and optionally alpha. */
export type Color = readonly number[];

export const COLORS = {
  x: [0.96, 0.33, 0.33],
  y: [0.4, 0.84, 0.42],
  z: [0.33, 0.58, 1],
  accent: [0.27, 0.72, 1],
  amber: [1, 0.72, 0.25],
  danger: [1, 0.3, 0.27],
  violet: [0.75, 0.55, 1],
} satisfies Record<string, Color>;

/** Copies of one mesh, drawn in a single call and listed anew for each frame. */
class Copies {
  readonly #mesh: Mesh;
  #matrices = new Float32Array(0);
  #colors = new Float32Array(0);
  #count = 0;
  #grown = false;

  constructor(mesh: Mesh, material: StandardMaterial, renderingGroup: number) {
    this.#mesh = mesh;
    mesh.material = material;
    mesh.renderingGroupId = renderingGroup;
    mesh.isPickable = false;
    mesh.alwaysSelectAsActiveMesh = true;
    mesh.doNotSyncBoundingInfo = true;
    mesh.setEnabled(false);
  }

  add(x: Vec3, y: Vec3, z: Vec3, center: Vec3, [red, green, blue]: Color): void {
    if (4 * this.#count === this.#colors.length) {
      const enlarge = (old: Float32Array, width: number) => {
        const larger = new Float32Array(2 * old.length + 64 * width);
        larger.set(old);
        return larger;
      };
      [this.#matrices, this.#colors, this.#grown] = [enlarge(this.#matrices, 16), enlarge(this.#colors, 4), true];
    }
    this.#matrices.set([...x, 0, ...y, 0, ...z, 0, ...center, 1], 16 * this.#count);
    this.#colors.set([red, green, blue, 1], 4 * this.#count++);
  }

  flush(): void {
    this.#mesh.setEnabled(this.#count > 0);
    if (this.#count === 0) return;
    if (this.#grown) {
      this.#mesh.thinInstanceSetBuffer('matrix', this.#matrices, 16, false);
      this.#mesh.thinInstanceSetBuffer('color', this.#colors, 4, false);
    }
    this.#mesh.thinInstanceCount = this.#count;
    this.#mesh.thinInstanceBufferUpdated('matrix');
    this.#mesh.thinInstanceBufferUpdated('color');
    [this.#count, this.#grown] = [0, false];
  }
}

/** Marks that last one frame. Widths are in CSS pixels, so that marks suit a robot of any size. */
export class Sketch {
  readonly #rods: Copies;
  readonly #cones: Copies;
  readonly #balls: Copies;
  readonly #pixelSize: (at: Vec3) => number;

  constructor(scene: Scene, pixelSize: (at: Vec3) => number, renderingGroup: number) {
    const material = new StandardMaterial('sketch', scene);
    material.disableLighting = true;
    material.emissiveColor = Color3.White();
    material.fogEnabled = false;
    const copies = (mesh: Mesh) => new Copies(mesh, material, renderingGroup);
    this.#rods = copies(CreateCylinder('rod', { height: 1, tessellation: 5, cap: 0 }, scene));
    this.#cones = copies(CreateCylinder('cone', { height: 1, diameterTop: 0, tessellation: 10 }, scene));
    this.#balls = copies(CreateSphere('ball', { segments: 4 }, scene));
    this.#pixelSize = pixelSize;
  }

  point(at: Vec3, color: Color, width = 9): void {
    const size = width * this.#pixelSize(at);
    this.#balls.add([size, 0, 0], [0, size, 0], [0, 0, size], at, color);
  }

  line(from: Vec3, to: Vec3, color: Color, width = 2): void {
    this.#stretch(this.#rods, from, to, color, width);
  }

  path(points: readonly Vec3[], color: Color, width = 2): void {
    for (let i = 1; i < points.length; i++) this.line(points[i - 1], points[i], color, width);
  }

  arrow(from: Vec3, to: Vec3, color: Color, width = 2.5): void {
    const span = subtract(to, from);
    const head = Math.min(0.5, (4.5 * width * this.#pixelSize(to)) / norm(span));
    const neck = subtract(to, scale(span, head));
    this.line(from, neck, color, width);
    this.#stretch(this.#cones, neck, to, color, 3.2 * width);
  }

  /** X, Y and Z in red, green and blue, each `length` metres long. */
  frame(pose: Pose, length: number): void {
    this.arrow(pose.position, transformPoint(pose, [length, 0, 0]), COLORS.x);
    this.arrow(pose.position, transformPoint(pose, [0, length, 0]), COLORS.y);
    this.arrow(pose.position, transformPoint(pose, [0, 0, length]), COLORS.z);
  }

  /** The edges of a box whose half-edges, in the frame `pose`, are the three vectors given. */
  box(pose: Pose, halfEdges: readonly Vec3[], color: Color): void {
    const edges = halfEdges.map((edge) => rotate(pose.quaternion, edge));
    const corner = (bits: number) =>
      edges.reduce((sum, edge, k) => add(sum, scale(edge, bits & (1 << k) ? 1 : -1)), pose.position);
    for (let bits = 0; bits < 8; bits++) {
      for (const bit of [1, 2, 4]) if (!(bits & bit)) this.line(corner(bits), corner(bits | bit), color, 1.5);
    }
  }

  flush(): void {
    for (const copies of [this.#rods, this.#cones, this.#balls]) copies.flush();
  }

  #stretch(copies: Copies, from: Vec3, to: Vec3, color: Color, width: number): void {
    const span = subtract(to, from);
    const length = norm(span);
    if (!(length > 0)) return;
    const across = scale(perpendicular(span), width * this.#pixelSize(from));
    copies.add(across, span, scale(cross(across, span), 1 / length), add(from, scale(span, 0.5)), color);
  }
}
