import type { Cell, PropEntry } from '../../../cell/cell.ts';
import type { Prop } from '../../../components/bodies.ts';
import type { BodyShape } from '../../../engine/features/props/prop-spec.ts';
import { surfaceInput } from '../../../engine/features/surfaces/surfaces.ts';
import { subtract, vec3 } from '../../../math/vector.ts';
import { extentOf } from '../../../model/extent.ts';
import { isMeshFile } from '../../../model/mesh-model.ts';
import { materialsOf } from '../../../sensors/looks.ts';
import type { Editor } from '../editor.ts';
import { entryOf, type Item, withEntry } from '../items.ts';
import { lowestOf, rounded } from '../placing.ts';
import { fieldsFor, heading, nameField, POSITIVE, poseFields } from './fields.ts';
import type { Field } from './form.ts';

const SURFACE = [
  ['friction', 'Friction', '', { least: 0 }],
  ['restitution', 'Bounce', '', { least: 0, most: 1 }],
  ['rollingFriction', 'Rolling', 'm', { least: 0 }],
  ['spinningFriction', 'Spin', 'm', { least: 0 }],
] as const;

const propOf = ({ sim }: Editor, { name }: PropEntry) =>
  sim.context.world.props.find(({ spec }) => spec.name === name) as Prop;

function sizeOf({ links: [{ visuals, collisions }] }: Prop): number[] {
  const { low, high } = extentOf(visuals.length > 0 ? visuals : collisions);
  return subtract(high, low);
}

function stretched(shape: BodyShape & { type: 'mesh' }, axis: number, factor: number): BodyShape {
  const stretch = <Mesh extends { vertices: ArrayLike<number> }>(mesh: Mesh): Mesh => ({
    ...mesh,
    vertices: Array.from(mesh.vertices, (value, i) =>
      i % 3 === axis ? Number((factor * value).toPrecision(8)) : value,
    ),
  });
  return 'parts' in shape ? { ...shape, parts: shape.parts.map(stretch) } : stretch(shape);
}

function sizeFields(editor: Editor, item: Item<'props'>, part: PropEntry): Field[] {
  /** Its underside stays at its height, so that it still rests on what it did. */
  const resize = (options: (entry: PropEntry) => Partial<PropEntry>) =>
    editor.editEntry(item, `Resize ${part.name}`, async (entry, cell) => {
      const resized = { ...entry, ...options(entry) };
      const lowest = (of: Cell) => editor.measure(of, (sim) => lowestOf(sim, entry.name));
      const sunk = (await lowest(withEntry(cell, item, resized))) - (await lowest(cell));
      return { ...resized, position: rounded(subtract(vec3(entry.position), [0, 0, sunk])) };
    });
  const lengths = (
    label: string,
    values: readonly number[],
    options: (entry: PropEntry, value: number, axis: number) => Partial<PropEntry>,
  ): Field => ({
    type: 'numbers',
    label,
    unit: 'm',
    values,
    ...POSITIVE,
    set: (value, axis) => resize((entry) => options(entry, value, axis)),
  });
  const { shape, scale = 1 } = part;
  if (shape?.type === 'box') {
    return [
      lengths('Size', vec3(shape.size), (entry, value, axis) => ({
        shape: { ...shape, size: vec3((entry.shape as typeof shape).size).with(axis, value) },
      })),
    ];
  }
  if (shape && shape.type !== 'mesh') {
    const one = (label: string, key: 'radius' | 'length', now: number) =>
      lengths(label, [now], (entry, value) => ({ shape: { ...(entry.shape as typeof shape), [key]: value } }));
    return [
      one('Radius', 'radius', shape.radius),
      ...('length' in shape ? [one('Length', 'length', shape.length)] : []),
    ];
  }
  if (part.part !== undefined) return [];
  const size = lengths('Size', sizeOf(propOf(editor, part)), (entry, value, axis) => {
    const factor = value / sizeOf(propOf(editor, entry))[axis];
    if (entry.shape?.type === 'mesh') return { shape: stretched(entry.shape, axis, factor) };
    const { scale: now = 1 } = entry;
    const scales = typeof now === 'number' ? [now, now, now] : Array.from(now);
    const scaled = Number((factor * scales[axis]).toPrecision(8));
    // A description keeps its proportions.
    return { scale: isMeshFile(editor.doc.shelf.entryOf(entry)) ? scales.with(axis, scaled) : scaled };
  });
  if (shape) return [size];
  const whole = typeof scale === 'number' ? scale : scale[0];
  return [
    size,
    { type: 'numbers', label: 'Scale', values: [whole], ...POSITIVE, set: (value) => resize(() => ({ scale: value })) },
  ];
}

