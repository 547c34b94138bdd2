import type { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import type { Pose } from '../../math/pose.ts';
import { looksOf } from '../../sensors/looks.ts';
import type { ViewBody } from '../../simulation/scene-view.ts';
import { isNear } from './bodies.ts';
import { createMaterial, createShapeMeshes, place } from './shapes.ts';
import type { Color } from './sketch.ts';
import type { Viewport } from './viewport.ts';

const OPACITY = 0.35;

/** Translucent copies of bodies, which cast no shadow and take no click. */
export class Ghost {
  readonly #viewport: Viewport;
  readonly #name: string;
  readonly #material: StandardMaterial;
  readonly #figures = new Map<ViewBody, { readonly node: TransformNode; pose?: Pose }>();

  constructor(viewport: Viewport, name: string, [red, green, blue]: Color) {
    this.#viewport = viewport;
    this.#name = name;
    this.#material = createMaterial(viewport.scene, { color: [red, green, blue, OPACITY] });
    // Where a ghost coincides with the real body it hides behind it, instead of flickering.
    this.#material.zOffset = 2;
    this.#material.zOffsetUnits = 40;
  }

  /** Shows these bodies and no others. */
  show(poses: ReadonlyMap<ViewBody, Pose> = new Map()): void {
    for (const [body, { node }] of this.#figures) {
      if (poses.has(body)) continue;
      node.dispose();
      this.#figures.delete(body);
      this.#viewport.invalidate();
    }
    for (const [body, pose] of poses) {
      const figure = this.#figures.get(body) ?? this.#create(body);
      if (figure.pose && isNear(pose, figure.pose)) continue;
      figure.pose = pose;
      place(figure.node, pose);
      this.#viewport.invalidate();
    }
  }

  #create(body: ViewBody): { readonly node: TransformNode; pose?: Pose } {
    const figure = { node: new TransformNode(`${this.#name} ${body.name}`, this.#viewport.scene) };
    for (const shape of looksOf(body)) {
      for (const mesh of createShapeMeshes(figure.node, shape, this.#material)) mesh.isPickable = false;
    }
    this.#figures.set(body, figure);
    return figure;
  }
}
