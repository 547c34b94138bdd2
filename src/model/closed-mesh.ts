import { add, scale } from '../math/vector.ts';
import type { MeshPart } from './robot-model.ts';
import { boundsOf } from './solid-inertia.ts';

/** Of the volume. Scans have pinholes, which do no harm. */
const TOLERANCE = 0.01;

/**
 * Whether the triangles enclose a volume V. Then ∮ n dA = 0 and ∮ xᵢ·nⱼ dA = V·δᵢⱼ, which a hole spoils, as do the two
 * ends of a tube. Unlike a count of edges, this lets pass the split vertices and T-junctions that exporters write.
 */
export function isClosed(parts: readonly MeshPart[]): boolean {
  const { low, high } = boundsOf(parts);
  const middle = scale(add(low, high), 0.5);
  const [moments, opening] = [new Float64Array(9), new Float64Array(3)];
  for (const { positions: p, indices } of parts) {
    for (let at = 0; at < indices.length; at += 3) {
      const a = 3 * indices[at];
      const b = 3 * indices[at + 1];
      const c = 3 * indices[at + 2];
      const x = (p[a] + p[b] + p[c]) / 3 - middle[0];
      const y = (p[a + 1] + p[b + 1] + p[c + 1]) / 3 - middle[1];
      const z = (p[a + 2] + p[b + 2] + p[c + 2]) / 3 - middle[2];
      for (let i = 0; i < 3; i++) {
        const j = (i + 1) % 3;
        const k = (i + 2) % 3;
        const area =
          ((p[b + j] - p[a + j]) * (p[c + k] - p[a + k]) - (p[b + k] - p[a + k]) * (p[c + j] - p[a + j])) / 2;
        opening[i] += area;
        moments[i] += x * area;
        moments[3 + i] += y * area;
        moments[6 + i] += z * area;
      }
    }
  }
  const volume = (moments[0] + moments[4] + moments[8]) / 3;
  const isSmall = (error: number): boolean => Math.abs(error) < TOLERANCE * Math.abs(volume);
  return (
    moments.every((moment, at) => isSmall(moment - (at % 4 === 0 ? volume : 0))) &&
    opening.every((area, i) => isSmall((area * (high[i] - low[i])) / 2))
  );
}
