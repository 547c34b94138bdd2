// A mesh's mass at density 1, by each of MuJoCo's four rules.
import type { Inertial } from '../math/inertia.ts';
import { add, cross, dot, norm, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { MeshPart } from '../model/robot-model.ts';
import { fullHull } from './full-hull.ts';

export const MESH_RULES = ['legacy', 'convex', 'exact', 'shell'] as const;
export type MeshRule = (typeof MESH_RULES)[number];

type Visit = (a: Vec3, b: Vec3, c: Vec3, weight: number) => void;

/** Corners count from `apex`. The weight is a triangle's area, or the volume between it and the apex. */
function forEachTriangle({ positions, indices }: MeshPart, apex: Vec3, rule: MeshRule, visit: Visit): void {
  const corner = (at: number): Vec3 => subtract(vec3(positions, 3 * indices[at]), apex);
  for (let at = 0; at < indices.length; at += 3) {
    const a = corner(at);
    const b = corner(at + 1);
    const c = corner(at + 2);
    const normal = cross(subtract(b, a), subtract(c, a));
    const weight = rule === 'shell' ? norm(normal) / 2 : dot(a, normal) / 6;
    // The legacy rule counts a hollow as material, twice over.
    visit(a, b, c, rule === 'legacy' ? Math.abs(weight) : weight);
  }
}

function centroid(mesh: MeshPart, apex: Vec3, rule: MeshRule): Vec3 {
  let [total, sum]: [number, Vec3] = [0, [0, 0, 0]];
  forEachTriangle(mesh, apex, rule, (a, b, c, weight) => {
    total += weight;
    sum = add(sum, scale(add(add(a, b), c), weight));
  });
  return add(apex, scale(sum, 1 / (total * (rule === 'shell' ? 3 : 4))));
}

/** Its mass is not above 0 where the triangles enclose nothing. */
export function meshInertial(given: MeshPart, rule: MeshRule): Inertial {
  const mesh = rule === 'convex' ? { positions: given.positions, indices: fullHull(given.positions) } : given;
  const center = centroid(mesh, centroid(given, [0, 0, 0], 'shell'), rule);
  const second = new Float64Array(9);
  let mass = 0;
  forEachTriangle(mesh, center, rule, (a, b, c, weight) => {
    const sum = add(add(a, b), c);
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
