import type { App } from '../app.ts';
import type { Playback } from '../library.ts';
import { Ghost } from '../viewport/ghost.ts';
import { COLORS } from '../viewport/sketch.ts';
import type { Run } from './runs.ts';
import type { Timeline } from './timeline.ts';

/** Lays a second run over the shown one, at the same time on both recordings' clocks. */
export function ghostRun(app: App, timeline: Timeline): void {
  const ghost = new Ghost(app.viewport, 'ghost', COLORS.violet);
  let laid: { readonly run: Run | undefined; playback?: Playback } = { run: undefined };

  const open = async (run: Run | undefined) => {
    laid.playback?.sim.dispose();
    const opening: typeof laid = { run };
    laid = opening;
    opening.playback = await run?.recording.play();
    if (laid !== opening) opening.playback?.sim.dispose();
  };
  const follow = () => {
    const { run, playback } = laid;
    const shown = timeline.run;
    if (!run || !playback || !shown || shown === run) return ghost.show();
    const time = shown.recording.timeAt(timeline.tick);
    const { startTime, endTime } = run.recording.range;
    if (time < startTime || time > endTime + 1e-9) return ghost.show();
    const tick = run.recording.tickAt(time);
    if (tick !== playback.tick) playback.seek(tick);
    ghost.show(new Map(playback.sim.view.bodies.flatMap((body) => (body.moves ? [[body, body.pose()]] : []))));
  };
  app.onFrame.add(() => {
    if (timeline.ghost !== laid.run) void app.attempt(() => open(timeline.ghost));
    void app.attempt(follow);
  });
}
