import { button, element, stepByArrows } from '../ui/dom.ts';
import type { Editor } from './editor.ts';
import { entryOf, type Item, isSameItem, itemsOf } from './items.ts';

const NOUNS = { tools: 'tool', suction: 'suction', cameras: 'camera', lidars: 'lidar' };

export function nounOf({ doc: { cell } }: Editor, item: Item): string {
  if (item.kind === 'robots') return entryOf(cell, item).passive ? 'mechanism' : 'robot';
  if (item.kind === 'constraints') return entryOf(cell, item).type === 'weld' ? 'weld' : 'pin';
  if (item.kind !== 'props') return NOUNS[item.kind];
  const { name, fixed } = entryOf(cell, item);
  const isBelt = cell.surfaces?.some((surface) => surface.name === name && surface.velocity);
  return isBelt ? 'conveyor' : fixed ? 'fixture' : 'part';
}

/** Lists all that the cell holds, with each tool under its robot. */
export function tree(editor: Editor): HTMLElement {
  const root = element('div', { className: 'tree', role: 'tree', ariaLabel: 'Contents of the cell' });
  stepByArrows(root, 'ArrowUp', 'ArrowDown');
  let listed = '';
  let followed: Item | undefined;
  editor.onUpdate.add(() => {
    const items = editor.doc.isShown ? itemsOf(editor.doc.cell) : [];
    const rows = items.map((item) => ({ item, name: editor.nameOf(item), noun: nounOf(editor, item) }));
    const hadFocus = root.contains(document.activeElement);
    if (listed !== JSON.stringify(rows)) {
      listed = JSON.stringify(rows);
      const nodes = rows.map(({ item, name, noun }) => {
        const node = button('', () => editor.select(item), name);
        node.append(element('span', {}, name), ' ', element('span', { className: 'hint small' }, noun));
        return Object.assign(node, { role: 'treeitem', ariaLevel: item.kind === 'tools' ? '2' : '1', className: noun });
      });
      root.replaceChildren(...nodes);
    }
    const at = items.findIndex((item) => isSameItem(item, editor.selected));
    const nodes = [...root.children] as HTMLElement[];
    for (const [i, node] of nodes.entries())
      Object.assign(node, { ariaSelected: String(i === at), tabIndex: i === Math.max(at, 0) ? 0 : -1 });
    if (hadFocus) nodes[Math.max(at, 0)]?.focus();
    if (!isSameItem(followed, editor.selected)) nodes[at]?.scrollIntoView({ block: 'nearest' });
    followed = editor.selected;
  });
  return root;
}
