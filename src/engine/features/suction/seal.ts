import { areOneBody, GROUND, type Part } from '../../../components/bodies.ts';
import type { Constraint, Cup } from '../../../components/constraints.ts';
import type { World } from '../../../ecs/world.ts';
import { cos, sin } from '../../../math/elementary.ts';
import { composePoses, type Pose, rotate, transformPoint } from '../../../math/pose.ts';
import { dot, norm, subtract, vec3 } from '../../../math/vector.ts';
import type { Core } from '../../feature.ts';
import { castRay, poseOf, type RayHit } from '../../queries/world-queries.ts';
import { anchorOn, bodyNamed, spawnConstraint } from '../constraints/spawn.ts';

/** In metres: the nearest point of the surface must be this near to the rim's plane. */
const REACH = 3e-3;
/** As a share of the radius: how much further the furthest may be. */
const UNEVENNESS = 0.5;
/** The cosine of 30°, the most that the surface may face away at any point. */
const FACING = 0.866;
const RIM_POINTS = 16;

export const sealOf = (world: World, { spec }: Cup): Constraint | undefined =>
  world.constraints.find((constraint) => constraint.spec.type === 'seal' && constraint.spec.name === spec.name);

/** The name of the body whose surface covers the cup and faces it, if there is one. */
function coveringBody(world: World, { spec: { radius }, part }: Cup, rim: Pose): string | undefined {
  const axis = rotate(rim.quaternion, [0, 0, 1]);
  const depth = UNEVENNESS * radius;
  const length = 2 * (REACH + depth);
  const isNear = (other: Part): boolean => {
    if (!other.solid || other.owner === part.owner) return false;
    const { center, radius: size } = other.solid.bounds;
    return norm(subtract(transformPoint(poseOf(world, other), vec3(center)), rim.position)) < size + radius + length;
  };
  const near = world.parts.filter(isNear);
  const hits: RayHit[] = [];
  for (let point = 0; point <= RIM_POINTS; point++) {
    const [out, angle] = [point === 0 ? 0 : radius, (2 * Math.PI * point) / RIM_POINTS];
    const start = transformPoint(rim, [out * cos(angle), out * sin(angle), -length / 2]);
    const hit = castRay(world, start, axis, length, near);
    if (!hit || hit.name !== (hits[0] ?? hit).name || -dot(hit.normal, axis) < FACING) return undefined;
    hits.push(hit);
  }
  const gaps = hits.map(({ distance }) => distance - length / 2);
  const nearest = Math.min(...gaps);
  return nearest <= REACH && Math.max(...gaps) - nearest <= depth ? hits[0].name : undefined;
}

/** A cup that is on and holds nothing takes hold of what covers it, as that stands. */
export function trySeal({ world, detector }: Core, cup: Cup): void {
  const { spec, part, entity } = cup;
  if (world.suction.on[entity] === 0 || sealOf(world, cup)) return;
  const anchorA: Pose = { position: spec.position, quaternion: [0, 0, 0, 1] };
  const rim = composePoses(poseOf(world, part), anchorA);
  const bodyB = coveringBody(world, cup, rim);
  if (bodyB === undefined) world.suction.torn[entity] = 0;
  const held = bodyNamed(world, bodyB ?? GROUND);
  if (bodyB === undefined || world.suction.torn[entity] === 1 || areOneBody(part, held)) return;
  for (const body of [part, held]) if (body) detector.wake(body);
  const { name, link: bodyA, force: breakForce, radius } = spec;
  const anchors = { anchorA, anchorB: anchorOn(world, held, rim) };
  const strength = { breakForce, radius, collides: true, lasting: false };
  spawnConstraint(world, { name, type: 'seal', bodyA, bodyB, ...anchors, ...strength });
}
