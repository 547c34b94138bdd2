import type { App } from '../app.ts';
import { element, field, select, setOptions, table } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';

const NUMBERS_A_LINE = 3;

function showNumbers(values: readonly number[]): string {
  const texts = values.map((value) => (Math.abs(value) < 1e-9 ? '0' : String(Number(value.toPrecision(4)))));
  const width = values.length % NUMBERS_A_LINE === 0 ? NUMBERS_A_LINE : 2;
  return texts.map((text, i) => (i === 0 ? '' : i % width === 0 ? '\n' : ',  ') + text).join('');
}

/** The entities and their live components. It follows what is clicked in the viewport. */
export function entities(app: App): void {
  const chosen = select([]);
  const components = element('div', { className: 'components' });
  const panel = new Panel('Entities', field('Entity', chosen), components);
  let [listed, followed, shown]: (string | undefined)[] = [];
  app.onRefresh.add(() => {
    const { view } = app.sim;
    const keys = view.entities;
    panel.badge.textContent = `${keys.length}`;
    if (!panel.isSeen) return;
    if (listed !== keys.join('\n')) setOptions(chosen, keys);
    listed = keys.join('\n');
    const body = view.bodies.find(({ name }) => name === app.selected);
    if (body && followed !== body.name) chosen.value = `${body.kind} ${body.name}`;
    followed = app.selected;

    const rows = Object.entries(view.inspect(chosen.value)).map(
      ([name, fields]) => [name, Object.entries(fields).map(([key, values]) => [key, showNumbers(values)])] as const,
    );
    // Text that is left alone can be selected and copied.
    if (shown === JSON.stringify(rows)) return;
    shown = JSON.stringify(rows);
    components.replaceChildren(...rows.flatMap(([name, fields]) => [element('h3', {}, name), table(fields)]));
    if (rows.length === 0) components.append(element('p', { className: 'hint' }, 'It has no numeric components.'));
  });
}
