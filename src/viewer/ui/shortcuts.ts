import type { App } from '../app.ts';
import { showDialog } from './dialog.ts';
import { element, keyName, table } from './dom.ts';

const GESTURES = [
  ['Drag, or arrow keys', 'Orbit'],
  ['Right-drag, or two fingers', 'Pan'],
  ['Wheel, or pinch', 'Zoom'],
  ['Shift-drag a link or prop', 'Pull it'],
  ['Click a link or prop', 'Select it'],
  ['Tab', 'Reach any field; in a slider’s field, ↑ and ↓ move the slider'],
];

/** Whether the focused element has its own use for the key. */
function isTaken({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.closest('dialog, select, textarea, input:not([type=checkbox], [type=range])')) return true;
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
  app.addCommand({ key: '?', button: '?', description: 'List the shortcuts', run: list });

  // A button that was clicked keeps the focus, and Space would press it again.
  addEventListener('click', ({ target, detail }) => {
    if (detail > 0 && target instanceof HTMLElement && target.matches('button, summary, [type=checkbox]'))
      target.blur();
  });
  addEventListener('keydown', (event) => {
    if (event.key === 'Escape' && event.target instanceof HTMLInputElement) event.target.blur();
    if (event.ctrlKey || event.metaKey || event.altKey || isTaken(event)) return;
    const command = app.commands.find(({ key }) => key === event.key.toLowerCase());
    if (!command) return;
    event.preventDefault();
    app.attempt(command.run);
  });
}
