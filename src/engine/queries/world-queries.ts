import { invalid } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { GROUND, type Part, type Robot, type Touch } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { CONTACT_SIZE, GAP, IMPULSE, NORMAL, POINT } from '../../geometry/contact-patch.ts';
import { lowestPoint } from '../../geometry/ground.ts';
import { nearest } from '../../geometry/nearest.ts';
import { castAt } from '../../geometry/ray.ts';
import type { Solid } from '../../geometry/solid.ts';
import { SolidPair } from '../../geometry/solid-pair.ts';
import { FRAME_ORIGIN, FRAME_SIZE, readFrame } from '../../math/frame.ts';
import { invertPose, type Pose, rotate, transformPoint } from '../../math/pose.ts';
import { add, norm, normalize, scale, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { isReversed, namesOf, TOUCH_GAP } from '../../systems/collision/detector.ts';
import { partNamed } from '../names.ts';

export interface Contact {
  /** A link comes before a prop, and the ground comes last. */
  readonly linkA: string;
  readonly linkB: string;
  readonly point: Vec3;
  /** The direction in which linkA is pushed. */
  readonly normal: Vec3;
  /** How far the surfaces overlap, 0 or more. */
  readonly depth: number;
  /** Along the normal, in newtons, over the last step. */
  readonly force: number;
  /** The friction force on linkA. */
  readonly friction: Vec3;
}

export interface RayHit {
  readonly name: string;
  readonly distance: number;
  readonly point: Vec3;
  readonly normal: Vec3;
}

export function poseOf(world: World, { entity }: Part): Pose {
  return readFrame(world.transform.frame, FRAME_SIZE * entity);
}

export function listContacts(world: World, pairs: readonly Touch[]): Contact[] {
  const found: Contact[] = [];
  for (const pair of pairs) {
    const { contacts, count } = pair.patch;
    const [linkA, linkB] = namesOf(pair);
    const towardsA = (at: number, factor: number): Vec3 => {
      return add(scale(vec3(contacts, at), isReversed(pair) ? factor : -factor), [0, 0, 0]);
    };
    for (let at = 0; at < CONTACT_SIZE * count; at += CONTACT_SIZE) {
      const force = Math.max(0, pair.patch.normalImpulse(at)) / world.step;
      if (force === 0 && contacts[at + GAP] > TOUCH_GAP) continue;
      const normal = towardsA(at + NORMAL, 1);
      const friction = subtract(towardsA(at + IMPULSE, 1 / world.step), scale(normal, force));
      const depth = Math.max(0, -contacts[at + GAP]);
      found.push({ linkA, linkB, point: vec3(contacts, at + POINT), normal, depth, force, friction });
    }
  }
  return found;
}

export function distanceBetween(world: World, nameA: string, nameB: string): number {
  if (nameA === nameB) throw invalid('The second name', 'another body than the first', nameB);
  const [a, b] = [nameA, nameB].filter((name) => name !== GROUND).map((name) => solidPart(world, name));
  const { frame } = world.transform;
  if (!b) return lowestPoint(a.solid, frame, a.at);
  return nearest(new SolidPair(a.solid, b.solid), world.shapes, frame, a.at, b.at, Infinity, 'exact');
}

function solidPart(world: World, name: string): { solid: Solid; at: number } {
  const { solid, entity } = partNamed(world, name);
  if (solid) return { solid, at: FRAME_SIZE * entity };
  throw new LinkworkError('NO_COLLISION_SHAPE', `"${name}" has no collision shape. Name a link or body that has one.`);
}

export function castRay(
  world: World,
  origin: Vec3,
  towards: Vec3,
  reach: number,
  parts = world.parts,
): RayHit | undefined {
  if (!(norm(towards) > 0)) throw invalid("The ray's direction", 'longer than zero', towards);
  const direction = normalize(towards);
  let first: Omit<RayHit, 'point'> | undefined;
  const toGround = -origin[2] / direction[2];
  if (world.settings.ground && direction[2] < 0 && toGround >= 0 && toGround <= reach) {
    first = { name: GROUND, distance: toGround, normal: [0, 0, 1] };
  }
  for (const part of parts) {
    const pose = poseOf(world, part);
    const inverse = invertPose(pose);
    const [start, heading] = [transformPoint(inverse, origin), rotate(inverse.quaternion, direction)];
    const hit = part.solid && castAt(part.solid, world.shapes, start, heading, first?.distance ?? reach);
    if (hit) first = { name: part.name, distance: hit.distance, normal: rotate(pose.quaternion, hit.normal) };
  }
  return first && { ...first, point: add(origin, scale(direction, first.distance)) };
}

export function tipPosition({ world, robot }: { world: World; robot: Robot }): Vec3 {
  const { frame } = world.transform;
  const at = FRAME_SIZE * robot.links[robot.tip].entity + FRAME_ORIGIN;
  return [frame[at], frame[at + 1], frame[at + 2]];
}
