import type { App, Command } from '../app.ts';
import type { Marker } from '../library.ts';
import { button, element, fixed, region, select, showValue, withIcon } from '../ui/dom.ts';
import { describeMarkers, MarkerStrip } from './markers.ts';
import type { Timeline } from './timeline.ts';

const SPEEDS = ['0.1×', '0.25×', '0.5×', '1×', '2×', '4×', '10×'];

const ICONS = {
  play: 'M4 2l10 6-10 6z',
  pause: 'M3 2h4v12H3zM9 2h4v12H9z',
  back: 'M10 3L3 8l7 5zM11.5 3h2v10h-2z',
  forward: 'M6 3l7 5-7 5zM2.5 3h2v10h-2z',
  previous: 'M1 3h2v10H1zM9 4L3 8l6 4zM15 4L9 8l6 4z',
  next: 'M13 3h2v10h-2zM7 4l6 4-6 4zM1 4l6 4-6 4z',
};

function transportButtons(app: App, timeline: Timeline, markers: () => readonly Marker[]): HTMLButtonElement[] {
  const add = (icon: keyof typeof ICONS, command: Command) =>
    withIcon(app.addCommand(command), ICONS[icon], command.description);
  const previous = () => timeline.seek(markers().findLast(({ tick }) => tick < timeline.tick)?.tick ?? 0);
  const next = () =>
    timeline.isLive || timeline.seek(markers().find(({ tick }) => tick > timeline.tick)?.tick ?? Infinity);
  const toggle = button('', () => app.attempt(() => app.togglePause()), 'Play or pause (Space)');
  const step = button('', () => app.attempt(() => app.stepOnce()), 'One tick on (.)');
  app.onRefresh.add(() =>
    app.transport.paused ? withIcon(toggle, ICONS.play, 'Play') : withIcon(toggle, ICONS.pause, 'Stop'),
  );
  return [
    add('previous', { key: '[', description: 'Go to the previous marker', run: previous }),
    add('back', { key: ',', description: 'Go one tick back', run: () => timeline.seek(timeline.tick - 1) }),
    toggle,
    withIcon(step, ICONS.forward, 'Go one tick on'),
    add('next', { key: ']', description: 'Go to the next marker', run: next }),
  ];
}

/** The transport and the scrubber under the view, and the note over it that says a recording is shown. */
export function timelineBar(app: App, timeline: Timeline): HTMLElement {
  let markers: readonly Marker[] = [];
  const seek = (tick: number) => app.attempt(() => timeline.seek(tick));
  const strip = new MarkerStrip(seek);
  const scrubber = element('input', {
    type: 'range',
    ariaLabel: 'Timeline',
    oninput: () => seek(scrubber.valueAsNumber),
  });
  const clock = element('span', { className: 'clock' });
  const speed = select(SPEEDS, (text) => {
    app.sim.realTimeFactor = Number.parseFloat(text);
  });
  const otherSpeed = speed.appendChild(element('option', { hidden: true }));
  Object.assign(speed, { ariaLabel: 'Playing speed', title: 'Playing speed' });
  const branch = app.addCommand({
    key: 't',
    description: 'Take over from the shown moment',
    run: () => timeline.branch(),
  });
  Object.assign(branch, { textContent: 'Take over from here', className: 'primary' });
  const live = app.addCommand({
    key: 'l',
    description: 'Go back to the running simulation',
    run: () => timeline.goLive(),
  });
  live.textContent = 'Back to live';

  const track = element('div', { className: 'track' }, strip.canvas, scrubber);
  const bar = element('nav', { className: 'timeline', ariaLabel: 'Recording' });
  bar.append(...transportButtons(app, timeline, () => markers), clock, track, speed);
  region('dock').append(bar);
  const happened = element('p', { className: 'hint small', role: 'status' });
  const actions = element('div', { className: 'actions' }, element('strong', { className: 'caution' }, 'Replay'));
  actions.append(branch, live);
  const note = region('view').appendChild(
    element('div', { className: 'chip replay', hidden: true }, actions, happened),
  );

  app.onRefresh.add(() => {
    const { run, tick, isLive } = timeline;
    note.hidden = isLive;
    live.hidden = !app.live;
    otherSpeed.textContent = `${app.sim.realTimeFactor}×`;
    showValue(speed, otherSpeed.textContent);
    if (!run) return;
    const { range } = run.recording;
    const now = fixed(run.recording.timeAt(tick), 2);
    markers = run.recording.markers;
    Object.assign(scrubber, { min: range.firstTick, max: range.lastTick, value: tick, ariaValueText: `${now} s` });
    clock.textContent = `${now} / ${fixed(range.endTime, 2)} s`;
    strip.show(markers, range);
    const text = !isLive && app.transport.paused ? describeMarkers(markers.filter((each) => each.tick === tick)) : '';
    if (happened.textContent !== text) happened.textContent = text;
  });
  return bar;
}
