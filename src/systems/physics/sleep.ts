import type { Prop } from '../../components/bodies.ts';
import { Wakeful } from '../../components/state.ts';
import type { World } from '../../ecs/world.ts';
import { copyValues, dot3, squaredDistance } from '../../math/buffers.ts';
import { type Islands, NONE } from './islands.ts';

/** Seconds for which a whole island must lie still. */
const DROWSY = 0.3;
/** In m/s, at any point of a prop. A crowd is solved less exactly, and never gets as still. */
const STILL = 2e-5;
const STILL_IN_CROWD = 2e-3;
/** Its parts' errors cancel, so their mean velocity tells a crowd that glides, or rides a slow belt. */
const STILL_ON_AVERAGE = 1e-4;
/**
 * With no rolling friction a round part rocks in its place for ever. Up to this share of a crowd may do so, if for this
 * many seconds each has stayed within this share of its radius, and below this speed.
 */
const ROCKING_SHARE = 0.2;
const ROCKING_TIME = 0.6;
const ROCKING_ROOM = 0.2;
const ROCKING_SPEED = 0.2;

const flow = new Float64Array(3);

/** After a step: puts each island to sleep whose props have lain still for long enough. A robot or a constraint keeps one awake. */
export function fallAsleep(world: World, { movers, roots, nextMember, firstPair, firstConstraint }: Islands): void {
  const { stillFor, stayedFor } = world.wakeful;
  for (let root = world.robots.length; root < movers.length; root++) {
    if (roots[root] !== root) continue;
    let isDrowsy = firstPair[root] !== NONE && firstConstraint[root] === NONE;
    let spare = 0;
    let stillCount = 0;
    flow[0] = flow[1] = flow[2] = 0;
    for (let member = root; member !== NONE; member = nextMember[member]) {
      const prop = movers[member] as Prop;
      const { entity } = prop.links[0];
      countRest(world, prop);
      const isStill = stillFor[entity] >= DROWSY;
      isDrowsy &&= isStill || (prop.isCrowded && stayedFor[entity] >= ROCKING_TIME && world.forced.length === 0);
      spare += isStill ? ROCKING_SHARE : ROCKING_SHARE - 1;
      if (!isStill) continue;
      stillCount++;
      for (let k = 0; k < 3; k++) flow[k] += prop.nextVelocity[3 + k];
    }
    isDrowsy &&= Math.sqrt(dot3(flow, 0, flow, 0)) <= STILL_ON_AVERAGE * stillCount;
    for (let member = root; isDrowsy && spare > 0 && member !== NONE; member = nextMember[member]) {
      const { entity } = movers[member].links[0];
      world.velocity.twist.fill(0, 6 * entity, 6 * entity + 6);
      world.entities.remove(entity, Wakeful);
    }
  }
}

function countRest({ wakeful: { stillFor, stayedFor, spot }, step }: World, prop: Prop): void {
  const { links, nextVelocity: velocity, isCrowded, centre } = prop;
  const { entity, solid } = links[0];
  const radius = solid ? solid.bounds.radius : 0;
  const speed = Math.sqrt(dot3(velocity, 3, velocity, 3)) + radius * Math.sqrt(dot3(velocity, 0, velocity, 0));
  stillFor[entity] = speed < (isCrowded ? STILL_IN_CROWD : STILL) ? stillFor[entity] + step : 0;
  const room = ROCKING_ROOM * radius;
  const stays = speed < ROCKING_SPEED && squaredDistance(spot, 3 * entity, centre, 0) < room * room;
  stayedFor[entity] = stays ? stayedFor[entity] + step : 0;
  if (!stays) copyValues(spot, 3 * entity, centre, 0, 3);
}
