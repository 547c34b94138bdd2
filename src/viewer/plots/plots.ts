import { clamp } from '../../math/elementary.ts';
import type { App } from '../app.ts';
import type { Run } from '../timeline/runs.ts';
import type { Timeline } from '../timeline/timeline.ts';
import { button, element, select } from '../ui/dom.ts';
import type { Chart } from './chart.ts';
import { QUANTITIES, type QuantityName } from './quantities.ts';

/** Seconds. */
const SPANS = { '2 s': 2, '10 s': 10, '1 min': 60 };
const SHORTEST_SPAN = 0.5;
/** A span with more ticks than this is drawn from every second one, or third, and so on. */
const MOST_POINTS = 12_000;
const MOST_CHARTS = 3;
/** Plotting may take this share of the page's time. */
const TIME_SHARE = 0.1;
/** In CSS pixels: in a lower or upright window the plots start closed, to leave room for the joints. */
const ROOMY_HEIGHT = 850;

/** Live plots above the timeline. They read the shown run, so they are the same for a recording. */
export function plots(app: App, timeline: Timeline, bar: HTMLElement): void {
  const span = Object.assign(select(Object.keys(SPANS)), { value: '10 s', ariaLabel: 'Plotted span' });
  const strip = element('div', { className: 'charts' });
  const chosen: QuantityName[] = ['Position', 'Torque'];
  const charts = new Map<QuantityName, Chart>();
  const choose = (name: QuantityName) => {
    if (chosen.includes(name)) chosen.splice(chosen.indexOf(name), 1);
    else if (chosen.push(name) > MOST_CHARTS) chosen.shift();
  };
  const names = Object.keys(QUANTITIES) as QuantityName[];
  const tabs = names.map((name) => button(name, () => choose(name)));
  const root = element('section', { className: 'plots', ariaLabel: 'Plots', hidden: true });
  root.append(element('header', {}, ...tabs, span), strip);
  bar.before(root);

  const seek = (time: number) => app.attempt(() => timeline.seek(timeline.run?.recording.tickAt(time) ?? 0));
  const setOpen = async (open: boolean) => {
    root.hidden = !open;
    toggle.ariaPressed = String(open);
    const { Chart } = await import('./chart.ts');
    if (charts.size === 0) for (const name of names) charts.set(name, new Chart(name, seek));
  };
  const toggle = app.addCommand({
    key: 'p',
    description: 'Show or hide the plots',
    run: () => setOpen(root.hidden === true),
  });
  bar.append(Object.assign(toggle, { textContent: 'Plots', ariaPressed: 'false' }));
  if (innerHeight >= ROOMY_HEIGHT && innerWidth > innerHeight) void app.attempt(() => setOpen(true));

  let [start, nextDrawing, drawn] = [0, 0, [] as unknown[]];
  const draw = ({ recording }: Run, time: number) => {
    const { startTime, endTime } = recording.range;
    const whole = SPANS[span.value as keyof typeof SPANS];
    const length = clamp(endTime - startTime, SHORTEST_SPAN, whole);
    // In a replay the curves stand still while the cursor crosses them.
    const wanted = timeline.isLive
      ? time - length
      : time >= start && time <= start + length
        ? start
        : time - length / 2;
    start = clamp(wanted, startTime, Math.max(startTime, endTime - length));
    const [from, to] = [recording.tickAt(start), recording.tickAt(start + length)];
    const ghost = timeline.ghost === timeline.run ? undefined : timeline.ghost?.recording;
    const trace = timeline.trace?.recording === recording ? timeline.trace : undefined;
    const state = [recording, ghost, trace, from, to, length, app.angles, app.robot, innerWidth, chosen.join()];
    const now = performance.now();
    if (state.every((part, i) => part === drawn[i]) || (timeline.isLive && now < nextDrawing)) return;
    if (state.at(-1) !== drawn.at(-1)) strip.replaceChildren(...chosen.map((name) => charts.get(name)?.root ?? ''));
    drawn = state;
    const every = Math.ceil((to - from + 1) / MOST_POINTS);
    // Whole multiples, so that a moving span keeps to the same ticks.
    const ticks = { from: Math.min(to, Math.ceil(from / every) * every), to, every };
    const source = { app, recording, ticks, times: recording.series(['time'], ticks)[0], ghost, trace };
    for (const name of chosen) charts.get(name)?.show(source.times, QUANTITIES[name](source), [start, start + length]);
    nextDrawing = now + (performance.now() - now) / TIME_SHARE;
  };

  let compared: object | undefined;
  /** It makes room for the difference, and comes back when the ghost goes. */
  let displaced: QuantityName | undefined;
  app.onRefresh.add(() => {
    const { run, tick } = timeline;
    const ghost = timeline.ghost ?? timeline.trace;
    if (ghost && ghost !== compared) {
      if (!chosen.includes('Difference')) [displaced] = chosen.splice(1, 1, 'Difference');
      void app.attempt(() => setOpen(true));
    }
    if (!ghost && compared && chosen.includes('Difference')) {
      chosen.splice(chosen.indexOf('Difference'), 1, ...(displaced && !chosen.includes(displaced) ? [displaced] : []));
    }
    compared = ghost;
    for (const [i, name] of names.entries()) tabs[i].ariaPressed = String(chosen.includes(name));
    if (root.hidden || !run || charts.size === 0) return;
    const time = run.recording.timeAt(tick);
    draw(run, time);
    for (const name of chosen) charts.get(name)?.point(time);
  });
}
