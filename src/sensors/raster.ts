// Finds what each pixel sees, and how near it is.
import { PAGE_BYTES } from '../wasm/encoding.ts';
import { Routine } from '../wasm/language.ts';
import { enterRound, type Round, type Triangles } from './forms.ts';
import { drawBackdrop } from './kernel/backdrop.ts';
import { invertNearness } from './kernel/depth.ts';
import { PIXELS_START, SLOT, VERTEX } from './kernel/layout.ts';
import { lightPoints } from './kernel/lighting.ts';
import { drawTriangles, projectVertices } from './kernel/triangles.ts';
import { type Lens, type Sighting, writeRay } from './pinhole.ts';

type Run = (...parameters: number[]) => void;

/** The ground fades away over this many metres, or this many times the camera's height if that is more. */
const FADE = 8;

let modules: WebAssembly.Module[] | undefined;
let shared: { memory: WebAssembly.Memory; kernels: Run[] } | undefined;

/** Nothing in it outlasts a picture, so all cameras share one memory. It is replaced when it is too small. */
function workspace(bytes: number): NonNullable<typeof shared> {
  modules ??= [drawBackdrop, projectVertices, drawTriangles, invertNearness, lightPoints].map(Routine.compile);
  if (!shared || shared.memory.buffer.byteLength < bytes) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil((1.25 * bytes) / PAGE_BYTES) });
    const kernels = modules.map(
      (module) => new WebAssembly.Instance(module, { kernel: { memory } }).exports.run as Run,
    );
    shared = { memory, kernels };
  }
  return shared;
}

const roomFor = ({ figure: { form } }: Sighting): number =>
  form.kind === 'triangles' ? (VERTEX.size / 3 + 4) * form.positions.length + form.indices.byteLength + 4 : 0;

/** One picture's pixels, which last until the next Raster is made. */
export class Raster {
  /** 1 / depth. */
  readonly nearness: Float32Array;
  /** Nothing, the ground, a round figure, or one triangle of a figure. */
  readonly ids: Int32Array;
  readonly colors: Uint8Array;
  readonly lens: Lens;
  /** The kernels' whole memory, seen two ways. */
  readonly floats: Float32Array;
  readonly words: Int32Array;
  readonly #kernels: Run[];
  /** The bytes from one of the three planes to the next. Each has room for a last group of four pixels to run over. */
  readonly #plane: number;

  /** Draws the backdrop, and makes room for any of the sightings. */
  constructor(lens: Lens, rays: Float64Array, hasGround: boolean, sightings: readonly Sighting[]) {
    const { width, height, near, far } = lens;
    const [start, count] = [PIXELS_START, width * height];
    const plane = 16 * (Math.ceil(count / 4) + 5);
    const { memory, kernels } = workspace(
      start + 3 * plane + sightings.reduce((most, each) => Math.max(most, roomFor(each)), 0),
    );
    this.lens = lens;
    this.#kernels = kernels;
    this.#plane = plane;
    this.nearness = new Float32Array(memory.buffer, start, count);
    this.ids = new Int32Array(memory.buffer, start + plane, count);
    this.colors = new Uint8Array(memory.buffer, start + 2 * plane, 4 * count);
    this.words = new Int32Array(memory.buffer);
    this.floats = new Float32Array(memory.buffer);
    this.floats.set([0, 0, 1 - width, 1 - height, near, far], SLOT.edges);
    this.floats.set(rays, SLOT.eye);
    this.floats[SLOT.overHeight] = hasGround && rays[2] > 0 ? 1 / rays[2] : 0;
    this.floats[SLOT.overFade] = 1 / (FADE * Math.max(1, rays[2]));
    kernels[0](width, height, start, plane, 2 * plane);
  }

  /** Its ids start at `id`. Returns the next that is free. */
  draw(sighting: Sighting, id: number): number {
    const { form } = sighting.figure;
    if (form.kind === 'triangles') this.#drawTriangles(form, sighting, id);
    else this.#drawRound(form, sighting, id);
    return id + (form.kind === 'triangles' ? form.indices.length / 3 : 1);
  }

  /** Colours the first points of the batch. */
  light(count: number): void {
    this.#kernels[4](4 * SLOT.batch, 4 * (SLOT.batch + count));
  }

  /** Ends the drawing: the nearness is used up. */
  takeDepth(): Float32Array {
    const { byteOffset, byteLength } = this.nearness;
    this.#kernels[3](byteOffset, byteOffset + byteLength, this.#plane);
    return this.nearness.slice();
  }

  #drawTriangles({ positions, indices }: Triangles, { projection }: Sighting, id: number): void {
    const { floats } = this;
    for (let k = 0; k < 4; k++) {
      for (let row = 0; row < 2; row++) {
        floats[SLOT.projection + 4 * k + row] = projection[4 * row + k];
        floats[SLOT.projection + 4 * k + row + 2] = -projection[4 * row + k];
      }
      floats[SLOT.depthRow + k] = projection[8 + k];
    }
    const pixels = this.nearness.byteOffset;
    const vertices = pixels + 3 * this.#plane;
    const from = vertices + VERTEX.size * (positions.length / 3);
    const corners = from + positions.byteLength;
    floats.set(positions, from / 4);
    this.words.set(indices, corners / 4);
    this.#kernels[1](from, corners, vertices);
    this.#kernels[2](corners, corners + indices.byteLength, vertices, id, this.lens.width, pixels, this.#plane);
  }

  #drawRound(form: Round, { rays, box: [left, top, right, bottom] }: Sighting, id: number): void {
    const { nearness, ids } = this;
    const { width, near } = this.lens;
    const ray = new Float64Array(6);
    for (let v = top; v <= bottom; v++) {
      for (let u = left, at = v * width + left; u <= right; u++, at++) {
        writeRay(ray, rays, u, v);
        const depth = enterRound(form, ray);
        if (!(depth >= near && depth * nearness[at] < 1)) continue;
        nearness[at] = 1 / depth;
        ids[at] = id;
      }
    }
  }
}
