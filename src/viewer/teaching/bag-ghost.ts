import { between } from '../../planning/trajectories/curve.ts';
import type { App } from '../app.ts';
import type { JointTrace, Timeline } from '../timeline/timeline.ts';
import { Ghost } from '../viewport/ghost.ts';
import { COLORS } from '../viewport/sketch.ts';
import { linkPoses } from './preview.ts';

/**
 * Rows for the chosen robot, one a tick, laid on the running simulation's recording. The motion begins in `delay`
 * seconds, and the rows `offset` after that. What comes before the motion is left out, as the robot is still on its way.
 */
export function traceOf(
  { sim, robot }: App,
  rows: readonly number[][],
  delay: number,
  offset: number,
): JointTrace | undefined {
  const { recording } = sim;
  if (!recording) return undefined;
  const [start, { timeStep }] = [recording.range.endTime + delay, sim.settings];
  const at = (time: number): number[] | undefined => {
    const place = time < start - 1e-9 ? -1 : (time - start - offset) / timeStep;
    const row = Math.floor(place + 1e-6);
    if (row === rows.length - 1 && place - row < 1e-6) return rows[row];
    return row >= 0 && row < rows.length - 1 ? between(rows[row], rows[row + 1], place - row) : undefined;
  };
  return { recording, robot: robot.name, at };
}

/** The timeline's trace as a ghost, at the moment that is shown. */
export function showTrace(app: App, timeline: Timeline): void {
  const ghost = new Ghost(app.viewport, 'bag', COLORS.violet);
  app.onFrame.add(() => {
    const { trace, run } = timeline;
    const isShown = trace && trace.recording === run?.recording && trace.robot === app.robot.name;
    const q = isShown && trace.at(run.recording.timeAt(timeline.tick));
    ghost.show(q ? linkPoses(app, q) : undefined);
  });
}
