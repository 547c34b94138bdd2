// The controls for keeping a cell: Save, Share, the list of recent cells, and the word on whether this one is kept.
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { readLaunch } from '../opening/read-launch.ts';
import { showDialog } from '../ui/dialog.ts';
import { button, element } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';
import type { Keeper } from './keeper.ts';
import { forgetCell, type KeptCell, listCells } from './store.ts';

const STATES = { unchanged: '', keeping: 'keeping…', kept: 'kept in this browser', failed: 'not kept' };

export function saveCommands(app: App, doc: CellDocument, keeper: Keeper): void {
  const served = readLaunch().cellFile;
  /** The cell's own script counts as the cell. Any other scene becomes one. */
  const contents = async () => {
    if (doc.draft.script === '' || new URLSearchParams(location.search).has('scene')) await doc.adoptShown();
    await doc.whenIdle();
    return { draft: doc.draft, shelf: doc.shelf };
  };
  let saving: Promise<unknown> = Promise.resolve();
  const write = async () => {
    const [{ saveFile, saveZip }, now] = [await import('./save.ts'), await contents()];
    const { file } = keeper;
    if (!file || file.id !== served?.id) return saveZip(now);
    const saved = await saveFile(now, file);
    if (saved && keeper.file === file) keeper.file = saved;
  };
  const save = () => {
    // A value that is still being typed is meant too.
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
    saving = saving.then(write, write);
    return saving;
  };
  const description = served
    ? `Write ${served.name}; any other cell as a zip`
    : 'Download the cell, with its files, as a zip';
  app.addCommand({ key: 'ctrl+s', button: 'Save', description, run: save });
  const share = async () => (await import('./save.ts')).share(await contents());
  app.addCommand({ button: 'Share…', description: 'Send the cell as a link or a zip', run: share });
}

export function recentCells(app: App, doc: CellDocument, keeper: Keeper, badge: HTMLElement): void {
  const panel = new Panel('Recent cells');
  const forget = async ({ id, draft }: KeptCell) => {
    const question = element('p', {}, `“${draft.name}” and its files go from this browser, for good.`);
    if (!(await showDialog('Delete this cell?', [question], 'Delete'))) return;
    await forgetCell(id);
    keeper.retry();
    await list();
  };
  const row = (kept: KeptCell) => {
    const { name } = kept.draft;
    const when = new Date(kept.time).toLocaleString(undefined, { dateStyle: 'short', timeStyle: 'short' });
    const open = button('', () => app.attempt(() => keeper.open(kept.id)), name);
    open.append(element('span', {}, name), ' ', element('span', { className: 'hint small' }, when));
    const remove = Object.assign(
      button('×', () => app.attempt(() => forget(kept))),
      { ariaLabel: `Delete the cell ${name}` },
    );
    return element('div', { className: 'recent' }, open, remove);
  };
  let listed: string | undefined;
  const list = async () => {
    const others = (await listCells().catch(() => [])).filter(({ id }) => id !== keeper.id);
    const now = others.map(({ id, revision }) => `${id} ${revision}`).join();
    if (now !== listed) panel.body.replaceChildren(...others.map(row));
    listed = now;
    panel.root.hidden = others.length === 0;
    panel.badge.textContent = String(others.length);
  };
  const showState = () => {
    badge.textContent = doc.isShown ? STATES[keeper.state] : '';
    badge.classList.toggle('bad', keeper.state === 'failed');
  };
  Object.assign(panel.root, { hidden: true, open: true });
  keeper.onChange.add(showState);
  app.onSimulation.add(showState);
  keeper.onChange.add(list);
  addEventListener('focus', list);
  void list();
}
