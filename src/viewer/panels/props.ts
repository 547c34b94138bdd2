import type { BodyShape } from '../../engine/features/props/prop-spec.ts';
import type { Pose } from '../../math/pose.ts';
import type { Vec3 } from '../../math/vector.ts';
import type { App } from '../app.ts';
import { button, checkbox, element, field, numberInput, select, setOptions, showValue } from '../ui/dom.ts';
import { Panel } from '../ui/panel.ts';
import { PoseFields } from '../ui/pose-fields.ts';
import { Handle } from '../viewport/handle.ts';

/** Each is `size` high. */
const SHAPES: Record<string, (size: number) => BodyShape> = {
  box: (size) => ({ type: 'box', size: [size, size, size] }),
  sphere: (size) => ({ type: 'sphere', radius: size / 2 }),
  cylinder: (size) => ({ type: 'cylinder', radius: size / 2, length: size }),
  capsule: (size) => ({ type: 'capsule', radius: size / 4, length: size / 2 }),
};
const PALETTE = [
  [0.93, 0.6, 0.2],
  [0.3, 0.75, 0.55],
  [0.9, 0.38, 0.42],
  [0.6, 0.5, 0.92],
];
const PLACES = 9;

/** On an arc in front of the robot, on top of whatever is there already. */
function freePlace({ sim, viewport }: App, size: number): Vec3 {
  const turn = -0.9 + 0.45 * (sim.bodyNames.length % PLACES);
  const reach = 0.75 * viewport.size + size;
  const [x, y] = [reach * Math.cos(turn), reach * Math.sin(turn)];
  const below = sim.castRay([x, y, 100 * viewport.size], [0, 0, -1]);
  return [x, y, (below?.point[2] ?? 0) + size / 2];
}

/** Adds props, and moves the selected one by a gizmo or by typed values. */
export function props(app: App): void {
  const shape = select(Object.keys(SHAPES));
  const [size, mass] = ['0.05', '0.1'].map((value) =>
    Object.assign(
      numberInput('', () => undefined),
      { value },
    ),
  );
  const isFixed = checkbox('Fixed', false, () => undefined);
  const selected = () => app.sim.bodyNames.find((name) => name === app.selected);

  const add = () => {
    const { sim } = app;
    let number = 1;
    while (sim.view.bodies.some(({ name }) => name === `${shape.value}${number}`)) number++;
    const name = `${shape.value}${number}`;
    sim.addBody({
      name,
      shape: SHAPES[shape.value](size.valueAsNumber),
      mass: mass.valueAsNumber,
      fixed: isFixed.input.checked,
      position: freePlace(app, size.valueAsNumber || 0),
      color: PALETTE[sim.bodyNames.length % PALETTE.length],
    });
    app.selected = name;
    panel.open = true;
  };
  const remove = () => {
    const name = selected();
    if (name !== undefined) app.sim.removeBody(name);
  };
  const move = (pose: Pose) => app.attempt(() => app.sim.resetBodyState(selected() as string, pose));
  app.addCommand({ key: 'b', description: 'Add a prop', run: add });
  app.addCommand({ key: 'delete', description: 'Remove the selected prop', run: remove });

  const chosen = select([], (name) => Object.assign(app, { selected: name }));
  const pose = new PoseFields('Prop', move);
  const removal = button('Remove', () => app.attempt(remove));
  const selectionRow = element('div', { className: 'row' }, Object.assign(chosen, { ariaLabel: 'Prop' }), removal);
  const panel = new Panel(
    'Props',
    field('Shape', shape),
    field('Size (m)', size),
    field('Mass (kg)', mass),
    element(
      'div',
      { className: 'row' },
      isFixed.label,
      button('Add prop', () => app.attempt(add)),
    ),
    selectionRow,
    pose.root,
  );

  const handle = new Handle(app.viewport);
  handle.onDrag.add(move);
  app.onFrame.add(() => {
    const body = app.sim.view.bodies.find(({ kind, name }) => kind === 'prop' && name === app.selected);
    // A prop that is held still must not fall.
    if (body?.moves && handle.dragging && !app.sim.paused) void move(handle.pose);
    handle.show(body?.pose());
  });
  let listed = '';
  app.onRefresh.add(() => {
    const [names, name] = [app.sim.bodyNames, selected()];
    panel.badge.textContent = names.length > 0 ? String(names.length) : '';
    if (listed !== names.join('\n')) setOptions(chosen, ['', ...names]);
    listed = names.join('\n');
    showValue(chosen, name ?? '');
    selectionRow.hidden = names.length === 0;
    pose.root.hidden = removal.disabled = name === undefined;
    if (name !== undefined) pose.show(app.sim.getBodyPose(name));
  });
}
