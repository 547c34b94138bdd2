import type { Part, Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { FRAME_SIZE, relativeFrame } from '../../math/frame.ts';

/** A prop's frame in that of the link that carries it. */
export interface Grip {
  readonly link: number;
  readonly frame: Float64Array;
}

/** The prop that the end effector holds, and all that welds and seals join to the robot, directly or by other props. */
export function carriedProps(world: World, robot: Robot, held: Part | undefined): Map<Part, Grip> {
  const carried = new Map<Part, Grip>();
  const carry = (part: Part | undefined, link: number | undefined): void => {
    if (link === undefined || part?.owner.kind !== 'prop' || !part.moves || carried.has(part)) return;
    const frame = new Float64Array(FRAME_SIZE);
    relativeFrame(frame, world.transform.frame, FRAME_SIZE * robot.links[link].entity, FRAME_SIZE * part.entity);
    carried.set(part, { link, frame });
  };
  const carrierOf = (part: Part | undefined): number | undefined =>
    part && (part.owner === robot ? part.link : carried.get(part)?.link);
  carry(held, robot.tip);
  for (let count = -1; count < carried.size; ) {
    count = carried.size;
    for (const { a, b } of world.constraints.filter(({ spec }) => spec.type !== 'point')) {
      carry(b, carrierOf(a));
      carry(a, carrierOf(b));
    }
  }
  return carried;
}
