// The ground is the plane z = 0.
import { type Bounds, extent } from './piece.ts';
import type { Solid } from './solid.ts';

/** A quick bound: nothing inside the bounds is lower. */
export function lowestOfBounds({ center, half }: Bounds, frames: Float64Array, at: number): number {
  const x = frames[at + 6];
  const y = frames[at + 7];
  const z = frames[at + 8];
  const drop = Math.abs(x) * half[0] + Math.abs(y) * half[1] + Math.abs(z) * half[2];
  return frames[at + 11] + x * center[0] + y * center[1] + z * center[2] - drop;
}

export function lowestPoint({ pieces, tree }: Solid, frames: Float64Array, at: number): number {
  const [x, y, z] = [-frames[at + 6], -frames[at + 7], -frames[at + 8]];
  let drop = -Infinity;
  for (const piece of pieces) drop = Math.max(drop, extent(piece, x, y, z));
  const vertices = tree?.mesh.vertices ?? [];
  for (let i = 0; i < vertices.length; i += 3)
    drop = Math.max(drop, x * vertices[i] + y * vertices[i + 1] + z * vertices[i + 2]);
  return frames[at + 11] - drop;
}
