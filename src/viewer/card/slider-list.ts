import { Container } from '@babylonjs/gui/2D/controls/container.js';
import { Control } from '@babylonjs/gui/2D/controls/control.js';
import { Rectangle } from '@babylonjs/gui/2D/controls/rectangle.js';
import { Slider } from '@babylonjs/gui/2D/controls/sliders/slider.js';
import { TextBlock } from '@babylonjs/gui/2D/controls/textBlock.js';
import { element, fixed, numberInput, showValue, trimmed } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { shortNames } from '../ui/short-names.ts';
import { addControl, area, pixelsToUnits, REM, type Surface, themeColor } from './surface.ts';
import { scrollBySwipes } from './swipes.ts';

/** Every value is in the unit that is shown. */
export interface SliderSpec {
  readonly name: string;
  readonly unit: string;
  readonly digits: number;
  readonly range: readonly [number, number];
  target(): number;
  set(value: number): void;
  measured?(): number;
  /** A remark beside the name; `alert` colours it. */
  note?(): { text: string; alert: boolean };
}

/** These follow `.card` and `.slider-inputs` in card.css. */
const TRACK_END = 13.8 * REM;
const ROW_WIDTH = 18.7 * REM;
/** A compact row has its name beside the track, and no room for readings. `nameRoom` is in characters. */
const ROOMY = { height: 3.5 * REM, nameTop: 1, trackLeft: 0, trackTop: 21, nameRoom: 14 };
const COMPACT = { height: 1.85 * REM, nameTop: 4, trackLeft: 5.9 * REM, trackTop: 1, nameRoom: 11 };
type Layout = typeof ROOMY;
/** Babylon draws the knob smaller than this by the bar's offset. */
const THUMB = 24;
/** Of TextWrapping, a const enum that cannot be imported. */
const ELLIPSIS = 2;

/** Says so where a typed value was beyond a limit, and has become that limit. */
function tellOfLimit({ name, unit, digits, range, target }: SliderSpec, typed: number): boolean {
  const [taken, shown] = [target(), (value: number) => `${trimmed(value, digits)}${unit[0] === '°' ? '' : ' '}${unit}`];
  const isHeld = range.some((end) => shown(end) === shown(taken)) && (typed < range[0] || typed > range[1]);
  if (!isHeld || shown(typed) === shown(taken)) return false;
  const limit = typed < taken ? 'lower' : 'upper';
  notify('info', `${shown(typed)} is beyond the ${limit} limit of ${name}, so it is set to ${shown(taken)}.`);
  return true;
}

