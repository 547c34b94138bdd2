import { AxisDragGizmo } from '@babylonjs/core/Gizmos/axisDragGizmo.js';
import { PlaneRotationGizmo } from '@babylonjs/core/Gizmos/planeRotationGizmo.js';
import { Color3 } from '@babylonjs/core/Maths/math.color.js';
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js';
import { UtilityLayerRenderer } from '@babylonjs/core/Rendering/utilityLayerRenderer.js';
import { IDENTITY_POSE, normalizeQuat, type Pose, type Quat } from '../../math/pose.ts';
import { vec3 } from '../../math/vector.ts';
import { Signal } from '../signal.ts';
import { place } from './shapes.ts';
import { COLORS } from './sketch.ts';
import type { Viewport } from './viewport.ts';

const AXES = [
  [Vector3.Right(), COLORS.x],
  [Vector3.Up(), COLORS.y],
  [Vector3.Forward(), COLORS.z],
] as const;

/** A gizmo of three arrows and three rings, along the world's axes. */
export class Handle {
  readonly onDrag = new Signal<[Pose]>();
  readonly onRelease = new Signal();
  dragging = false;
  readonly #viewport: Viewport;
  readonly #node: TransformNode;
  readonly #arrows: AxisDragGizmo[];
  readonly #rings: PlaneRotationGizmo[];

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    this.#node = new TransformNode('handle', viewport.scene);
    place(this.#node, IDENTITY_POSE);
    const layer = new UtilityLayerRenderer(viewport.scene);
    this.#arrows = AXES.map(([axis, color]) => new AxisDragGizmo(axis, Color3.FromArray(color), layer, null, 2.2));
    // An arrow is gripped by an unseen sleeve, which Babylon makes too slim for a finger or a hasty mouse.
    for (const sleeve of layer.utilityLayerScene.meshes.filter(({ visibility }) => visibility === 0)) {
      const isShaft = sleeve.position.z < 0.2;
      // It stops short of the middle, where the thing itself is gripped.
      sleeve.scaling.set(2.5, isShaft ? 0.6 : 1, 2.5);
      if (isShaft) sleeve.position.z *= 1.4;
    }
    this.#rings = AXES.map(
      ([axis, color]) => new PlaneRotationGizmo(axis, Color3.FromArray(color), layer, 48, null, false, 2.2),
    );
    for (const gizmo of [...this.#arrows, ...this.#rings]) {
      gizmo.attachedNode = null;
      gizmo.updateGizmoRotationToMatchAttachedMesh = false;
      gizmo.scaleRatio = gizmo instanceof AxisDragGizmo ? 0.8 : 0.45;
      gizmo.dragBehavior.onDragStartObservable.add(() => {
        this.dragging = true;
      });
      gizmo.dragBehavior.onDragObservable.add(() => this.onDrag.emit(this.pose));
      gizmo.dragBehavior.onDragEndObservable.add(() => {
        this.dragging = false;
        this.onRelease.emit();
      });
    }
  }

  get pose(): Pose {
    const { position, rotationQuaternion } = this.#node;
    return { position: vec3(position.asArray()), quaternion: normalizeQuat(rotationQuaternion?.asArray() as Quat) };
  }

  /** Moves the handle, unless the user holds it. With no pose it hides. */
  show(pose: Pose | undefined, turnable = true): void {
    if (pose && !this.dragging) {
      if (!this.#node.position.equalsWithEpsilon(Vector3.FromArray(pose.position), 1e-6)) this.#viewport.invalidate();
      place(this.#node, pose);
    }
    this.#attach(this.#arrows, pose !== undefined);
    this.#attach(this.#rings, pose !== undefined && turnable);
  }

  #attach(gizmos: readonly (AxisDragGizmo | PlaneRotationGizmo)[], attached: boolean): void {
    if ((gizmos[0].attachedNode !== null) === attached) return;
    for (const gizmo of gizmos) gizmo.attachedNode = attached ? this.#node : null;
    this.#viewport.invalidate();
  }
}
