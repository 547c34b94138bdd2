// Rays against what a camera would draw: a tree of the figures, and one of each mesh's triangles.
import { enterRound, type Triangles } from './forms.ts';
import { RAY_FAR, RAY_NEAR, RayTree, type Target } from './ray-tree.ts';
import { GROUND_LABEL, NOTHING, type Scene, writeWorldBounds } from './scene.ts';

/** A triangle reaches this share of its size past its edges, so that no ray slips between two. */
const OVERLAP = 1e-9;

class MeshTarget implements Target {
  readonly tree: RayTree;
  readonly #form: Triangles;

  constructor(form: Triangles) {
    const { positions, indices } = form;
    const bounds = new Float32Array(2 * indices.length);
    for (let corner = 0; corner < indices.length; corner += 3) {
      for (let k = 0; k < 3; k++) {
        const a = positions[3 * indices[corner] + k];
        const b = positions[3 * indices[corner + 1] + k];
        const c = positions[3 * indices[corner + 2] + k];
        bounds[2 * corner + k] = Math.min(a, b, c);
        bounds[2 * corner + 3 + k] = Math.max(a, b, c);
      }
    }
    this.#form = form;
    this.tree = new RayTree(bounds, 4);
  }

  /** Möller and Trumbore's test, of the front alone. */
  meet(triangle: number, ray: Float64Array): void {
    const { positions: p, indices } = this.#form;
    const a = 3 * indices[3 * triangle];
    const b = 3 * indices[3 * triangle + 1];
    const c = 3 * indices[3 * triangle + 2];
    const bx = p[b] - p[a];
    const by = p[b + 1] - p[a + 1];
    const bz = p[b + 2] - p[a + 2];
    const cx = p[c] - p[a];
    const cy = p[c + 1] - p[a + 1];
    const cz = p[c + 2] - p[a + 2];
    const hx = ray[4] * cz - ray[5] * cy;
    const hy = ray[5] * cx - ray[3] * cz;
    const hz = ray[3] * cy - ray[4] * cx;
    const volume = bx * hx + by * hy + bz * hz;
    if (volume <= 0) return;
    const x = ray[0] - p[a];
    const y = ray[1] - p[a + 1];
    const z = ray[2] - p[a + 2];
    const s = x * hx + y * hy + z * hz;
    const slack = OVERLAP * volume;
    if (s < -slack || s > volume + slack) return;
    const qx = y * bz - z * by;
    const qy = z * bx - x * bz;
    const qz = x * by - y * bx;
    const t = ray[3] * qx + ray[4] * qy + ray[5] * qz;
    if (t < -slack || s + t > volume + slack) return;
    const distance = (cx * qx + cy * qy + cz * qz) / volume;
    if (distance >= ray[RAY_NEAR] && distance < ray[RAY_FAR]) ray[RAY_FAR] = distance;
  }
}

const meshes = new WeakMap<Triangles, MeshTarget>();

export class RayCaster implements Target {
  readonly #scene: Scene;
  readonly #tree: RayTree;
  readonly #meshes: (MeshTarget | undefined)[];
  readonly #local = new Float64Array(8);
  #label = NOTHING;

  constructor(scene: Scene) {
    const bounds = new Float32Array(6 * scene.figures.length);
    for (const [i, figure] of scene.figures.entries()) writeWorldBounds(bounds, 6 * i, figure);
    this.#scene = scene;
    this.#tree = new RayTree(bounds, 1);
    this.#meshes = scene.figures.map(() => undefined);
  }

  /** Gives the label of the first surface that faces the ray, and leaves its distance at `RAY_FAR`. */
  cast(ray: Float64Array): number {
    this.#label = NOTHING;
    const toGround = -ray[2] / ray[5];
    if (this.#scene.ground && ray[5] < 0 && toGround >= ray[RAY_NEAR] && toGround < ray[RAY_FAR]) {
      ray[RAY_FAR] = toGround;
      this.#label = GROUND_LABEL;
    }
    this.#tree.cast(ray, this);
    return this.#label;
  }

  meet(index: number, ray: Float64Array): void {
    const { form, frame, label } = this.#scene.figures[index];
    const local = this.#local;
    for (let k = 0; k < 3; k++) {
      local[k] =
        frame[k] * (ray[0] - frame[9]) + frame[3 + k] * (ray[1] - frame[10]) + frame[6 + k] * (ray[2] - frame[11]);
      local[3 + k] = frame[k] * ray[3] + frame[3 + k] * ray[4] + frame[6 + k] * ray[5];
    }
    local[RAY_NEAR] = ray[RAY_NEAR];
    local[RAY_FAR] = ray[RAY_FAR];
    if (form.kind === 'triangles') {
      const mesh = this.#meshes[index] ?? this.#prepare(index, form);
      mesh.tree.cast(local, mesh);
    } else local[RAY_FAR] = enterRound(form, local);
    if (!(local[RAY_FAR] >= ray[RAY_NEAR] && local[RAY_FAR] < ray[RAY_FAR])) return;
    ray[RAY_FAR] = local[RAY_FAR];
    this.#label = label;
  }

  #prepare(index: number, form: Triangles): MeshTarget {
    const mesh = meshes.get(form) ?? new MeshTarget(form);
    meshes.set(form, mesh);
    this.#meshes[index] = mesh;
    return mesh;
  }
}
