// Where a constraint's two anchors are, and how far apart.

import type { Part } from '../../components/bodies.ts';
import type { Constraint } from '../../components/constraints.ts';
import type { World } from '../../ecs/world.ts';
import { END } from '../../geometry/timeline.ts';
import { copyValues, dot3, dot6, normalize3 } from '../../math/buffers.ts';
import { composeFrames, FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import { writeRotation } from '../../math/matrix3.ts';
import { framesAtEnd } from './link-paths.ts';

/** After `placeAnchors`: the two frames in the world, and b's offset from a, linear and then angular. */
export const anchors = new Float64Array(2 * FRAME_SIZE);
export const offset = new Float64Array(6);

const carrier = new Float64Array(FRAME_SIZE);

/** "solved" is at the end of the step that has been solved and not yet taken. */
export function placeAnchors(world: World, constraint: Constraint, when: 'now' | 'solved'): void {
  for (let at = 0; at <= FRAME_SIZE; at += FRAME_SIZE) {
    const part = at === 0 ? constraint.a : constraint.b;
    if (!part) copyValues(anchors, at, constraint.anchors, at, FRAME_SIZE);
    else if (when === 'solved' && part.moves) placeAtEnd(part, constraint, at);
    else composeFrames(anchors, at, world.transform.frame, FRAME_SIZE * part.entity, constraint.anchors, at);
  }
  for (let k = 0; k < 3; k++) {
    offset[k] = anchors[FRAME_SIZE + FRAME_ORIGIN + k] - anchors[FRAME_ORIGIN + k];
    offset[3 + k] = 0;
  }
  if (constraint.spec.type === 'point') return;
  for (let k = 0; k < 3; k++) {
    // The skew part of b·aᵀ is the axis times the sine.
    const i = 3 * ((k + 1) % 3);
    const j = 3 * ((k + 2) % 3);
    offset[3 + k] = (dot3(anchors, FRAME_SIZE + j, anchors, i) - dot3(anchors, FRAME_SIZE + i, anchors, j)) / 2;
  }
  if (dot6(anchors, 0, anchors, FRAME_SIZE) + dot3(anchors, 6, anchors, FRAME_SIZE + 6) < 1) {
    // Beyond a right angle the sine falls again.
    if (!normalize3(offset, 3)) offset[5] = 1;
  }
}

function placeAtEnd({ owner, link, path }: Part, constraint: Constraint, at: number): void {
  if (owner.kind === 'robot') {
    if (owner.traced === owner.solution) composeFrames(anchors, at, path, END, constraint.anchors, at);
    else composeFrames(anchors, at, framesAtEnd(owner), FRAME_SIZE * link, constraint.anchors, at);
    return;
  }
  copyValues(carrier, FRAME_ORIGIN, path, END + FRAME_ORIGIN, 3);
  // A ball's path leaves its turning out.
  writeRotation(carrier, 0, owner.nextQuaternion, 0);
  composeFrames(anchors, at, carrier, 0, constraint.anchors, at);
}
