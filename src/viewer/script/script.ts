// The way into the scenario editor. The editor itself is large, and is loaded when it is first shown.
import { LinkworkError } from '../../base/errors.ts';
import { decodeText } from '../../model/text.ts';
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import type { Scenarios } from '../scene-picker/scenarios.ts';
import { button } from '../ui/dom.ts';
import { type Notice, notify } from '../ui/notices.ts';
import type { ScriptEditor } from './editor.ts';

const EXTENSION = /\.m?[jt]s$/i;
const MOST_BYTES = 1e6;

export function script(app: App, doc: CellDocument, scenarios: Scenarios): void {
  let loading: Promise<ScriptEditor> | undefined;
  let offer: Notice | undefined;
  const load = (): Promise<ScriptEditor> => {
    offer?.close();
    loading ??= import('./editor.ts').then(
      ({ ScriptEditor }) => new ScriptEditor(app, doc, scenarios, toggle),
      (error) => {
        loading = undefined;
        throw error;
      },
    );
    return loading;
  };
  const run = async () => (await load()).toggle();
  const toggle = app.addCommand({ key: 'j', button: 'Script', description: 'Write a scenario', run });

  const open = async (file: File) => {
    if (file.size > MOST_BYTES)
      throw new LinkworkError(
        'TOO_LARGE',
        `${file.name} is over 1 MB, which is too much to edit here. Use "linkwork view" on it.`,
      );
    const { text } = decodeText(new Uint8Array(await file.arrayBuffer()));
    await (await load()).receive(text, file.name);
  };
  app.fileHandlers.push({
    accepts: (files) => files.size === 1 && EXTENSION.test([...files.keys()][0]),
    open: (files) => open([...files.values()][0]),
  });
  doc.onOpen.add(({ id }) => {
    offer?.close();
    if (doc.draft.script === '' || id !== undefined || toggle.ariaPressed === 'true') return;
    const read = button('Read it', () => app.attempt(run));
    offer = notify('info', 'This cell has a script, which runs only when you say so.', read);
  });
}