function createRow(
  parent: Container,
  spec: SliderSpec,
  label: string,
  layout: Layout,
  whenMeant: (change: () => void) => void,
) {
  const { nameTop, trackLeft, trackTop, nameRoom } = layout;
  const trackWidth = TRACK_END - trackLeft;
  const [minimum, maximum] = spec.range;
  const [muted, amber] = [themeColor('muted'), themeColor('amber')];
  const text = (left: number, width: number, properties: Partial<TextBlock>) =>
    addControl(parent, new TextBlock(), {
      ...area(left, nameTop, width, 18),
      fontSize: '12px',
      color: muted,
      textHorizontalAlignment: Control.HORIZONTAL_ALIGNMENT_RIGHT,
      ...properties,
    });
  const nameWidth = layout === COMPACT ? trackLeft + 4 : spec.note ? 0.58 * TRACK_END : TRACK_END;
  // The names of a robot's joints differ most at their ends.
  const name = label.length > nameRoom ? `…${label.slice(2 - nameRoom)}` : label;
  text(0, nameWidth, {
    text: name,
    fontSize: layout === COMPACT ? '12px' : '13px',
    color: themeColor('text'),
    textWrapping: ELLIPSIS,
    textHorizontalAlignment: Control.HORIZONTAL_ALIGNMENT_LEFT,
  });
  const note = text(nameWidth - 2 * REM, TRACK_END - nameWidth + 2 * REM - 4, { fontSize: '11px' });
  const reading = text(TRACK_END, ROW_WIDTH - TRACK_END, {});
  note.isVisible = reading.isVisible = layout === ROOMY;

  const slider = addControl(parent, new Slider(spec.name), {
    ...area(trackLeft, trackTop, trackWidth, 24),
    minimum,
    maximum,
    barOffset: '10px',
    thumbWidth: `${THUMB}px`,
    isThumbCircle: true,
    displayValueBar: false,
    background: '#414b5b',
    borderColor: 'transparent',
    color: themeColor('accent'),
  });
  const mark = addControl(parent, new Rectangle(), {
    ...area(0, trackTop + 7, 2, 10),
    thickness: 0,
    background: themeColor('text'),
    isHitTestVisible: false,
    isVisible: spec.measured !== undefined,
  });

  let refreshing = false;
  slider.onValueChangedObservable.add((value) => {
    if (!refreshing) whenMeant(() => spec.set(Number(value.toFixed(spec.digits))));
  });
  const input = numberInput(spec.name, (value) => {
    spec.set(value);
    input.classList.toggle('limited', tellOfLimit(spec, value));
  });
  input.addEventListener('blur', () => input.classList.remove('limited'));
  input.title = `${spec.name} (${spec.unit})`;
  input.onkeydown = (event) => {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    const step = ((event.key === 'ArrowUp' ? 1 : -1) * (maximum - minimum)) / (event.shiftKey ? 10 : 100);
    input.value = fixed(Math.min(Math.max(spec.target() + step, minimum), maximum), spec.digits);
    input.dispatchEvent(new Event('change'));
  };

  const refresh = () => {
    const [target, measured, remark] = [spec.target(), spec.measured?.(), spec.note?.()];
    refreshing = true;
    slider.value = target;
    refreshing = false;
    const typed = fixed(target, spec.digits);
    showValue(input, typed);
    reading.text = measured === undefined ? spec.unit : `${fixed(measured, spec.digits)} ${spec.unit}`;
    note.text = remark?.text ?? '';
    note.color = remark?.alert ? amber : muted;
    const fraction = Math.min(Math.max(((measured ?? 0) - minimum) / (maximum - minimum || 1), 0), 1);
    mark.left = `${Math.round(trackLeft + THUMB / 2 - 1 + fraction * (trackWidth - THUMB))}px`;
    return typed + reading.text + note.text;
  };
  return { input, refresh };
}

/** Sliders drawn by the canvas, each with a real input beside it. The inputs scroll, and the sliders follow. */
export class SliderList {
  readonly root: HTMLElement;
  readonly #inputs = element('div', { className: 'slider-inputs' });
  readonly #content: Container;
  readonly #surface: Surface;
  readonly #whenMeant: ReturnType<typeof scrollBySwipes>;
  #rows: ReturnType<typeof createRow>[] = [];
  #shown = '';

  constructor(surface: Surface, className = '') {
    this.#surface = surface;
    this.root = element('div', { className: `slider-list ${className}` }, this.#inputs);
    this.#whenMeant = scrollBySwipes(surface.viewport.canvas, this.root, this.#inputs);
    const frame = surface.mount(new Container(), this.root, { isPointerBlocker: true });
    this.#content = addControl(frame, new Container(), {});
    frame.onWheelObservable.add(({ y }) => this.#inputs.scrollBy(0, y));
    this.#inputs.onscroll = () => {
      this.#content.top = `${-pixelsToUnits(this.#inputs.scrollTop)}px`;
      surface.viewport.invalidate();
    };
  }

  show(specs: readonly SliderSpec[], isCompact: boolean): void {
    const layout = isCompact ? COMPACT : ROOMY;
    for (const row of [...this.#content.children]) row.dispose();
    this.#content.height = `${specs.length * layout.height}px`;
    const labels = shortNames(
      specs.map(({ name }) => name),
      layout.nameRoom,
    );
    this.#rows = specs.map((spec, index) =>
      createRow(
        addControl(this.#content, new Container(), area(0, index * layout.height, ROW_WIDTH + 1, layout.height)),
        spec,
        labels[index],
        layout,
        this.#whenMeant,
      ),
    );
    this.#inputs.replaceChildren(
      ...this.#rows.map(({ input }) => element('div', {}, element('span', { className: 'name' }, input.title), input)),
    );
    this.#surface.viewport.invalidate();
  }

  refresh(): void {
    const shown = this.#rows.map((row) => row.refresh()).join();
    if (shown !== this.#shown) this.#surface.viewport.invalidate();
    this.#shown = shown;
  }
}
