import { LinkworkError } from '../../base/errors.ts';
import type { App } from '../app.ts';
import { button, element, field, select, setOptions } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { Panel } from '../ui/panel.ts';
import { pictureButton } from '../viewport/picture.ts';
import type { Run } from './runs.ts';
import type { Timeline } from './timeline.ts';
import { saveVideo } from './video.ts';

/** Chooses the run to show and its ghost, and saves the shown one. */
export function runPanel(app: App, timeline: Timeline): void {
  const { runs } = timeline;
  const withRun = (action: (run: Run) => unknown) => () => {
    if (timeline.run) return action(timeline.run);
    throw new LinkworkError('NOT_RECORDING', 'Nothing has been recorded yet. Open a robot or a scene first.');
  };
  const save = withRun(({ name, recording }) => recording.save(`${name}.mcap`));
  const saveCsv = withRun(({ name, recording }) => recording.saveCsv(`${name}.csv`));
  const film = withRun((run) => saveVideo(app, timeline, run));
  const recording = app.addCommand({ key: 'd', description: 'Download the run as a recording', run: save });

  const shown = select([], () => {
    const run = runs.all[shown.selectedIndex];
    return app.attempt(() => (run === runs.live ? timeline.goLive() : timeline.seek(timeline.tick, run)));
  });
  const ghost = select([], () => {
    timeline.ghost = runs.all[ghost.selectedIndex - 1];
    if (timeline.ghost && timeline.ghost === timeline.run) notify('info', 'That is the shown run. Choose another.');
    else if (timeline.ghost) runs.keep(timeline.ghost);
  });
  const video = button('Video…', () => app.attempt(film), 'Download the run as a video');
  video.disabled = !app.viewport.hasWebGl;
  const saving = element(
    'div',
    { className: 'row' },
    Object.assign(recording, { textContent: 'Save run' }),
    button('CSV', () => app.attempt(saveCsv), 'Download the time series'),
    pictureButton(app),
    video,
  );
  const panel = new Panel('Recording', field('Shown run', shown), field('Ghost run', ghost), saving);
  panel.open = true;

  let listed = '';
  app.onRefresh.add(() => {
    const { all } = runs;
    const names = all.map((run) => (run === runs.live ? `${run.name} (live)` : run.name));
    const [shownAt, ghostAt] = [timeline.run, timeline.ghost].map((run) => all.indexOf(run as Run));
    if (listed === JSON.stringify([names, shownAt, ghostAt])) return;
    listed = JSON.stringify([names, shownAt, ghostAt]);
    setOptions(shown, names);
    setOptions(ghost, ['none', ...names]);
    [shown.selectedIndex, ghost.selectedIndex] = [shownAt, ghostAt + 1];
    panel.badge.textContent = timeline.ghost ? 'with a ghost' : all.length > 1 ? `${all.length} runs` : '';
  });
}
