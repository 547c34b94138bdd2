import { LinkworkError } from '../../base/errors.ts';
import { LIBRARY } from '../../recording/file/format.ts';
import type { App } from '../app.ts';
import type { UserFiles } from '../opening/user-files.ts';
import { choose } from '../ui/choose.ts';
import { notify } from '../ui/notices.ts';
import type { Run } from './runs.ts';
import type { Timeline } from './timeline.ts';

const EXTENSION = /\.mcap$/i;

async function load(timeline: Timeline, source: File | string, name: string): Promise<Run> {
  const notice = notify('busy', `Opening ${name}…`);
  try {
    const { openRecording } = await import('../../simulation/open-recording.ts');
    const recording = await openRecording(typeof source === 'string' ? source : await source.arrayBuffer(), name);
    if (!recording.complete) notify('caution', `${name} was cut short. It holds the run up to the cut.`);
    return timeline.runs.add(name.replace(/^.*\//, '').replace(EXTENSION, ''), recording);
  } finally {
    notice.close();
  }
}

/** From its start, once the robot can be seen. */
async function play(app: App, timeline: Timeline, run: Run): Promise<void> {
  await timeline.seek(0, run);
  const { transport } = app;
  await app.viewport.whenSettled();
  if (timeline.run === run && timeline.tick === run.recording.range.firstTick) transport.paused = false;
}

export async function openRecordingAddress(app: App, timeline: Timeline, url: string, name = url): Promise<void> {
  await play(app, timeline, await load(timeline, url, name));
}

/** An MCAP file names its writer in its first record. */
async function isOfAnotherProgram(file: File): Promise<boolean> {
  const head = await file.slice(0, 64).text();
  return head.slice(1).startsWith('MCAP') && !head.includes(LIBRARY) && file.size > 64;
}

/** Dropped or picked recordings. Of two, the second is the ghost. Other programs' files are taken for a ROS bag. */
export function recordingFiles(app: App, timeline: Timeline, openBag: (files: UserFiles) => Promise<void>): void {
  const open = async (files: readonly File[]) => {
    if (files.length > 2) {
      throw new LinkworkError('INVALID_ARGUMENT', `These are ${files.length} recordings. Open one, or two to compare.`);
    }
    const [first, second] = await Promise.all(files.map((file) => load(timeline, file, file.name)));
    const show = () => {
      timeline.ghost = second;
      return play(app, timeline, first);
    };
    if (second || timeline.isLive) return show();
    const layOver = () => Object.assign(timeline, { ghost: first });
    await choose(first.name, [
      { name: 'Lay it over', summary: `As a ghost on “${app.subject}”, with the difference plotted.`, run: layOver },
      { name: 'Open it', summary: `In place of “${app.subject}”, which stays under Recording.`, run: show },
    ]);
  };
  app.fileHandlers.push({
    accepts: (files) => files.size > 0 && [...files.keys()].every((name) => EXTENSION.test(name)),
    async open(files) {
      const areForeign = await Promise.all(Array.from(files.values(), isOfAnotherProgram));
      return areForeign.every(Boolean) ? openBag(files) : open([...files.values()]);
    },
  });
}
