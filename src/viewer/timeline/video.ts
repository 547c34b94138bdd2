import { invalid } from '../../base/checks.ts';
import type { App } from '../app.ts';
import { showDialog } from '../ui/dialog.ts';
import { download, element, field, fixed, numberInput } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { capture } from '../viewport/capture.ts';
import type { Run } from './runs.ts';
import type { Timeline } from './timeline.ts';

const FRAME_RATE = 30;
const WIDEST = 1920;
/** Seconds of video. The file is made in memory. */
const LONGEST = 600;

/** The recording's time at each frame, or nothing if the user cancels. */
async function askTimes({ recording }: Run): Promise<number[] | undefined> {
  const { startTime, endTime } = recording.range;
  const input = (value: number) =>
    Object.assign(
      numberInput('', () => undefined),
      { value: String(value) },
    );
  const [from, to, speed] = [startTime, Math.min(endTime, startTime + LONGEST), 1].map((value) =>
    input(+fixed(value, 2)),
  );
  const hint = element(
    'p',
    { className: 'hint' },
    'Each frame is drawn from the recording, with the view as it is now.',
  );
  const fields = [field('From (s)', from), field('To (s)', to), field('Video speed', speed)];
  if (!(await showDialog('Save a video', [hint, ...fields], 'Save the video'))) return undefined;
  const [first, last] = [Math.max(startTime, from.valueAsNumber), Math.min(endTime, to.valueAsNumber)];
  const length = (last - first) / speed.valueAsNumber;
  if (!(last > first && length > 0 && length <= LONGEST + 1e-6)) {
    const expected = `above 0 and at most ${LONGEST} s, from a run of ${fixed(startTime, 2)} to ${fixed(endTime, 2)} s`;
    throw invalid("The video's length", expected, length);
  }
  const count = Math.floor(length * FRAME_RATE + 1e-6) + 1;
  return Array.from({ length: count }, (_, frame) => first + (frame * speed.valueAsNumber) / FRAME_RATE);
}

/** Frames are drawn one by one, so the video is smooth however slowly the page draws. */
export async function saveVideo(app: App, timeline: Timeline, run: Run): Promise<void> {
  const times = await askTimes(run);
  if (!times) return;
  const { canvas } = app.viewport;
  // Codecs want even sides.
  const side = (pixels: number) => 2 * Math.round((pixels * Math.min(1, WIDEST / canvas.width)) / 2);
  const picture = new OffscreenCanvas(side(canvas.width), side(canvas.height));
  const encoder = await (await import('./video-encoder.ts')).startEncoder(picture, FRAME_RATE);
  const before = { live: app.live, isLive: timeline.isLive, tick: timeline.tick };
  const progress = element('p', { role: 'status' });
  // Modal, because a key, the scrubber or a turn of the camera would change the frames.
  void showDialog('Making the video', [progress], undefined, 'Cancel');
  const dialog = progress.closest('dialog') as HTMLDialogElement;
  const isWanted = () => dialog.open && app.live === before.live;
  try {
    for (const [frame, time] of times.entries()) {
      progress.textContent = `Frame ${frame + 1} of ${times.length}`;
      if (isWanted()) await timeline.seek(run.recording.tickAt(time), run);
      await new Promise(requestAnimationFrame);
      if (frame === 0) await app.viewport.whenSettled();
      if (!isWanted() || timeline.run !== run) return void notify('info', 'The video was not finished, and not saved.');
      capture(app.viewport, picture);
      await encoder.add(frame);
    }
    download(run.name + encoder.extension, await encoder.finish());
  } finally {
    dialog.close();
    await encoder.release();
    if (timeline.run === run) await (before.isLive ? timeline.goLive() : timeline.seek(before.tick));
  }
}
