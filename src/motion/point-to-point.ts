export interface Trajectory {
  readonly positions: number[][];
  readonly velocities: number[][];
  readonly accelerations: number[][];
}

/** Progress from 0 to 1, and its first two derivatives, over unit time. */
const TIMINGS = {
  cubic: (t: number) => [t * t * (3 - 2 * t), 6 * t * (1 - t), 6 - 12 * t],
  quintic: (t: number) => [
    t * t * t * (10 + t * (6 * t - 15)),
    30 * t * t * (1 - t) * (1 - t),
    60 * t * (1 - t) * (1 - 2 * t),
  ],
};

export function pointToPoint(
  start: ArrayLike<number>,
  end: ArrayLike<number>,
  duration: number,
  samples: number,
  timing: keyof typeof TIMINGS,
): Trajectory {
  const progress = Array.from({ length: samples }, (_, k) => TIMINGS[timing](k / (samples - 1)));
  const along = (rate: number): number[] => Array.from(start, (from, i) => rate * (end[i] - from) + 0);
  return {
    positions: progress.map(([s]) => Array.from(start, (from, i) => (1 - s) * from + s * end[i])),
    velocities: progress.map(([, rate]) => along(rate / duration)),
    accelerations: progress.map(([, , rate]) => along(rate / (duration * duration))),
  };
}
