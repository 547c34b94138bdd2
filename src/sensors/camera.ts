// One picture: the raster says what each pixel sees, and then each is shaded once.
import type { Pose } from '../math/pose.ts';
import { groundLight, STUDIO } from './looks.ts';
import { type Lens, raysOf, type Sighting, sightingsOf, writeRay } from './pinhole.ts';
import { Raster } from './raster.ts';
import { RayCaster } from './ray-caster.ts';
import { RAY_FAR, RAY_NEAR } from './ray-tree.ts';
import { GROUND_LABEL, NOTHING, type Scene } from './scene.ts';
import { Shader } from './shading.ts';

export interface Camera extends Lens {
  readonly shadows: boolean;
  readonly antialias: boolean;
}

/** Rows from the top. */
export interface Pixels {
  /** Red, green, blue and alpha. */
  readonly color: Uint8Array<ArrayBuffer>;
  /** Metres along z; Infinity where there is nothing. */
  readonly depth: Float32Array;
  /** Indices into the names. */
  readonly segmentation: Uint16Array;
}

/** With anti-aliasing, these places in a pixel count beside its centre. */
const SAMPLES = [
  [0.2, 0.4],
  [0.4, -0.2],
  [-0.2, -0.4],
  [-0.4, 0.2],
];
/** A shadow's ray starts this far out, in metres, so that a facet does not shade its smooth neighbour. */
const SHADOW_GAP = 1e-3;
const GROUND_SHADE = groundLight(true).map((level, k) => level / groundLight(false)[k]);

export function photograph(scene: Scene, camera: Camera, pose: Pose): Pixels {
  const count = camera.width * camera.height;
  const segmentation = new Uint16Array(count);
  const opaque = scene.figures.filter(({ material }) => material.color[3] === 1);
  const shadows = camera.shadows ? new RayCaster({ figures: opaque, ground: false }) : undefined;
  const raster = expose(scene, camera, pose, shadows, segmentation);
  const depth = raster.takeDepth();
  const color = raster.colors.slice();
  if (camera.antialias) {
    const sums = new Uint16Array(color);
    const unused = new Uint16Array(count);
    for (const [du, dv] of SAMPLES) {
      const intrinsics = { ...camera.intrinsics, cx: camera.intrinsics.cx - du, cy: camera.intrinsics.cy - dv };
      const { colors } = expose(scene, { ...camera, intrinsics }, pose, shadows, unused);
      for (let at = 0; at < sums.length; at++) sums[at] += colors[at];
    }
    for (let at = 0; at < sums.length; at++) color[at] = sums[at] / (SAMPLES.length + 1) + 0.5;
  }
  return { color, depth, segmentation };
}

/** The opaque figures, and then the nearest layer of the others over them. */
function expose(scene: Scene, lens: Lens, pose: Pose, shadows: RayCaster | undefined, labels: Uint16Array): Raster {
  const [rays, sightings] = [raysOf(lens.intrinsics, pose), sightingsOf(scene.figures, lens, pose)];
  const raster = new Raster(lens, rays, scene.ground, sightings);
  const isLit = shadows && lightTest(shadows, raster, rays);
  let next = GROUND_LABEL + 1;
  for (const isOpaque of [true, false]) {
    const layer = sightings.filter(({ figure }) => (figure.material.color[3] === 1) === isOpaque);
    const firstIds = [next];
    for (const sighting of layer) {
      next = raster.draw(sighting, next);
      firstIds.push(next);
    }
    if (isOpaque) labelGround(raster, labels, isLit);
    for (const [i, sighting] of layer.entries()) shade(raster, sighting, firstIds[i], firstIds[i + 1], labels, isLit);
  }
  return raster;
}

type LightTest = (u: number, v: number) => boolean;

/** Whether the key light reaches what a pixel sees. */
function lightTest(shadows: RayCaster, { nearness, lens }: Raster, rays: Float64Array): LightTest {
  const ray = new Float64Array(8);
  return (u, v) => {
    writeRay(ray, rays, u, v);
    for (let k = 0; k < 3; k++) {
      ray[k] += ray[3 + k] / nearness[v * lens.width + u];
      ray[3 + k] = STUDIO.key.toward[k];
    }
    ray[RAY_NEAR] = SHADOW_GAP;
    ray[RAY_FAR] = Infinity;
    return shadows.cast(ray) === NOTHING;
  };
}

/** The backdrop's ids are labels already. Those of figures are replaced as they are shaded. */
function labelGround(
  { ids, colors, lens: { width } }: Raster,
  labels: Uint16Array,
  isLit: LightTest | undefined,
): void {
  labels.set(ids);
  if (!isLit) return;
  for (let at = 0; at < ids.length; at++) {
    if (ids[at] !== GROUND_LABEL || isLit(at % width, Math.floor(at / width))) continue;
    for (let k = 0; k < 3; k++) colors[4 * at + k] = colors[4 * at + k] * GROUND_SHADE[k] + 0.5;
  }
}

function shade(
  raster: Raster,
  sighting: Sighting,
  firstId: number,
  endId: number,
  labels: Uint16Array,
  isLit: LightTest | undefined,
): void {
  const { ids, lens } = raster;
  const [left, top, right, bottom] = sighting.box;
  const { label } = sighting.figure;
  // Made at the first pixel that shows, so that a hidden mesh is never prepared.
  let shader: Shader | undefined;
  for (let v = top; v <= bottom; v++) {
    for (let u = left, at = v * lens.width + left; u <= right; u++, at++) {
      const id = ids[at];
      if (id < firstId || id >= endId) continue;
      shader ??= new Shader(raster, sighting);
      shader.add(at, u, v, id - firstId, !isLit || isLit(u, v));
      labels[at] = label;
    }
  }
  shader?.flush();
}
