import type { App } from '../app.ts';
import { showDialog } from './dialog.ts';
import { element, isBeingTyped, keyName, table } from './dom.ts';

const GESTURES = [
  ['Drag, or arrow keys', 'Orbit'],
  ['Right-drag, or two fingers', 'Pan'],
  ['Wheel, or pinch', 'Zoom'],
  ['Shift-drag a link or prop', 'Pull it'],
  ['Click a link or prop', 'Select it'],
  ['Drag the selected part', 'Slide it over surfaces, under Build'],
  ['Tab', 'Reach any field; in a slider’s field, ↑ and ↓ move the slider'],
];

const OTHER_KEYS: Readonly<Record<string, string>> = { 'ctrl+y': 'ctrl+shift+z', backspace: 'delete' };

/** Whether the focused element has its own use for the key. */
function isTaken({ target, key, ctrlKey, metaKey }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (ctrlKey || metaKey) {
    // Text has an undo of its own. A number has none once it is entered, and Save works anywhere.
    const isText = target.closest('textarea, [type=text], [contenteditable]') !== null || isBeingTyped(target);
    return target.closest('dialog') !== null || (isText && key.toLowerCase() !== 's');
  }
  if (target.closest('dialog, select, textarea, [contenteditable], input:not([type=checkbox], [type=range])'))
    return true;
  return key === ' ' && target.matches(':is(button, summary, input):focus-visible');
}

export function shortcuts(app: App): void {
  const list = () => {
    const keys = app.commands.flatMap(({ key, description }) =>
      key ? [[element('kbd', {}, keyName(key)), description]] : [],
    );
    const half = Math.ceil(keys.length / 2);
    return showDialog('Shortcuts', [
      element('div', { className: 'shortcuts' }, table(keys.slice(0, half)), table(keys.slice(half))),
      table(GESTURES),
    ]);
  };
  app.addCommand({ key: '?', button: '?', description: 'List the shortcuts', run: list }).ariaLabel = 'Shortcuts';

  // A button that was clicked keeps the focus, and Space would press it again.
  addEventListener('click', ({ target, detail }) => {
    if (
      detail > 0 &&
      target instanceof HTMLElement &&
      target.matches('button:not([role=treeitem]), summary, [type=checkbox]')
    )
      target.blur();
  });
  addEventListener('keydown', (event) => {
    if (event.key === 'Escape' && event.target instanceof HTMLInputElement) event.target.blur();
    if (event.altKey || isTaken(event)) return;
    const held = event.ctrlKey || event.metaKey ? (event.shiftKey ? 'ctrl+shift+' : 'ctrl+') : '';
    const pressed = held + event.key.toLowerCase();
    const command = app.commands.find(({ key }) => key === (OTHER_KEYS[pressed] ?? pressed));
    if (!command) return;
    event.preventDefault();
    app.attempt(command.run);
  });
}
