import { encode } from 'fast-png';
import type { CameraImage } from './readings.ts';

export function colorPng({ width, height, color }: CameraImage): Uint8Array {
  const data = new Uint8Array(3 * width * height);
  for (let from = 0, to = 0; from < color.length; from++) if (from % 4 < 3) data[to++] = color[from];
  return encode({ width, height, data, channels: 3 });
}

/** Millimetres, as ROS and depth cameras have them: 0 where there is nothing, or it is too far for 16 bits. */
export function depthPng({ width, height, depth }: CameraImage): Uint8Array {
  const data = new Uint16Array(depth.length);
  for (let at = 0; at < data.length; at++)
    data[at] = depth[at] < 65.535 ? Math.max(1, Math.round(1000 * depth[at])) : 0;
  return encode({ width, height, data, channels: 1, depth: 16 });
}

/** Indices into `labels`, which outlast the coming and going of bodies. */
export function labelsPng({ width, height, segmentation, names }: CameraImage, labels: readonly string[]): Uint8Array {
  const numbers = names.map((name) => labels.indexOf(name));
  return encode({ width, height, data: segmentation.map((label) => numbers[label]), channels: 1, depth: 16 });
}
