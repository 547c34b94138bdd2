// The kernels' memory starts with these floats. Each is named by its index, and read at four times that.
import { of, type Value } from '../../wasm/language.ts';

export const SLOT = {
  /** Four columns of (U, V, −U, −V), then one row for Z: a vertex falls on the pixel (U / Z, V / Z). */
  projection: 0,
  depthRow: 16,
  /** The image's edges as (0, 0, 1 − width, 1 − height). */
  edges: 20,
  near: 24,
  far: 25,
  /** In the world: the camera's place, the ray of pixel (0, 0), and what a step in u and in v adds to that. */
  eye: 26,
  ray: 29,
  rayPerU: 32,
  rayPerV: 35,
  /** 1 / the camera's height, or 0 where no ground shows. */
  overHeight: 38,
  /** 1 / the depth at which the ground has faded into the backdrop. */
  overFade: 39,
  /** In the frame of the figure that is being lit: the camera's three vectors reversed, and the sky, key and rim. */
  towardEye: 40,
  towardLights: 49,
  /** Its red, green and blue. */
  paint: 58,
  batch: 64,
};

/** Points that wait to be lit: a list of this many numbers for each of these fields. */
export const BATCH_SIZE = 256;
export const BATCH = { u: 0, v: 1, normal: 2, texel: 5, isLit: 8, color: 9, fields: 10 };
/** In bytes. */
export const PIXELS_START = 4 * (SLOT.batch + BATCH.fields * BATCH_SIZE);

/** A projected vertex, in bytes: the pixels that it bounds, then U, V, Z, and a bit for each side that it is beyond. */
export const VERTEX = { box: 0, u: 16, v: 20, z: 24, beyond: 28, size: 32 };

export const spreadSlot = (slot: number): Value => of('i32', 0).loadSpread(4 * slot);
export const vectorSlot = (slot: number): Value => of('i32', 0).load('f32x4', 4 * slot);
