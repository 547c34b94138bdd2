// Copies of the selected item, with what is attached to it.
import type { Cell } from '../../cell/cell.ts';
import type { Part } from '../../components/bodies.ts';
import { composePoses, invertPose } from '../../math/pose.ts';
import { add, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { extentOf, movedBy } from '../../model/extent.ts';
import { notify } from '../ui/notices.ts';
import { freeNameIn } from './actions.ts';
import type { Editor } from './editor.ts';
import { entryOf, type Item, lastItem, withAdded, withEntry } from './items.ts';
import { type Mounting, mountingOf, startPoseOf } from './mounting.ts';
import { clearShift, landed, rounded } from './placing.ts';
import { renameBodies } from './references.ts';
import { mountOf, refit } from './robots.ts';

/** In metres: between a sensor and its copy, and between a tool's side and its copy's. */
const [SENSOR_SHIFT, TOOL_GAP] = [0.1, 0.005];

const shifted = (position: ArrayLike<number> | undefined, by: Vec3): Vec3 =>
  rounded(add(vec3(position ?? [0, 0, 0]), by));

/** Gives the copies of bodies their originals' surfaces, constraints, cups and sensors. `shift` is in the world. */
function withAttached(editor: Editor, cell: Cell, copies: ReadonlyMap<string, string>, shift: Vec3): Cell {
  const moved = renameBodies(cell, (name) => copies.get(name) ?? name);
  const taken: string[] = [];
  const named = <Entry extends { name: string }>(entry: Entry): Entry => {
    const name = freeNameIn(editor, entry.name, taken);
    taken.push(name);
    return { ...entry, name };
  };
  function more<Entry>(all?: readonly Entry[], renamed: readonly Entry[] = [], finish = (entry: Entry) => entry) {
    const changed = renamed.filter((entry, i) => JSON.stringify(entry) !== JSON.stringify(all?.[i]));
    return all && [...all, ...changed.map(finish)];
  }
  return {
    ...cell,
    surfaces: more(cell.surfaces, moved.surfaces),
    constraints: more(cell.constraints, moved.constraints, (entry) =>
      named({ ...entry, point: entry.point && shifted(entry.point, shift) }),
    ),
    suction: more(cell.suction, moved.suction, named),
    cameras: more(cell.cameras, moved.cameras, named),
    lidars: more(cell.lidars, moved.lidars, named),
  };
}

async function withPartCopy(editor: Editor, cell: Cell, item: Item<'props'>): Promise<Cell> {
  const part = entryOf(cell, item);
  const shift: Vec3 = [0, await editor.measure(cell, (sim) => clearShift(sim, [part.name])), 0];
  const copy = { ...part, name: freeNameIn(editor, part.name), position: shifted(part.position, shift) };
  const copied = withAttached(editor, withAdded(cell, 'props', copy), new Map([[part.name, copy.name]]), shift);
  if (part.fixed || copied.constraints?.length !== cell.constraints?.length) return copied;
  return withEntry(copied, lastItem(copied, 'props'), { ...copy, position: await landed(editor, copied, copy) });
}

async function withRobotCopy(editor: Editor, cell: Cell, item: Item<'robots'>): Promise<Cell> {
  const [robot, name, bodies] = [
    entryOf(cell, item),
    freeNameIn(editor, editor.nameOf(item)),
    await editor.bodiesOf(item),
  ];
  const shift: Vec3 = [0, await editor.measure(cell, (sim) => clearShift(sim, bodies)), 0];
  const { links } = editor.sim.robots[item.index].model;
  const copies = new Map(bodies.map((body, link) => [body, `${name}/${links[link].name}`]));
  const copied = withAdded(cell, 'robots', { ...robot, name, basePosition: shifted(robot.basePosition, shift) });
  // A part that the original holds would be torn between the two.
  const isOwn = (body: string): boolean => copies.has(body) || body === 'ground';
  const foreign = (cell.constraints ?? []).filter(({ bodyA, bodyB }) => !isOwn(bodyA) || !isOwn(bodyB));
  const own = cell.constraints?.filter((each) => !foreign.includes(each));
  const attached = withAttached(editor, { ...copied, constraints: own }, copies, shift);
  const added = attached.constraints?.slice(own?.length) ?? [];
  return { ...attached, constraints: cell.constraints && [...cell.constraints, ...added] };
}

/** On the same link, beside the original along its narrower side. */
async function withToolCopy(editor: Editor, cell: Cell, item: Item<'tools'>): Promise<Cell> {
  const [robot, tool, bodies] = [cell.robots[item.index], entryOf(cell, item), await editor.bodiesOf(item)];
  const { shelf } = editor.doc;
  const toLink = invertPose((mountingOf(editor, item) as Mounting).parent);
  const shapes = bodies.flatMap((name) => {
    const { visuals, collisions } = editor.sim.context.world.findPart(name) as Part;
    return movedBy(composePoses(toLink, startPoseOf(editor, name)), [...visuals, ...collisions]);
  });
  const { low, high } = extentOf(shapes);
  const [x, y] = subtract(high, low).map((side) => Math.ceil(1000 * (Math.max(side, 0) + TOOL_GAP)) / 1000);
  const model = await shelf.modelOf(tool, 'tool');
  const { prefix = '' } = mountOf(await shelf.modelOf(robot, 'robot'), await shelf.robotOf(robot), model);
  const copy = { ...tool, prefix, position: shifted(tool.position, x <= y ? [x, 0, 0] : [0, y, 0]) };
  const fitted = await refit(editor, cell, item.index, { tools: [...(robot.tools ?? []), copy] });
  const owner = item.index === 0 ? '' : `${robot.name}/`;
  const copies = new Map(model.links.map(({ name }) => [owner + (tool.prefix ?? '') + name, owner + prefix + name]));
  // The moves that were taught are for the original's centre.
  const { endEffector } = editor.sim.robots[item.index];
  const entry = fitted.robots[item.index];
  const isKept = (await shelf.robotOf(entry)).links.some(({ name }) => name === endEffector);
  const robots = fitted.robots.with(item.index, isKept ? { ...entry, endEffector } : entry);
  const attached = withAttached(editor, { ...fitted, robots, constraints: undefined }, copies, [0, 0, 0]);
  return { ...attached, constraints: fitted.constraints };
}

function withCopy(editor: Editor, cell: Cell, item: Item): Cell | Promise<Cell> {
  if (item.kind === 'props') return withPartCopy(editor, cell, item);
  if (item.kind === 'robots') return withRobotCopy(editor, cell, item);
  if (item.kind === 'tools') return withToolCopy(editor, cell, item);
  const name = freeNameIn(editor, editor.nameOf(item));
  if (item.kind === 'constraints') return withAdded(cell, item.kind, { ...entryOf(cell, item), name });
  const entry = entryOf(cell, item);
  return withAdded(cell, item.kind, { ...entry, name, position: shifted(entry.position, [0, SENSOR_SHIFT, 0]) });
}

export async function duplicate(editor: Editor, item: Item): Promise<void> {
  const { kind, index } = item;
  await editor.edit(
    `Duplicate ${editor.nameOf(item)}`,
    (cell) => withCopy(editor, cell, item),
    (cell) =>
      kind === 'tools' ? { kind, index, tool: (cell.robots[index].tools?.length ?? 1) - 1 } : lastItem(cell, kind),
  );
  if (kind === 'constraints') notify('info', 'The copy joins the same two bodies. Choose others, or move its point.');
}
