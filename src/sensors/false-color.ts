// Depth and labels as pictures for the eye.
import { Random } from '../math/random.ts';
import type { Pixels } from './camera.ts';

/** From far to near. It grows lighter throughout, so it reads without colour vision. */
const RAMP = [
  [48, 18, 84],
  [51, 115, 217],
  [38, 199, 158],
  [255, 235, 64],
];

/** Even in 1 / depth, from the farthest pixel to the nearest, so that the horizon leaves room for what is near. */
export function depthColors({ depth }: Pixels): Uint8Array<ArrayBuffer> {
  const finite = depth.filter(Number.isFinite);
  const [least, most] = [
    1 / finite.reduce((a, b) => Math.max(a, b), 0),
    1 / finite.reduce((a, b) => Math.min(a, b), Infinity),
  ];
  return paint(depth.length, (at, k) => {
    if (depth[at] === Infinity) return 0;
    const place = ((RAMP.length - 1) * (1 / depth[at] - least)) / Math.max(most - least, 1e-3 * most);
    const low = Math.min(Math.floor(place), RAMP.length - 2);
    return RAMP[low][k] + (place - low) * (RAMP[low + 1][k] - RAMP[low][k]);
  });
}

export function labelColors({ segmentation, names }: Pixels & { names: readonly string[] }): Uint8Array<ArrayBuffer> {
  const random = new Random(3);
  const palette = names.map((_, label) => [0, 1, 2].map(() => (label < 2 ? 50 * label : random.between(60, 255))));
  return paint(segmentation.length, (at, k) => palette[segmentation[at]][k]);
}

function paint(count: number, levelOf: (at: number, channel: number) => number): Uint8Array<ArrayBuffer> {
  const colors = new Uint8Array(4 * count).fill(255);
  for (let at = 0; at < count; at++) for (let k = 0; k < 3; k++) colors[4 * at + k] = levelOf(at, k);
  return colors;
}
