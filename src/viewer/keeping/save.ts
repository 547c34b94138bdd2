// Ways for a cell to leave the page: a zip, a link, and the file that `linkwork view` opened.
import { LinkworkError } from '../../base/errors.ts';
import { encodeCell } from '../../cell/cell.ts';
import { CellArchive } from '../../cell/model-names.ts';
import { type Contents, SCRIPT_FILE } from '../document/contents.ts';
import { keysOf, mapSources } from '../document/draft.ts';
import { type CellFileStamp, SAVE_PATH } from '../launch.ts';
import { showDialog } from '../ui/dialog.ts';
import { button, download, element, field } from '../ui/dom.ts';
import { notify } from '../ui/notices.ts';
import { hashOf, LONGEST_LINK } from './link.ts';

export function saveZip({ draft: { name, cell, script }, shelf }: Contents): void {
  const [file, archive] = [`${name}.zip`, new CellArchive()];
  const packed = mapSources(cell, (source) => archive.nameModel(shelf.bundleOf(source), undefined));
  const beside = script === '' ? [] : [[SCRIPT_FILE, new TextEncoder().encode(script)] as const];
  download(file, new Blob([archive.pack(file, encodeCell(file, packed), beside) as BlobPart]));
  const hint = cell.program?.steps.length
    ? ` Its program runs with: linkwork run ${/^[\w.-]+$/.test(file) ? file : 'FILE'}`
    : '';
  notify('info', `${file} holds the cell and all its files.${hint}`);
}

/** Resolves with the file's new stamp, or with nothing if it was left as it is. */
export async function saveFile(contents: Contents, file: CellFileStamp): Promise<CellFileStamp | undefined> {
  const { cell, script } = contents.draft;
  const body = encodeCell(file.name, cell) as BodyInit;
  const response = await fetch(SAVE_PATH, { method: 'PUT', headers: { 'If-Match': file.version }, body }).catch(
    () => undefined,
  );
  const zip = button('Save a zip', () => saveZip(contents));
  const { saved, refusal }: { saved?: CellFileStamp; refusal?: string } = response?.ok
    ? await response.json()
    : { refusal: response ? await response.text() : 'The local server is gone. Run "linkwork view" again.' };
  if (!saved) notify('error', `${file.name} was not written. ${refusal}`, zip);
  else if (script === '') notify('info', `Saved ${file.name}.`);
  else notify('info', `Saved ${file.name}. The script is no part of that file, and stays in this browser.`, zip);
  return saved;
}

export async function share(contents: Contents): Promise<void> {
  const { draft } = contents;
  const hasFiles = keysOf(draft.cell).length > 0;
  const link = hasFiles ? '' : location.origin + location.pathname + hashOf(draft);
  const say = (text: string) => element('p', { className: 'hint' }, text);
  if (hasFiles || link.length > LONGEST_LINK) {
    const reason = hasFiles
      ? 'This cell has files of its own, which no link can hold.'
      : 'This cell is too large for a link.';
    const content = [say(`${reason} Send its zip: it opens by a drop on this page, and on the command line.`)];
    if (await showDialog('Share', content, 'Save a zip')) saveZip(contents);
    return;
  }
  const input = element('input', { type: 'text', readOnly: true, value: link, onfocus: () => input.select() });
  const isLocal = /^(127\.0\.0\.1|localhost|\[::1\])$/.test(location.hostname);
  const reach = isLocal
    ? ' It begins with this computer’s address, so a colleague pastes it into Open in their own Linkwork.'
    : '';
  const zip = button('Save a zip', () => saveZip(contents));
  const content = [
    say(`The link holds the whole cell, as it is now.${reach}`),
    field('Link', input),
    element('div', {}, zip),
  ];
  if (!(await showDialog('Share', content, 'Copy the link', 'Close'))) return;
  try {
    await navigator.clipboard.writeText(link);
  } catch {
    throw new LinkworkError(
      'WRITE_FAILED',
      'The browser did not let the page copy. Open Share again, and copy the link from its field.',
    );
  }
  notify('info', 'The link is copied.');
}
