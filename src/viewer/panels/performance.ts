import type { App } from '../app.ts';
import { element, fixed, region, table } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';

/** Seconds of wall time that each figure is averaged over. */
const WINDOW = 1;
const KEEPING_UP = 0.9;

function memoryRows(app: App): string[][] {
  const { entities } = app.sim.context.world;
  const stores = entities.types.flatMap((type) => Object.values(entities.store(type)));
  const bytes = stores.reduce((sum, { byteLength }) => sum + byteLength, 0);
  // Only Chromium tells.
  const heap = (performance as { memory?: { usedJSHeapSize: number } }).memory?.usedJSHeapSize;
  return [
    ['Component stores', `${fixed(bytes / 1e3, 1)} kB`],
    ['JavaScript heap', heap === undefined ? 'not given by this browser' : `${fixed(heap / 1e6, 0)} MB`],
  ];
}

/** The clock and the achieved real-time factor in the header, and a panel of time per system and memory. */
export function performanceFigures(app: App): void {
  const panel = new Panel('Performance');
  const [clock, pace] = [element('span'), element('span', { title: 'Simulated seconds per second, as achieved' })];
  region('status').append(clock, pace);

  let sums = { wall: 0, simulated: 0, ticks: 0, frames: 0 };
  let last = { time: 0, tick: 0 };
  let achieved: number | undefined;
  const restart = () => {
    sums = { wall: 0, simulated: 0, ticks: 0, frames: 0 };
    last = { time: app.sim.time, tick: app.sim.tick };
    if (panel.isSeen) app.sim.takeProfile();
    // Timing costs on every tick, so it runs only while someone looks.
    else app.sim.context.engine.profile = undefined;
  };
  const report = () => {
    const spent = Object.entries(app.sim.takeProfile());
    const systems =
      sums.ticks > 0 ? spent.map(([name, ms]) => [name, `${fixed((1e3 * ms) / sums.ticks, 1)} µs a tick`]) : [];
    const rates = [
      ['Ticks a second', fixed(sums.ticks / sums.wall, 0)],
      ['Frames a second', fixed(sums.frames / sums.wall, 0)],
    ];
    panel.body.replaceChildren(table([...rates, ...systems, ...memoryRows(app)]));
  };

  app.onSimulation.add(restart);
  panel.root.ontoggle = () => {
    panel.body.replaceChildren(element('p', { className: 'hint' }, 'Measuring…'));
    if (app.hasSimulation) restart();
  };
  app.onFrame.add((seconds) => {
    const [{ time, tick }, { paused }] = [app.sim, app.transport];
    if (tick < last.tick) return restart();
    sums.wall += seconds;
    sums.simulated += time - last.time;
    sums.ticks += tick - last.tick;
    sums.frames++;
    last = { time, tick };
    if (sums.wall < WINDOW) return;
    achieved = paused ? undefined : sums.simulated / sums.wall;
    if (panel.isSeen) report();
    restart();
  });
  app.onRefresh.add(() => {
    const [{ time, realTimeFactor }, { paused }] = [app.sim, app.transport];
    clock.textContent = `${fixed(time, 2)} s`;
    pace.textContent = app.isEditing
      ? 'editing'
      : paused
        ? 'paused'
        : achieved === undefined
          ? 'running'
          : `${fixed(achieved, 2)}× real time`;
    const lagging = realTimeFactor < Infinity && (achieved ?? Infinity) < KEEPING_UP * realTimeFactor;
    pace.classList.toggle('caution', paused || lagging);
  });
}
