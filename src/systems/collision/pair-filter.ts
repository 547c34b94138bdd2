import { areOneBody, type Part, type Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { nearest } from '../../geometry/nearest.ts';
import type { Solid } from '../../geometry/solid.ts';
import { SolidPair } from '../../geometry/solid-pair.ts';
import { FRAME_SIZE } from '../../math/frame.ts';
import { Random } from '../../math/random.ts';
import { ContactRules } from './contact-rules.ts';

const SAMPLES = 64;
/** Pairs that overlap in this share of random poses are built into each other. */
const ALWAYS = 0.95;

export function linkPairKey(robot: Robot, a: number, b: number): number {
  return Math.min(a, b) * robot.links.length + Math.max(a, b);
}

/** A robot's link pairs that never collide, although they move against each other. */
export function filteredPairs(world: World, robot: Robot): NonNullable<Robot['filteredPairs']> {
  if (robot.filteredPairs) return robot.filteredPairs;
  const { tree } = robot.evaluator.mechanism;
  const { links } = robot.model;
  const bodyOf = (link: number): number | undefined => tree.links[link]?.body;
  const carrierOf = (link: number): number | undefined => {
    let body = tree.bodies[tree.links[link].body];
    // Planar and floating joints hold things apart rather than together.
    if (!body || ['planar', 'floating', undefined].includes(links[body.link].joint?.type)) return undefined;
    // A body of MJCF may have several joints, each on a link of its own.
    while (links[links[body.link].parent].isAuxiliary) body = tree.bodies[body.parent];
    return body.parent;
  };
  const filtered = new Map<number, 'adjacent' | 'always overlapping'>();
  const solid = robot.links.filter((part) => part.solid);
  for (const [index, a] of solid.entries()) {
    for (const b of solid.slice(index + 1)) {
      if (bodyOf(a.link) === bodyOf(b.link)) continue;
      const key = linkPairKey(robot, a.link, b.link);
      if (carrierOf(a.link) === bodyOf(b.link) || carrierOf(b.link) === bodyOf(a.link)) filtered.set(key, 'adjacent');
      // MJCF says itself which pairs to leave out.
      else if (!(a.rule && b.rule) && alwaysOverlap(world, robot, a, b)) filtered.set(key, 'always overlapping');
    }
  }
  robot.filteredPairs = filtered;
  return filtered;
}

function alwaysOverlap(world: World, robot: Robot, a: Part, b: Part): boolean {
  const pair = new SolidPair(a.solid as Solid, b.solid as Solid);
  const random = new Random(1);
  let misses = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const q = robot.spec.jointLimits.map(([lower, upper]) => random.between(lower ?? -Math.PI, upper ?? Math.PI));
    const { frames } = robot.terms.moveTo(q);
    if (nearest(pair, world.shapes, frames, FRAME_SIZE * a.link, FRAME_SIZE * b.link, 0, 'any') < 0) continue;
    if (++misses > (1 - ALWAYS) * SAMPLES) return false;
  }
  return true;
}

/** Returns a test of whether two parts may collide under the present settings; the ground is `undefined`. */
export function pairFilter(world: World, selfCollision: boolean): (a: Part | undefined, b: Part) => boolean {
  const disabled = new Map<string, Set<string>>();
  for (const [a, b] of world.settings.disablePairs) {
    disabled.set(a, (disabled.get(a) ?? new Set()).add(b));
    disabled.set(b, (disabled.get(b) ?? new Set()).add(a));
  }
  const tied = world.constraints.filter(({ spec }) => !spec.collides);
  // All that stands still is one body, but a part that is tied to some of it still collides with the rest.
  const isAt = (part: Part | undefined, end: Part | undefined): boolean =>
    part === end || (end?.moves === true && areOneBody(part, end));
  const areTied = (a: Part | undefined, b: Part): boolean =>
    tied.some((tie) => (isAt(a, tie.a) && isAt(b, tie.b)) || (isAt(a, tie.b) && isAt(b, tie.a)));
  const rules = world.resource(ContactRules);
  return (a, b) => {
    const stated = rules.pairOf(a, b);
    if (stated ? !stated.surface : !rules.allows(a, b)) return false;
    if (tied.length > 0 && areTied(a, b)) return false;
    if (!b.solid || disabled.get(b.name)?.has(a?.name ?? 'ground')) return false;
    if (!a) return world.settings.ground && b.moves;
    if (!a.solid || !(a.moves || b.moves)) return false;
    if (a.owner !== b.owner) return true;
    if (!selfCollision || a.owner.kind !== 'robot') return false;
    return (
      !areOneBody(a, b) &&
      (stated !== undefined || !filteredPairs(world, a.owner).has(linkPairKey(a.owner, a.link, b.link)))
    );
  };
}
