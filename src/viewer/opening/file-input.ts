import type { Editor } from '../editing/editor.ts';
import { showDialog } from '../ui/dialog.ts';
import { button, element, field } from '../ui/dom.ts';
import { clearErrors } from '../ui/notices.ts';
import { droppedFiles, pickedFiles, type UserFiles } from './user-files.ts';

async function openFiles(editor: Editor, files: UserFiles): Promise<unknown> {
  clearErrors();
  const handler = editor.app.fileHandlers.find(({ accepts }) => accepts(files));
  return handler ? handler.open(files) : (await import('./receive.ts')).receiveFiles(editor, files);
}

async function showOpenDialog(editor: Editor): Promise<void> {
  const { app } = editor;
  const picker = (label: string, properties: Partial<HTMLInputElement>) => {
    const input = element('input', { type: 'file', hidden: true, ...properties });
    input.onchange = () => {
      input.closest('dialog')?.close();
      void app.attempt(() => openFiles(editor, pickedFiles(input.files as FileList)));
    };
    return [button(label, () => input.click()), input];
  };
  const address = element('input', { type: 'text', required: true, placeholder: 'https://…/robot.urdf' });
  const content = [
    element(
      'p',
      { className: 'hint' },
      'A robot’s or a gripper’s folder, zip, URDF, xacro or MJCF; a part’s mesh; a cell; a scenario; a recording; or a trajectory. You can also drop them on the page. ' +
        'Files stay on this computer.',
    ),
    element(
      'div',
      { className: 'row' },
      ...picker('Choose a folder…', { webkitdirectory: true }),
      ...picker('Choose files…', { multiple: true }),
    ),
    field('URL or link', address),
  ];
  if (await showDialog('Open', content, 'Open URL'))
    await (await import('./receive.ts')).receiveAddress(editor, address.value.trim());
}

/** Files come in by a drop anywhere on the page, or through Open. */
export function fileInput(editor: Editor): void {
  const { app } = editor;
  app.addCommand({
    key: 'o',
    button: 'Open…',
    description: 'Open a robot, a part, a cell or a recording',
    run: () => showOpenDialog(editor),
  });
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes('Files');
  addEventListener('dragover', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add('dropping');
  });
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget || document.body.classList.remove('dropping'));
  addEventListener('drop', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove('dropping');
    document.querySelector('dialog')?.close();
    void app.attempt(async () => openFiles(editor, await droppedFiles(event.dataTransfer as DataTransfer)));
  });
}
