// Rays against a solid, in its own frame.
import { dot3 } from '../math/buffers.ts';
import { cross, dot, norm, scale, subtract, type Vec3, vec3 } from '../math/vector.ts';
import type { BoxTree } from './box-tree.ts';
import { BOX_AXES, BOX_HALF, BOX_RADIUS, BOX_SIZE, type Piece } from './piece.ts';
import type { RapierShapes } from './rapier.ts';
import type { Solid } from './solid.ts';
import { blankTriangle } from './triangle-mesh.ts';

interface Hit {
  readonly distance: number;
  readonly normal: Vec3;
}

/** Lets no ray slip between two triangles. */
const ROUNDING = 1e-12;
const ASKEW: Vec3 = [0.48, 0.6, 0.64];

const triangle = blankTriangle();

/** A ray that starts inside a convex piece hits it at once. A triangle's normal faces the ray. */
export function castAt(
  { pieces, tree }: Solid,
  shapes: RapierShapes,
  origin: Vec3,
  direction: Vec3,
  reach: number,
): Hit | undefined {
  let nearest = tree && castAtTree(tree, origin, direction, reach);
  if (nearest && dot(nearest.normal, direction) > 0) nearest = { ...nearest, normal: scale(nearest.normal, -1) };
  for (const piece of pieces) {
    if (norm(cross(subtract(vec3(piece.box), origin), direction)) > piece.box[BOX_RADIUS]) continue;
    const ray = [piece, origin, direction, nearest?.distance ?? reach] as const;
    nearest = (piece.kind === 'polytope' ? castAtPolytope(...ray) : shapes.castRay(...ray)) ?? nearest;
  }
  return nearest;
}

/** Whether a point lies within a closed mesh: a ray from it first meets a triangle's back. */
export function isInside(tree: BoxTree, point: Float64Array): boolean {
  const hit =
    tree.mesh.isClosed && entersBox(tree.boxes, 0, point, point, 0) && castAtTree(tree, vec3(point), ASKEW, Infinity);
  return hit ? dot(hit.normal, ASKEW) > 0 : false;
}

function castAtPolytope({ planes }: Piece, origin: Vec3, direction: Vec3, reach: number): Hit | undefined {
  let [entry, exit, normal] = [0, reach, [0, 0, 0] as Vec3];
  for (let at = 0; at < planes.length; at += 4) {
    const own = vec3(planes, at);
    const [height, rate] = [dot(own, origin) - planes[at + 3], dot(own, direction)];
    if (rate === 0 && height > 0) return undefined;
    if (rate > 0) exit = Math.min(exit, -height / rate);
    else if (rate < 0 && -height / rate > entry) [entry, normal] = [-height / rate, own];
  }
  return entry <= exit ? { distance: entry, normal } : undefined;
}

function entersBox(
  boxes: Float64Array,
  at: number,
  origin: Float64Array,
  direction: Float64Array,
  reach: number,
): boolean {
  let [entry, exit] = [0, reach];
  for (let k = 0, axis = at + BOX_AXES; k < 3; k++, axis += 3) {
    const offset = dot3(boxes, axis, boxes, at) - dot3(boxes, axis, origin, 0);
    const [half, rate] = [boxes[at + BOX_HALF + k] + ROUNDING, dot3(boxes, axis, direction, 0)];
    if (rate === 0 && Math.abs(offset) > half) return false;
    if (rate === 0) continue;
    entry = Math.max(entry, offset / rate - half / Math.abs(rate));
    exit = Math.min(exit, offset / rate + half / Math.abs(rate));
  }
  return entry <= exit;
}

function castAtTree(tree: BoxTree, origin: Vec3, direction: Vec3, reach: number): Hit | undefined {
  const [start, heading] = [Float64Array.from(origin), Float64Array.from(direction)];
  let nearest: Hit | undefined;
  for (const nodes = [0]; nodes.length > 0; ) {
    const node = nodes.pop() as number;
    if (!entersBox(tree.boxes, BOX_SIZE * node, start, heading, nearest?.distance ?? reach)) continue;
    if (tree.triangleOf(node) < 0) {
      nodes.push(tree.childOf(node), tree.childOf(node) + 1);
      continue;
    }
    tree.mesh.load(tree.triangleOf(node), triangle);
    const normal = vec3(triangle.planes);
    const distance = (triangle.planes[3] - dot(normal, origin)) / dot(normal, direction);
    if (!(distance >= 0 && distance <= (nearest?.distance ?? reach) && distance < Infinity)) continue;
    const corners = [0, 3, 6].map((at) =>
      subtract(subtract(vec3(triangle.vertices, at), origin), scale(direction, distance)),
    );
    const isWithin = corners.every((corner, i) => {
      const edge = subtract(corners[(i + 1) % 3], corner);
      return dot(cross(corner, edge), normal) >= -ROUNDING * norm(edge);
    });
    if (isWithin) nearest = { distance, normal };
  }
  return nearest;
}
