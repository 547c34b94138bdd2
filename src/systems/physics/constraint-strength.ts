// How hard a constraint holds, and when it gives way.

import type { Constraint } from '../../components/constraints.ts';
import type { World } from '../../ecs/world.ts';
import { copyValues, dot3, squaredDistance } from '../../math/buffers.ts';
import { FRAME_ORIGIN, FRAME_SIZE } from '../../math/frame.ts';
import { norm, vec3 } from '../../math/vector.ts';
import { anchors, offset, placeAnchors } from './anchors.ts';
import { type Islands, NONE } from './islands.ts';

/** In metres: a turn counts by the motion that it gives a point this far away. */
export const LEVER = 0.1;

/** In newtons: no constraint holds harder. */
const STRONGEST = 1e6;
/** Anchors further apart than this are drawn together gently, by this many times the load that may hang on them. */
const STRAINED = 1e-3;
const GENTLE = 10;
/** In m/s²: where there is less gravity, bodies count as weighing this. */
const LEAST_GRAVITY = 10;
/** Seconds of drawing together, after which a constraint is reported as one that cannot be met. */
const PATIENCE = 0.5;
/** A cup's rim rubs with this coefficient, and follows its surface this far before the seal tears. */
const RIM_FRICTION = 0.5;
const LIP = 2e-3;

const load = new Float64Array(2);

const along = (vector: Float64Array, at: number): number =>
  anchors[2] * vector[at] + anchors[5] * vector[at + 1] + anchors[8] * vector[at + 2];

const across = (vector: Float64Array, at: number): number =>
  Math.sqrt(Math.max(0, dot3(vector, at, vector, at) - along(vector, at) * along(vector, at)));

const distanceBy = (apart: Float64Array): number =>
  Math.sqrt(dot3(apart, 0, apart, 0)) + LEVER * Math.sqrt(dot3(apart, 3, apart, 3));

/** With the anchors placed: writes the weight of an island and the forces on it, and then a bound on their moment. */
function writeLoad(world: World, { movers, nextMember }: Islands, root: number): void {
  const { force, torque } = world.externalForce;
  const gravity = Math.max(LEAST_GRAVITY, norm(vec3(world.settings.gravity)));
  load[0] = load[1] = 0;
  for (let member = root; member !== NONE; member = nextMember[member]) {
    const mover = movers[member];
    for (const part of mover.links) {
      if (!part.moves) continue;
      const { mass } = mover.kind === 'prop' ? mover.inertial : mover.model.links[part.link].inertial;
      const isForced = world.forced.includes(part);
      const at = 3 * part.entity;
      const pull = gravity * mass + (isForced ? Math.sqrt(dot3(force, at, force, at)) : 0);
      const origin = FRAME_SIZE * part.entity + FRAME_ORIGIN;
      load[0] += pull;
      load[1] += pull * (LEVER + Math.sqrt(squaredDistance(world.transform.frame, origin, anchors, FRAME_ORIGIN)));
      if (isForced) load[1] += Math.sqrt(dot3(torque, at, torque, at));
    }
  }
}

/** With the anchors placed: the greatest force across z and along it, and the greatest torque across and about it. */
export function writeStrengths(
  world: World,
  { spec, entity }: Constraint,
  islands: Islands,
  root: number,
  out: Float64Array,
): void {
  const { type, breakForce = STRONGEST, radius = 0 } = spec;
  if (type === 'seal') {
    // What the load leaves of the cup's force presses the rim on the surface.
    const pressing = Math.max(0, breakForce + along(world.tension.wrench, 6 * entity));
    out[0] = RIM_FRICTION * pressing;
    out[1] = breakForce;
    out[2] = radius * pressing;
    out[3] = RIM_FRICTION * radius * pressing;
    return;
  }
  const isStrained = distanceBy(offset) > STRAINED;
  if (isStrained) writeLoad(world, islands, root);
  // It must be able to exceed its limit, to be seen to.
  out[0] = out[1] = Math.min(isStrained ? GENTLE * load[0] : STRONGEST, 1.001 * breakForce);
  out[2] = out[3] = isStrained ? GENTLE * load[1] : LEVER * STRONGEST;
}

/** Before the step is taken: keeps its wrench, and marks the constraint if it gives way. */
export function commitConstraint(world: World, constraint: Constraint): void {
  const { spec, entity, nextWrench } = constraint;
  const { wrench, broken, strainedFor } = world.tension;
  if (broken[entity] === 1) return;
  copyValues(wrench, 6 * entity, nextWrench, 0, 6);
  const before = distanceBy(constraint.startOffset);
  placeAnchors(world, constraint, 'solved');
  if (spec.type === 'seal') {
    const radius = spec.radius as number;
    const lift = along(offset, 0) + radius * across(offset, 3);
    const slip = across(offset, 0) + radius * Math.abs(along(offset, 3));
    if (lift > LIP || slip > LIP) broken[entity] = 1;
    return;
  }
  if (Math.sqrt(dot3(nextWrench, 0, nextWrench, 0)) > (spec.breakForce ?? Infinity)) broken[entity] = 1;
  const distance = distanceBy(offset);
  // One that closes by a centimetre a second is on its way.
  const isStuck = before - distance < 0.01 * world.step;
  strainedFor[entity] = distance > STRAINED ? strainedFor[entity] + (isStuck ? world.step : 0) : 0;
  if (strainedFor[entity] > PATIENCE) report(world, constraint, distance);
}

function report({ log }: World, { spec }: Constraint, distance: number): void {
  const message = (): string =>
    `The constraint "${spec.name}" cannot be met: "${spec.bodyA}" and "${spec.bodyB}" stay ` +
    `${(1000 * distance).toFixed(1)} mm from where it would have them. Remove it, or whatever holds them apart.`;
  log.warnOnce('CONSTRAINT_NOT_MET', spec.name, message);
}
