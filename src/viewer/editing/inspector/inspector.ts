import { element } from '../../ui/dom.ts';
import { Panel } from '../../ui/panel.ts';
import { canLand } from '../actions.ts';
import type { Editor } from '../editor.ts';
import type { Item } from '../items.ts';
import { mover } from '../mover.ts';
import { constraintFields, cupFields, sensorFields } from './attachments.ts';
import { type Field, Form } from './form.ts';
import { partFields } from './part.ts';
import { robotFields, toolFields } from './robot.ts';

async function fieldsOf(editor: Editor, item: Item): Promise<Field[]> {
  if (item.kind === 'robots') return robotFields(editor, item);
  if (item.kind === 'tools') return toolFields(editor, item);
  if (item.kind === 'props') return partFields(editor, item);
  if (item.kind === 'constraints') return constraintFields(editor, item);
  return item.kind === 'suction' ? cupFields(editor, item) : sensorFields(editor, item);
}

/** The panel that edits whatever is selected, and its gizmo. */
export function inspector(editor: Editor, { land, duplicate, remove }: Record<string, HTMLButtonElement>): void {
  const { app } = editor;
  const followSelection = mover(editor);
  const form = new Form((action) =>
    app.attempt(async () => {
      try {
        await action();
      } catch (error) {
        // What was refused gives way to the value that holds.
        await show();
        throw error;
      }
    }),
  );
  const panel = new Panel('Properties', element('div', { className: 'row' }, land, duplicate, remove), form.root);
  panel.open = true;
  let latest = 0;
  const show = async () => {
    const [item, turn] = [editor.selected, ++latest];
    followSelection();
    panel.root.hidden = !item;
    if (!item) return;
    panel.badge.textContent = editor.nameOf(item);
    land.disabled = !canLand(item);
    const fields = await fieldsOf(editor, item);
    if (turn === latest) form.show(fields);
  };
  editor.onUpdate.add(() => app.attempt(show));
  let { angles } = app;
  app.onRefresh.add(() => {
    if (angles !== app.angles) void app.attempt(show);
    ({ angles } = app);
  });
  void app.attempt(show);
}
