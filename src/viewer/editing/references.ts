// Entries name each other. When a body is renamed or goes, what names it must follow.
import type { Cell } from '../../cell/cell.ts';

/** A body's new name, or nothing if it is gone. */
type Renaming = (name: string) => string | undefined;

const filled = <Entry>(list: Entry[] | undefined): Entry[] | undefined => (list?.length ? list : undefined);

/** What hung on a body that is gone goes too. A program keeps its steps, and marks those that no longer fit. */
export function renameBodies(cell: Cell, rename: Renaming): Cell {
  function follow<Entry>(list: readonly Entry[] | undefined, ...keys: (keyof Entry)[]): Entry[] | undefined {
    const renamed = list?.flatMap((entry) => {
      const names = keys.filter((key) => entry[key] !== undefined).map((key) => [key, rename(entry[key] as string)]);
      return names.every(([, name]) => name !== undefined) ? [{ ...entry, ...Object.fromEntries(names) }] : [];
    });
    return filled(renamed);
  }
  const all = (names: readonly string[]): string[] => names.flatMap((name) => rename(name) ?? []);
  const { settings, program } = cell;
  const disablePairs = settings?.disablePairs?.map(all).filter((pair): pair is [string, string] => pair.length === 2);
  return {
    ...cell,
    settings: settings && { ...settings, disablePairs },
    surfaces: follow(cell.surfaces, 'name'),
    constraints: follow(cell.constraints, 'bodyA', 'bodyB'),
    suction: follow(cell.suction, 'link'),
    cameras: follow(cell.cameras, 'link'),
    lidars: follow(cell.lidars, 'link'),
    program: program && {
      ...program,
      steps: program.steps.map((step) => (step.touches ? { ...step, touches: filled(all(step.touches)) } : step)),
    },
  };
}

export const renameBody = (cell: Cell, from: string, to: string | undefined): Cell =>
  renameBodies(cell, (name) => (name === from ? to : name));

/** The links of any robot but the first have its name in front. */
export const reprefix = (cell: Cell, from: string, to: string): Cell =>
  renameBodies(cell, (name) => (name.startsWith(from) ? to + name.slice(from.length) : name));

export function renameRobot(cell: Cell, index: number, old: string, name: string): Cell {
  const { robots, program } = cell;
  const renamed = {
    ...cell,
    robots: robots.with(index, { ...robots[index], name }),
    program: program?.robot === old ? { ...program, robot: name } : program,
  };
  return index === 0 ? renamed : reprefix(renamed, `${old}/`, `${name}/`);
}
