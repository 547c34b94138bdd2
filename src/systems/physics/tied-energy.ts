// Tied props that whip about can gain energy from the step's error. An account of it keeps that small.

import type { Prop } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { dot3 } from '../../math/buffers.ts';
import { type Islands, NONE } from './islands.ts';
import { kineticEnergy } from './prop-step.ts';

/** The share of the kinetic energy that may be gained, and that may be won back after a loss. */
const LEEWAY = 0.02;

/** Before the step is taken: slows an island with constraints that nothing but gravity drives, by what it has gained. */
export function settleTiedEnergy(world: World, islands: Islands, root: number): void {
  const { movers, nextMember, constraints, firstConstraint } = islands;
  const { surplus } = world.tension;
  const { entity } = constraints[firstConstraint[root]];
  const before = surplus[entity];
  surplus[entity] = 0;
  if (isDriven(world, islands, root)) return;
  const { gravity } = world.settings;
  let kinetic = 0;
  let fall = 0;
  let gain = before;
  for (let member = root; member !== NONE; member = nextMember[member]) {
    const prop = movers[member] as Prop;
    kinetic += kineticEnergy(prop, prop.nextVelocity);
    gain -= kineticEnergy(prop, prop.velocity);
    for (let k = 0; k < 3; k++) fall += world.step * prop.inertial.mass * gravity[k] * prop.pace[3 + k];
  }
  // A velocity is the mean over its step, so it goes with the height at the step's middle.
  gain += kinetic - fall / 2;
  const kept = Math.max(-LEEWAY * kinetic, Math.min(gain, LEEWAY * kinetic));
  surplus[entity] = kept - fall / 2;
  if (!(gain > kept)) return;
  const share = gain - kept < kinetic ? Math.sqrt(1 - (gain - kept) / kinetic) : 0;
  for (let member = root; member !== NONE; member = nextMember[member])
    for (let k = 0; k < 6; k++) movers[member].nextVelocity[k] *= share;
}

/** By a robot, an external force or a belt. */
function isDriven(world: World, { movers, nextMember, pairs, firstPair, nextPair }: Islands, root: number): boolean {
  for (let member = root; member !== NONE; member = nextMember[member])
    if (movers[member].kind === 'robot' || world.forced.includes(movers[member].links[0])) return true;
  const { velocity } = world.surface;
  for (let pair = firstPair[root]; pair !== NONE; pair = nextPair[pair]) {
    const first = 3 * (pairs[pair].a?.entity ?? world.ground);
    const second = 3 * pairs[pair].b.entity;
    if (dot3(velocity, first, velocity, first) + dot3(velocity, second, velocity, second) > 0) return true;
  }
  return false;
}
