// A mesh's mass at density 1, by each of MuJoCo's four rules.
import type { Inertial } from '../math/inertia.ts';
import { add, scale, type Vec3 } from '../math/vector.ts';
import type { MeshPart } from '../model/robot-model.ts';
import { fullHull } from './full-hull.ts';

export const MESH_RULES = ['legacy', 'convex', 'exact', 'shell'] as const;
export type MeshRule = (typeof MESH_RULES)[number];

type Visit = (a: Vec3, b: Vec3, c: Vec3, weight: number) => void;

/**
 * Corners count from `apex`, and are reused, as a vector for each would take longer than the sums. The weight is a
 * triangle's area, or the volume between it and the apex.
 */
function forEachTriangle({ positions, indices }: MeshPart, apex: Vec3, rule: MeshRule, visit: Visit): void {
  const [a, b, c] = [0, 1, 2].map((): Vec3 => [...apex]);
  for (let at = 0; at < indices.length; at += 3) {
    for (let k = 0; k < 3; k++) {
      a[k] = positions[3 * indices[at] + k] - apex[k];
      b[k] = positions[3 * indices[at + 1] + k] - apex[k];
      c[k] = positions[3 * indices[at + 2] + k] - apex[k];
    }
    const x = (b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1]);
    const y = (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2]);
    const z = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    const weight = rule === 'shell' ? Math.sqrt(x * x + y * y + z * z) / 2 : (a[0] * x + a[1] * y + a[2] * z) / 6;
    // The legacy rule counts a hollow as material, twice over.
    visit(a, b, c, rule === 'legacy' ? Math.abs(weight) : weight);
  }
}

function centroid(mesh: MeshPart, apex: Vec3, rule: MeshRule): Vec3 {
  let total = 0;
  const sum: Vec3 = [0, 0, 0];
  forEachTriangle(mesh, apex, rule, (a, b, c, weight) => {
    total += weight;
    for (let k = 0; k < 3; k++) sum[k] += (a[k] + b[k] + c[k]) * weight;
  });
  return add(apex, scale(sum, 1 / (total * (rule === 'shell' ? 3 : 4))));
}

/** Its mass is not above 0 where the triangles enclose nothing. */
export function meshInertial(given: MeshPart, rule: MeshRule): Inertial {
  const mesh = rule === 'convex' ? { positions: given.positions, indices: fullHull(given.positions) } : given;
  const center = centroid(mesh, centroid(given, [0, 0, 0], 'shell'), rule);
  const second = new Float64Array(9);
  const sum = new Float64Array(3);
  let mass = 0;
  forEachTriangle(mesh, center, rule, (a, b, c, weight) => {
    for (let k = 0; k < 3; k++) sum[k] = a[k] + b[k] + c[k];
    const share = weight / (rule === 'shell' ? 12 : 20);
    mass += weight;
    for (let j = 0; j < 3; j++) {
      for (let k = 0; k < 3; k++)
        second[3 * j + k] += share * (a[j] * a[k] + b[j] * b[k] + c[j] * c[k] + sum[j] * sum[k]);
    }
  });
  const trace = second[0] + second[4] + second[8];
  return { mass, center, tensor: Array.from(second, (entry, at) => (at % 4 === 0 ? trace : 0) - entry) };
}
