// Rigid contact with Coulomb friction, as an augmented Lagrangian. For a contact velocity c, less its target:
//   normal impulse     = max(0, estimateₙ − penalty·cₙ)
//   tangential impulse = estimateₜ − penalty·cₜ, shortened to the grip
// Once the estimate equals the impulse, the penalty has no effect and the law is exact.
import {
  ESTIMATE,
  GRIP,
  IMPULSE,
  OFFSET,
  PENALTY,
  PRESSING,
  ROW_SIZE,
  SLIPPING,
  STIFFNESS,
  TOLERANCE,
  TRIAL_VELOCITY,
  VELOCITY,
} from './contact-rows.ts';

/** Writes each row's linear model about its velocity, for the state (pressing, slipping) that the row is marked with. */
export function linearise(rows: Float64Array, count: number): void {
  for (let at = 0; at < count * ROW_SIZE; at += ROW_SIZE) {
    const penalty = rows[at + PENALTY];
    const pressing = rows[at + PRESSING];
    rows[at + STIFFNESS] = pressing * penalty;
    rows[at + OFFSET] = pressing * rows[at + ESTIMATE];

    const grip = rows[at + GRIP];
    const s = rows[at + ESTIMATE + 1] - penalty * rows[at + VELOCITY + 1];
    const t = rows[at + ESTIMATE + 2] - penalty * rows[at + VELOCITY + 2];
    const length = Math.sqrt(s * s + t * t);
    if (grip === 0 || !rows[at + SLIPPING] || length === 0) {
      const holds = grip === 0 ? 0 : 1;
      rows[at + STIFFNESS + 1] = rows[at + STIFFNESS + 3] = holds * penalty;
      rows[at + STIFFNESS + 2] = 0;
      rows[at + OFFSET + 1] = holds * rows[at + ESTIMATE + 1];
      rows[at + OFFSET + 2] = holds * rows[at + ESTIMATE + 2];
      continue;
    }
    // A slipping contact's impulse keeps its length and only turns.
    const x = s / length;
    const y = t / length;
    const turning = penalty * Math.min(1, grip / length);
    const across = turning * (x * rows[at + VELOCITY + 2] - y * rows[at + VELOCITY + 1]);
    rows[at + STIFFNESS + 1] = turning * y * y;
    rows[at + STIFFNESS + 2] = -turning * x * y;
    rows[at + STIFFNESS + 3] = turning * x * x;
    rows[at + OFFSET + 1] = grip * x - across * y;
    rows[at + OFFSET + 2] = grip * y + across * x;
  }
}

/**
 * Writes each row's impulse and state at a fraction of the way from its velocity to its trial velocity. Returns the
 * work that the impulses do along that way.
 */
export function applyLaw(rows: Float64Array, count: number, fraction: number): number {
  let work = 0;
  for (let at = 0; at < count * ROW_SIZE; at += ROW_SIZE) {
    const penalty = rows[at + PENALTY];
    const dn = rows[at + TRIAL_VELOCITY] - rows[at + VELOCITY];
    const ds = rows[at + TRIAL_VELOCITY + 1] - rows[at + VELOCITY + 1];
    const dt = rows[at + TRIAL_VELOCITY + 2] - rows[at + VELOCITY + 2];
    const n = Math.max(0, rows[at + ESTIMATE] - penalty * (rows[at + VELOCITY] + fraction * dn));
    const s = rows[at + ESTIMATE + 1] - penalty * (rows[at + VELOCITY + 1] + fraction * ds);
    const t = rows[at + ESTIMATE + 2] - penalty * (rows[at + VELOCITY + 2] + fraction * dt);
    const grip = rows[at + GRIP];
    const slipping = s * s + t * t > grip * grip;
    const kept = slipping ? grip / Math.sqrt(s * s + t * t) : 1;
    rows[at + IMPULSE] = n;
    rows[at + IMPULSE + 1] = kept * s;
    rows[at + IMPULSE + 2] = kept * t;
    rows[at + PRESSING] = n > 0 ? 1 : 0;
    rows[at + SLIPPING] = slipping ? 1 : 0;
    work += n * dn + kept * (s * ds + t * dt);
  }
  return work;
}

/** Whether the linear models foretold the impulses at the trial velocities. */
export function modelsHold(rows: Float64Array, count: number): boolean {
  for (let at = 0; at < count * ROW_SIZE; at += ROW_SIZE) {
    const s = rows[at + TRIAL_VELOCITY + 1];
    const t = rows[at + TRIAL_VELOCITY + 2];
    const k = at + STIFFNESS;
    const errorN = rows[at + OFFSET] - rows[k] * rows[at + TRIAL_VELOCITY] - rows[at + IMPULSE];
    const errorS = rows[at + OFFSET + 1] - rows[k + 1] * s - rows[k + 2] * t - rows[at + IMPULSE + 1];
    const errorT = rows[at + OFFSET + 2] - rows[k + 2] * s - rows[k + 3] * t - rows[at + IMPULSE + 2];
    if (Math.abs(errorN) + Math.abs(errorS) + Math.abs(errorT) > rows[at + TOLERANCE]) return false;
  }
  return true;
}
