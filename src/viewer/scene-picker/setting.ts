import type { ParamSpec, ParamValue } from '../../scenario/params.ts';
import { checkbox, element, field, numberInput, select } from '../ui/dom.ts';

/** A slider with no step of its own has this many. */
const SLIDER_STEPS = 100;

interface Setting {
  readonly label: string;
  readonly spec: ParamSpec;
  readonly value: ParamValue;
  /** Whether a slider reports while it is dragged, or only when it is let go. */
  readonly whileDragged: boolean;
  change(value: ParamValue): void;
}

function numberControl({ label, spec: { min, max, step, integer }, value, whileDragged, change }: Setting) {
  const input = numberInput(label, (typed) => {
    slider.value = String(typed);
    change(typed);
  });
  const slider = element('input', { type: 'range', ariaLabel: `${label} slider` });
  input.value = String(value);
  if (min === undefined || max === undefined) return field(label, input);
  const fine = 10 ** Math.floor(Math.log10((max - min) / SLIDER_STEPS || 1));
  Object.assign(slider, { min, max, step: step ?? (integer ? 1 : fine), value });
  slider.oninput = () => {
    input.value = slider.value;
    if (whileDragged) change(slider.valueAsNumber);
  };
  slider.onchange = () => whileDragged || change(slider.valueAsNumber);
  return element('div', { className: 'field slid' }, element('span', {}, label), slider, input);
}

function control(setting: Setting): HTMLElement {
  const { label, spec, value, change } = setting;
  if (spec.choices) {
    const { choices } = spec;
    const list = select(choices.map(String), () => change(choices[list.selectedIndex]));
    return field(label, Object.assign(list, { value: String(value) }));
  }
  if (typeof value === 'boolean') return checkbox(label, value, change).label;
  if (typeof value === 'number') return numberControl(setting);
  const input = element('input', { type: 'text', value, onchange: () => change(input.value) });
  return field(label, input);
}

/** The control that suits a typed value: a list, a check box, a slider with its field, or a field. */
export function settingControl(setting: Setting): HTMLElement {
  const { description } = setting.spec;
  const note = description ? [element('p', { className: 'hint small' }, description)] : [];
  return element('div', { className: 'setting' }, control(setting), ...note);
}
