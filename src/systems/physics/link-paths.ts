// The ways that links take through a step. They are traced only where something is near enough to matter.

import type { Robot } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { addCross, copyAll } from '../../math/buffers.ts';
import { FRAME_ORIGIN } from '../../math/frame.ts';
import { norm, vec3 } from '../../math/vector.ts';
import { LINK_ROOM } from '../collision/broad-phase.ts';

/** In radians a step. Beyond this a link's arc leaves the box that its velocity foretold. */
const STRAIGHT = 0.05;

/** In metres, for a slide with no limit. */
const LONGEST_SLIDE = 10;

const arm = new Float64Array(3);

/** Fills a robot's `turnRates` and `levers`. */
export function measureLevers({ evaluator, links, model, levers, turnRates }: Robot): void {
  const { bodies, links: placements } = evaluator.mechanism.tree;
  // How far each body's shapes, and all that it carries, can be from its origin.
  const reaches = new Float64Array(bodies.length);
  for (const { solid, link } of links) {
    const { body, offset } = placements[link];
    if (!solid || body < 0) continue;
    reaches[body] = Math.max(
      reaches[body],
      norm(offset.position) + norm(vec3(solid.bounds.center)) + solid.bounds.radius,
    );
  }
  // One body on its own, with nothing to hit, turns exactly at any speed.
  const isExact = bodies.length === 1 && reaches[0] === 0;
  for (const [index, { kind, dof, axes, multiplier, parent, origin, link }] of [...bodies.entries()].reverse()) {
    const { lower = 0, upper = 0 } = model.links[link].joint ?? {};
    const travel = kind === 'slide' ? Math.min(Math.max(-lower, upper), LONGEST_SLIDE) : 0;
    for (let i = dof; i < dof + axes.length; i++) {
      if (reaches[index] > 0) levers[i] += Math.abs(multiplier) * (kind === 'slide' ? 1 : reaches[index]);
      if (kind !== 'slide' && !isExact) turnRates[i] = Math.max(turnRates[i], Math.abs(multiplier));
    }
    if (parent >= 0 && reaches[index] > 0)
      reaches[parent] = Math.max(reaches[parent], norm(origin.position) + travel + reaches[index]);
  }
}

/** Writes its `surprise`, for its pace. */
export function measureSurprise({ step }: World, robot: Robot): void {
  const { pace, levers, turnRates, evaluator } = robot;
  let surprise = 0;
  for (let i = 0; i < levers.length; i++) {
    const isStraight = step * turnRates[i] * Math.abs(pace[i]) < STRAIGHT;
    surprise += isStraight ? levers[i] * Math.abs(pace[i] - evaluator.velocities[i]) : Infinity;
  }
  robot.surprise = step * surprise;
}

export const staysInBoxes = ({ surprise }: Robot): boolean => surprise < LINK_ROOM;

/** Whether it keeps within the room that the last search for contacts found empty. */
export function staysClear({ settings }: World, robot: Robot): boolean {
  return robot.nearness === 'clear'
    ? staysInBoxes(robot)
    : robot.nearness === 'near' && robot.surprise < settings.contactMargin / 2;
}

/** Its links' frames at the end of the solved step. They last until its `terms` are next used. */
export function framesAtEnd(robot: Robot): Float64Array {
  const { evaluator } = robot.terms;
  if (robot.posed === robot.solution) return evaluator.frames;
  copyAll(evaluator.positions, 0, robot.nextPosition);
  copyAll(evaluator.base, 0, robot.evaluator.base);
  evaluator.updateKinematics();
  robot.posed = robot.solution;
  return evaluator.frames;
}

/** Writes the paths of all its links that move. */
export function traceLinks(robot: Robot): void {
  framesAtEnd(robot);
  robot.swept.traceLinks();
  robot.traced = robot.solution;
}

/** Adds the velocity that the robot's pace gives a point of a link, as the solver reckons it. */
export function addLinkVelocity(
  out: Float64Array,
  { evaluator, pace }: Robot,
  link: number,
  point: Float64Array,
  sign: number,
): void {
  const { frames, motions, columnDofs, columnParents, mechanism } = evaluator;
  for (let column = mechanism.tree.links[link].column; column >= 0; column = columnParents[column]) {
    const rate = sign * pace[columnDofs[column]];
    for (let k = 0; k < 3; k++) {
      arm[k] = rate * (point[k] - frames[FRAME_ORIGIN + k]);
      out[k] += rate * motions[6 * column + 3 + k];
    }
    addCross(out, 0, motions, 6 * column, arm, 0);
  }
}
