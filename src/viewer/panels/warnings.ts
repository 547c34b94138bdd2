import type { Warning } from '../../base/errors.ts';
import { describePlace } from '../../model/diagnostics.ts';
import type { App } from '../app.ts';
import { element } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';

const MOST_SHOWN = 200;

function entry({ code, message, file, line, remedy }: Warning): HTMLElement {
  const details = [file && describePlace({ file, line }), code].filter(Boolean).join(' · ');
  return element(
    'div',
    { className: 'warning' },
    element('p', {}, message),
    element('p', { className: 'hint' }, remedy ?? ''),
    element('p', { className: 'hint small' }, details),
  );
}

export function warnings(app: App): void {
  const panel = new Panel('Warnings');
  panel.body.classList.add('warning-list');
  let shown: readonly Warning[] | undefined;
  let model: unknown;
  app.onSimulation.add(() => {
    shown = undefined;
    if (model !== app.sim.model) panel.open = app.sim.warnings.length > 0;
    model = app.sim.model;
  });
  app.onRefresh.add(() => {
    const all = app.sim.warnings;
    if (shown?.length === all.length && shown.at(-1) === all.at(-1)) return;
    shown = [...all];
    panel.badge.textContent = all.length > 0 ? String(all.length) : 'none';
    panel.badge.classList.toggle('caution', all.length > 0);
    panel.body.replaceChildren(...all.slice(-MOST_SHOWN).map(entry));
    if (all.length > MOST_SHOWN) panel.body.prepend(`These are the last ${MOST_SHOWN}; linkwork.sim.warnings has all.`);
  });
}
