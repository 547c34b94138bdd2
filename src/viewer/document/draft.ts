// What the page edits. A draft is never changed: an edit makes another, and undo goes back to the one before.
import type { Cell } from '../../cell/cell.ts';
import type { SourceOptions } from '../../engine/features/robots/robot-options.ts';
import { BUNDLED_ROBOTS, BUNDLED_TOOLS } from '../../simulation/bundled-robots.ts';

export interface Draft {
  readonly name: string;
  readonly cell: Cell;
  /** A scenario's text, or ''. */
  readonly script: string;
}

export type Role = 'robot' | 'tool' | 'part';

export function isBundled({ model }: SourceOptions, role: Role): boolean {
  const names = { robot: BUNDLED_ROBOTS, tool: [...BUNDLED_ROBOTS, ...BUNDLED_TOOLS], part: [] as string[] };
  return names[role].includes(model as string);
}

/** The same for entries that load the same files in the same way. */
export function keyOf({ model, packages, xacroArgs, entry, gltfUp }: SourceOptions): string {
  return JSON.stringify({ model, packages, xacroArgs, entry, gltfUp });
}

/** The cell, with other files named by each entry that names any but bundled ones. */
export function mapSources(cell: Cell, change: (source: SourceOptions) => SourceOptions | undefined): Cell {
  const map = <Entry extends SourceOptions>(entry: Entry, role: Role): Entry => {
    const source = entry.model === undefined || isBundled(entry, role) ? undefined : change(entry);
    if (!source) return entry;
    return { ...entry, packages: undefined, xacroArgs: undefined, entry: undefined, gltfUp: undefined, ...source };
  };
  return {
    ...cell,
    robots: cell.robots.map((robot) => ({
      ...map(robot, 'robot'),
      tools: robot.tools?.map((tool) => map(tool, 'tool')),
    })),
    props: cell.props?.map((prop) => map(prop, 'part')),
  };
}

/** The keys of the files that the cell needs, each once. */
export function keysOf(cell: Cell): string[] {
  const keys = new Set<string>();
  mapSources(cell, (source) => void keys.add(keyOf(source)));
  return [...keys];
}

/** `wanted`, or where that is taken, with the first free number after it. */
export function freeName(wanted: string, taken: readonly (string | undefined)[]): string {
  const stem = wanted.replace(/ \d+$/, '');
  let name = wanted;
  for (let count = 2; taken.includes(name); count++) name = `${stem} ${count}`;
  return name;
}
