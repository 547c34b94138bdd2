import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { showDialog } from '../ui/dialog.ts';
import { button, element, field } from '../ui/dom.ts';
import { openRobotAddress, openRobotSource } from './open-robot.ts';
import { droppedFiles, pickedFiles, sourceFromUserFiles, type UserFiles } from './user-files.ts';

function openFiles(app: App, doc: CellDocument, files: UserFiles): unknown {
  const handler = app.fileHandlers.find(({ accepts }) => accepts(files));
  if (handler) return handler.open(files);
  return openRobotSource(doc, sourceFromUserFiles(files));
}

async function showOpenDialog(app: App, doc: CellDocument): Promise<void> {
  const picker = (label: string, properties: Partial<HTMLInputElement>) => {
    const input = element('input', { type: 'file', hidden: true, ...properties });
    input.onchange = () => {
      input.closest('dialog')?.close();
      void app.attempt(() => openFiles(app, doc, pickedFiles(input.files as FileList)));
    };
    return [button(label, () => input.click()), input];
  };
  const address = element('input', { type: 'text', required: true, placeholder: 'https://…/robot.urdf' });
  const content = [
    element(
      'p',
      { className: 'hint' },
      'A robot’s folder, its zip, a URDF, xacro or MJCF with its meshes; a cell; a recording; or a trajectory CSV. You can also drop them on the page. ' +
        'Files stay on this computer.',
    ),
    element(
      'div',
      { className: 'row' },
      ...picker('Choose a folder…', { webkitdirectory: true }),
      ...picker('Choose files…', { multiple: true }),
    ),
    field('Robot URL', address),
  ];
  if (await showDialog('Open', content, 'Open URL')) await openRobotAddress(doc, address.value.trim());
}

/** Files come in by a drop anywhere on the page, or through Open. */
export function fileInput(app: App, doc: CellDocument): void {
  app.addCommand({
    key: 'o',
    button: 'Open…',
    description: 'Open a robot or a file',
    run: () => showOpenDialog(app, doc),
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
    void app.attempt(async () => openFiles(app, doc, await droppedFiles(event.dataTransfer as DataTransfer)));
  });
}
