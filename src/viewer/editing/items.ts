// What can be selected in a cell, and how its entry is read and replaced.
import type { Cell, RobotEntry } from '../../cell/cell.ts';
import type { ToolOptions } from '../../engine/features/robots/robot-options.ts';
import { folderOf, nameOf } from '../../model/files/paths.ts';

export const LISTS = ['robots', 'props', 'constraints', 'suction', 'cameras', 'lidars'] as const;
export type List = (typeof LISTS)[number];
export type Entries = { [Key in List]: NonNullable<Cell[Key]>[number] } & { tools: ToolOptions };
export type Kind = keyof Entries;

/** A tool's `index` is its robot's, and `tool` its own. */
export type Item<Of extends Kind = Kind> = {
  [Key in Of]: { readonly kind: Key; readonly index: number; readonly tool?: number };
}[Of];

export const isSameItem = (a?: Item, b?: Item): boolean =>
  a?.kind === b?.kind && a?.index === b?.index && a?.tool === b?.tool;

export function itemsOf(cell: Cell): Item[] {
  return LISTS.flatMap((kind) =>
    (cell[kind] ?? []).flatMap((entry, index): Item[] => [
      { kind, index },
      ...((entry as RobotEntry).tools ?? []).map((_, tool): Item => ({ kind: 'tools', index, tool })),
    ]),
  );
}

export const lastItem = (cell: Cell, kind: List): Item => ({ kind, index: (cell[kind]?.length ?? 0) - 1 });

export function entryOf<Of extends Kind>(cell: Cell, { kind, index, tool = 0 }: Item<Of>): Entries[Of] {
  return (kind === 'tools' ? cell.robots[index]?.tools?.[tool] : cell[kind as List]?.[index]) as Entries[Of];
}

/** With no entry, it is taken out. */
export function withEntry<Of extends Kind>(cell: Cell, item: Item<Of>, entry: Entries[Of] | undefined): Cell {
  const { kind, index, tool = 0 } = item;
  const replaced = <Entry>(list: readonly Entry[] = [], at: number) => {
    const changed = entry ? list.with(at, entry as Entry) : list.toSpliced(at, 1);
    return changed.length > 0 ? changed : undefined;
  };
  if (kind !== 'tools') return { ...cell, [kind]: replaced<unknown>(cell[kind as List], index) };
  const robot = cell.robots[index];
  return { ...cell, robots: cell.robots.with(index, { ...robot, tools: replaced(robot.tools, tool) }) };
}

export function withAdded<Of extends List>(cell: Cell, kind: Of, entry: Entries[Of]): Cell {
  return { ...cell, [kind]: [...(cell[kind] ?? []), entry] };
}

/** A file's name without its extensions. One that says nothing, such as model.obj, gives way to its folder's. */
export function stemOf(path: string): string {
  const stem = nameOf(path).replace(/(\.[a-z]\w+){1,2}$/i, '');
  const isPlain = /^(textured|model|mesh|scene|cell|bundle)$/i.test(stem);
  return (isPlain && nameOf(folderOf(path))) || stem;
}
