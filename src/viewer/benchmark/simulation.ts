import { runBatch } from '../library.ts';
import type { Measurement } from './measurement.ts';

const WAYPOINTS = 2000;
const SHARES = [1, 0.8, 0.6, 0.4, 0.2, 0.1];
const AMPLITUDES = [0.1, 0.15, 0.2, 0.25, 0.3];

function sinusoid(amplitude: number): number[][] {
  return Array.from({ length: WAYPOINTS }, (_, tick) => SHARES.map((share) => share * amplitude * Math.sin(tick / 50)));
}

export const measureSimulation: Measurement = async (count, announce) => {
  const paths = AMPLITUDES.map(sinusoid);
  const trajectories = Array.from({ length: count }, (_, run) => paths[run % paths.length]);
  const rows = [['Workers', 'Passed', 'Time (s)', 'Runs a minute', 'Mean run (ms)', 'Spread (ms)']];
  const outcomes = new Set<string>();
  for (const workers of new Set([1, 2, Math.min(count, navigator.hardwareConcurrency || 1)])) {
    const { runs, passed, seconds, runsPerMinute, runTime } = await runBatch({
      trajectories,
      workers,
      onResult: (_, { done }) => announce(`${done} of ${count} runs on ${workers}…`),
    });
    outcomes.add(JSON.stringify(runs));
    const times = [runTime.mean, runTime.spread].map((time) => (1000 * time).toFixed(1));
    rows.push([`${workers}`, `${passed}`, seconds.toFixed(2), runsPerMinute.toFixed(0), ...times]);
  }
  return {
    rows,
    notes: [`The runs' results ${outcomes.size === 1 ? 'are identical in every row' : 'differ between the rows'}.`],
  };
};
