// Finds a figure's normal and texture at each of its pixels, and has them lit in batches.
import { withNormals } from '../model/meshes/normals.ts';
import type { MeshPart } from '../model/robot-model.ts';
import { type Form, type Triangles, turnIntoNormal } from './forms.ts';
import { BATCH, BATCH_SIZE, SLOT } from './kernel/layout.ts';
import { DARKEST, STUDIO } from './looks.ts';
import type { Sighting } from './pinhole.ts';
import type { Raster } from './raster.ts';
import { intoAxes } from './scene.ts';
import { sampleInPlace, type Texture, textureOf } from './texture.ts';

type Smooth = ReturnType<typeof withNormals>;

const LIGHTS = [STUDIO.sky, STUDIO.key, STUDIO.rim];
const [U, V, NORMAL, TEXEL, IS_LIT, COLOR] = [
  BATCH.u,
  BATCH.v,
  BATCH.normal,
  BATCH.texel,
  BATCH.isLit,
  BATCH.color,
].map((field) => SLOT.batch + BATCH_SIZE * field);
const smoothed = new WeakMap<MeshPart, Smooth>();

/** The normal at the pixel; and its place in the texture, which becomes the colour there. */
const normal = new Float64Array(3);
const texel = new Float64Array(3);
/** The pixels of the batch. */
const waiting = new Int32Array(BATCH_SIZE);

/** Works in the figure's own frame, so that no normal need be turned. It has the raster's batch until `flush`. */
export class Shader {
  readonly #raster: Raster;
  readonly #form: Form;
  readonly #rays: Float64Array;
  readonly #part: Smooth | undefined;
  readonly #texture: Texture | undefined;
  readonly #opacity: number;
  #count = 0;

  constructor(raster: Raster, { figure: { form, frame, material }, rays }: Sighting) {
    this.#raster = raster;
    this.#form = form;
    this.#rays = rays;
    this.#opacity = material.color[3];
    if (form.kind === 'triangles') {
      this.#part = smoothed.get(form.part) ?? withNormals(form.part);
      smoothed.set(form.part, this.#part);
    }
    const texture = this.#part?.uvs && material.texture && textureOf(material.texture);
    this.#texture = typeof texture === 'object' ? texture : undefined;
    const { floats } = raster;
    for (let k = 0; k < 9; k++) floats[SLOT.towardEye + k] = -rays[3 + k];
    for (let k = 0; k < 3; k++) {
      intoAxes(normal, 0, frame, ...LIGHTS[k].toward);
      floats.set(normal, SLOT.towardLights + 3 * k);
      floats[SLOT.paint + k] = Math.max(material.color[k], DARKEST);
    }
    floats.fill(1, TEXEL, TEXEL + 3 * BATCH_SIZE);
  }

  /** The pixel at `at`, which is (u, v), shows this triangle of the figure. */
  add(at: number, u: number, v: number, triangle: number, isLit: boolean): void {
    const { floats, nearness } = this.#raster;
    const rays = this.#rays;
    const form = this.#form;
    const i = this.#count++;
    const depth = 1 / nearness[at];
    normal[0] = rays[0] + depth * (rays[3] + u * rays[6] + v * rays[9]);
    normal[1] = rays[1] + depth * (rays[4] + u * rays[7] + v * rays[10]);
    normal[2] = rays[2] + depth * (rays[5] + u * rays[8] + v * rays[11]);
    texel[2] = depth;
    if (form.kind === 'triangles') this.#interpolate(form, 3 * triangle);
    else turnIntoNormal(form, normal);
    waiting[i] = at;
    floats[U + i] = u;
    floats[V + i] = v;
    floats[IS_LIT + i] = isLit ? 1 : 0;
    for (let k = 0; k < 3; k++) floats[NORMAL + BATCH_SIZE * k + i] = normal[k];
    if (this.#texture) for (let k = 0; k < 3; k++) floats[TEXEL + BATCH_SIZE * k + i] = texel[k];
    if (this.#count === BATCH_SIZE) this.flush();
  }

  /** Paints the pixels that wait, over what is there. */
  flush(): void {
    const { words, colors } = this.#raster;
    const [count, opacity, start] = [this.#count, this.#opacity, colors.byteOffset >> 2];
    this.#count = 0;
    this.#raster.light(count);
    for (let i = 0; i < count; i++) {
      const color = words[COLOR + i];
      if (opacity === 1) words[start + waiting[i]] = color;
      else {
        for (let k = 0, at = 4 * waiting[i]; k < 3; k++, at++)
          colors[at] += opacity * (((color >> (8 * k)) & 255) - colors[at]) + 0.5;
      }
    }
  }

  /** Turns the point in `normal` into the normal there, and the depth in `texel` into the texture's colour. */
  #interpolate({ positions: p, indices: welded }: Triangles, corner: number): void {
    const { normals: n, indices, uvs } = this.#part as Smooth;
    // Drawing has just left the welded vertices in the processor's cache.
    let a = 3 * welded[corner];
    let b = 3 * welded[corner + 1];
    let c = 3 * welded[corner + 2];
    const bx = p[b] - p[a];
    const by = p[b + 1] - p[a + 1];
    const bz = p[b + 2] - p[a + 2];
    const cx = p[c] - p[a];
    const cy = p[c + 1] - p[a + 1];
    const cz = p[c + 2] - p[a + 2];
    const x = normal[0] - p[a];
    const y = normal[1] - p[a + 1];
    const z = normal[2] - p[a + 2];
    const bb = bx * bx + by * by + bz * bz;
    const bc = bx * cx + by * cy + bz * cz;
    const cc = cx * cx + cy * cy + cz * cz;
    const alongB = x * bx + y * by + z * bz;
    const alongC = x * cx + y * cy + z * cz;
    // The point is a + s (b − a) + t (c − a).
    const overAreaSquared = 1 / (Math.abs(bb * cc - bc * bc) + 1e-60);
    const s = (alongB * cc - alongC * bc) * overAreaSquared;
    const t = (alongC * bb - alongB * bc) * overAreaSquared;
    const rest = 1 - s - t;
    a = 3 * indices[corner];
    b = 3 * indices[corner + 1];
    c = 3 * indices[corner + 2];
    normal[0] = rest * n[a] + s * n[b] + t * n[c];
    normal[1] = rest * n[a + 1] + s * n[b + 1] + t * n[c + 1];
    normal[2] = rest * n[a + 2] + s * n[b + 2] + t * n[c + 2];
    if (!this.#texture || !uvs) return;
    const i = 2 * indices[corner];
    const bu = uvs[2 * indices[corner + 1]] - uvs[i];
    const bv = uvs[2 * indices[corner + 1] + 1] - uvs[i + 1];
    const cu = uvs[2 * indices[corner + 2]] - uvs[i];
    const cv = uvs[2 * indices[corner + 2] + 1] - uvs[i + 1];
    const rays = this.#rays;
    const pixelArea = texel[2] * texel[2] * (rays[6] * rays[6] + rays[7] * rays[7] + rays[8] * rays[8]);
    texel[0] = uvs[i] + s * bu + t * cu;
    texel[1] = uvs[i + 1] + s * bv + t * cv;
    texel[2] = pixelArea * Math.abs(bu * cv - bv * cu) * Math.sqrt(overAreaSquared);
    sampleInPlace(this.#texture, texel);
  }
}
