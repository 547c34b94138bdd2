import type { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import type { InstancedMesh } from '@babylonjs/core/Meshes/instancedMesh.js';
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js';
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import { composePoses, type Pose } from '../../math/pose.ts';
import { norm, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { looksOf } from '../../sensors/looks.ts';
import type { ViewBody } from '../../simulation/scene-view.ts';
import { Instances, tint } from './instances.ts';
import { createMaterial, createShapeMeshes, place } from './shapes.ts';
import type { Color } from './sketch.ts';
import type { Bounds, Viewport } from './viewport.ts';

/** A smaller change of pose shows in no pixel, and is not worth a frame. */
const UNSEEN = 1e-6;
const SMALLEST_RADIUS = 0.02;
/** In metres, from its origin. */
const LARGEST_FIXTURE = 0.5;

interface Figure {
  readonly node: TransformNode;
  readonly visuals: readonly InstancedMesh[];
  collisions?: readonly Mesh[];
  pose?: Pose;
  tint?: Color;
}

export function isNear(a: Pose, b: Pose): boolean {
  const near = (key: keyof Pose) => a[key].every((value, i) => Math.abs(value - b[key][i]) < UNSEEN);
  return near('position') && near('quaternion');
}

/** The meshes of the links and props. */
export class Bodies {
  showVisuals = true;
  showCollisions = false;
  /** Colours that bodies glow in, by name. */
  tints: ReadonlyMap<string, Color> = new Map();
  /** Bodies that are drawn elsewhere than they are, while they are dragged: their names, and the move in the world. */
  carried: { readonly names: ReadonlySet<string>; readonly by: Pose } | undefined;
  readonly #viewport: Viewport;
  readonly #instances: Instances;
  readonly #figures = new Map<ViewBody, Figure>();
  readonly #collisionMaterial: StandardMaterial;
  #list: readonly ViewBody[] = [];

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    this.#instances = new Instances(viewport.scene);
    this.#collisionMaterial = createMaterial(viewport.scene, { color: [0.25, 0.95, 0.55, 0.4] });
    // Many robots collide as they look, and the two surfaces would flicker.
    this.#collisionMaterial.zOffset = -2;
    this.#collisionMaterial.zOffsetUnits = -40;
  }

  update(list: readonly ViewBody[]): void {
    if (list !== this.#list) this.#replace(list);
    for (const [body, figure] of this.#figures) {
      const pose = this.poseOf(body);
      if (!figure.pose || !isNear(pose, figure.pose)) {
        figure.pose = pose;
        place(figure.node, pose);
        this.#viewport.invalidate();
      }
      if (this.showCollisions) {
        figure.collisions ??= body.collisions.flatMap((shape) =>
          createShapeMeshes(figure.node, shape, this.#collisionMaterial),
        );
      }
      for (const mesh of figure.visuals) mesh.isVisible = this.showVisuals;
      for (const mesh of figure.collisions ?? []) mesh.isVisible = this.showCollisions;
      this.#tint(figure, this.tints.get(body.name));
    }
  }

  poseOf(body: ViewBody): Pose {
    return this.carried?.names.has(body.name) ? composePoses(this.carried.by, body.pose()) : body.pose();
  }

  /** The body that shows at a place on the canvas, and the point of it. What is carried is looked through. */
  pick(x: number, y: number): { body: ViewBody; point: Vec3 } | undefined {
    const { pickedMesh, pickedPoint } = this.#viewport.scene.pick(
      x,
      y,
      ({ isVisible, isPickable, parent }) =>
        isVisible && isPickable && !!parent && !this.carried?.names.has(parent.name),
    );
    const [body] = [...this.#figures].find(([, { node }]) => node === pickedMesh?.parent) ?? [];
    return body && pickedPoint ? { body, point: vec3(pickedPoint.asArray()) } : undefined;
  }

  /** A sphere round the robots and props. A large fixed prop may be a floor or a wall, and is left out. */
  bounds(): Bounds {
    const [low, high] = [vec3([Infinity, Infinity, Infinity]), vec3([-Infinity, -Infinity, -Infinity])];
    for (const [body, { node, visuals }] of this.#figures) {
      node.computeWorldMatrix(true);
      const corners = visuals.flatMap((mesh) => {
        mesh.computeWorldMatrix(true);
        return mesh.getBoundingInfo().boundingBox.vectorsWorld;
      });
      const isLarge = corners.some((corner) => corner.subtract(node.position).length() > LARGEST_FIXTURE);
      if (body.kind === 'prop' && !body.moves && isLarge) continue;
      for (const corner of corners.length > 0 ? corners : [node.position]) {
        for (const [i, value] of corner.asArray().entries()) {
          low[i] = Math.min(low[i], value);
          high[i] = Math.max(high[i], value);
        }
      }
    }
    const center = vec3(low.map((value, i) => (value + high[i]) / 2));
    return { center, radius: Math.max(norm(subtract(high, center)), SMALLEST_RADIUS) };
  }

  #tint(figure: Figure, color: Color | undefined): void {
    if (figure.tint === color) return;
    figure.tint = color;
    for (const mesh of figure.visuals) tint(mesh, color);
    this.#viewport.invalidate();
  }

  #replace(list: readonly ViewBody[]): void {
    this.#list = list;
    const { scene, stage } = this.#viewport;
    const kept = new Set(list);
    for (const [body, { node }] of this.#figures) {
      if (kept.has(body)) continue;
      node.dispose();
      this.#figures.delete(body);
    }
    for (const body of list.filter((each) => !this.#figures.has(each))) {
      const node = new TransformNode(body.name, scene);
      const visuals = looksOf(body).flatMap((shape) => this.#instances.create(node, shape));
      for (const mesh of visuals) stage.shadows.addShadowCaster(mesh);
      this.#figures.set(body, { node, visuals });
    }
    this.#instances.dropUnused();
    this.#viewport.invalidate();
  }
}
