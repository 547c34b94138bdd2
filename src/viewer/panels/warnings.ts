import type { Warning } from '../../base/errors.ts';
import type { App } from '../app.ts';
import type { Editor } from '../editing/editor.ts';
import { button, element } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';
import type { Advice } from './advice.ts';

const MOST_LISTED = 200;

function entry(app: App, { message, remedy = '', actions = {}, source, more = [] }: Advice): HTMLElement {
  const buttons = Object.entries(actions).map(([label, run]) => button(label, () => app.attempt(run)));
  const others = more.slice(0, MOST_LISTED).map((text) => element('p', {}, text));
  const details = element(
    'details',
    { className: 'hint small' },
    element('summary', {}, more.length > 0 ? `Details (${more.length})` : 'Details'),
  );
  details.append(element('p', {}, source), ...others);
  return element(
    'div',
    { className: 'warning' },
    element('p', {}, message),
    element('p', { className: 'hint', hidden: !remedy }, remedy),
    element('div', { className: 'row', hidden: buttons.length === 0 }, ...buttons),
    details,
  );
}

/** Above the tabs' panels, while there are any. It opens for what the person can mend. */
export function warnings(editor: Editor): void {
  const { app } = editor;
  const panel = new Panel('Warnings');
  panel.body.classList.add('warning-list');
  panel.badge.classList.add('caution');
  panel.root.hidden = true;
  let shown: { all: readonly Warning[]; angles: string } | undefined;
  let told: readonly string[] = [];
  app.onSimulation.add(() => {
    shown = undefined;
  });
  const show = async (now: NonNullable<typeof shown>) => {
    const advice = now.all.length > 0 ? (await import('./advice.ts')).adviceOn(now.all, editor) : [];
    if (shown !== now) return;
    const canMend = advice.some(
      ({ message, actions = {} }) => !told.includes(message) && Object.keys(actions).length > 0,
    );
    if (advice.some(({ message }) => !told.includes(message))) panel.open = canMend;
    told = advice.map(({ message }) => message);
    panel.root.hidden = advice.length === 0;
    panel.badge.textContent = String(advice.length);
    panel.body.replaceChildren(...advice.map((each) => entry(app, each)));
  };
  app.onRefresh.add(() => {
    const [all, { angles }] = [app.sim.warnings, app];
    if (shown?.all.length === all.length && shown.all.at(-1) === all.at(-1) && shown.angles === angles) return;
    shown = { all: [...all], angles };
    void app.attempt(() => shown && show(shown));
  });
}
