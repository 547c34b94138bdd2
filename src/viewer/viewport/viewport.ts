import '@babylonjs/core/Culling/ray.js';
import { ArcRotateCamera } from '@babylonjs/core/Cameras/arcRotateCamera.js';
import { Engine } from '@babylonjs/core/Engines/engine.js';
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import { Scene } from '@babylonjs/core/scene.js';
import { norm, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { Signal } from '../signal.ts';
import { element, region } from '../ui/dom.ts';
import { type Color, Sketch } from './sketch.ts';
import { Stage } from './stage.ts';

/** The camera shows this many times the radius that it is asked to hold. */
export const MARGIN = 1.25;

export interface Bounds {
  readonly center: Vec3;
  readonly radius: number;
}

/** The 3D view: right-handed with Z up, like the simulation. It draws only after `invalidate`. */
export class Viewport {
  readonly canvas: HTMLCanvasElement;
  readonly hasWebGl: boolean;
  readonly scene: Scene;
  readonly camera: ArcRotateCamera;
  readonly stage: Stage;
  /** Marks that solids hide. */
  readonly sketch: Sketch;
  /** Marks that show through solids. */
  readonly xray: Sketch;
  /** Fires before each drawing: the time to make marks. */
  readonly onDraw = new Signal();
  /** The radius of what was last framed, in metres. */
  size = 1;
  /** The CSS pixels that controls cover on the left. The camera centres on what remains. */
  inset = 0;
  #labels: HTMLElement[] = [];
  #stale = true;

  /** Where the browser gives no WebGL, an engine that draws nothing stands in, so that the rest of the page works. */
  static async create(canvas: HTMLCanvasElement): Promise<Viewport> {
    let engine: Engine;
    try {
      engine = new Engine(canvas, true, { stencil: false }, true);
    } catch {
      const { NullEngine } = await import('@babylonjs/core/Engines/nullEngine.js');
      return new Viewport(canvas, new NullEngine(), false);
    }
    return new Viewport(canvas, engine, true);
  }

  constructor(canvas: HTMLCanvasElement, engine: Engine, hasWebGl: boolean) {
    this.canvas = canvas;
    this.hasWebGl = hasWebGl;
    this.scene = new Scene(engine);
    this.scene.useRightHandedSystem = true;
    this.scene.skipPointerMovePicking = true;
    this.stage = new Stage(this.scene);
    this.sketch = new Sketch(this.scene, (at) => this.pixelSize(at), 0);
    this.xray = new Sketch(this.scene, (at) => this.pixelSize(at), 1);

    this.camera = new ArcRotateCamera('orbit', 0, 1, 2, Vector3.Zero(), this.scene);
    this.camera.upVector = new Vector3(0, 0, 1);
    this.camera.fov = 0.6;
    this.camera.inertia = 0.6;
    this.camera.panningInertia = 0.6;
    this.camera.angularSensibilityX = this.camera.angularSensibilityY = 400;
    this.camera.wheelDeltaPercentage = 0.03;
    this.camera.useNaturalPinchZoom = true;
    this.camera.attachControl();
    // Babylon takes the first place in the tab order; the panels should come in the page's own order.
    canvas.tabIndex = engine.canvasTabIndex = 0;

    const invalidate = () => this.invalidate();
    this.camera.onViewMatrixChangedObservable.add(invalidate);
    engine.onContextRestoredObservable.add(invalidate);
    for (const type of ['pointerdown', 'pointermove', 'pointerup', 'wheel', 'keydown']) {
      canvas.addEventListener(type, invalidate, { passive: true });
    }
    new ResizeObserver(() => {
      engine.resize();
      this.invalidate();
    }).observe(canvas);
  }

  invalidate(): void {
    this.#stale = true;
  }

  /** Whether the canvas shows the latest state, with every shader and texture in place. */
  get settled(): boolean {
    return !this.#stale;
  }

  async whenSettled(): Promise<void> {
    while (this.#stale) await new Promise(requestAnimationFrame);
  }

  draw(): void {
    if (!this.#stale) return;
    this.#stale = false;
    if (!this.hasWebGl) return;
    const { camera, scene } = this;
    camera.minZ = camera.radius / 50;
    camera.maxZ = camera.radius * 20 + this.size * 20;
    camera.panningSensibility = (2.5 * this.canvas.clientHeight) / (camera.radius * camera.fov);
    camera.targetScreenOffset.x = (this.inset / 2) * this.#pixelSizeAt(camera.radius);
    scene.fogStart = camera.radius * 0.8;
    scene.fogEnd = camera.radius * 2.6;
    this.onDraw.emit();
    this.sketch.flush();
    this.xray.flush();
    region('labels').replaceChildren(...this.#labels.splice(0));
    const ready = scene.isReady();
    scene.getEngine().beginFrame();
    scene.render();
    scene.getEngine().endFrame();
    if (!ready) this.invalidate();
  }

  /** Text beside a point, for one frame like any mark. */
  label(at: Vec3, text: string, color: Color = [0.9, 0.92, 0.94]): void {
    const { x, y, inFront } = this.project(at);
    if (!inFront) return;
    const label = element('span', {}, text);
    Object.assign(label.style, { left: `${x}px`, top: `${y}px`, color: `color(srgb ${color.slice(0, 3).join(' ')})` });
    label.classList.toggle('leftward', x > 0.8 * this.canvas.clientWidth);
    this.#labels.push(label);
  }

  /** Draws without the overlay, and calls `read` while the canvas still holds that picture. */
  withoutControls<T>(read: () => T): T {
    const layers = this.scene.layers.filter((layer) => layer.isEnabled);
    const { inset } = this;
    for (const layer of layers) layer.isEnabled = false;
    this.inset = 0;
    this.invalidate();
    this.draw();
    this.inset = inset;
    for (const layer of layers) layer.isEnabled = true;
    this.invalidate();
    return read();
  }

  /** Turns the camera to hold the sphere. `from` is a unit vector, by default that of a three-quarter view. */
  frame({ center, radius }: Bounds, from: Vec3 = [0.56, -0.75, 0.35]): void {
    const { camera, canvas } = this;
    this.size = radius;
    const narrowing = Math.min(
      1,
      Math.max(canvas.clientWidth - this.inset, canvas.clientWidth / 2) / canvas.clientHeight,
    );
    const distance = (MARGIN * radius) / Math.sin((narrowing * camera.fov) / 2);
    camera.lowerRadiusLimit = radius / 10;
    camera.upperRadiusLimit = distance * 10;
    camera.setTarget(Vector3.FromArray(center));
    camera.setPosition(Vector3.FromArray(from).scale(distance).add(camera.target));
    this.stage.fit(camera.target, radius);
    this.invalidate();
  }

  /** The metres that one CSS pixel spans at a point. */
  pixelSize(at: Vec3): number {
    return this.#pixelSizeAt(norm(subtract(at, vec3(this.camera.position.asArray()))));
  }

  #pixelSizeAt(distance: number): number {
    return (2 * distance * Math.tan(this.camera.fov / 2)) / this.canvas.clientHeight;
  }

  /** The point under a place on the canvas that is as deep in the view as `beside`. */
  unproject(x: number, y: number, beside: Vec3): Vec3 {
    const { origin, direction } = this.scene.createPickingRay(x, y, null, this.camera);
    const ahead = this.camera.target.subtract(this.camera.position);
    const distance = Vector3.FromArray(beside).subtract(origin).dot(ahead) / direction.dot(ahead);
    return vec3(origin.add(direction.scale(distance)).asArray());
  }

  /** Where a point shows, in CSS pixels from the canvas's corner. */
  project(point: Vec3): { x: number; y: number; inFront: boolean } {
    const { camera, canvas } = this;
    const transform = camera.getViewMatrix().multiply(camera.getProjectionMatrix());
    const area = camera.viewport.toGlobal(canvas.clientWidth, canvas.clientHeight);
    const { x, y, z } = Vector3.Project(Vector3.FromArray(point), Matrix.IdentityReadOnly, transform, area);
    return { x, y, inFront: z > 0 && z < 1 };
  }
}
