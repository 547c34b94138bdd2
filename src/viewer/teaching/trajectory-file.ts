// The way in for a dropped trajectory. Its panel and its readers are loaded with the first one.
import type { App } from '../app.ts';
import { checkHasJoints } from '../joints.ts';
import type { UserFiles } from '../opening/user-files.ts';
import type { Timeline } from '../timeline/timeline.ts';
import type { Preview } from './preview.ts';
import type { TrajectoryPanel } from './trajectory-panel.ts';

const CSV = /\.(csv|tsv)$/i;
/** A lone .mcap may be a recording, so only its contents can tell. */
const BAG = /\.(db3|bag|zstd)$|(^|\/)metadata\.yaml$/i;
const OF_A_BAG = /\.(mcap|db3|bag|zstd)$|(^|\/)(metadata\.yaml|\.[^/]*)$/i;

/** Returns the function that opens a bag's files. */
export function trajectoryFile(app: App, preview: Preview, timeline: Timeline): (files: UserFiles) => Promise<void> {
  let panel: TrajectoryPanel | undefined;
  const load = async (): Promise<TrajectoryPanel> => {
    checkHasJoints(app.robot, 'to follow a trajectory');
    const { TrajectoryPanel } = await import('./trajectory-panel.ts');
    panel ??= new TrajectoryPanel(app, preview, timeline);
    return panel;
  };
  const openBag = async (files: UserFiles) => (await load()).openBag(files);
  const namesOf = (files: UserFiles) => [...files.keys()];
  app.fileHandlers.push(
    {
      accepts: (files) => files.size === 1 && CSV.test(namesOf(files)[0]),
      open: async (files) => (await load()).openCsv([...files.values()][0]),
    },
    {
      accepts: (files) =>
        namesOf(files).some((name) => BAG.test(name)) && namesOf(files).every((name) => OF_A_BAG.test(name)),
      open: openBag,
    },
  );
  return openBag;
}
