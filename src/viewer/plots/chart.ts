import 'uplot/dist/uPlot.min.css';
import uPlot from 'uplot';
import { themeColor } from '../card/surface.ts';
import { button, element, fixed } from '../ui/dom.ts';
import { shortNames } from '../ui/short-names.ts';
import type { Curve } from './quantities.ts';

const PALETTE = ['#45b8ff', '#ffb840', '#5fd68b', '#ff6b81', '#bf8cff', '#4fe0dc', '#e4e8ee', '#c9d94a', '#ff9a62'];
const colorOf = (index: number): string => PALETTE[index % PALETTE.length];
/** A flatter curve is rounding noise, which must not fill the plot. */
const LEAST_SPAN = 1e-6;
/** In characters. */
const LEGEND_ROOM = 12;

const withGaps = (values: Float64Array): (number | null)[] =>
  Array.from(values, (value) => (Number.isFinite(value) ? value : null));

function reading(value: number | undefined, unit: string): string {
  if (value === undefined || Number.isNaN(value)) return '–';
  const size = Math.abs(value);
  const text = size > 1e-9 && size < 0.01 ? value.toExponential(1) : fixed(value, size < 1 ? 3 : size < 1000 ? 2 : 0);
  return unit.startsWith('°') ? text + unit : `${text} ${unit}`;
}

function heightRange(_: uPlot, low: number | null, high: number | null): uPlot.Range.MinMax {
  if (low === null || high === null) return [-1, 1];
  return high - low < LEAST_SPAN ? [low - 1, high + 1] : uPlot.rangeNum(low, high, 0.1, true);
}

function axis(size: number, rem: number): uPlot.Axis {
  const line = { stroke: themeColor('line'), width: 1 };
  const font = `${0.85 * rem}px system-ui, sans-serif`;
  return { stroke: themeColor('muted'), grid: line, ticks: { show: false }, size: size * rem, gap: 4, font };
}

/** One quantity over time. The legend reads the values under the pointer, or else at the timeline's cursor. */
export class Chart {
  readonly root: HTMLElement;
  readonly #area = element('div', { className: 'area' });
  readonly #legend = element('div', { className: 'legend' });
  readonly #note = element('p', { className: 'hint' });
  readonly #cursor = element('div', { className: 'playhead' });
  readonly #seek: (time: number) => unknown;
  #plot: uPlot | undefined;
  #curves: readonly Curve[] = [];
  #readings: HTMLElement[] = [];
  #layout = '';
  #time = 0;

  constructor(title: string, seek: (time: number) => unknown) {
    const side = element('div', { className: 'side' }, element('strong', {}, title), this.#note, this.#legend);
    this.root = element('figure', { className: 'chart', ariaLabel: `${title} plot` }, this.#area, side);
    this.#seek = seek;
    new ResizeObserver(() => {
      this.#plot?.setSize({ width: this.#area.clientWidth, height: this.#area.clientHeight });
    }).observe(this.#area);
  }

  show(times: Float64Array, curves: readonly Curve[] | string, [min, max]: readonly number[]): void {
    this.#curves = typeof curves === 'string' ? [] : curves;
    this.#note.textContent = typeof curves === 'string' ? curves : '';
    this.root.classList.toggle('empty', typeof curves === 'string');
    const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
    const layout = JSON.stringify([rem, this.#curves.map(({ label }) => label)]);
    const plot = this.#plot && layout === this.#layout ? this.#plot : this.#build(rem);
    this.#layout = layout;
    const lines = this.#curves.flatMap(({ values, target }) => (target ? [values, target] : [values]));
    plot.batch(() => {
      plot.setData([times, ...lines.map(withGaps)], false);
      plot.setScale('x', { min, max });
    });
  }

  /** Puts the timeline's cursor here. */
  point(time: number): void {
    const plot = this.#plot;
    this.#time = time;
    if (!plot) return;
    const { min = 0, max = 1 } = plot.scales.x;
    this.#cursor.style.left = `${(100 * (time - min)) / (max - min)}%`;
    const index = plot.cursor.idx ?? plot.valToIdx(time);
    for (const [i, { values, unit }] of this.#curves.entries())
      this.#readings[i].textContent = reading(values[index], unit);
  }

  #build(rem: number): uPlot {
    const series: uPlot.Series[] = [{}];
    this.#plot?.destroy();
    this.#readings = this.#curves.map(() => element('output', { ariaLive: 'off' }));
    const names = shortNames(
      this.#curves.map(({ label }) => label),
      LEGEND_ROOM,
    );
    const entries = this.#curves.map(({ label, target }, i) => {
      const line = { stroke: colorOf(i), width: rem / 9, points: { show: false } };
      const lines = target ? [line, { ...line, width: rem / 13, dash: [4, 4] }] : [line];
      const first = series.push(...lines) - lines.length;
      const entry = button(
        '',
        () => {
          const show = entry.ariaPressed === 'false';
          entry.ariaPressed = String(show);
          for (const k of lines.keys()) plot.setSeries(first + k, { show });
        },
        `Show or hide ${label}`,
      );
      entry.style.borderColor = colorOf(i);
      entry.append(element('span', {}, names[i]), this.#readings[i]);
      return Object.assign(entry, { ariaPressed: 'true' });
    });
    this.#legend.replaceChildren(...entries);
    const options: uPlot.Options = {
      width: this.#area.clientWidth,
      height: this.#area.clientHeight,
      padding: [0.6 * rem, 1.5 * rem, 0, 0],
      series,
      scales: { x: { time: false }, y: { range: heightRange } },
      axes: [
        { ...axis(1.5, rem), space: 4.5 * rem, values: (_, times) => times.map((time) => `${time} s`) },
        { ...axis(3.6, rem), space: 2 * rem, values: (_, values) => values.map((value) => `${+value.toPrecision(6)}`) },
      ],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false }, sync: { key: 'time' } },
      hooks: { setCursor: [() => this.point(this.#time)] },
    };
    const plot = new uPlot(options, undefined, this.#area);
    const seek = ({ offsetX }: PointerEvent) => this.#seek(plot.posToVal(offsetX, 'x'));
    plot.over.append(this.#cursor);
    plot.over.onpointerdown = (event) => {
      plot.over.setPointerCapture(event.pointerId);
      seek(event);
    };
    plot.over.onpointermove = (event) => plot.over.hasPointerCapture(event.pointerId) && seek(event);
    this.#plot = plot;
    return plot;
  }
}
