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

const beingTyped = new WeakSet<Element>();

export const isBeingTyped = (input: Element): boolean => beingTyped.has(input);

/** Calls `commit` with each finite number entered. Anything else is marked and left in place to be mended. */
export function numberInput(label: string, commit: (value: number) => void): HTMLInputElement {
  const input = element('input', { type: 'number', step: 'any', required: true, ariaLabel: label });
  input.oninput = () => beingTyped.add(input);
  let isClicked = false;
  input.onblur = () => {
    isClicked = false;
    beingTyped.delete(input);
  };
  // What is typed after a click replaces the value, as it does after Tab. A second click places the caret.
  input.onmousedown = (event) => {
    if (isClicked || beingTyped.has(input)) return;
    isClicked = true;
    event.preventDefault();
    input.focus();
    input.select();
  };
  input.onchange = () => {
    if (!Number.isFinite(input.valueAsNumber)) return input.reportValidity();
    isClicked = false;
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

/** Makes one stop of Tab of a list: the arrow keys, Home and End press its children in turn. */
export function stepByArrows(list: HTMLElement, back: string, forward: string): void {
  list.addEventListener('keydown', (event) => {
    const children = [...list.children] as HTMLElement[];
    const at = children.indexOf(event.target as HTMLElement);
    const next = children[{ [back]: at - 1, [forward]: at + 1, Home: 0, End: children.length - 1 }[event.key] ?? -1];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  });
}

/** A button that shows a path in a square of 16, since a font may lack the sign. */
export function withIcon(node: HTMLButtonElement, path: string, label: string): HTMLButtonElement {
  if (node.ariaLabel === label) return node;
  node.innerHTML = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${path}"/></svg>`;
  return Object.assign(node, { className: 'icon', ariaLabel: label });
}

export function keyName(key: string): string {
  return key === ' ' ? 'Space' : key.replace(/(?<=^|\+)./g, (first) => first.toUpperCase());
}

/** Without the minus sign that rounding would leave on zero. */
export function fixed(value: number, digits: number): string {
  return value.toFixed(digits).replace(/^-(?=[0.]*$)/, '');
}

/** With no zeros after the last digit that counts. */
export const trimmed = (value: number, digits: number): string => String(Number(value.toFixed(digits)));

export function download(name: string, data: Blob): void {
  const link = element('a', { href: URL.createObjectURL(data), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
