// Shows a list of fields. A control stays while its field does, so that an edit takes neither the focus nor what is being typed.
import { LinkworkError } from '../../../base/errors.ts';
import type { Pose } from '../../../math/pose.ts';
import { XYZ } from '../../../math/vector.ts';
import { remember } from '../../../model/remember.ts';
import { button, checkbox, element, field, numberInput, select, setOptions, showValue, trimmed } from '../../ui/dom.ts';
import { PoseFields } from '../../ui/pose-fields.ts';

/** In the unit that is shown. `above` is a lower limit that is itself too low. */
export interface Limits {
  readonly above?: number;
  readonly least?: number;
  readonly most?: number;
  readonly isWhole?: boolean;
}

interface Setting<Type, Value> {
  readonly type: Type;
  readonly label: string;
  readonly value: Value;
  set(value: Value): unknown;
}

/** Several values are x, y and z. */
interface Numbers extends Limits {
  readonly type: 'numbers';
  readonly label: string;
  /** What shows in place of the label, where a heading says the rest. */
  readonly caption?: string;
  readonly unit?: string;
  readonly values: readonly number[];
  set(value: number, index: number): unknown;
}

export type Field =
  | Numbers
  | Setting<'text', string>
  | Setting<'check', boolean>
  | Setting<'color', readonly number[]>
  | Setting<'pose', Pose>
  | (Setting<'choice', string> & { readonly choices: readonly string[] })
  | { readonly type: 'heading' | 'note'; readonly label: string }
  | { readonly type: 'buttons'; readonly label: string; readonly actions: Readonly<Record<string, () => unknown>> };

interface Control<Of> {
  readonly root: HTMLElement;
  show?(field: Of): void;
}

/** `act` runs an action on the field as it then is. */
type Maker<Of> = (first: Of, act: (action: (field: Of) => unknown) => void) => Control<Of>;

const shown = (value: number): string => trimmed(value, Math.abs(value) >= 10 ? 2 : Math.abs(value) >= 0.01 ? 4 : 6);

function checkLimits(
  { label, unit = '', values, above, least, most, isWhole }: Numbers,
  value: number,
  index: number,
): void {
  const withUnit = (amount: number) => `${shown(amount)}${unit && unit !== '°' ? ' ' : ''}${unit}`;
  const needs = [
    above !== undefined && value <= above && `above ${withUnit(above)}`,
    least !== undefined && value < Number(shown(least)) && `at least ${withUnit(least)}`,
    most !== undefined && value > Number(shown(most)) && `at most ${withUnit(most)}`,
    isWhole && !Number.isInteger(value) && 'a whole number',
  ].find(Boolean);
  if (needs)
    throw new LinkworkError('INVALID_ARGUMENT', `${label} must be ${needs}, so it stays ${withUnit(values[index])}.`);
}

const numbers: Maker<Numbers> = ({ label, caption, unit, values }, act) => {
  const inputs = values.map((_, i) => {
    const name = values.length > 1 ? `${label} ${XYZ[i]}` : label;
    const commit = (value: number) =>
      act((field) => {
        checkLimits(field, value, i);
        return field.set(value, i);
      });
    return Object.assign(numberInput(name, commit), { title: name });
  });
  const text = element('span', { title: label }, `${caption ?? label} ${unit ?? ''}`);
  return {
    root: element(
      'div',
      { className: caption ? 'field wide' : 'field' },
      text,
      element('div', { className: 'row' }, ...inputs),
    ),
    show: (field) => inputs.map((input, i) => showValue(input, shown(field.values[i]))),
  };
};

const toHex = (color: readonly number[]) =>
  `#${color
    .slice(0, 3)
    .map((channel) =>
      Math.round(255 * channel)
        .toString(16)
        .padStart(2, '0'),
    )
    .join('')}`;
const fromHex = (text: string) =>
  [1, 3, 5].map((at) => Number((Number.parseInt(text.slice(at, at + 2), 16) / 255).toFixed(3)));

const MAKERS: { [Type in Field['type']]: Maker<Field & { type: Type }> } = {
  numbers,
  text({ label }, act) {
    const input = element('input', { type: 'text', onchange: () => act(({ set }) => set(input.value.trim())) });
    return { root: field(label, input), show: ({ value }) => showValue(input, value) };
  },
  check({ label }, act) {
    const box = checkbox(label, false, (checked) => act(({ set }) => set(checked)));
    return { root: box.label, show: ({ value }) => Object.assign(box.input, { checked: value }) };
  },
  color({ label }, act) {
    const input = element('input', { type: 'color' });
    input.onchange = () => act(({ set, value }) => set([...fromHex(input.value), ...value.slice(3)]));
    return { root: field(label, input), show: ({ value }) => Object.assign(input, { value: toHex(value) }) };
  },
  pose({ label }, act) {
    const fields = new PoseFields(label, (pose) => act(({ set }) => set(pose)), 4);
    return { root: fields.root, show: ({ value }) => fields.show(value) };
  },
  choice({ label }, act) {
    const list = select<string>([], (value) => act(({ set }) => set(value)));
    const show = ({ choices, value }: Field & { type: 'choice' }) => {
      if (`${choices}` !== `${[...list.options].map((option) => option.value)}`) setOptions(list, choices);
      list.value = value;
    };
    return { root: field(label, list), show };
  },
  heading: ({ label }) => ({ root: element('h3', {}, label) }),
  note: ({ label }) => ({ root: element('p', { className: 'hint small' }, label) }),
  buttons({ actions }, act) {
    const nodes = Object.keys(actions).map((name) => button(name, () => act((field) => field.actions[name]())));
    return { root: element('div', { className: 'row' }, ...nodes) };
  },
};

export class Form {
  readonly root = element('div', { className: 'stack form' });
  readonly #attempt: (action: () => unknown) => void;
  #controls = new Map<string, Control<Field>>();
  #fields = new Map<string, Field>();

  constructor(attempt: (action: () => unknown) => void) {
    this.#attempt = attempt;
  }

  show(fields: readonly Field[]): void {
    const keyOf = (each: Field) =>
      [each.type, each.label, ...(each.type === 'numbers' ? [each.unit, each.values.length] : [])].join();
    this.#fields = new Map(fields.map((each) => [keyOf(each), each]));
    for (const [key, { root }] of this.#controls) {
      if (this.#fields.has(key)) continue;
      this.#controls.delete(key);
      root.remove();
    }
    for (const [place, [key, each]] of [...this.#fields].entries()) {
      const act = (action: (field: Field) => unknown) =>
        this.#attempt(() => this.#fields.has(key) && action(this.#fields.get(key) as Field));
      const control = remember(this.#controls, key, () => (MAKERS[each.type] as Maker<Field>)(each, act));
      if (this.root.children[place] !== control.root)
        this.root.insertBefore(control.root, this.root.children[place] ?? null);
      control.show?.(each);
    }
  }
}
