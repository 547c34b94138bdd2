import { areOneBody, GROUND, type Part, type Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { lowestOfBounds, lowestPoint } from '../../geometry/ground.ts';
import { nearest } from '../../geometry/nearest.ts';
import type { Solid } from '../../geometry/solid.ts';
import { SolidPair } from '../../geometry/solid-pair.ts';
import { copyValues } from '../../math/buffers.ts';
import { composeFrames, FRAME_ORIGIN, FRAME_SIZE, transformByFrame } from '../../math/frame.ts';
import { namesOf } from '../../systems/collision/detector.ts';
import { pairFilter } from '../../systems/collision/pair-filter.ts';
import { fingerJoints, onlyBetween, sideJoints } from '../joint-roles.ts';
import { carriedProps, type Grip } from './carried.ts';

export interface Proximity {
  readonly linkA: string;
  readonly linkB: string;
  /** Negative for an overlap. */
  readonly distance: number;
}

/** What planning leaves out, besides a gripper's fingers meeting each other or what they hold. */
interface Scope {
  /** A pair is left out if it includes all the names of one entry. */
  readonly ignored: readonly (readonly string[])[];
  /** A prop that keeps its present place on the end effector. */
  readonly held: Part | undefined;
}

/** `b` moves with the robot. `a` is absent for the ground. */
interface Candidate {
  readonly a: Part | undefined;
  readonly b: Part;
  /** The robot's links that carry them; the first is absent if `a` stands still. */
  readonly carrierA: number | undefined;
  readonly carrierB: number;
  solids: SolidPair | undefined;
}

const center = new Float64Array(3);

/**
 * Tries joint vectors of one robot against itself, the ground and all other bodies as they stood when the checker was
 * made. The robot is checked against itself whether or not self-collision is on. The running state is not touched.
 */
export class CollisionChecker {
  readonly robot: Robot;
  readonly candidates: Candidate[] = [];
  /** The props that are held, welded on or sucked on. */
  readonly carried: ReadonlyMap<Part, Grip>;
  readonly #world: World;
  readonly #frames: Float64Array;
  /** Per joint, while a prop is held: where a finger stands. The prop keeps it there, whatever it is told. */
  readonly #blocked: (number | undefined)[] | undefined;

  constructor(world: World, robot: Robot, scope?: Scope) {
    const { ignored = [], held } = scope ?? {};
    this.#world = world;
    this.robot = robot;
    this.#frames = world.transform.frame.slice();
    const carried = carriedProps(world, robot, held);
    this.carried = carried;
    const mayCollide = pairFilter(world, true);
    const [fingers, hand] = [fingerJoints(robot), sideJoints(robot)];
    this.#blocked = held && fingers.map((isFinger, joint) => (isFinger ? robot.evaluator.positions[joint] : undefined));
    const moving = [...robot.links, ...carried.keys()];
    const carrierOf = (part: Part): number | undefined => (part.owner === robot ? part.link : carried.get(part)?.link);
    for (const [index, b] of moving.entries()) {
      const carrierB = carrierOf(b) as number;
      for (const a of [undefined, ...world.parts]) {
        const carrierA = a && carrierOf(a);
        if (!a || carrierA === undefined ? !b.moves : moving.indexOf(a) >= index) continue;
        if (carrierA !== undefined && areOneBody(robot.links[carrierA], robot.links[carrierB])) continue;
        if (scope && carrierA !== undefined && onlyBetween(robot, b === held ? hand : fingers, carrierA, carrierB))
          continue;
        const names = [a?.name ?? GROUND, b.name];
        if (ignored.some((entry) => entry.every((name) => names.includes(name))) || !mayCollide(a, b)) continue;
        this.candidates.push({ a, b, carrierA, carrierB, solids: undefined });
      }
    }
  }

  /** Whether a clearance applies. An arm's own links, and the ground, are near it in every pose. */
  isObstacle({ a, b, carrierA }: Candidate): boolean {
    return a !== undefined && carrierA === undefined && !this.carried.has(b);
  }

  /** Whether any pair overlaps, or an obstacle is closer than `clearance`. One below zero forgives any pair that much. */
  collides(q: ArrayLike<number>, clearance: number): boolean {
    this.moveTo(q);
    return this.candidates.some((candidate) => {
      const least = this.isObstacle(candidate) ? clearance : Math.min(clearance, 0);
      return this.gap(candidate, least, 'exact') < least;
    });
  }

  /** Every pair that is closer than `clearance`, nearest first. */
  allWithin(q: ArrayLike<number>, clearance: number): Proximity[] {
    this.moveTo(q);
    const found = this.candidates.flatMap((candidate) => {
      const distance = this.gap(candidate, clearance, 'exact');
      return distance < clearance ? [describe(candidate, distance)] : [];
    });
    return found.sort((a, b) => a.distance - b.distance);
  }

  moveTo(q: ArrayLike<number>): void {
    const { links, terms } = this.robot;
    const { frames } = terms.moveTo(this.#blocked?.map((position, joint) => position ?? q[joint]) ?? q);
    for (let link = 0; link < links.length; link++) {
      copyValues(this.#frames, FRAME_SIZE * links[link].entity, frames, FRAME_SIZE * link, FRAME_SIZE);
    }
    for (const [{ entity }, { link, frame }] of this.carried)
      composeFrames(this.#frames, FRAME_SIZE * entity, frames, FRAME_SIZE * link, frame, 0);
  }

  /**
   * After `moveTo`: a pair's distance if that is below `limit`, and otherwise a lower bound of `limit` or more.
   * Unless it is wanted exact, the distance may be slightly short, which is safe for planning.
   */
  gap(candidate: Candidate, limit: number, wanted: 'bound' | 'exact' = 'bound'): number {
    const { a, b } = candidate;
    const frames = this.#frames;
    const solid = b.solid as Solid;
    const at = FRAME_SIZE * b.entity;
    const bound = a ? this.#sphereToBox(b, a) : lowestOfBounds(solid.bounds, frames, at);
    if (bound >= limit) return bound;
    if (!a) return lowestPoint(solid, frames, at);
    const otherBound = this.#sphereToBox(a, b);
    if (otherBound >= limit) return otherBound;
    candidate.solids ??= new SolidPair(a.solid as Solid, solid);
    return nearest(candidate.solids, this.#world.shapes, frames, FRAME_SIZE * a.entity, at, limit, wanted);
  }

  /** From one part's bounding sphere to another's bounding box. */
  #sphereToBox(round: Part, boxed: Part): number {
    const frames = this.#frames;
    const sphere = (round.solid as Solid).bounds;
    const box = (boxed.solid as Solid).bounds;
    const at = FRAME_SIZE * boxed.entity;
    transformByFrame(center, 0, frames, FRAME_SIZE * round.entity, sphere.center, 0);
    const x = center[0] - frames[at + FRAME_ORIGIN];
    const y = center[1] - frames[at + FRAME_ORIGIN + 1];
    const z = center[2] - frames[at + FRAME_ORIGIN + 2];
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      const along = x * frames[at + k] + y * frames[at + 3 + k] + z * frames[at + 6 + k] - box.center[k];
      const outside = Math.max(0, Math.abs(along) - box.half[k]);
      squared += outside * outside;
    }
    return squared > 0 ? Math.sqrt(squared) - sphere.radius : -Infinity;
  }
}

export function describe(candidate: Candidate, distance: number): Proximity {
  const [linkA, linkB] = namesOf(candidate);
  return { linkA, linkB, distance };
}
