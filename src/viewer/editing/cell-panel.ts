// The Build tab. What only an edit needs is loaded with the first.
import { button, element, field, showValue, withIcon } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { Panel } from '../ui/panel.ts';
import { tasks } from '../ui/tasks.ts';
import type { Editor } from './editor.ts';
import { tree } from './tree.ts';

const ICONS = {
  undo: 'M6 1.5L1 6l5 4.5V7h4a2.7 2.7 0 010 5.4H6v2h4A4.7 4.7 0 0010 5H6z',
  redo: 'M10 1.5L15 6l-5 4.5V7H6a2.7 2.7 0 000 5.4h4v2H6A4.7 4.7 0 016 5h4z',
};

export function undoAndRedo({ app, doc }: Editor): void {
  const add = (way: 'undo' | 'redo', key: string, word: string) => {
    const node = app.addCommand({ key, button: word, description: `${word} an edit`, run: () => doc[way]() });
    const { title } = withIcon(node, ICONS[way], word);
    node.disabled = true;
    doc.onChange.add(() => {
      const label = doc.labels[way];
      Object.assign(node, { disabled: !label, title: label ? title.replace(' an edit', () => `: ${label}`) : title });
    });
  };
  add('undo', 'ctrl+z', 'Undo');
  add('redo', 'ctrl+shift+z', 'Redo');
}

/** Gives the buttons that act on the selected item. */
function selectionCommands(editor: Editor): Record<'land' | 'duplicate' | 'remove', HTMLButtonElement> {
  const add = (action: 'land' | 'duplicate' | 'remove', key: string, textContent: string, description: string) => {
    const run = async () => {
      // Under another tab, nothing shows what the key would act on.
      const selected = tasks.shown === 'Build' && editor.selected;
      if (selected) {
        const act =
          action === 'duplicate' ? (await import('./duplicate.ts')).duplicate : (await import('./actions.ts'))[action];
        return act(editor, selected);
      }
      notify(
        'info',
        editor.doc.isShown ? 'Select something under Build first.' : 'To change a scene, make it a cell under Build.',
      );
    };
    return Object.assign(editor.app.addCommand({ key, description, run }), { textContent });
  };
  return {
    land: add('land', 'v', 'Set down', 'Drop the selection onto the surface below'),
    duplicate: add('duplicate', 'ctrl+d', 'Duplicate', 'Duplicate the selection'),
    remove: add('remove', 'delete', 'Delete', 'Delete the selection'),
  };
}

export function cellPanel(editor: Editor): Panel {
  const { app, doc } = editor;
  const library = () => import('./library.ts');
  const adding = app.addCommand({
    key: 'a',
    description: 'Add a robot, a tool, a part or a sensor',
    run: async () => (await library()).showLibrary(editor),
  });
  Object.assign(adding, { textContent: 'Add…', className: 'primary' });
  app.addCommand({ key: 'b', description: 'Add a box', run: async () => (await library()).addBox(editor) });

  const name = element('input', { type: 'text', required: true, maxLength: 80 });
  name.onchange = () =>
    name.value.trim() === ''
      ? name.reportValidity()
      : app.attempt(() => doc.edit('Rename the cell', (draft) => ({ ...draft, name: name.value.trim() })));
  const contents = element('div', { className: 'stack' });
  contents.append(element('div', { className: 'cell-head' }, field('Cell name', name), adding), tree(editor));
  const back = button('', () => app.attempt(() => doc.show()));
  const other = element(
    'div',
    { className: 'stack', hidden: true },
    element(
      'p',
      { className: 'hint' },
      'What is shown is a scene or a recorded run. A cell made of it can be edited and saved.',
    ),
    button('Make a cell of this', () => app.attempt(() => doc.adoptShown())),
    back,
  );
  const panel = new Panel('Cell', contents, other);
  panel.open = true;
  // A scene brings up Run, which has little for a cell that has just been opened.
  doc.onOpen.add(() => doc.isShown && tasks.shown === 'Run' && tasks.show('Build'));

  const buttons = selectionCommands(editor);
  let hasInspector = false;
  editor.onUpdate.add(() => {
    [contents.hidden, other.hidden] = [!doc.isShown, doc.isShown];
    Object.assign(back, { hidden: !doc.isOpen, textContent: `Back to “${doc.draft.name}”` });
    showValue(name, doc.draft.name);
    if (!editor.selected || hasInspector) return;
    hasInspector = true;
    void app.attempt(async () => (await import('./inspector/inspector.ts')).inspector(editor, buttons));
  });
  return panel;
}
