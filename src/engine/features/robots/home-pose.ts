// What can be wrong with a robot's home pose, before it enters the world.

import type { Warning } from '../../../base/errors.ts';
import { Evaluator } from '../../../dynamics/evaluator.ts';
import type { Mechanism } from '../../../dynamics/mechanism.ts';
import { lowestPoint } from '../../../geometry/ground.ts';
import { solidOf } from '../../../geometry/solid.ts';
import { FRAME_ORIGIN, FRAME_SIZE, writeFrame } from '../../../math/frame.ts';
import type { Pose } from '../../../math/pose.ts';
import { brief } from '../../../model/diagnostics.ts';
import { jointTermsOf } from './joint-options.ts';

/** A home pose this deep in the ground is a mistake, rather than a rough collision shape. */
const SUNKEN = 1e-3;

export function evaluateAt(mechanism: Mechanism, home: number[], base: Pose, gravity: readonly number[]): Evaluator {
  const evaluator = new Evaluator(mechanism);
  evaluator.positions.set(home);
  evaluator.gravity.set(gravity);
  writeFrame(evaluator.base, 0, base);
  evaluator.updateKinematics();
  evaluator.updateForces();
  return evaluator;
}

/** Warns of a home pose inside the ground, and raises `base` if asked to. */
export function clearGround({ mechanism, frames }: Evaluator, base: Pose, floating: boolean, lift: boolean): Warning[] {
  const { model, tree } = mechanism;
  const lows = model.links.map(({ name, collisions }, link) => {
    const solid = solidOf(collisions);
    const at = FRAME_SIZE * link;
    const height = solid ? lowestPoint(solid, frames, at) : frames[at + FRAME_ORIGIN + 2];
    return { name, link, height, moves: floating || tree.links[link].body >= 0 };
  });
  lows.sort((a, b) => a.height - b.height);
  const sunken = lows.find(({ height, moves }) => moves && height < -SUNKEN);
  if (!sunken) return [];
  const rise = -lows[0].height;
  if (lift) base.position[2] += rise;
  const outcome = lift ? ` The base was lifted by ${brief(rise)} m.` : '';
  return [
    {
      code: 'HOME_IN_GROUND',
      message: `At home, ${sunken.name} lies ${brief(-sunken.height)} m inside the ground.${outcome}`,
      ...model.places?.[sunken.link],
      remedy: 'Raise the base with basePosition or liftBase, choose other initialPositions, or turn the ground off.',
    },
  ];
}

/** Joints whose drive and friction together cannot bear the weight at home, and that no stop holds up. */
export function weakJoints(
  { mechanism: { model, joints, tree }, bias: weights, positions }: Evaluator,
  jointLimits: readonly [number, number][],
  torqueLimits: readonly [number, number][],
): Warning[] {
  const { stiffness, preload } = jointTermsOf(model, tree);
  const bias = joints.map((_, i) => weights[i] + stiffness[i] * positions[i] - preload[i]);
  return joints.flatMap((joint, i) => {
    const side = bias[i] > 0 ? 1 : 0;
    const limit = Math.abs(torqueLimits[i][side]);
    if (Math.abs(bias[i]) <= limit + joint.friction + 1e-9 || positions[i] === jointLimits[i][1 - side]) return [];
    const needed = `${brief(Math.abs(bias[i]))} ${joint.type === 'prismatic' ? 'N' : 'N·m'}`;
    return {
      code: 'HOME_NOT_HELD',
      message: `At home, ${joint.name} needs ${needed} against gravity${stiffness[i] > 0 ? ' and its spring' : ''}, but its limit is ${limit}, so it will sag.`,
      ...model.places?.[model.links.findIndex((link) => link.joint === joint)],
      remedy: "Raise the joint's effort in the file or in torqueLimits, or choose other initialPositions.",
    };
  });
}