/** The cell's `surfaces` win over a part's own options, so a value goes where it counts. */
function withSurface(cell: Cell, name: string, change: object): Cell {
  const all = cell.surfaces ?? [];
  const merged = Object.assign({ name }, ...all.filter((surface) => surface.name === name), change);
  const says = Object.values(merged).filter((value) => value !== undefined).length > 1;
  const surfaces = [...all.filter((surface) => surface.name !== name), ...(says ? [merged] : [])];
  return { ...cell, surfaces: surfaces.length > 0 ? surfaces : undefined };
}

function surfaceFields(editor: Editor, item: Item<'props'>, { name, fixed }: PropEntry): Field[] {
  const now = () => surfaceInput(editor.sim.context.world, name, {});
  const fields = SURFACE.map(([key, label, unit, limits]): Field => {
    const change = (value: number) => (cell: Cell) =>
      withEntry(withSurface(cell, name, { [key]: undefined }), item, { ...entryOf(cell, item), [key]: value });
    return {
      type: 'numbers',
      label,
      unit,
      values: [now()[key] ?? 0],
      ...limits,
      set: (value) => editor.edit(`${label} of ${name}`, change(value)),
    };
  });
  const velocity = () => vec3(now().velocity ?? [0, 0, 0]);
  const setBelt = (value: number, axis: number) =>
    editor.edit(`Belt speed of ${name}`, (cell) => {
      const wanted = velocity().with(axis, value);
      return withSurface(cell, name, { velocity: wanted.some(Boolean) ? wanted : undefined });
    });
  return fixed
    ? [...fields, { type: 'numbers', label: 'Belt', unit: 'm/s', values: velocity(), set: setBelt }]
    : fields;
}

/** No one swatch stands for a file's own materials, so it shows only once they are painted over. */
function colorFields(editor: Editor, item: Item<'props'>, part: PropEntry): Field[] {
  const { check, setter } = fieldsFor(editor, item);
  const { spec, links } = propOf(editor, part);
  const set = setter('Colour', (value: readonly number[]) => ({ color: value }));
  const swatch: Field = { type: 'color', label: 'Colour', value: spec.color, set };
  if (spec.shape.type !== 'model') return [swatch];
  const hasOwn = links[0].visuals.flatMap(materialsOf).some(({ color }) => `${color}` !== `${spec.color}`);
  const own = check('Look as in its file', !spec.shape.repainted, (on) => ({ color: on ? undefined : spec.color }));
  return hasOwn ? [own] : [own, swatch];
}

export function partFields(editor: Editor, item: Item<'props'>): Field[] {
  const part = entryOf(editor.doc.cell, item);
  const { number, check } = fieldsFor(editor, item);
  const { spec } = propOf(editor, part);
  const hasMass = (entry: PropEntry) => entry.mass || entry.density || entry.part !== undefined;
  const mass = number('Mass', 'kg', spec.mass, POSITIVE, (value) => ({ mass: value, density: undefined }));
  return [
    nameField(editor, item),
    ...poseFields(editor, item, 'Part'),
    ...sizeFields(editor, item, part),
    ...(part.fixed ? [] : [mass]),
    check('Fixed in place', part.fixed, (fixed, entry) => ({ fixed, ...(!fixed && !hasMass(entry) && { mass: 1 }) })),
    heading('Surface'),
    ...(part.part === undefined ? colorFields(editor, item, part) : []),
    ...surfaceFields(editor, item, part),
  ];
}
