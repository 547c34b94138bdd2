import { distance } from '../support/worlds.ts';

export const poseAt = (sim, q, pose) => q.slice(pose * sim.jointNames.length, (pose + 1) * sim.jointNames.length);

/** The largest distance between two flat lists of points. */
export function worstGap(a, b) {
  let worst = a.length === b.length ? 0 : Number.NaN;
  for (let at = 0; at < a.length; at += 3) {
    worst = Math.max(worst, Math.hypot(a[at] - b[at], a[at + 1] - b[at + 1], a[at + 2] - b[at + 2]));
  }
  return worst;
}

/** The largest distance of a batch's points from what forwardKinematics gives. */
export function worstMiss(sim, q, positions, { link = undefined, every = 1 } = {}) {
  let worst = 0;
  for (let pose = 0; pose < q.length / sim.jointNames.length; pose += every) {
    const { position } = sim.robot.forwardKinematics(poseAt(sim, q, pose), link);
    worst = Math.max(worst, distance(position, positions.slice(3 * pose, 3 * pose + 3)));
  }
  return worst;
}
