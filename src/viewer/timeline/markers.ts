import { themeColor } from '../card/surface.ts';
import type { Marker } from '../library.ts';
import { element, fixed } from '../ui/dom.ts';

const KINDS = {
  release: { color: 'muted', height: 0.45, label: 'Contact ends' },
  contact: { color: 'accent', height: 0.75, label: 'Contact' },
  jump: { color: 'text', height: 1, label: 'Jump' },
  warning: { color: 'amber', height: 1, label: 'Warning' },
} satisfies Record<Marker['kind'], { color: string; height: number; label: string }>;

/** In CSS pixels. */
const REACH = 6;
const MOST_DESCRIBED = 3;

export function describeMarkers(markers: readonly Marker[]): string {
  const lines = markers.slice(0, MOST_DESCRIBED).map(({ kind, text }) => `${KINDS[kind].label}: ${text}`);
  return [...lines, ...(markers.length > MOST_DESCRIBED ? [`and ${markers.length - MOST_DESCRIBED} more`] : [])].join(
    '\n',
  );
}

/** The strip above the scrubber. Pointing at a marker describes it, and a click goes there. */
export class MarkerStrip {
  readonly canvas = element('canvas', { className: 'markers', ariaLabel: 'Contacts and warnings' });
  #markers: readonly Marker[] = [];
  #ticks = { firstTick: 0, lastTick: 0 };
  #drawn = '';

  constructor(seek: (tick: number) => unknown) {
    this.canvas.onpointermove = ({ offsetX }) => {
      const near = this.#near(offsetX);
      this.canvas.title = near.length > 0 ? `${fixed(near[0].time, 2)} s\n${describeMarkers(near)}` : '';
      this.canvas.style.cursor = near.length > 0 ? 'pointer' : '';
    };
    this.canvas.onclick = ({ offsetX }) => {
      const [nearest] = this.#near(offsetX);
      if (nearest) seek(nearest.tick);
    };
  }

  show(markers: readonly Marker[], { firstTick, lastTick }: { firstTick: number; lastTick: number }): void {
    const { canvas } = this;
    const { clientWidth, clientHeight } = canvas;
    [this.#markers, this.#ticks] = [markers, { firstTick, lastTick }];
    const state = JSON.stringify([markers.length, markers.at(-1), firstTick, lastTick, clientWidth]);
    if (state === this.#drawn) return;
    this.#drawn = state;
    Object.assign(canvas, { width: clientWidth * devicePixelRatio, height: clientHeight * devicePixelRatio });
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    context.scale(devicePixelRatio, devicePixelRatio);
    for (const [kind, { color, height }] of Object.entries(KINDS)) {
      context.fillStyle = themeColor(color);
      const places = new Set(markers.flatMap((each) => (each.kind === kind ? Math.round(this.#placeOf(each)) : [])));
      for (const x of places) context.fillRect(x, clientHeight * (1 - height), 2, clientHeight * height);
    }
  }

  #placeOf({ tick }: Marker): number {
    const { firstTick, lastTick } = this.#ticks;
    return ((this.canvas.clientWidth - 2) * (tick - firstTick)) / (lastTick - firstTick || 1);
  }

  #near(x: number): Marker[] {
    const gap = (marker: Marker) => Math.abs(this.#placeOf(marker) + 1 - x);
    return this.#markers.filter((marker) => gap(marker) <= REACH).sort((a, b) => gap(a) - gap(b));
  }
}
