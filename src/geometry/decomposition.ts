import type { MeshPart, PlacedShape } from '../model/robot-model.ts';
import { convexDecomposition, convexHull } from './rapier.ts';

const decomposed = new WeakMap<MeshPart, MeshPart[]>();

/** The same shapes, with each part of a mesh cut into convex parts. It takes up to seconds a part, once. */
export function decompose(shapes: readonly PlacedShape[]): PlacedShape[] {
  return shapes.map((placed) => {
    if (placed.shape.type !== 'mesh') return placed;
    return { ...placed, shape: { type: 'mesh', parts: placed.shape.parts.flatMap(convexPartsOf) } };
  });
}

function convexPartsOf(part: MeshPart): MeshPart[] {
  const parts = decomposed.get(part) ?? convexDecomposition(part).flatMap((points) => convexHull(points) ?? []);
  decomposed.set(part, parts);
  return parts.length > 0 ? parts : [part];
}
