// Finds a figure's normal and texture at each of its pixels, and has them lit in batches.
import { withNormals } from '../model/meshes/normals.ts';
import type { MeshPart } from '../model/robot-model.ts';
import { type Form, type Round, type Triangles, turnIntoNormal } from './forms.ts';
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
/** The pixels of the batch, and the first corner of the triangle that each shows. */
const waiting = new Int32Array(BATCH_SIZE);
const corners = new Int32Array(BATCH_SIZE);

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
    const { floats } = this.#raster;
    const i = this.#count++;
    waiting[i] = at;
    corners[i] = 3 * triangle;
    floats[U + i] = u;
    floats[V + i] = v;
    floats[IS_LIT + i] = isLit ? 1 : 0;
    if (this.#count === BATCH_SIZE) this.flush();
  }

  /** Paints the pixels that wait, over what is there. */
  flush(): void {
    const { words, colors } = this.#raster;
    const [count, opacity, start] = [this.#count, this.#opacity, colors.byteOffset >> 2];
    this.#count = 0;
    if (this.#form.kind === 'triangles') this.#interpolate(this.#form, count);
    else this.#findRoundNormals(this.#form, count);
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

  #findRoundNormals(form: Round, count: number): void {
    const { floats, nearness } = this.#raster;
    const rays = this.#rays;
    for (let i = 0; i < count; i++) {
      const depth = 1 / nearness[waiting[i]];
      for (let k = 0; k < 3; k++)
        normal[k] = rays[k] + depth * (rays[3 + k] + floats[U + i] * rays[6 + k] + floats[V + i] * rays[9 + k]);
      turnIntoNormal(form, normal);
      for (let k = 0; k < 3; k++) floats[NORMAL + BATCH_SIZE * k + i] = normal[k];
    }
  }

  /** Writes the batch's normals and texels. One loop over all, so that its arrays are looked up once. */
  #interpolate({ positions: p, indices: welded }: Triangles, count: number): void {
    const { floats, nearness } = this.#raster;
    const { normals: n, indices } = this.#part as Smooth;
    const [eyeX, eyeY, eyeZ, rayX, rayY, rayZ, ux, uy, uz, vx, vy, vz] = this.#rays;
    for (let i = 0; i < count; i++) {
      const corner = corners[i];
      const depth = 1 / nearness[waiting[i]];
      const u = floats[U + i];
      const v = floats[V + i];
      // Drawing has just left the welded vertices in the processor's cache.
      let a = 3 * welded[corner];
      let b = 3 * welded[corner + 1];
      let c = 3 * welded[corner + 2];
      const ax = p[a];
      const ay = p[a + 1];
      const az = p[a + 2];
      const bx = p[b] - ax;
      const by = p[b + 1] - ay;
      const bz = p[b + 2] - az;
      const cx = p[c] - ax;
      const cy = p[c + 1] - ay;
      const cz = p[c + 2] - az;
      const x = eyeX + depth * (rayX + u * ux + v * vx) - ax;
      const y = eyeY + depth * (rayY + u * uy + v * vy) - ay;
      const z = eyeZ + depth * (rayZ + u * uz + v * vz) - az;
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
      floats[NORMAL + i] = rest * n[a] + s * n[b] + t * n[c];
      floats[NORMAL + BATCH_SIZE + i] = rest * n[a + 1] + s * n[b + 1] + t * n[c + 1];
      floats[NORMAL + 2 * BATCH_SIZE + i] = rest * n[a + 2] + s * n[b + 2] + t * n[c + 2];
      if (!this.#texture) continue;
      texel[0] = s;
      texel[1] = t;
      texel[2] = depth * depth * (ux * ux + uy * uy + uz * uz) * Math.sqrt(overAreaSquared);
      this.#paint(this.#texture, i);
    }
  }

  /** `texel` has the point's place in its triangle, and the pixel's share of that triangle's area. */
  #paint(texture: Texture, point: number): void {
    const { indices, uvs } = this.#part as Required<Smooth>;
    const corner = corners[point];
    const s = texel[0];
    const t = texel[1];
    const i = 2 * indices[corner];
    const bu = uvs[2 * indices[corner + 1]] - uvs[i];
    const bv = uvs[2 * indices[corner + 1] + 1] - uvs[i + 1];
    const cu = uvs[2 * indices[corner + 2]] - uvs[i];
    const cv = uvs[2 * indices[corner + 2] + 1] - uvs[i + 1];
    texel[0] = uvs[i] + s * bu + t * cu;
    texel[1] = uvs[i + 1] + s * bv + t * cv;
    texel[2] *= Math.abs(bu * cv - bv * cu);
    sampleInPlace(texture, texel);
    const { floats } = this.#raster;
    for (let k = 0; k < 3; k++) floats[TEXEL + BATCH_SIZE * k + point] = texel[k];
  }
}
