import type { Part, Robot } from '../components/bodies.ts';
import type { World } from '../ecs/world.ts';
import { lowestOfBounds, lowestPoint } from '../geometry/ground.ts';
import type { Solid } from '../geometry/piece.ts';
import { SolidPair } from '../geometry/solid-pair.ts';
import { copyValues } from '../math/buffers.ts';
import { FRAME_SIZE, transformByFrame } from '../math/frame.ts';
import { spheresMeet } from '../systems/collision/broad-phase.ts';
import { namesOf } from '../systems/collision/detector.ts';
import { pairFilter } from '../systems/collision/pair-filter.ts';

export interface Proximity {
  readonly linkA: string;
  readonly linkB: string;
  /** Negative for an overlap. */
  readonly distance: number;
}

interface Candidate {
  readonly a: Part | undefined;
  readonly b: Part;
  solids?: SolidPair;
}

/**
 * Tries joint vectors of one robot against itself, the ground and all other bodies as they stood when the checker was
 * made. The robot is checked against itself whether or not self-collision is on. The running state is not touched.
 */
export class CollisionChecker {
  readonly #world: World;
  readonly #robot: Robot;
  readonly #frames: Float64Array;
  readonly #spheres: Float64Array;
  readonly #candidates: Candidate[] = [];

  /** `consider` narrows the pairs, by their names. */
  constructor(world: World, robot: Robot, consider?: (linkA: string, linkB: string) => boolean) {
    this.#world = world;
    this.#robot = robot;
    this.#frames = world.transform.frame.slice();
    this.#spheres = new Float64Array(this.#frames.length / 3);
    const mayCollide = pairFilter(world, true);
    const parts = [...world.robots, ...world.props].flatMap((owner) => owner.links);
    for (const b of robot.links) {
      for (const a of [undefined, ...parts]) {
        const counted = a?.owner === robot ? a.link < b.link : b.moves;
        if (counted && mayCollide(a, b) && (consider?.(...namesOf({ a, b })) ?? true)) this.#candidates.push({ a, b });
      }
    }
    for (const part of parts) this.#placeSphere(part, 0);
  }

  /** A pair that is closer than `clearance`, if there is one. */
  firstWithin(q: ArrayLike<number>, clearance: number): Proximity | undefined {
    this.#moveTo(q, clearance);
    for (const candidate of this.#candidates) {
      const distance = this.#distance(candidate, clearance, true);
      if (distance < clearance) return describe(candidate, distance);
    }
    return undefined;
  }

  /** Every pair that is closer than `clearance`, nearest first. */
  allWithin(q: ArrayLike<number>, clearance: number): Proximity[] {
    this.#moveTo(q, clearance);
    const found = this.#candidates.flatMap((candidate) => {
      const distance = this.#distance(candidate, clearance, false);
      return distance < clearance ? [describe(candidate, distance)] : [];
    });
    return found.sort((a, b) => a.distance - b.distance);
  }

  #moveTo(q: ArrayLike<number>, clearance: number): void {
    const { frames } = this.#robot.terms.moveTo(q);
    for (const part of this.#robot.links) {
      copyValues(this.#frames, FRAME_SIZE * part.entity, frames, FRAME_SIZE * part.link, FRAME_SIZE);
      this.#placeSphere(part, Math.max(0, clearance));
    }
  }

  #placeSphere({ solid, entity }: Part, padding: number): void {
    if (!solid) return;
    transformByFrame(this.#spheres, 4 * entity, this.#frames, FRAME_SIZE * entity, solid.bounds.center, 0);
    this.#spheres[4 * entity + 3] = solid.bounds.radius + padding;
  }

  /** Infinity where it is known to be `limit` or more. */
  #distance(candidate: Candidate, limit: number, any: boolean): number {
    const { a, b } = candidate;
    const solid = b.solid as Solid;
    const at = FRAME_SIZE * b.entity;
    if (!a)
      return lowestOfBounds(solid.bounds, this.#frames, at) < limit ? lowestPoint(solid, this.#frames, at) : Infinity;
    if (!spheresMeet(this.#spheres, 4 * a.entity, 4 * b.entity)) return Infinity;
    candidate.solids ??= new SolidPair(a.solid as Solid, solid);
    return (
      candidate.solids.nearest(this.#world.shapes, this.#frames, FRAME_SIZE * a.entity, at, limit, any)?.gap ?? Infinity
    );
  }
}

function describe(candidate: Candidate, distance: number): Proximity {
  const [linkA, linkB] = namesOf(candidate);
  return { linkA, linkB, distance };
}
