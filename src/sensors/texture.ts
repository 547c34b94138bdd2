import { messageOf } from '../base/errors.ts';
import { imageDecoders } from '../model/meshes/image-decoders.ts';
import type { Material } from '../model/robot-model.ts';

type Encoded = NonNullable<Material['texture']>;

/** Red, green, blue and a spare byte, rows from the top. */
interface Level {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** The image, then copies of half the size down to one pixel. */
export type Texture = readonly Level[];

const MOST_PIXELS = 8192 * 8192;
const known = new WeakMap<Uint8Array, Texture | string>();

/** Decoded once; or else why it cannot be. */
export function textureOf(encoded: Encoded): Texture | string {
  let texture = known.get(encoded.bytes);
  if (texture !== undefined) return texture;
  try {
    const levels = [decode(encoded)];
    for (let last = levels[0]; last.width * last.height > 1; levels.push(last)) last = halve(last);
    texture = levels;
  } catch (error) {
    texture = messageOf(error);
  }
  known.set(encoded.bytes, texture);
  return texture;
}

/** For a surface with no place in its texture, which takes the mean colour. One that cannot be read stays, to be reported. */
export function evenedOut(material: Material): Material {
  const levels = material.texture && textureOf(material.texture);
  if (typeof levels !== 'object') return material;
  const [[red, green, blue, alpha], mean] = [material.color, levels[levels.length - 1].data];
  return { color: [(red * mean[0]) / 255, (green * mean[1]) / 255, (blue * mean[2]) / 255, alpha] };
}

function decode({ bytes, mimeType }: Encoded): Level {
  const {
    png: { decode: decodePng, convertIndexedToRgb },
    decodeJpeg,
  } = imageDecoders();
  if (mimeType === 'image/jpeg') return decodeJpeg(bytes, { useTArray: true, maxResolutionInMP: MOST_PIXELS / 1e6 });
  if (mimeType !== 'image/png') throw new Error(`it is ${mimeType}`);
  const header = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = header.getUint32(16) * header.getUint32(20);
  if (count === 0 || count > MOST_PIXELS) throw new Error(`it has ${count} pixels`);
  const png = decodePng(bytes);
  const { width, height } = png;
  const isIndexed = png.palette !== undefined && png.channels === 1;
  const [samples, depth] = isIndexed ? [convertIndexedToRgb(png), 8] : [png.data, png.depth];
  const channels = isIndexed ? samples.length / count : png.channels;
  const brightest = (1 << depth) - 1;
  // Greys of fewer than eight bits are packed, and each row starts a byte.
  const packed = (pixel: number): number => {
    const bit = (pixel % width) * depth;
    const byte = samples[Math.floor(pixel / width) * Math.ceil((width * depth) / 8) + (bit >> 3)];
    return (byte >> (8 - depth - (bit & 7))) & brightest;
  };
  const data = new Uint8Array(4 * count);
  for (let pixel = 0; pixel < count; pixel++) {
    for (let k = 0; k < 3; k++) {
      const sample = depth < 8 ? packed(pixel) : samples[channels * pixel + (channels < 3 ? 0 : k)];
      data[4 * pixel + k] = (255 * sample) / brightest + 0.5;
    }
  }
  return { width, height, data };
}

function halve(from: Level): Level {
  const [width, height] = [Math.max(1, from.width >> 1), Math.max(1, from.height >> 1)];
  const [right, down] = [from.width > 1 ? 4 : 0, from.height > 1 ? 4 * from.width : 0];
  const data = new Uint8Array(4 * width * height);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let k = 0, at = 8 * (y * from.width + x); k < 4; k++, at++) {
        data[to++] =
          (from.data[at] + from.data[at + right] + from.data[at + down] + from.data[at + down + right] + 2) >> 2;
      }
    }
  }
  return { width, height, data };
}

/**
 * `place` holds u, v, and the share of the image's area that the pixel covers. They are replaced by red, green and blue
 * from 0 to 1, blended from four texels of about the pixel's size. The image repeats.
 */
export function sampleInPlace(texture: Texture, place: Float64Array): void {
  const texels = Math.min(place[2] * texture[0].width * texture[0].height, 0x3fffffff);
  const { width, height, data } = texture[Math.min((31 - Math.clz32(texels | 1)) >> 1, texture.length - 1)];
  const x = (place[0] - Math.floor(place[0]) + 1) * width - 0.5;
  const y = (Math.floor(place[1]) - place[1] + 2) * height - 0.5;
  const [column, row] = [x | 0, y | 0];
  const [across, down] = [x - column, y - row];
  const [left, right] = [4 * (column % width), 4 * ((column + 1) % width)];
  const [above, below] = [4 * width * (row % height), 4 * width * ((row + 1) % height)];
  for (let k = 0; k < 3; k++) {
    const upper = data[above + left + k] + across * (data[above + right + k] - data[above + left + k]);
    const lower = data[below + left + k] + across * (data[below + right + k] - data[below + left + k]);
    place[k] = (upper + down * (lower - upper)) / 255;
  }
}
