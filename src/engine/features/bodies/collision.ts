import { checkChoice, invalid } from '../../../base/checks.ts';
import { LinkworkError } from '../../../base/errors.ts';
import type { Collision } from '../../../geometry/solid.ts';
import type { PlacedShape } from '../../../model/robot-model.ts';

/** Beyond this, a deep overlap of two meshes would stall a step. */
const MOST_TRIANGLES = 500_000;

export function checkCollision(what: string, given: unknown, isDecomposed: boolean): Collision {
  const collision = checkChoice(what, given, ['exact', 'hull'] as const);
  if (collision === 'exact' && isDecomposed) throw invalid(what, '"hull" or left out, with convexDecomposition', given);
  return collision;
}

export function countTriangles(shapes: readonly PlacedShape[]): number {
  const parts = shapes.flatMap(({ shape }) => (shape.type === 'mesh' ? shape.parts : []));
  return parts.reduce((sum, { indices }) => sum + indices.length / 3, 0);
}

/** For a body that is to collide as its triangles. */
export function checkTriangleCount(what: string, count: number): void {
  if (!(count > MOST_TRIANGLES)) return;
  const message = `${what} has ${count} triangles, and at most ${MOST_TRIANGLES} can collide as they are. Simplify it, or give collision: 'hull'.`;
  throw new LinkworkError('LIMIT_EXCEEDED', message);
}
