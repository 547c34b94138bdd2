export type Child = Node | string;

/** Strings among `children` become text, never markup, so names from files are safe here. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** A part of index.html. */
export function region(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

export function button(label: string, onclick: () => void, title = ''): HTMLButtonElement {
  return element('button', { type: 'button', onclick, title }, label);
}

export function field(label: string, control: HTMLElement): HTMLLabelElement {
  control.ariaLabel = label;
  return element('label', { className: 'field' }, element('span', {}, label), control);
}

export function checkbox(label: string, checked: boolean, change: (checked: boolean) => void) {
  const input = element('input', { type: 'checkbox', checked, onchange: () => change(input.checked) });
  return { input, label: element('label', { className: 'check' }, input, label) };
}

export function select<Value extends string>(
  values: readonly Value[],
  change?: (value: Value) => void,
): HTMLSelectElement {
  const node = element('select', { onchange: () => change?.(node.value as Value) });
  setOptions(node, values);
  return node;
}

export function setOptions(node: HTMLSelectElement, values: readonly string[]): void {
  const chosen = node.value;
  node.replaceChildren(...values.map((value) => new Option(value, value, false, value === chosen)));
}

const beingTyped = new WeakSet<HTMLElement>();

/** Calls `commit` with each finite number entered. Anything else is marked and left in place to be mended. */
export function numberInput(label: string, commit: (value: number) => void): HTMLInputElement {
  const input = element('input', { type: 'number', step: 'any', required: true, ariaLabel: label });
  input.oninput = () => beingTyped.add(input);
  input.onblur = () => beingTyped.delete(input);
  input.onchange = () => {
    if (!Number.isFinite(input.valueAsNumber)) return input.reportValidity();
    beingTyped.delete(input);
    commit(input.valueAsNumber);
  };
  return input;
}

/** Shows a live value, unless the user is typing there. */
export function showValue(input: HTMLInputElement | HTMLSelectElement, value: string): void {
  if (input.value === value || beingTyped.has(input)) return;
  const isFocused = document.activeElement === input;
  if (isFocused && input.type !== 'number') return;
  input.value = value;
  // What is typed next must replace the value, however often that has changed.
  if (isFocused) (input as HTMLInputElement).select();
}

export function table(rows: readonly (readonly Child[])[]): HTMLTableElement {
  const row = ([heading, ...cells]: readonly Child[]) =>
    element('tr', {}, element('th', { scope: 'row' }, heading), ...cells.map((cell) => element('td', {}, cell)));
  return element('table', {}, ...rows.map(row));
}

export function keyName(key: string): string {
  return key === ' ' ? 'Space' : key[0].toUpperCase() + key.slice(1);
}

/** Without the minus sign that rounding would leave on zero. */
export function fixed(value: number, digits: number): string {
  return value.toFixed(digits).replace(/^-(?=[0.]*$)/, '');
}

export function download(name: string, data: Blob): void {
  const link = element('a', { href: URL.createObjectURL(data), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
