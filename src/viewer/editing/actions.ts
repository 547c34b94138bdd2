// What can be done to the selected item as a whole.
import { LinkworkError } from '../../base/errors.ts';
import type { Cell, PropEntry } from '../../cell/cell.ts';
import { add, vec3 } from '../../math/vector.ts';
import { freeName } from '../document/draft.ts';
import { notify } from '../ui/notices.ts';
import type { Editor } from './editor.ts';
import { entryOf, type Item, lastItem, withEntry } from './items.ts';
import { floorAt, isBorne, landed, rounded, withPlaced } from './placing.ts';
import { renameBodies, renameBody, renameRobot, reprefix } from './references.ts';
import { refit } from './robots.ts';

export const canLand = ({ kind }: Item): boolean => kind === 'props' || kind === 'robots';

/** One that no body, cup, constraint or sensor has. */
export function freeNameIn({ sim, doc }: Editor, wanted: string, taken: readonly string[] = []): string {
  const { world } = sim.context;
  const named = [...world.parts, ...world.sensors, ...(doc.cell.suction ?? []), ...sim.robots];
  return freeName(wanted, ['ground', ...taken, ...named.map(({ name }) => name), ...sim.constraintNames]);
}

/** `entry` is asked for once the cell is open, so that its files go on that cell's shelf. */
export async function addPart(
  editor: Editor,
  entry: () => Omit<PropEntry, 'position'>,
  finish = (cell: Cell, _name: string) => cell,
) {
  let isGrounded = false;
  const change = async (cell: Cell) => {
    const given = entry();
    const name = freeNameIn(editor, given.name);
    const placed = await withPlaced(editor, cell, { ...given, name });
    // An MJCF file with no plane brings no ground, and the part would fall for ever.
    const mayFall = !given.fixed && !editor.sim.settings.ground && cell.settings?.ground === undefined;
    isGrounded = mayFall && !(await editor.measure(placed, (sim) => isBorne(sim, name)));
    return finish(isGrounded ? { ...placed, settings: { ...placed.settings, ground: true } } : placed, name);
  };
  await editor.edit('Add a part', change, (cell) => lastItem(cell, 'props'));
  if (isGrounded) notify('info', 'The robot’s file has no floor, so Ground was switched on for the part to lie on.');
  const { app, doc } = editor;
  const { x, y } = app.viewport.project(vec3(doc.cell.props?.at(-1)?.position ?? [0, 0, 0]));
  const { clientWidth, clientHeight } = app.viewport.canvas;
  if (x < app.viewport.inset || x > 0.9 * clientWidth || y > 0.9 * clientHeight) app.fitCamera();
}

export async function land(editor: Editor, item: Item): Promise<void> {
  const label = `Set ${editor.nameOf(item)} down`;
  if (item.kind === 'props')
    return editor.editEntry(item, label, async (part, cell) => ({
      ...part,
      position: await landed(editor, cell, part),
    }));
  if (item.kind !== 'robots') return void notify('info', 'Only parts and robots can be set down.');
  return editor.editEntry(item, label, async (robot, cell) => {
    const basePosition = await editor.measure(cell, (sim) => {
      const { parts, robots } = sim.context.world;
      const { position } = robots[item.index].spec.base;
      const fixtures = parts.filter(({ owner, moves }) => owner.kind !== 'robot' && !moves);
      return rounded(position.with(2, floorAt(sim, add(position, [0, 0, 1e-3]), fixtures) ?? position[2]));
    });
    return { ...robot, basePosition, liftBase: true };
  });
}

async function withoutRobot(editor: Editor, cell: Cell, item: Item<'robots'>): Promise<Cell> {
  if (cell.robots.length === 1) {
    throw new LinkworkError('INVALID_ARGUMENT', 'A cell needs a robot. Add or drop another, and then delete this one.');
  }
  const gone = await editor.bodiesOf(item);
  const rest = renameBodies(withEntry(cell, item, undefined), (name) => (gone.includes(name) ? undefined : name));
  if (item.index > 0) return rest;
  // A program that names no robot is the first one's, and must not pass to the next.
  const program = rest.program && { ...rest.program, robot: rest.program.robot ?? editor.nameOf(item) };
  return reprefix({ ...rest, program }, `${rest.robots[0].name}/`, '');
}

export async function remove(editor: Editor, item: Item): Promise<void> {
  const name = editor.nameOf(item);
  const countOf = ({ constraints, suction, cameras, lidars }: Cell) =>
    [constraints, suction, cameras, lidars].flatMap((list): readonly unknown[] => list ?? []).length;
  const before = countOf(withEntry(editor.doc.cell, item, undefined));
  const entry = entryOf(editor.doc.cell, item);
  await editor.edit(`Delete ${name}`, (cell) => {
    // The key may be pressed again before the first press has taken effect.
    if (entryOf(cell, item) !== entry) return cell;
    if (item.kind === 'robots') return withoutRobot(editor, cell, item);
    const rest = withEntry(cell, item, undefined);
    if (item.kind === 'tools') return refit(editor, cell, item.index, { tools: rest.robots[item.index].tools });
    return item.kind === 'props' ? renameBody(rest, name, undefined) : rest;
  });
  if (countOf(editor.doc.cell) < before)
    notify('info', `What was attached to ${name} went with it. Undo brings all of it back.`);
}

export function rename(editor: Editor, item: Item<Exclude<Item['kind'], 'tools'>>, name: string): Promise<void> {
  const old = editor.nameOf(item);
  return editor.edit(`Rename ${old}`, (cell) => {
    if (name === old) return cell;
    if (name === '' || freeNameIn(editor, name) !== name) {
      throw new LinkworkError(
        'NAME_TAKEN',
        name ? `Something else is called “${name}”. Choose another name.` : 'A name cannot be empty.',
      );
    }
    const renamed = withEntry(cell, item, { ...entryOf(cell, item), name });
    const { program } = cell;
    if (item.kind === 'props') return renameBody(renamed, old, name);
    if (item.kind === 'suction' && program) {
      const steps = program.steps.map((step) =>
        step.type === 'suction' && step.cup === old ? { ...step, cup: name } : step,
      );
      return { ...renamed, program: { ...program, steps } };
    }
    return item.kind === 'robots' ? renameRobot(cell, item.index, old, name) : renamed;
  });
}
