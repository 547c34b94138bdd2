import { LinkworkError } from '../../base/errors.ts';
import type { Point } from './curve.ts';
import { emptyTrajectory, type Trajectory } from './trajectory.ts';

type ForwardDynamics = (q: Point, qd: Point, tau: Point) => number[];

const LONGEST_STEP = 0.0025;

/** The motion under torques that change linearly from each row to the next, by fourth-order Runge-Kutta steps. */
export function rollOut(
  dynamics: ForwardDynamics,
  start: Point,
  startVelocity: Point,
  torques: readonly Point[],
  timeStep: number,
): Trajectory {
  const trajectory = emptyTrajectory((torques.length - 1) * timeStep);
  const count = start.length;
  const substeps = Math.ceil(timeStep / LONGEST_STEP);
  const h = timeStep / substeps;
  const ahead = (state: Point, rate: Point, time: number): number[] => state.map((value, i) => value + time * rate[i]);
  let state = [...start, ...startVelocity];
  for (const [row, tau] of torques.entries()) {
    const [q, qd] = [state.slice(0, count), state.slice(count)];
    const qdd = dynamics(q, qd, tau);
    if (![...state, ...qdd].every(Number.isFinite)) {
      const message = `The motion grows without bound by row ${row} of the torques. Give smaller torques.`;
      throw new LinkworkError('NOT_FINITE', message);
    }
    trajectory.times.push(row * timeStep);
    trajectory.positions.push(q);
    trajectory.velocities.push(qd);
    trajectory.accelerations.push(qdd);
    if (row === torques.length - 1) break;
    const change = torques[row + 1].map((next, i) => (next - tau[i]) / substeps);
    const rateAt = (at: Point, steps: number): number[] => {
      const velocity = at.slice(count);
      return [...velocity, ...dynamics(at.slice(0, count), velocity, ahead(tau, change, steps))];
    };
    for (let step = 0; step < substeps; step++) {
      const a = rateAt(state, step);
      const b = rateAt(ahead(state, a, h / 2), step + 0.5);
      const c = rateAt(ahead(state, b, h / 2), step + 0.5);
      const d = rateAt(ahead(state, c, h), step + 1);
      state = state.map((value, i) => value + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
    }
  }
  return trajectory;
}
